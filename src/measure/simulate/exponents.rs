//! The Lyapunov exponents: long independent orbits, each after a burn-in.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::analysis::{Lyapunov, Snapshot, StepKind};
use super::burst::burn_in;
use super::caveats::Caveats;
use super::convergence::{NEGLIGIBLE, least};
use super::denominators::Mismatch;
use super::estimate::Estimate;
use super::moments::Moments;
use super::pilot::{NoExponents, Timing};
use super::sample::Purpose;
use crate::Control;
use crate::measure::kernel::{Block, Duals, Kernel, LANES, Origin};

/// Fewer steps leave each orbit too few for its growth to be anywhere near normal.
pub(super) const LEAST_STEPS: u64 = 32 * LANES as u64;

/// The burn-in is at least this part of an orbit, so its bias falls faster than the error.
const BURN_IN: u64 = 32;

/// The most blocks in a unit.
pub(super) const PARTS: u64 = 8;

/// A point counts as out of a stall once it has halved this many times.
const OUT_OF_A_STALL: u64 = 6;

/// The snapshots of a history, each with [`SPACING`] times the steps of the next.
const SNAPSHOTS: usize = 24;
const SPACING: f64 = 0.8;

/// No simulated step can part two directions by more than the 53 bits of a double. Exponents that
/// are this far apart come from rounding.
const WIDEST_SPREAD: f64 = 48.0 * std::f64::consts::LN_2;

const NO_RATIO: &str = "θ₂/θ₁ has no single value that this run can measure";

/// What is to be measured, and how.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct ExponentPlan {
    pub(super) steps: u64,
    pub(super) exponents: usize,
    pub(super) history: bool,
    #[serde(rename = "pace")]
    pub(super) timing: Timing,
}

/// What some blocks have measured.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct GrowthTally {
    moments: Moments,
    /// The orbits whose coordinates had drifted apart by their end.
    #[serde(rename = "sunk")]
    drifted_apart: u64,
    history: Vec<Moments>,
}

/// The time that one orbit has run, and its log growths.
#[derive(Clone, Default)]
pub(super) struct Totals {
    time: f64,
    growths: SmallVec<[f64; 4]>,
}

impl Totals {
    /// Records the stretch from `start` on. With `inferred`, one more exponent makes the sum 0.
    pub(super) fn record_since(&self, start: &Self, inferred: bool, moments: &mut Moments) {
        let mut growths: SmallVec<[f64; 4]> =
            self.growths.iter().zip(&start.growths).map(|(end, start)| end - start).collect();
        growths.extend(inferred.then(|| -growths.iter().sum::<f64>()));
        // About once in 10¹² steps a coordinate comes out as 0 and the orbit breaks down.
        if growths.iter().all(|growth| growth.is_finite()) {
            moments.record(self.time - start.time, &growths);
        }
    }
}

impl ExponentPlan {
    /// Both the number of orbits and their length grow as the root of the steps. Stored runs rely
    /// on this count.
    pub(super) fn units(&self) -> u64 {
        (self.steps.isqrt() / 1600).next_power_of_two().min(1 << 20)
    }

    /// More blocks keep more threads busy, but each orbit must stay long enough for its duals to
    /// converge during the burn-in. That takes about d² steps, as the exponents are 1/d² apart.
    pub(super) fn blocks_in_a_unit(&self, dimension: usize, burst: usize) -> u64 {
        let shortest = (320 * dimension.pow(2)).max(128 * burst).max(1 << 14) as u64;
        let room = self.steps / (self.units() * LANES as u64 * shortest);
        // Short orbits must wait for their stalls to end, which under an infinite measure takes too
        // long. And a run of some milliseconds gains nothing from more threads.
        if self.timing.drifts || self.steps < 1 << 24 {
            1
        } else {
            1 << room.clamp(1, PARTS).ilog2()
        }
    }

    /// Runs block number `index`. If it is cancelled, it gives what it has.
    pub(super) fn run(
        &self,
        kernel: &Kernel,
        burst: usize,
        seed: u64,
        index: u64,
        control: &Control,
    ) -> GrowthTally {
        let parts = self.blocks_in_a_unit(kernel.dimension(), burst);
        let length = (self.steps.div_ceil(LANES as u64) + index) / (self.units() * parts);
        // The second exponent is always measured, since it shows whether the first is the largest.
        let wanted = self.exponents.max(2);
        // With determinant ±1 the last exponent is what the others lack to add up to 0.
        let inferred = wanted == kernel.dimension() && kernel.is_unimodular();
        let duals = wanted - 1 - usize::from(inferred);
        let random = Purpose::Exponents.random(seed, index);
        let mut block = Block::new(kernel, Origin::Recurrent, Duals::Frame(duals), random);
        let by_runs = self.timing.step == StepKind::Run;
        let burst = if by_runs { block.switch_to_runs(burst) } else { burst };
        burn_in(&mut block, burst, length / BURN_IN, control);
        // In a unit of one block the orbits are so long that the bias from stalls is negligible.
        let wait = if parts > 1 { 2 * length } else { 0 };
        let starts = self.read_after_stalls(&mut block, burst, wait, control);
        let start = starts.iter().map(|start| start.time).sum::<f64>() / LANES as f64;
        let mut growths = GrowthTally::default();
        let earlier = if self.history { SNAPSHOTS - 1 } else { 0 };
        for back in (0..=earlier).rev() {
            let due = start + (0..back).fold(length as f64, |due, _| due * SPACING);
            while self.elapsed(&block) < due && !control.is_cancelled() {
                // If an iteration may be many steps, the count ends as it began, after a whole burst.
                let is_exact = self.timing.step == StepKind::Plain && wait == 0;
                let left = if is_exact { length - block.iterations() } else { u64::MAX };
                self.burst(&mut block, left.min(burst as u64) as usize);
            }
            let wait = if back == 0 { wait } else { 0 };
            let ends = self.read_after_stalls(&mut block, burst, wait, control);
            growths.history.push(moments(&block, &starts, &ends, inferred));
        }
        growths.moments = growths.history.pop().unwrap_or_default();
        growths.drifted_apart =
            (0..LANES).filter(|&lane| least(&block, lane) < NEGLIGIBLE).count() as u64;
        growths
    }

    pub(super) fn burst(&self, block: &mut Block, iterations: usize) {
        match self.timing.step {
            // Where plain steps are counted, stalls are too rare for shortcuts to pay.
            StepKind::Plain => block.advance(iterations),
            StepKind::Run | StepKind::Shortcut => block.accelerate(iterations),
        }
        block.rescale();
    }

    /// Reads each orbit once it has left the stall that it is in, or after `wait` iterations.
    ///
    /// An orbit of Brun's map that is cut at fixed times holds too little of the long stalls, so its
    /// growth is too high by about 1/length. By Wald's identity, one that is cut at two moments
    /// outside stalls has no such bias.
    fn read_after_stalls(
        &self,
        block: &mut Block,
        burst: usize,
        wait: u64,
        control: &Control,
    ) -> Vec<Totals> {
        let mut readings = vec![Totals::default(); LANES];
        let mut open: Vec<_> = (0..LANES).map(|lane| (lane, block.doublings(0, lane))).collect();
        let deadline = block.iterations() + wait;
        loop {
            let is_late = block.iterations() >= deadline || control.is_cancelled();
            let is_out = |&mut (lane, before): &mut (usize, Option<i64>)| {
                let both = before.zip(block.doublings(0, lane));
                is_late || both.is_none_or(|(before, now)| now.abs_diff(before) >= OUT_OF_A_STALL)
            };
            for (lane, _) in open.extract_if(.., is_out) {
                readings[lane] = self.totals(block, lane);
            }
            if open.is_empty() {
                return readings;
            }
            self.burst(block, burst);
        }
    }

    pub(super) fn totals(&self, block: &Block, lane: usize) -> Totals {
        let time = match self.timing.step {
            StepKind::Run => block.runs(lane),
            StepKind::Plain | StepKind::Shortcut => block.iterations() as f64,
        };
        Totals { time, growths: block.log_growths(lane).collect() }
    }

    /// The mean time that the lanes have run.
    fn elapsed(&self, block: &Block) -> f64 {
        match self.timing.step {
            StepKind::Run => block.mean_runs(),
            StepKind::Plain | StepKind::Shortcut => block.iterations() as f64,
        }
    }
}

fn moments(block: &Block, starts: &[Totals], ends: &[Totals], inferred: bool) -> Moments {
    let mut moments = Moments::default();
    for lane in (0..LANES).filter(|&lane| !block.is_lost(lane) && block.iterations() > 0) {
        ends[lane].record_since(&starts[lane], inferred, &mut moments);
    }
    moments
}

impl GrowthTally {
    pub(super) fn absorb(&mut self, other: &Self) {
        self.moments.absorb(&other.moments);
        self.drifted_apart += other.drifted_apart;
        self.history.resize(self.history.len().max(other.history.len()), Moments::default());
        self.history.iter_mut().zip(&other.history).for_each(|(own, other)| own.absorb(other));
    }

    pub(super) fn steps(&self) -> u64 {
        self.moments.steps()
    }

    pub(super) fn lyapunov(
        &self,
        exponent_plan: &ExponentPlan,
        dimension: usize,
        mismatch: Option<&Mismatch>,
        caveats: &Caveats,
    ) -> Result<Lyapunov, NoExponents> {
        let moments = &self.moments;
        if self.drifted_apart > 1 + moments.orbits / 100 {
            return Err(NoExponents::DriftApart);
        }
        let withheld = caveats.withheld(exponent_plan.timing.drifts);
        let snapshot = |moments: &Moments| {
            let mut snapshot = exponent_plan.snapshot(moments)?;
            if let Some(withheld) = &withheld {
                snapshot.per_step = None;
                snapshot.ratios.truncate(withheld.ratios);
            }
            caveats.widen(&mut snapshot, moments);
            Some(snapshot)
        };
        let Snapshot { per_step, ratios, .. } = snapshot(moments).ok_or(NoExponents::TooShort)?;
        // Older shards do not say how large the digits are, so this is their only test of it.
        let all = moments.per_step();
        if all[0].value - all[1].value > WIDEST_SPREAD {
            return Err(NoExponents::LostPrecision);
        }
        let second = moments.ratios()[1];
        if second.value > 1.0 + 5.0 * second.stderr + 1e-9 {
            return Err(NoExponents::NotContracting);
        }
        let all = self.history.iter().chain(exponent_plan.history.then_some(moments));
        let mut history: Vec<_> = all.filter_map(snapshot).collect();
        history.dedup_by_key(|snapshot| snapshot.steps);
        let approximation = |ratio: &Estimate| Estimate { value: 1.0 - ratio.value, ..*ratio };
        let exponent = ratios.get(1).map(approximation);
        // Shards of format 1 hold no mismatch, so there this bound is all that can be tested.
        let dirichlet = dimension as f64 / (dimension - 1) as f64;
        let mismatch = exponent.and_then(|Estimate { value, stderr }| {
            let is_beyond = value > dirichlet + 8.0 * stderr + 1e-6;
            mismatch.or(is_beyond.then_some(&Mismatch::BeyondDirichlet))
        });
        Ok(Lyapunov {
            per_step,
            per_step_reason: withheld.map(|withheld| withheld.reason),
            approximation_exponent: exponent.filter(|_| mismatch.is_none()),
            approximation_exponent_reason: match mismatch {
                None if ratios.len() < exponent_plan.exponents.min(2) => Some(NO_RATIO.into()),
                _ => mismatch.map(Mismatch::to_string),
            },
            ratios,
            log_growth: moments.log_growth(),
            orbits: moments.orbits,
            history,
        })
    }
}

impl ExponentPlan {
    /// `None` if the orbits are too few, or have grown too little, for an honest error.
    fn snapshot(&self, moments: &Moments) -> Option<Snapshot> {
        if moments.orbits < 16 || moments.log_growth() < 2.0 * moments.orbits as f64 {
            return None;
        }
        let wanted = |all: Vec<Estimate>| all.into_iter().take(self.exponents).collect();
        Some(Snapshot {
            steps: moments.steps(),
            per_step: Some(wanted(moments.per_step())),
            ratios: wanted(moments.ratios()),
        })
    }
}
