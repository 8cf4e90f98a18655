//! A short run that decides whether the exponents have a meaning, and in what steps.
//!
//! Its seed is fixed, so that the decision belongs to the algorithm and not to a run.

use serde::{Deserialize, Serialize};

use super::analysis::StepKind;
use super::burst::burn_in;
use super::convergence::{ConvergenceTally, IterationLimit, NEGLIGIBLE, least};
use super::expansion::Expansion;
use super::proved::Proved;
use super::sample::{Purpose, Sample};
use crate::Control;
use crate::measure::kernel::{Block, Duals, Kernel, LANES, Origin};

/// The length of the pilot, in bursts.
const BURSTS: usize = 384;

/// A stall is a stretch of a quarter of the pilot in which a point does not halve.
///
/// Under an infinite invariant measure stalls of n steps begin at a rate like 1/n, and about half
/// the lanes meet one. Under a finite one the rate is like 1/n², and about one lane in a hundred.
const STALLS_IN_A_PILOT: usize = 4;

/// So many lanes must show a thing for it to be typical.
const SEVERAL: usize = LANES / 10;

/// How time is counted for the exponents.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Timing {
    pub(super) step: StepKind,
    /// Whether stalls took so many of the pilot's steps that exponents per step may drift to 0.
    pub(super) drifts: bool,
}

/// Why there are no exponents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
pub(super) enum NoExponents {
    #[error("some orbits do not tend to 0, and the exponents describe how orbits tend to 0")]
    NoConvergence,
    #[error("the map loses almost every orbit: it reaches a point that no case covers")]
    Lost,
    #[error(
        "the simulated coordinates drift apart by more than a factor of 1e30, so these orbits give \
         no average that can be trusted"
    )]
    #[serde(rename = "sunk")]
    DriftApart,
    #[error("the run is too short to measure anything; give it more steps")]
    TooShort,
    #[error("the points shrink too slowly to measure")]
    TooSlow,
    #[error("the map shrinks some direction faster than the point, so its cones do not close in")]
    NotContracting,
    #[error(
        "the digits appear to grow without bound, so there is no average per step: along exact \
         orbits they grow until one step needs more than 160 bits"
    )]
    GrowingDigits,
    #[error(
        "the digits are so large that a step loses nearly all the precision of a double, so the \
         simulated orbits are not those of the map"
    )]
    LostPrecision,
}

impl NoExponents {
    /// Whether the convergence of the orbits is what to report instead.
    pub(super) fn is_about_limits(self) -> bool {
        matches!(self, Self::NoConvergence | Self::Lost | Self::DriftApart)
    }
}

/// Where the orbits of one block end up, unless it is cancelled.
pub(super) fn convergence(
    kernel: &Kernel,
    burst: usize,
    control: &Control,
) -> Option<ConvergenceTally> {
    let (limit, sample) =
        (IterationLimit::accelerated(kernel, burst), Sample::new(0, 0, LANES as u64));
    ConvergenceTally::of(kernel, burst, limit, sample, control)
}

/// What the pilot has found.
pub(super) struct Pilot<'a> {
    pub(super) timing: Result<Timing, NoExponents>,
    /// Whether more lanes stalled than is usual under a finite measure.
    pub(super) has_stalls: bool,
    /// Its orbits at their end.
    pub(super) block: Block<'a>,
}

impl<'a> Pilot<'a> {
    /// Goes on from the `counts` of [`convergence`]. If it is cancelled, the answer means nothing.
    pub(super) fn run(
        kernel: &'a Kernel,
        burst: usize,
        counts: &ConvergenceTally,
        proved: Proved,
        control: &Control,
    ) -> Result<Self, NoExponents> {
        match proved {
            Proved::Nothing if counts.to_limit + counts.to_infinity == 0 => {}
            Proved::TendsToZero => {}
            _ => return Err(NoExponents::NoConvergence),
        }
        let mut block =
            Block::new(kernel, Origin::Recurrent, Duals::Frame(0), Purpose::Pilot.random(0, 0));
        burn_in(&mut block, burst, 0, control);
        let halvings = |block: &Block, lane| block.doublings(0, lane);
        let [plain, runs] = stalled_lanes(&mut block, burst, BURSTS, halvings, control);
        if control.is_cancelled() {
            return Err(NoExponents::TooShort);
        }
        let lanes = |test: &dyn Fn(usize) -> bool| (0..LANES).filter(|&lane| test(lane)).count();
        if lanes(&|lane| block.is_lost(lane)) > LANES / 2 || counts.lost == counts.orbits {
            return Err(NoExponents::Lost);
        }
        let timing = if lanes(&|lane| least(&block, lane) < NEGLIGIBLE) >= SEVERAL {
            Err(NoExponents::DriftApart)
        } else if lanes(&|lane| halvings(&block, lane).is_some_and(|count| count >= 64)) == 0 {
            Err(NoExponents::TooSlow)
        } else {
            // Given any past, a loop lasts n steps with chance about 1/n, however rarely it is met.
            let (step, drifts) = match (plain >= SEVERAL || kernel.has_loop(), runs >= SEVERAL) {
                (false, _) => (StepKind::Plain, false),
                (true, false) => (StepKind::Run, false),
                (true, true) if kernel.is_graph() => (StepKind::Shortcut, true),
                (true, true) => (StepKind::Plain, true),
            };
            Ok(Timing { step, drifts })
        };
        Ok(Self { timing, has_stalls: plain >= SEVERAL / 2, block })
    }
}

/// Whether the direction of the point stalls, in a map whose steps scale the point all the while.
///
/// Halving each step of Euclid's algorithm hides its stalls from the size of the point.
pub(super) fn has_scaled_stalls(kernel: &Kernel, burst: usize, control: &Control) -> bool {
    /// The bits of expansion that a burst has in a map with determinant ±1, roughly.
    const USUAL_BITS: f64 = 16.0;
    /// The most by which the run is made longer for a map that mostly scales.
    const MOST_LONGER: f64 = 32.0;
    /// The first run is this many times shorter than the pilot, and clears most maps.
    const SHORTER: usize = 8;
    if kernel.is_unimodular() {
        return false;
    }
    let expansion = Expansion::of(kernel);
    let random = Purpose::ScaledStalls.random(0, 0);
    let mut block = Block::new(kernel, Origin::Recurrent, expansion.duals(), random);
    let longer = (USUAL_BITS / expansion.in_a_burst(&mut block, burst, 8)).round();
    if longer > MOST_LONGER {
        return false;
    }
    let bursts = BURSTS * longer.max(1.0) as usize;
    let bits = |block: &Block, lane| expansion.bits(block, lane);
    let mut stalled = |bursts| {
        block.reset_counts();
        stalled_lanes(&mut block, burst, bursts, bits, control)[0]
    };
    // A map that only turns and scales has one endless stall, and exponents that are all equal.
    stalled(bursts / SHORTER) >= 2 * SEVERAL
        && stalled(bursts) >= SEVERAL
        && (0..LANES).any(|lane| bits(&block, lane).is_some_and(|bits| bits >= 64))
}

/// Runs so many `bursts`, and counts the lanes whose `progress` stalls: in plain steps and in runs.
fn stalled_lanes(
    block: &mut Block,
    burst: usize,
    bursts: usize,
    progress: impl Fn(&Block, usize) -> Option<i64>,
    control: &Control,
) -> [usize; 2] {
    const BETWEEN_LOOKS: usize = 4;
    // For each lane its progress and its two times when it last advanced, and its longest waits.
    let mut marks = [(0, [0.0; 2]); LANES];
    let mut longest = [[0.0f64; 2]; LANES];
    for _ in (0..bursts / BETWEEN_LOOKS).take_while(|_| !control.is_cancelled()) {
        for _ in 0..BETWEEN_LOOKS {
            block.accelerate(burst);
            block.rescale();
        }
        for (lane, (mark, longest)) in marks.iter_mut().zip(&mut longest).enumerate() {
            let Some(progress) = progress(block, lane) else { continue };
            let times = [block.plain_steps(lane), block.runs(lane)];
            *longest = [0, 1].map(|kind| longest[kind].max(times[kind] - mark.1[kind]));
            if progress > mark.0 + 1 {
                *mark = (progress, times);
            }
        }
    }
    let stall = (bursts / STALLS_IN_A_PILOT * burst) as f64;
    [0, 1].map(|kind| longest.iter().filter(|lane| lane[kind] > stall).count())
}
