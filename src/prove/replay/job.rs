//! A replay as a long run. All but the sum for θ₂ is done before its first unit.

use std::collections::BTreeMap;
use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use serde::{Deserialize, Serialize};

use super::options::{Options, VerifyError};
use super::rejection::Rejection;
use super::strong_convergence::{Fault, Goal, Integral, Totals, Units};
use super::{Verified, claims};
use crate::measure::job::{self, Job, Shard, Shards};
use crate::model::digest;
use crate::prove::certificate::{Certificate, Claim};
use crate::{Algorithm, Control, Property};

/// Does what [`verify`](super::verify) does, within a budget and on a schedule.
pub fn verify_with(
    algorithm: &Algorithm,
    certificate: &Certificate,
    options: &Options,
) -> Result<Verified, VerifyError> {
    let replay = Replay::new(algorithm, certificate, options)?;
    let mut totals = Totals::default();
    if replay.units.is_some() || options.schedule.checkpoint.is_some() {
        let ending =
            job::run(&replay, &options.schedule, &replay.control, |unit| totals.add(unit))?;
        replay.require_budget()?;
        if ending.partial {
            return Err(VerifyError::Interrupted);
        }
    }
    replay.plan.conclude(totals)
}

/// Replays all but the sum for θ₂, does one shard of that sum, and writes the file that [`merge`]
/// reads. Returns whether it was interrupted, so that the shard is partial.
pub fn write_shard(
    algorithm: &Algorithm,
    certificate: &Certificate,
    options: &Options,
    shard: Shard,
    out: &mut dyn Write,
) -> Result<bool, VerifyError> {
    let replay = Replay::new(algorithm, certificate, options)?;
    let ending = job::write_shard(&replay, shard, &options.schedule, &replay.control, out)?;
    replay.require_budget()?;
    Ok(ending.partial)
}

/// What [`verify_with`] would have given. It takes the shards at their word, so merge only those
/// that you made.
pub fn merge(shards: &Shards) -> Result<Verified, VerifyError> {
    let plan = shards.plan::<Replay>()?;
    let mut totals = Totals::default();
    shards.fold::<Replay>(|unit| totals.add(unit))?;
    plan.conclude(totals)
}

#[derive(Serialize, Deserialize)]
struct Plan {
    /// The digest of the algorithm.
    algorithm: String,
    /// The seal of the certificate.
    certificate: String,
    /// What is confirmed if the sum reaches its goal.
    properties: BTreeMap<Property, Claim>,
    goal: Option<Goal>,
    /// A digest of the order of the cylinders.
    layout: Option<String>,
}

impl Plan {
    fn conclude(self, totals: Totals) -> Result<Verified, VerifyError> {
        let bound = self.goal.map(|goal| goal.bound(totals)).transpose()?;
        Ok(Verified { properties: self.properties, bound })
    }
}

struct Replay<'a> {
    plan: Plan,
    /// `None` if the certificate has no bound on θ₂.
    units: Option<Units>,
    options: &'a Options,
    /// Cancelled with that of the options, and when the budget is spent.
    control: Control,
    /// The simplices that this run has looked at.
    spent: AtomicU64,
}

impl<'a> Replay<'a> {
    fn new(
        algorithm: &Algorithm,
        certificate: &Certificate,
        options: &'a Options,
    ) -> Result<Self, VerifyError> {
        let (content, control) = (&certificate.0, options.control.nested());
        let properties = claims(algorithm, content)?;
        let proof = content.strong_convergence.as_deref();
        let integral = proof.map(|proof| Integral::new(algorithm, proof, &control)).transpose();
        if control.is_cancelled() {
            return Err(VerifyError::Interrupted);
        }
        let integral = integral?;
        if let Some(&Integral { work, .. }) = integral.as_ref()
            && (work > options.budget || work == u64::MAX)
        {
            return Err(VerifyError::OverBudget { budget: options.budget, needed: work });
        }
        let goal = integral.as_ref().map(|integral| integral.goal);
        let units = integral.map(Integral::into_units).transpose()?;
        let layout = units.as_ref().map(|units| digest::of(&units.layout()));
        let (algorithm, certificate) = (content.algorithm.clone(), content.seal.clone());
        let plan = Plan { algorithm, certificate, properties, goal, layout };
        Ok(Self { plan, units, options, control, spent: AtomicU64::new(0) })
    }

    /// Fails if the sum has outgrown its estimate, and been stopped.
    fn require_budget(&self) -> Result<(), VerifyError> {
        let budget = self.options.budget;
        if self.spent.load(Relaxed) > budget {
            return Err(VerifyError::OverBudget { budget, needed: budget.saturating_mul(4) });
        }
        Ok(())
    }
}

impl Job for Replay<'_> {
    const KIND: &'static str = "verify";

    type Plan = Plan;
    type Tally = Totals;

    fn plan(&self) -> &Plan {
        &self.plan
    }

    fn units(&self) -> u64 {
        self.units.as_ref().map_or(1, |units| units.count)
    }

    fn run(&self, unit: u64, control: &Control) -> Totals {
        let meter = |simplices| {
            if self.spent.fetch_add(simplices, Relaxed) + simplices > self.options.budget {
                control.cancel();
            }
            !control.is_cancelled()
        };
        self.units.as_ref().and_then(|units| units.sum(unit, &meter)).unwrap_or_default()
    }

    /// Takes nothing out, but passes the progress on to the caller's control.
    fn sieve(&self) -> impl FnMut(&mut Totals) {
        self.options.control.expect(self.control.progress().1);
        |_| self.options.control.advance(1)
    }
}

impl From<Fault> for VerifyError {
    fn from(fault: Fault) -> Self {
        Rejection::new(format!("its bound on θ₂ is not proved: {fault}")).into()
    }
}
