//! Where orbits end up.

use std::mem::take;

use serde::{Deserialize, Serialize};

use super::analysis::{Convergence, Limits, Within};
use super::estimate::Estimate;
use super::moments::add;
use super::proved::Proved;
use super::sample::{Purpose, Sample};
use crate::Control;
use crate::measure::kernel::{Block, Duals, Kernel, LANES};

/// An orbit tends to 0 once it has shrunk by this factor, and to infinity once it has grown by it.
const FINAL_FACTOR: f64 = 1e100;

/// An orbit has a limit once its sum changes by less than this fraction, while every small
/// coordinate falls by the factor [`NEGLIGIBLE`]. A small coordinate that does not fall may still be
/// subtracted from a large one, however slowly.
const UNCHANGED: f64 = 1e-9;

/// A coordinate below this fraction of the sum no longer affects the others.
pub(super) const NEGLIGIBLE: f64 = 1e-30;

/// As fractions of the sum: a coordinate is small up to `SMALL`, and in a limit every small one must
/// end below `VANISHED`.
const SMALL: f64 = 10.0 * UNCHANGED;
const VANISHED: f64 = 1e-45;

/// More undecided orbits than this share could be taken for ones that do not tend to 0.
const USUALLY_UNDECIDED: f64 = 0.05;

const BINS: usize = 50;

/// The steps after which absorbed and lost orbits are counted.
const WAITS: [u64; 14] = [0, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000];

/// The iterations after which an orbit is given up.
#[derive(Clone, Copy)]
pub(super) struct IterationLimit(pub(super) u64);

impl IterationLimit {
    /// For plain steps. It is high, since a run round a loop outlasts n steps with chance about 1/n.
    pub(super) fn plain(burst: usize) -> Self {
        Self((128 * burst as u64).max(1 << 15))
    }

    /// A graph takes such a run at once, and needs some 28 bursts to shrink by [`FINAL_FACTOR`].
    pub(super) fn accelerated(kernel: &Kernel, burst: usize) -> Self {
        if kernel.is_graph() { Self((64 * burst as u64).max(1 << 12)) } else { Self::plain(burst) }
    }

    /// With no small coordinate, a sum must stay still for this many iterations.
    fn window(self) -> u64 {
        self.0 / 4
    }
}

/// Counts and sums over the orbits followed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct ConvergenceTally {
    pub(super) orbits: u64,
    to_zero: u64,
    pub(super) to_limit: u64,
    pub(super) to_infinity: u64,
    pub(super) lost: u64,
    /// The sum of the limits' sizes and of their squares, then the same for each letter.
    limits: Vec<[f64; 2]>,
    histogram: Vec<u64>,
    stays: Vec<u64>,
    /// For each of [`WAITS`]. Empty without an absorbing cone.
    absorbed: Vec<u64>,
    lost_within: [u64; WAITS.len()],
}

/// What is known of an orbit that is still being followed.
#[derive(Clone, Copy)]
struct OpenOrbit {
    lane: usize,
    /// The sum when it last moved, and the most that the smallest coordinate has been since.
    size: f64,
    least: f64,
    /// The sum at the start of the window.
    earlier: f64,
}

impl ConvergenceTally {
    pub(super) fn new(dimension: usize) -> Self {
        let (limits, stays) = (vec![[0.0; 2]; 1 + dimension], vec![0; dimension]);
        Self { limits, stays, histogram: vec![0; BINS], ..Self::default() }
    }

    /// Follows the orbits in the first `lanes` of a block, unless it is cancelled.
    pub(super) fn of(
        kernel: &Kernel,
        burst: usize,
        limit: IterationLimit,
        sample: Sample,
        control: &Control,
    ) -> Option<Self> {
        // Two letters in a trap may shrink faster than the orbits that set the length of a burst.
        let between_looks = burst.min(32);
        let mut block = sample.block(kernel, Purpose::Convergence, Duals::Frame(0));
        let mut counts = Self { orbits: sample.lanes as u64, ..Self::new(kernel.dimension()) };
        let orbit = |lane| OpenOrbit { lane, size: 1.0, least: least(&block, lane), earlier: 1.0 };
        let mut open: Vec<OpenOrbit> = (0..sample.lanes).map(orbit).collect();
        while !open.is_empty() && block.iterations() < limit.0 {
            if control.is_cancelled() {
                return None;
            }
            block.accelerate(between_looks);
            block.rescale();
            let window_ends = block.iterations() % limit.window() < between_looks as u64;
            open.retain_mut(|orbit| !counts.decide(&block, orbit, window_ends));
        }
        Some(counts)
    }

    /// Counts the orbit if it is clear where it ends up. True if it need not be followed further.
    fn decide(&mut self, block: &Block, orbit: &mut OpenOrbit, window_ends: bool) -> bool {
        let (size, least) = (block.size(orbit.lane), least(block, orbit.lane));
        let near = |other: f64| (size - other).abs() <= UNCHANGED * size;
        if near(orbit.size) {
            orbit.least = orbit.least.max(least);
        } else {
            (orbit.size, orbit.least) = (size, least);
        }
        let has_settled = match block.point(orbit.lane).filter(|&x| x <= SMALL).reduce(f64::max) {
            // The fall is measured from the smallest coordinate, whichever place that was in.
            Some(small) => small < VANISHED.min(NEGLIGIBLE * orbit.least),
            None => window_ends && near(orbit.earlier),
        };
        if window_ends {
            orbit.earlier = size;
        }
        if block.is_lost(orbit.lane) {
            self.lost += 1;
        } else if size < 1.0 / FINAL_FACTOR {
            self.to_zero += 1;
        } else if size > FINAL_FACTOR {
            self.to_infinity += 1;
        } else if has_settled {
            self.record_limit(size, block.point(orbit.lane));
        } else {
            return size.is_nan();
        }
        true
    }

    fn record_limit(&mut self, size: f64, point: impl Iterator<Item = f64>) {
        self.to_limit += 1;
        self.histogram[((size * BINS as f64) as usize).min(BINS - 1)] += 1;
        add(&mut self.limits[0], &[size, size * size]);
        for (letter, x) in point.enumerate().filter(|(_, x)| *x > SMALL) {
            self.stays[letter] += 1;
            add(&mut self.limits[1 + letter], &[size * x, (size * x) * (size * x)]);
        }
    }

    /// Adds how soon orbits enter the absorbing cone or are lost, measured on a fresh sample.
    pub(super) fn with_waiting_times(
        mut self,
        kernel: &Kernel,
        burst: usize,
        sample: Sample,
        control: &Control,
    ) -> Option<Self> {
        let cones = kernel.absorbing();
        if cones.is_none() && !kernel.is_partial() {
            return Some(self);
        }
        let mut block = sample.block(kernel, Purpose::Waits, Duals::Frame(0));
        let (mut absorbed, mut x) = ([false; LANES], Vec::new());
        for (index, steps) in WAITS.into_iter().enumerate() {
            let settled = |block: &Block, lane: usize| {
                block.is_lost(lane) || (absorbed[lane] && !kernel.is_partial())
            };
            while block.iterations() < steps && !(0..sample.lanes).all(|lane| settled(&block, lane))
            {
                if control.is_cancelled() {
                    return None;
                }
                block.advance(burst.min((steps - block.iterations()) as usize));
                block.rescale();
            }
            self.lost_within[index] =
                (0..sample.lanes).filter(|&lane| block.is_lost(lane)).count() as u64;
            let Some(cones) = cones else { continue };
            for (lane, absorbed) in absorbed[..sample.lanes].iter_mut().enumerate() {
                x.splice(.., block.point(lane));
                *absorbed |= cones[block.node(lane) as usize].contains(&x);
            }
            self.absorbed.push(absorbed.iter().filter(|&&absorbed| absorbed).count() as u64);
        }
        Some(self)
    }

    pub(super) fn absorb(&mut self, other: &Self) {
        self.orbits += other.orbits;
        self.to_zero += other.to_zero;
        self.to_limit += other.to_limit;
        self.to_infinity += other.to_infinity;
        self.lost += other.lost;
        self.limits.iter_mut().zip(&other.limits).for_each(|(sums, other)| add(sums, other));
        add(&mut self.histogram, &other.histogram);
        add(&mut self.stays, &other.stays);
        self.absorbed.resize(self.absorbed.len().max(other.absorbed.len()), 0);
        add(&mut self.absorbed, &other.absorbed);
        add(&mut self.lost_within, &other.lost_within);
    }

    /// Counts as undecided the orbits that seem to contradict a proof. Returns what is proved, if
    /// the counts alone would mislead.
    fn overrule(&mut self, proved: Proved) -> Option<&'static str> {
        match proved {
            Proved::Nothing => None,
            Proved::TendsToZero => {
                let seeming = take(&mut self.to_limit) + take(&mut self.to_infinity);
                let waiting = self.orbits.saturating_sub(self.to_zero + self.lost);
                (seeming > 0 || waiting as f64 > USUALLY_UNDECIDED * self.orbits as f64)
                    .then_some("almost every orbit tends to 0, so the undecided are only waiting")
            }
            Proved::Trap { always_in_reach } => {
                let is_unseen = self.to_limit == 0;
                let shrunk = if always_in_reach || is_unseen { take(&mut self.to_zero) } else { 0 };
                (is_unseen || shrunk > 0).then_some(
                    "a trap holds a set of positive measure away from 0, so an orbit that has \
                     only shrunk is undecided",
                )
            }
        }
    }

    pub(super) fn convergence(mut self, proved: Proved) -> Convergence {
        let proved = self.overrule(proved).map(String::from);
        let share = |hits| Estimate::share(hits, self.orbits);
        let within = |counts: &[u64]| {
            let each = |(steps, &hits)| Within { steps, share: share(hits) };
            WAITS.into_iter().zip(counts).map(each).collect()
        };
        let decided = self.to_zero + self.to_limit + self.to_infinity + self.lost;
        Convergence {
            orbits: self.orbits,
            to_zero: share(self.to_zero),
            to_limit: share(self.to_limit),
            to_infinity: share(self.to_infinity),
            lost: share(self.lost),
            undecided: share(self.orbits.saturating_sub(decided)),
            proved,
            limits: (self.to_limit >= 2).then(|| self.limits()),
            absorbed: (!self.absorbed.is_empty()).then(|| within(&self.absorbed)),
            lost_within: (self.lost > 0).then(|| within(&self.lost_within)),
        }
    }

    fn limits(&self) -> Limits {
        let mean = |&[sum, squares]: &[f64; 2]| Estimate::mean(sum, squares, self.to_limit);
        Limits {
            orbits: self.to_limit,
            size: mean(&self.limits[0]),
            histogram: self.histogram.clone(),
            mean: self.limits[1..].iter().map(mean).collect(),
            stays: self.stays.iter().map(|&hits| Estimate::share(hits, self.to_limit)).collect(),
        }
    }
}

/// The smallest coordinate of a lane.
pub(super) fn least(block: &Block, lane: usize) -> f64 {
    block.point(lane).fold(f64::INFINITY, |least, x| if x < least { x } else { least })
}
