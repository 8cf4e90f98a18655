//! A short run that decides whether the exponents have a meaning, and in what steps.
//!
//! Its seed is fixed, so that the decision belongs to the algorithm and not to a run.

use serde::{Deserialize, Serialize};

use super::analysis::Clock;
use super::burst::burn_in;
use super::fates::{Fates, Patience, SUNK, least};
use super::proved::Proved;
use super::sample::{Purpose, Sample};
use crate::Control;
use crate::measure::kernel::{Block, Duals, Kernel, LANES, Origin};

const BURSTS: usize = 384;

/// A stall is a stretch of this many bursts' steps in which a point does not halve.
///
/// Under an infinite invariant measure stalls of n steps begin at a rate like 1/n, and about half
/// the lanes meet one. Under a finite one the rate is like 1/n², and about one lane in a hundred.
const STALL: usize = 96;

/// So many lanes must show a thing for it to be typical.
const SEVERAL: usize = LANES / 10;

/// How the exponents are to be measured.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Pace {
    pub(super) step: Clock,
    /// Whether stalls take ever more of the steps, so that exponents per step drift to 0.
    pub(super) drifts: bool,
}

/// Why there are no exponents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
pub(super) enum Obstacle {
    #[error("some orbits do not tend to 0, and the exponents describe how orbits tend to 0")]
    NoConvergence,
    #[error("the map loses almost every orbit: it reaches a point that no case covers")]
    Lost,
    #[error(
        "the simulated coordinates drift apart by more than a factor of 1e30, so these orbits give \
         no average that can be trusted"
    )]
    Sunk,
    #[error("the run is too short to measure anything; give it more steps")]
    TooShort,
    #[error("the points shrink too slowly to measure")]
    TooSlow,
    #[error("the map shrinks some direction faster than the point, so its cones do not close in")]
    NotContracting,
}

impl Obstacle {
    /// Whether the convergence of the orbits is what to report instead.
    pub(super) fn is_about_limits(self) -> bool {
        matches!(self, Self::NoConvergence | Self::Lost | Self::Sunk)
    }
}

/// Where the orbits of one block end up, unless it is cancelled.
pub(super) fn scout(kernel: &Kernel, burst: usize, control: &Control) -> Option<Fates> {
    Fates::of(
        kernel,
        burst,
        Patience::hurried(kernel, burst),
        Sample::new(0, 0, LANES as u64),
        control,
    )
}

/// Goes on from the `fates` that [`scout`] found. If it is cancelled, the answer means nothing.
pub(super) fn fly(
    kernel: &Kernel,
    burst: usize,
    fates: &Fates,
    proved: Proved,
    control: &Control,
) -> Result<Pace, Obstacle> {
    match proved {
        Proved::Nothing if fates.to_limit + fates.to_infinity == 0 => {}
        Proved::TendsToZero => {}
        _ => return Err(Obstacle::NoConvergence),
    }
    let mut block =
        Block::new(kernel, Origin::Recurrent, Duals::Frame(0), Purpose::Pilot.random(0, 0));
    burn_in(&mut block, burst, 0, control);
    let [plain, runs] = stalled_lanes(&mut block, burst, control);
    if control.is_cancelled() {
        return Err(Obstacle::TooShort);
    }
    let lanes = |test: &dyn Fn(usize) -> bool| (0..LANES).filter(|&lane| test(lane)).count();
    if lanes(&|lane| block.is_lost(lane)) > LANES / 2 || fates.lost == fates.orbits {
        return Err(Obstacle::Lost);
    }
    if lanes(&|lane| least(&block, lane) < SUNK) >= SEVERAL {
        return Err(Obstacle::Sunk);
    }
    if lanes(&|lane| block.doublings(0, lane).is_some_and(|doublings| doublings >= 64)) == 0 {
        return Err(Obstacle::TooSlow);
    }
    // Given any past, a loop lasts n steps with chance about 1/n, however rarely it is met.
    let (step, drifts) = match (plain >= SEVERAL || kernel.has_loop(), runs >= SEVERAL) {
        (false, _) => (Clock::Plain, false),
        (true, false) => (Clock::Run, false),
        (true, true) if kernel.is_graph() => (Clock::Shortcut, true),
        (true, true) => (Clock::Plain, true),
    };
    Ok(Pace { step, drifts })
}

/// The lanes that meet a stall, counted in plain steps and in runs.
fn stalled_lanes(block: &mut Block, burst: usize, control: &Control) -> [usize; 2] {
    const BETWEEN_LOOKS: usize = 4;
    // For each lane its doublings and its clocks when it last halved, and its longest stretches.
    let mut marks = [(0, [0.0; 2]); LANES];
    let mut longest = [[0.0f64; 2]; LANES];
    for _ in (0..BURSTS / BETWEEN_LOOKS).take_while(|_| !control.is_cancelled()) {
        for _ in 0..BETWEEN_LOOKS {
            block.hurry(burst);
            block.rescale();
        }
        for (lane, (mark, longest)) in marks.iter_mut().zip(&mut longest).enumerate() {
            let Some(doublings) = block.doublings(0, lane) else { continue };
            let clocks = [block.plain_steps(lane), block.runs(lane)];
            *longest = [0, 1].map(|clock| longest[clock].max(clocks[clock] - mark.1[clock]));
            if doublings > mark.0 + 1 {
                *mark = (doublings, clocks);
            }
        }
    }
    [0, 1].map(|clock| longest.iter().filter(|lane| lane[clock] > (STALL * burst) as f64).count())
}
