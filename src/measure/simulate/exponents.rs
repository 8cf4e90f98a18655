//! The Lyapunov exponents: long independent orbits, each after a burn-in.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::analysis::{Clock, Lyapunov, Snapshot};
use super::burst::burn_in;
use super::denominators::Mismatch;
use super::estimate::Estimate;
use super::fates::{SUNK, least};
use super::moments::Moments;
use super::pilot::{Obstacle, Pace};
use super::sample::Purpose;
use crate::Control;
use crate::measure::kernel::{Block, Duals, Kernel, LANES, Origin};

/// Fewer steps leave each orbit too few for its growth to be anywhere near normal.
pub(super) const LEAST_STEPS: u64 = 32 * LANES as u64;

/// The burn-in is at least this part of an orbit, so its bias falls faster than the error.
const BURN_IN: u64 = 32;

/// The most blocks in a unit.
pub(super) const PARTS: u64 = 8;

/// A point that has shrunk by 2⁶ has left all but a sixty-fourth of its stall behind.
const OUT_OF_A_STALL: u64 = 6;

/// The snapshots of a history, each with [`SPACING`] times the steps of the next.
const SNAPSHOTS: usize = 24;
const SPACING: f64 = 0.8;

const DRIFT: &str = "the invariant measure appears to be infinite: long runs of one subtraction \
    take ever more of the steps, so the exponents per step drift to 0; their ratios do not";

/// What is to be measured, and how.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Course {
    pub(super) steps: u64,
    pub(super) exponents: usize,
    pub(super) history: bool,
    pub(super) pace: Pace,
}

/// What some blocks have measured.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Growths {
    moments: Moments,
    /// The orbits whose coordinates had drifted apart by their end.
    sunk: u64,
    history: Vec<Moments>,
}

/// The clock of one orbit, and its log growths.
#[derive(Clone, Default)]
struct Reading {
    time: f64,
    growths: SmallVec<[f64; 4]>,
}

impl Course {
    /// Both the number of orbits and their length grow as the root of the steps. Stored runs rely
    /// on this count.
    pub(super) fn units(&self) -> u64 {
        (self.steps.isqrt() / 1600).next_power_of_two().min(1 << 20)
    }

    /// As many as leave each orbit long enough for its frame to settle during the burn-in. The gaps
    /// between the exponents close about as 1/d².
    pub(super) fn blocks_in_a_unit(&self, dimension: usize, burst: usize) -> u64 {
        let shortest = (320 * dimension.pow(2)).max(128 * burst).max(1 << 14) as u64;
        let room = self.steps / (self.units() * LANES as u64 * shortest);
        // Under an infinite measure there is no waiting for the stalls to end. A run of some
        // milliseconds gains nothing from more threads.
        if self.pace.drifts || self.steps < 1 << 24 { 1 } else { 1 << room.clamp(1, PARTS).ilog2() }
    }

    /// Runs block number `index`. If it is cancelled, it gives what it has.
    pub(super) fn run(
        &self,
        kernel: &Kernel,
        burst: usize,
        seed: u64,
        index: u64,
        control: &Control,
    ) -> Growths {
        let parts = self.blocks_in_a_unit(kernel.dimension(), burst);
        let length = (self.steps.div_ceil(LANES as u64) + index) / (self.units() * parts);
        // The second exponent is always measured, since it shows whether the first is the largest.
        let wanted = self.exponents.max(2);
        // With determinant ±1 the last exponent is what the others lack to add up to 0.
        let inferred = wanted == kernel.dimension() && kernel.is_unimodular();
        let duals = wanted - 1 - usize::from(inferred);
        let random = Purpose::Exponents.random(seed, index);
        let mut block = Block::new(kernel, Origin::Recurrent, Duals::Frame(duals), random);
        burn_in(&mut block, burst, length / BURN_IN, control);
        // The orbits of an undivided unit are so long that the stalls they miss do not show.
        let wait = if parts > 1 { 2 * length } else { 0 };
        let starts = self.read_after_stalls(&mut block, burst, wait, control);
        let start = starts.iter().map(|start| start.time).sum::<f64>() / LANES as f64;
        let mut growths = Growths::default();
        let earlier = if self.history { SNAPSHOTS - 1 } else { 0 };
        for back in (0..=earlier).rev() {
            let due = start + (0..back).fold(length as f64, |due, _| due * SPACING);
            while self.elapsed(&block) < due && !control.is_cancelled() {
                // Shortcuts make the end of a burst a special moment, and the count began at one.
                let is_exact = self.pace.step == Clock::Plain && wait == 0;
                let left = if is_exact { length - block.moves() } else { u64::MAX };
                self.burst(&mut block, left.min(burst as u64) as usize);
            }
            let wait = if back == 0 { wait } else { 0 };
            let ends = self.read_after_stalls(&mut block, burst, wait, control);
            growths.history.push(moments(&block, &starts, &ends, inferred));
        }
        growths.moments = growths.history.pop().unwrap_or_default();
        growths.sunk = (0..LANES).filter(|&lane| least(&block, lane) < SUNK).count() as u64;
        growths
    }

    fn burst(&self, block: &mut Block, moves: usize) {
        match self.pace.step {
            // Where plain steps are counted, stalls are too rare for shortcuts to pay.
            Clock::Plain => block.advance(moves),
            Clock::Run | Clock::Shortcut => block.hurry(moves),
        }
        block.rescale();
    }

    /// Reads each orbit once it has left the stall that it is in, or after `wait` moves.
    ///
    /// An orbit of Brun's map meets stalls of n steps only after about as many, so between two
    /// fixed times it grows too fast, by about 1/length. Between two moments outside stalls it does
    /// not, by Wald's identity.
    fn read_after_stalls(
        &self,
        block: &mut Block,
        burst: usize,
        wait: u64,
        control: &Control,
    ) -> Vec<Reading> {
        let mut readings = vec![Reading::default(); LANES];
        let mut open: Vec<_> = (0..LANES).map(|lane| (lane, block.doublings(0, lane))).collect();
        let deadline = block.moves() + wait;
        loop {
            let is_late = block.moves() >= deadline || control.is_cancelled();
            let is_out = |&mut (lane, before): &mut (usize, Option<i64>)| {
                let both = before.zip(block.doublings(0, lane));
                is_late || both.is_none_or(|(before, now)| now.abs_diff(before) >= OUT_OF_A_STALL)
            };
            for (lane, _) in open.extract_if(.., is_out) {
                let growths = block.log_growths(lane).collect();
                readings[lane] = Reading { time: self.clock(block, lane), growths };
            }
            if open.is_empty() {
                return readings;
            }
            self.burst(block, burst);
        }
    }

    fn clock(&self, block: &Block, lane: usize) -> f64 {
        match self.pace.step {
            Clock::Run => block.runs(lane),
            Clock::Plain | Clock::Shortcut => block.moves() as f64,
        }
    }

    /// The mean of the lanes' clocks.
    fn elapsed(&self, block: &Block) -> f64 {
        match self.pace.step {
            Clock::Run => block.mean_runs(),
            Clock::Plain | Clock::Shortcut => block.moves() as f64,
        }
    }
}

/// With `inferred`, one more exponent makes them add up to 0.
fn moments(block: &Block, starts: &[Reading], ends: &[Reading], inferred: bool) -> Moments {
    let (mut moments, mut growths) = (Moments::default(), Vec::new());
    for lane in (0..LANES).filter(|&lane| !block.is_lost(lane) && block.moves() > 0) {
        let (start, end) = (&starts[lane], &ends[lane]);
        growths.clear();
        growths.extend(end.growths.iter().zip(&start.growths).map(|(end, start)| end - start));
        growths.extend(inferred.then(|| -growths.iter().sum::<f64>()));
        // About once in 10¹² steps a coordinate comes out as 0 and the orbit breaks down.
        if growths.iter().all(|growth| growth.is_finite()) {
            moments.record(end.time - start.time, &growths);
        }
    }
    moments
}

impl Growths {
    pub(super) fn absorb(&mut self, other: &Self) {
        self.moments.absorb(&other.moments);
        self.sunk += other.sunk;
        self.history.resize(self.history.len().max(other.history.len()), Moments::default());
        self.history.iter_mut().zip(&other.history).for_each(|(own, other)| own.absorb(other));
    }

    pub(super) fn steps(&self) -> u64 {
        self.moments.steps()
    }

    pub(super) fn lyapunov(
        &self,
        course: &Course,
        dimension: usize,
        mismatch: Option<&Mismatch>,
    ) -> Result<Lyapunov, Obstacle> {
        let moments = &self.moments;
        if self.sunk > 1 + moments.orbits / 100 {
            return Err(Obstacle::Sunk);
        }
        let Snapshot { per_step, ratios, .. } =
            course.snapshot(moments).ok_or(Obstacle::TooShort)?;
        let second = moments.ratios()[1];
        if second.value > 1.0 + 5.0 * second.stderr + 1e-9 {
            return Err(Obstacle::NotContracting);
        }
        let all = self.history.iter().chain(course.history.then_some(moments));
        let mut history: Vec<_> = all.filter_map(|moments| course.snapshot(moments)).collect();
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
            per_step_reason: course.pace.drifts.then(|| DRIFT.into()),
            approximation_exponent: exponent.filter(|_| mismatch.is_none()),
            approximation_exponent_reason: mismatch.map(Mismatch::to_string),
            ratios,
            log_growth: moments.log_growth(),
            orbits: moments.orbits,
            history,
        })
    }
}

impl Course {
    /// `None` if the orbits are too few, or have grown too little, for an honest error.
    fn snapshot(&self, moments: &Moments) -> Option<Snapshot> {
        if moments.orbits < 16 || moments.log_growth() < 2.0 * moments.orbits as f64 {
            return None;
        }
        let wanted = |all: Vec<Estimate>| all.into_iter().take(self.exponents).collect();
        Some(Snapshot {
            steps: moments.steps(),
            per_step: (!self.pace.drifts).then(|| wanted(moments.per_step())),
            ratios: wanted(moments.ratios()),
        })
    }
}
