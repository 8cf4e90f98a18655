//! An analysis as a list of independent units, whose tallies add up to the result.

use std::cell::LazyCell;

use serde::{Deserialize, Serialize};

use super::analysis::{Analysis, StepKind};
use super::balance::{Thresholds, Trials};
use super::burst::calibrate;
use super::caveats::Caveats;
use super::convergence::{ConvergenceTally, IterationLimit};
use super::denominators::{self, Mismatch};
use super::exponents::{ExponentPlan, GrowthTally, LEAST_STEPS, PARTS};
use super::options::{AnalyzeError, Measurement, Options};
use super::pilot::{self, NoExponents, Pilot, Timing};
use super::proved::{Proved, Prover};
use super::sample::Sample;
use crate::measure::job::{self, Ending, Job};
use crate::measure::kernel::Kernel;
use crate::{Algorithm, Control, model::digest};

/// The blocks in a unit of the surveys of convergence and balance.
const SURVEY_BLOCKS: u64 = 4;

/// All that decides the tallies. Shards merge only if their plans are equal, so what a later release
/// learns of an algorithm goes into the [`Premises`].
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Plan {
    algorithm: String,
    dimension: usize,
    seed: u64,
    orbits: u64,
    burst: usize,
    lyapunov: Option<Result<ExponentPlan, NoExponents>>,
    convergence: bool,
    balance: Option<Thresholds>,
}

/// What is known of the algorithm before the run. It decides how the tallies are read.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Premises {
    proved: Proved,
    mismatch: Option<Mismatch>,
    #[serde(default)]
    caveats: Caveats,
    #[serde(default)]
    kernel: Option<String>,
}

/// What one unit, or all, have measured.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Tally {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    growths: Option<GrowthTally>,
    #[serde(default, rename = "fates", skip_serializing_if = "Option::is_none")]
    convergence: Option<ConvergenceTally>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    trials: Option<Trials>,
}

pub(super) struct Simulation {
    kernel: Kernel,
    plan: Plan,
    pub(super) premises: Premises,
}

impl Simulation {
    /// If `options.control` is cancelled meanwhile, the plan is not to be run.
    pub(super) fn new(
        algorithm: &Algorithm,
        options: &Options,
        prover: &dyn Prover,
    ) -> Result<Self, AnalyzeError> {
        let dimension = algorithm.dimension();
        options.validate(dimension)?;
        let kernel = Kernel::new(algorithm).map_err(AnalyzeError::Unsupported)?;
        let control = &options.control;
        let burst = calibrate(&kernel, control);
        let counts = LazyCell::new(|| pilot::convergence(&kernel, burst, control));
        let mut premises = Premises::default();
        if options.wants(Measurement::Lyapunov) || options.wants(Measurement::Convergence) {
            let sees_limits = || counts.as_ref().is_some_and(|counts| counts.to_limit > 0);
            premises.proved = Proved::ask(prover, sees_limits);
        }
        let mut has_stalls = false;
        let lyapunov = options.wants(Measurement::Lyapunov).then(|| {
            let timing = counts.as_ref().ok_or(NoExponents::TooShort).and_then(|counts| {
                let mut pilot = Pilot::run(&kernel, burst, counts, premises.proved, control)?;
                premises.caveats = Caveats::of_digits(algorithm, &kernel, &mut pilot, control);
                has_stalls = pilot.has_stalls;
                pilot.timing
            });
            // The release that began a checkpoint may have had another pilot, or fewer proofs.
            let begun = job::begun::<Self>(&options.schedule);
            let timing = begun.and_then(|plan| plan.timing(options.steps)).unwrap_or(timing)?;
            let &Options { steps, history, .. } = options;
            let exponents = options.exponents.unwrap_or(dimension);
            let exponent_plan = ExponentPlan { steps, exponents, history, timing };
            (steps >= LEAST_STEPS).then_some(exponent_plan).ok_or(NoExponents::TooShort)
        });
        let burst = burst.min(premises.caveats.longest_burst());
        let instead = matches!(lyapunov, Some(Err(reason)) if NoExponents::is_about_limits(reason));
        let thresholds = Thresholds { beta: options.beta, growth: options.growth };
        let plan = Plan {
            algorithm: digest::of_algorithm(algorithm),
            dimension,
            seed: options.seed,
            orbits: options.orbits,
            burst,
            lyapunov,
            convergence: instead || options.wants(Measurement::Convergence),
            balance: options.wants(Measurement::Balance).then_some(thresholds),
        };
        if let Some(exponent_plan) = plan.exponent_plan() {
            let subject = (algorithm, &kernel, burst);
            premises.caveats.complete(subject, exponent_plan, has_stalls, prover, control);
            if exponent_plan.exponents >= 2 && premises.caveats.no_exponents().is_none() {
                premises.mismatch = denominators::compare(algorithm, &kernel, burst, control).err();
            }
        }
        let by_runs = plan.exponent_plan().is_some_and(|plan| plan.timing.step == StepKind::Run);
        premises.kernel = Some(kernel.name(by_runs).into());
        Ok(Self { kernel, plan, premises })
    }

    /// Block number `index` of the surveys.
    fn survey(&self, index: u64, control: &Control) -> Tally {
        let (kernel, &Plan { seed, orbits, burst, .. }) = (&self.kernel, &self.plan);
        let sample = Sample::new(seed, index, orbits);
        let counts = self.plan.convergence.then(|| {
            let counts = ConvergenceTally::of(
                kernel,
                burst,
                IterationLimit::accelerated(kernel, burst),
                sample,
                control,
            )?;
            counts.with_waiting_times(kernel, burst, sample, control)
        });
        let trials = self
            .plan
            .balance
            .and_then(|thresholds| Trials::of(kernel, burst, thresholds, sample, control));
        Tally { growths: None, convergence: counts.flatten(), trials }
    }
}

/// The surveys come first: they are short, so an interrupted run has them whole.
impl Job for Simulation {
    const KIND: &'static str = "analyze";
    type Plan = Plan;
    type Tally = Tally;

    fn plan(&self) -> &Plan {
        &self.plan
    }

    fn premises(&self) -> Option<serde_json::Value> {
        Some(serde_json::to_value(&self.premises).expect("premises are plain data"))
    }

    fn units(&self) -> u64 {
        (self.plan.survey_units() + self.plan.exponent_plan().map_or(0, ExponentPlan::units)).max(1)
    }

    fn parts(&self) -> u64 {
        PARTS
    }

    /// A part is one block of orbits, or nothing if its unit has fewer blocks.
    fn run(&self, part: u64, control: &Control) -> Tally {
        let (unit, place) = (part / PARTS, part % PARTS);
        let Plan { seed, orbits, burst, dimension, .. } = self.plan;
        let Some(unit) = unit.checked_sub(self.plan.survey_units()) else {
            let index = unit * SURVEY_BLOCKS + place;
            let exists = place < SURVEY_BLOCKS && index < Sample::count(orbits);
            return if exists { self.survey(index, control) } else { Tally::default() };
        };
        let growths = self.plan.exponent_plan().and_then(|exponent_plan| {
            let blocks = exponent_plan.blocks_in_a_unit(dimension, burst);
            let run =
                || exponent_plan.run(&self.kernel, burst, seed, unit * blocks + place, control);
            (place < blocks).then(run)
        });
        Tally { growths, ..Tally::default() }
    }

    fn join(&self, tally: &mut Tally, next: Tally) {
        tally.absorb(next);
    }
}

impl Tally {
    pub(super) fn absorb(&mut self, other: Self) {
        fn join<T>(own: &mut Option<T>, other: Option<T>, absorb: fn(&mut T, &T)) {
            match (own.as_mut(), other) {
                (Some(own), Some(other)) => absorb(own, &other),
                (None, other) => *own = other,
                (Some(_), None) => {}
            }
        }
        join(&mut self.growths, other.growths, GrowthTally::absorb);
        join(&mut self.convergence, other.convergence, ConvergenceTally::absorb);
        join(&mut self.trials, other.trials, Trials::absorb);
    }
}

impl Plan {
    fn exponent_plan(&self) -> Option<&ExponentPlan> {
        self.lyapunov.as_ref()?.as_ref().ok()
    }

    /// What its pilot found, as far as that matters to a run of so many steps.
    fn timing(&self, steps: u64) -> Option<Result<Timing, NoExponents>> {
        match self.lyapunov? {
            Err(NoExponents::TooShort) if steps >= LEAST_STEPS => None,
            found => Some(found.map(|exponent_plan| exponent_plan.timing)),
        }
    }

    fn survey_units(&self) -> u64 {
        let surveys = self.convergence || self.balance.is_some();
        if surveys { Sample::count(self.orbits).div_ceil(SURVEY_BLOCKS) } else { 0 }
    }

    pub(super) fn analysis(&self, premises: &Premises, tally: Tally, ending: Ending) -> Analysis {
        const STOPPED: &str = "the run was stopped before it had measured enough";
        let growths = tally.growths.unwrap_or_default();
        let explain = |reason: NoExponents| match reason {
            NoExponents::TooShort if ending.partial => STOPPED.into(),
            _ => reason.to_string(),
        };
        let lyapunov = self.lyapunov.map(|exponent_plan| match (exponent_plan, premises.proved) {
            (_, Proved::Trap { .. }) => Err(NoExponents::NoConvergence),
            (Err(NoExponents::NoConvergence), Proved::TendsToZero) => Err(NoExponents::DriftApart),
            _ => {
                let Premises { caveats, mismatch, .. } = premises;
                caveats.no_exponents().map_or(exponent_plan, Err).and_then(|exponent_plan| {
                    growths.lyapunov(&exponent_plan, self.dimension, mismatch.as_ref(), caveats)
                })
            }
        });
        let (lyapunov, lyapunov_reason) = split(lyapunov.map(|found| found.map_err(explain)));
        let balance = |thresholds| {
            tally.trials.map_or(Err(STOPPED.into()), |trials| trials.balance(thresholds))
        };
        let (balance, balance_reason) = split(self.balance.map(balance));
        Analysis {
            dimension: self.dimension,
            seed: self.seed,
            steps: growths.steps(),
            step: self
                .exponent_plan()
                .map_or(StepKind::Plain, |exponent_plan| exponent_plan.timing.step),
            kernel: premises.kernel.clone(),
            seconds: ending.seconds,
            partial: ending.partial,
            lyapunov,
            lyapunov_reason,
            convergence: tally.convergence.map(|counts| counts.convergence(premises.proved)),
            balance,
            balance_reason,
        }
    }
}

fn split<T>(outcome: Option<Result<T, String>>) -> (Option<T>, Option<String>) {
    match outcome {
        Some(Ok(found)) => (Some(found), None),
        Some(Err(reason)) => (None, Some(reason)),
        None => (None, None),
    }
}
