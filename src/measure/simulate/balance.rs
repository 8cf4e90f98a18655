//! The balance estimate: does a matrix become β-balanced before its norm grows by K?
//!
//! Each orbit makes one trial, from its first induction matrix of norm at least [`START_NORM`]. Given
//! that matrix the point is uniform in its cone, as section 4.1 of Chaika and Nogueira asks.

use serde::{Deserialize, Serialize};

use super::analysis::{Balance, BalancePoint};
use super::convergence::IterationLimit;
use super::estimate::Estimate;
use super::moments::add;
use super::sample::{Purpose, Sample};
use crate::Control;
use crate::measure::kernel::{Block, Duals, Kernel};

/// A norm at which a matrix no longer resembles the identity.
const START_NORM: f64 = 1000.0;

/// The column sums of a graph only grow, so no matrix is better balanced until the least has moved.
/// Meanwhile a trial is looked at once in so many steps, to see whether it is over.
const BETWEEN_LOOKS: u64 = 32;

const BETAS: [f64; 12] = [1.5, 2., 3., 5., 7., 10., 15., 20., 50., 100., 300., 1000.];
const GROWTHS: [f64; 14] = [1.5, 2., 3., 5., 10., 20., 50., 100., 300., 1e3, 3e3, 1e4, 1e5, 1e6];

/// β and K.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Thresholds {
    pub(super) beta: f64,
    pub(super) growth: f64,
}

/// The trials made, and the successes for the given β and K and along each curve.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Trials {
    trials: u64,
    successes: u64,
    by_beta: [u64; BETAS.len()],
    by_growth: [u64; GROWTHS.len()],
}

#[derive(Clone, Copy)]
struct Trial {
    lane: usize,
    /// The norm of the matrix that it starts from, once there is one.
    norm: Option<f64>,
    /// The least ratio of column sums before the norm has grown by K.
    best: f64,
    /// The growth of the norm at the first β-balanced matrix.
    needed: f64,
    /// The least column sum at the last look since the start, and its column.
    least: Option<(usize, f64)>,
}

impl Trials {
    /// Makes a trial on each orbit of the sample, unless it is cancelled.
    pub(super) fn of(
        kernel: &Kernel,
        burst: usize,
        thresholds: Thresholds,
        sample: Sample,
        control: &Control,
    ) -> Option<Self> {
        let mut block = sample.block(kernel, Purpose::Balance, Duals::ColumnSums);
        let (best, needed) = (f64::INFINITY, f64::INFINITY);
        let fresh = |lane| Trial { lane, norm: None, best, needed, least: None };
        let mut open: Vec<Trial> = (0..sample.lanes).map(fresh).collect();
        let mut trials = Self::default();
        while !open.is_empty() {
            // One plain step at a time, since a matrix may be balanced only in the middle of a run.
            block.step_lanes(open.iter().map(|trial| trial.lane));
            if block.iterations().is_multiple_of(burst as u64) {
                if control.is_cancelled() {
                    return None;
                }
                block.rescale();
            }
            let given_up = block.iterations() >= IterationLimit::plain(burst).0;
            let may_skip = kernel.is_graph() && !block.iterations().is_multiple_of(BETWEEN_LOOKS);
            let is_over = |trial: &mut Trial| {
                let is_skipped = may_skip && trial.has_the_same_least(&block);
                (!is_skipped && trial.observe(&block, thresholds)) || given_up
            };
            open.extract_if(.., is_over).for_each(|trial| trials.record(trial, thresholds));
        }
        Some(trials)
    }

    fn record(&mut self, trial: Trial, thresholds: Thresholds) {
        self.trials += u64::from(trial.norm.is_some());
        self.successes += u64::from(trial.needed < thresholds.growth);
        add(&mut self.by_beta, &BETAS.map(|beta| u64::from(trial.best <= beta)));
        add(&mut self.by_growth, &GROWTHS.map(|growth| u64::from(trial.needed < growth)));
    }

    pub(super) fn absorb(&mut self, other: &Self) {
        self.trials += other.trials;
        self.successes += other.successes;
        add(&mut self.by_beta, &other.by_beta);
        add(&mut self.by_growth, &other.by_growth);
    }

    /// The estimate, or why there is none.
    pub(super) fn balance(
        &self,
        Thresholds { beta, growth }: Thresholds,
    ) -> Result<Balance, String> {
        if self.trials == 0 {
            return Err(format!(
                "no orbit's matrix reached the norm {START_NORM}, where a trial starts"
            ));
        }
        let share = |hits| Estimate::share(hits, self.trials);
        let point = |beta, growth, hits| BalancePoint { beta, growth, share: share(hits) };
        let by_growth = GROWTHS.into_iter().zip(self.by_growth);
        let by_beta = BETAS.into_iter().zip(self.by_beta);
        Ok(Balance {
            beta,
            growth,
            trials: self.trials,
            share: share(self.successes),
            by_growth: by_growth.map(|(growth, hits)| point(beta, growth, hits)).collect(),
            by_beta: by_beta.map(|(beta, hits)| point(beta, growth, hits)).collect(),
        })
    }
}

impl Trial {
    fn has_the_same_least(&self, block: &Block) -> bool {
        self.least.is_some_and(|(column, sum)| block.dual_entry(self.lane, column) == sum)
    }

    /// Looks at the matrix after a step, and says whether the trial is over.
    fn observe(&mut self, block: &Block, thresholds: Thresholds) -> bool {
        let (mut least, mut lightest, mut most) = (f64::INFINITY, 0, 0.0f64);
        for (column, sum) in block.dual(self.lane).enumerate() {
            // Faster than `min` and `max`, and like them it passes over NaN.
            (least, lightest) = if sum < least { (sum, column) } else { (least, lightest) };
            most = if sum.abs() > most { sum.abs() } else { most };
        }
        if block.is_lost(self.lane) || !(most > 0.0 && most.is_finite()) {
            return true;
        }
        let Some(norm) = self.norm else {
            self.norm = (most >= START_NORM).then_some(most);
            return false;
        };
        self.least = Some((lightest, least));
        let (growth, ratio) = (most / norm, if least > 0.0 { most / least } else { f64::INFINITY });
        if growth < thresholds.growth {
            self.best = self.best.min(ratio);
        }
        if ratio <= thresholds.beta {
            self.needed = self.needed.min(growth);
        }
        growth >= thresholds.growth
            && (self.needed.is_finite() || growth >= GROWTHS[GROWTHS.len() - 1])
    }
}
