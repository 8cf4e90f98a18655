//! An analysis as a list of independent units, whose tallies add up to the result.

use std::cell::LazyCell;

use serde::{Deserialize, Serialize};

use super::analysis::{Analysis, Clock};
use super::balance::{Goal, Trials};
use super::burst::calibrate;
use super::denominators::{self, Mismatch};
use super::exponents::{Course, Growths, LEAST_STEPS, PARTS};
use super::fates::{Fates, Patience};
use super::options::{AnalyzeError, Measurement, Options};
use super::pilot::{self, Obstacle, Pace};
use super::proved::{Proved, Prover};
use super::sample::Sample;
use crate::measure::job::{self, Ending, Job};
use crate::measure::kernel::Kernel;
use crate::{Algorithm, Control, model::digest};

/// The blocks in a unit of the surveys of convergence and balance.
const SURVEY_BLOCKS: u64 = 4;

/// All that decides the tallies.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Plan {
    algorithm: String,
    dimension: usize,
    seed: u64,
    orbits: u64,
    burst: usize,
    lyapunov: Option<Result<Course, Obstacle>>,
    convergence: bool,
    balance: Option<Goal>,
}

/// What is known of the algorithm, and decides what the tallies may be said to show.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Premises {
    proved: Proved,
    mismatch: Option<Mismatch>,
}

/// What one unit, or all, have measured.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Tally {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    growths: Option<Growths>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    fates: Option<Fates>,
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
        prover: Prover,
    ) -> Result<Self, AnalyzeError> {
        let dimension = algorithm.dimension();
        options.validate(dimension)?;
        let kernel = Kernel::new(algorithm).map_err(AnalyzeError::Unsupported)?;
        let control = &options.control;
        let burst = calibrate(&kernel, control);
        let scouted = LazyCell::new(|| pilot::scout(&kernel, burst, control));
        let mut premises = Premises::default();
        if options.wants(Measurement::Lyapunov) || options.wants(Measurement::Convergence) {
            let sees_limits = || scouted.as_ref().is_some_and(|fates| fates.to_limit > 0);
            premises.proved = Proved::ask(prover, sees_limits);
        }
        let lyapunov = options.wants(Measurement::Lyapunov).then(|| {
            // The release that began a checkpoint may have had another pilot, or fewer proofs.
            let begun = job::begun::<Self>(&options.schedule);
            let pace = begun.and_then(|plan| plan.pace(options.steps)).unwrap_or_else(|| {
                let fates = scouted.as_ref().ok_or(Obstacle::TooShort)?;
                pilot::fly(&kernel, burst, fates, premises.proved, control)
            })?;
            let &Options { steps, history, .. } = options;
            let exponents = options.exponents.unwrap_or(dimension);
            let course = Course { steps, exponents, history, pace };
            (steps >= LEAST_STEPS).then_some(course).ok_or(Obstacle::TooShort)
        });
        let instead =
            matches!(lyapunov, Some(Err(obstacle)) if Obstacle::is_about_limits(obstacle));
        let goal = Goal { beta: options.beta, growth: options.growth };
        let plan = Plan {
            algorithm: digest::of_algorithm(algorithm),
            dimension,
            seed: options.seed,
            orbits: options.orbits,
            burst,
            lyapunov,
            convergence: instead || options.wants(Measurement::Convergence),
            balance: options.wants(Measurement::Balance).then_some(goal),
        };
        if let (Some(map), Some(Course { exponents: 2.., .. })) =
            (algorithm.as_map(), plan.course())
        {
            premises.mismatch = denominators::compare(map, &kernel, burst, control).err();
        }
        Ok(Self { kernel, plan, premises })
    }

    /// Block number `index` of the surveys.
    fn survey(&self, index: u64, control: &Control) -> Tally {
        let (kernel, &Plan { seed, orbits, burst, .. }) = (&self.kernel, &self.plan);
        let sample = Sample::new(seed, index, orbits);
        let fates = self.plan.convergence.then(|| {
            let fates =
                Fates::of(kernel, burst, Patience::hurried(kernel, burst), sample, control)?;
            fates.waited(kernel, burst, sample, control)
        });
        let trials =
            self.plan.balance.and_then(|goal| Trials::of(kernel, burst, goal, sample, control));
        Tally { growths: None, fates: fates.flatten(), trials }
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
        (self.plan.survey_units() + self.plan.course().map_or(0, Course::units)).max(1)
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
        let growths = self.plan.course().and_then(|course| {
            let blocks = course.blocks_in_a_unit(dimension, burst);
            let run = || course.run(&self.kernel, burst, seed, unit * blocks + place, control);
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
        join(&mut self.growths, other.growths, Growths::absorb);
        join(&mut self.fates, other.fates, Fates::absorb);
        join(&mut self.trials, other.trials, Trials::absorb);
    }
}

impl Plan {
    fn course(&self) -> Option<&Course> {
        self.lyapunov.as_ref()?.as_ref().ok()
    }

    /// What its pilot found, as far as that matters to a run of so many steps.
    fn pace(&self, steps: u64) -> Option<Result<Pace, Obstacle>> {
        match self.lyapunov? {
            Err(Obstacle::TooShort) if steps >= LEAST_STEPS => None,
            found => Some(found.map(|course| course.pace)),
        }
    }

    fn survey_units(&self) -> u64 {
        let surveys = self.convergence || self.balance.is_some();
        if surveys { Sample::count(self.orbits).div_ceil(SURVEY_BLOCKS) } else { 0 }
    }

    pub(super) fn analysis(&self, premises: &Premises, tally: Tally, ending: Ending) -> Analysis {
        const STOPPED: &str = "the run was stopped before it had measured enough";
        let growths = tally.growths.unwrap_or_default();
        let explain = |obstacle: Obstacle| match obstacle {
            Obstacle::TooShort if ending.partial => STOPPED.into(),
            _ => obstacle.to_string(),
        };
        let lyapunov = self.lyapunov.map(|course| match (course, premises.proved) {
            (_, Proved::Trap { .. }) => Err(Obstacle::NoConvergence),
            (Err(Obstacle::NoConvergence), Proved::TendsToZero) => Err(Obstacle::Sunk),
            _ => growths.lyapunov(&course?, self.dimension, premises.mismatch.as_ref()),
        });
        let (lyapunov, lyapunov_reason) = split(lyapunov.map(|found| found.map_err(explain)));
        let balance =
            |goal| tally.trials.map_or(Err(STOPPED.into()), |trials| trials.balance(goal));
        let (balance, balance_reason) = split(self.balance.map(balance));
        Analysis {
            dimension: self.dimension,
            seed: self.seed,
            steps: growths.steps(),
            step: self.course().map_or(Clock::Plain, |course| course.pace.step),
            seconds: ending.seconds,
            partial: ending.partial,
            lyapunov,
            lyapunov_reason,
            convergence: tally.fates.map(|fates| fates.convergence(premises.proved)),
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
