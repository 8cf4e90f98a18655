//! `strong_convergence`: the second Lyapunov exponent θ₂ is negative.
//!
//! Let D(x) be the matrix of the first n steps at x, on the vectors modulo x. For an ergodic algorithm
//! with an invariant probability μ, n·θ₂ ≤ ∫ log ‖D(x)‖ dμ, whatever the norm. With a density in
//! closed form the integral is bounded cylinder by cylinder.
//! `docs/mathematics/strong-convergence.md` has the argument.

mod chart;
mod job;
mod mass;
mod packed;
mod rounding;
mod sample;
mod search;
mod simplices;
mod sum;
mod words;

use std::io::Write;

use dashu_base::Abs;
use serde_json::Value;

use super::certificate::strong_convergence::{Part, Proof};
use super::density::{self, Evidence, Measure, NoDensity, Obstacle, Term};
use crate::base::notation::strings;
use crate::measure::job::{JobError, Schedule, Shard, begun};
use crate::{Algorithm, Control, Rational, model::digest};
pub(crate) use job::Summed;
use job::{Choices, Plan, SumJob};
use words::Words;

/// The largest dimension. Beyond it the words are far too many.
const DIMENSION: usize = 6;

/// The step of the argument that is missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Gap {
    #[error("the proof is tried with 2 to {DIMENSION} coordinates")]
    Dimension,
    #[error("the proof needs a density in closed form, and none was found: {0}")]
    Density(NoDensity),
    #[error(
        "the proof needs a density whose equation is an identity, and it was too large to expand"
    )]
    Unproved,
    #[error("the invariant measure is infinite, so there are no exponents per step")]
    Infinite,
    #[error("the proof needs a finite density that is a sum of positive terms")]
    Signs,
    #[error("the proof needs finitely many branches; try the subtractive form of the map")]
    Series,
    #[error("an induction matrix has a determinant below 1, so θ₂ says nothing of approximations")]
    Shrinks,
    #[error("the matrices or the density are too large for exact arithmetic in doubles")]
    Size,
    #[error("no negative bound on θ₂ was found with words of up to {0} steps")]
    Positive(usize),
    #[error("the sum that is stored is for another algorithm or density")]
    Foreign,
}

impl Gap {
    /// Whether more work might close it.
    pub(crate) fn is_budget(self) -> bool {
        let spent = Self::Density(Obstacle::Budget.into());
        matches!(self, Self::Unproved | Self::Positive(_)) || self == spent
    }
}

/// Why there is no proof.
#[derive(Debug, thiserror::Error)]
pub(crate) enum NoProof {
    #[error(transparent)]
    Gap(#[from] Gap),
    #[error(transparent)]
    Job(#[from] JobError),
}

/// How to look for a proof.
pub(crate) struct Attempt<'a> {
    /// For the density, and for the sum.
    pub(crate) budgets: (u64, u64),
    pub(crate) schedule: Schedule,
    pub(crate) control: &'a Control,
    /// What shards and checkpoints keep for a merge.
    pub(crate) premises: Option<&'a Value>,
    /// The sum, if shards have done it.
    pub(crate) summed: Option<&'a Summed>,
}

pub(crate) struct Proved {
    pub(crate) proof: Proof,
    pub(crate) cylinders: u64,
    /// Whether every induction matrix has integer entries.
    pub(crate) is_integer: bool,
}

/// Bounds θ₂ for an algorithm that is ergodic on the simplex.
pub(crate) fn prove(algorithm: &Algorithm, attempt: &Attempt) -> Result<Proved, NoProof> {
    let measure = measure(algorithm, attempt)?;
    let (job, summed) = propose(algorithm, &measure, attempt)?;
    let summed = match summed.filter(|_| attempt.schedule.checkpoint.is_none()) {
        Some(summed) => summed,
        None => job.finish(&attempt.schedule, attempt.control)?,
    };
    let Plan { density, choices: Choices { steps, fineness, charts }, .. } = job.plan;
    let bound = summed.bound().ok_or(Gap::Positive(steps))?;
    let duals = measure.cones.iter().flat_map(|cone| &cone.transitions).map(|next| &next.dual);
    Ok(Proved {
        proof: Proof { bound, steps, fineness, charts, density },
        cylinders: job.cylinders,
        is_integer: duals.flat_map(|dual| dual.rows()).flatten().all(Rational::is_int),
    })
}

/// Does one shard of the sum that [`prove`] would do. True if it was stopped early.
pub(crate) fn write_shard(
    algorithm: &Algorithm,
    attempt: &Attempt,
    shard: Shard,
    out: &mut dyn Write,
) -> Result<bool, NoProof> {
    let (job, _) = propose(algorithm, &measure(algorithm, attempt)?, attempt)?;
    let Attempt { schedule, control, .. } = attempt;
    Ok(crate::measure::job::write_shard(&job, shard, schedule, control, out)?.partial)
}

fn measure(algorithm: &Algorithm, attempt: &Attempt) -> Result<Measure, Gap> {
    if !(2..=DIMENSION).contains(&algorithm.dimension()) {
        return Err(Gap::Dimension);
    }
    let (budget, control) = (attempt.budgets.0, attempt.control.nested());
    let options = density::Options { budget, control, ..Default::default() };
    Measure::find(algorithm, &options).map_err(Gap::Density)
}

/// The sum that should give the bound, and its result if that is known by now.
fn propose(
    algorithm: &Algorithm,
    measure: &Measure,
    attempt: &Attempt,
) -> Result<(SumJob, Option<Summed>), Gap> {
    let propose = match algorithm.dimension() {
        2 => propose_in::<2>,
        3 => propose_in::<3>,
        4 => propose_in::<4>,
        5 => propose_in::<5>,
        _ => propose_in::<DIMENSION>,
    };
    propose(algorithm, measure, attempt)
}

fn propose_in<const D: usize>(
    algorithm: &Algorithm,
    measure: &Measure,
    attempt: &Attempt,
) -> Result<(SumJob, Option<Summed>), Gap> {
    let words = words::<D>(algorithm, measure)?;
    let (algorithm, density) = (digest::of_algorithm(algorithm), parts(measure));
    let budget = attempt.budgets.1;
    let job = |choices: &Choices| {
        let (algorithm, density, choices) = (algorithm.clone(), density.clone(), choices.clone());
        let mut job = SumJob::new(&words, Plan { algorithm, budget, density, choices })?;
        job.premises = attempt.premises.cloned();
        Ok(job)
    };
    let is_ours = |plan: &Plan| (&plan.algorithm, &plan.density) == (&algorithm, &density);
    if let Some(summed) = attempt.summed {
        is_ours(&summed.plan).then_some(()).ok_or(Gap::Foreign)?;
        return Ok((job(&summed.plan.choices)?, Some(summed.clone())));
    }
    // A run that is resumed keeps its choices, whichever release made them.
    let resumed = begun::<SumJob>(&attempt.schedule);
    if let Some(plan) = resumed.filter(|plan| is_ours(plan) && plan.budget == budget) {
        return Ok((job(&plan.choices)?, None));
    }
    let schedule = Schedule { checkpoint: None, ..attempt.schedule.clone() };
    let mut summed = None;
    let choices = search::search(&words, budget, attempt.control, &mut |choices| {
        let control = attempt.control.nested();
        summed = job(choices).ok().and_then(|job| job.finish(&schedule, &control).ok());
        summed.take_if(|summed| summed.bound().is_none());
        summed.is_some()
    });
    Ok((job(&choices.map_err(Gap::Positive)?)?, summed))
}

/// The density as a certificate has it.
fn parts(measure: &Measure) -> Vec<Part> {
    let vectors = |vectors: &[Vec<_>]| vectors.iter().map(|v| strings(v)).collect();
    let term = |term: &Term| (term.coefficient.to_string(), vectors(&term.forms));
    let summands = measure.cones.iter().filter(|own| !own.terms.is_empty());
    let parts = summands.map(|own| Part {
        node: own.node,
        rays: vectors(own.cone.rays()),
        terms: own.terms.iter().map(term).collect(),
    });
    parts.collect()
}

/// Checks what the argument asks of the measure.
fn words<const D: usize>(algorithm: &Algorithm, measure: &Measure) -> Result<Words<D>, Gap> {
    let transitions = || measure.cones.iter().flat_map(|own| &own.transitions);
    match measure.is_finite() {
        Some(false) => Err(Gap::Infinite),
        _ if measure.evidence != Evidence::Identity => Err(Gap::Unproved),
        finite if finite.is_none() || !measure.is_convex() => Err(Gap::Signs),
        _ if transitions().any(|next| next.drift.is_some()) => Err(Gap::Series),
        _ if transitions().any(|next| next.dual.determinant().abs() < Rational::ONE) => {
            Err(Gap::Shrinks)
        }
        _ => Words::new(algorithm, measure).ok_or(Gap::Size),
    }
}
