//! How many steps may pass between two rescalings, and the burn-in.

use super::expansion::Expansion;
use super::sample::Purpose;
use crate::Control;
use crate::measure::kernel::{Block, Duals, Kernel, LANES, Origin};

/// The doublings that a burst may use up, of the 53 bits of a double.
const DOUBLINGS: f64 = 12.0;

const LONGEST: usize = 1024;

/// The longest burst that keeps enough bits. It depends on the algorithm alone.
pub(super) fn calibrate(kernel: &Kernel, control: &Control) -> usize {
    let mut block =
        Block::new(kernel, Origin::Recurrent, Duals::Frame(1), Purpose::Burst.random(0, 0));
    let mut burst = 1;
    loop {
        let doublings = doublings_in(&mut block, burst);
        if doublings > DOUBLINGS / 2.0 || burst == LONGEST || control.is_cancelled() {
            let burst = ((burst as f64 * DOUBLINGS / doublings) as usize).clamp(1, LONGEST);
            return shortened(kernel, burst);
        }
        burst *= 2;
    }
}

/// A map may expand some third direction far faster than the two that [`doublings_in`] sees.
fn shortened(kernel: &Kernel, mut burst: usize) -> usize {
    let expansion = Expansion::of(kernel);
    if expansion.duals < 2 {
        return burst;
    }
    let random = Purpose::Expansion.random(0, 0);
    let mut block = Block::new(kernel, Origin::Recurrent, expansion.duals(), random);
    while burst > 1 && expansion.in_a_burst(&mut block, burst, 4) > 2.5 * DOUBLINGS {
        burst /= 2;
    }
    burst
}

/// The doublings in a burst, each burst weighted by its own, so that stalls do not hide the rest.
fn doublings_in(block: &mut Block, burst: usize) -> f64 {
    /// The usual size of (θ₁ − θ₂) / θ₁.
    const SPREAD: f64 = 1.4;
    let (mut sum, mut squares) = (0.0, 0.0);
    for _ in 0..4 {
        block.reset_counts();
        block.accelerate(burst);
        block.rescale();
        for lane in 0..LANES {
            if let (Some(point), Some(dual)) = (block.doublings(0, lane), block.doublings(1, lane))
            {
                // The point's own size misleads if it keeps a limit, or if the map scales it.
                let doublings = (point.abs() as f64).max((point - dual).abs() as f64 / SPREAD);
                (sum, squares) = (sum + doublings, squares + doublings * doublings);
            }
        }
    }
    squares / f64::max(sum, 1.0)
}

/// Runs a block until it has forgotten its start: at least `steps` steps, and long enough for the
/// typical orbit to lose all the bits that it began with, twice.
///
/// Halfway, lanes that are lost or have hardly moved are put on other orbits. The way into the
/// recurrent part can take a time with no mean, as it does for Selmer.
pub(super) fn burn_in(block: &mut Block, burst: usize, steps: u64, control: &Control) {
    let typical = run_until_mixed(block, burst, steps / 2, control);
    let is_moving = |&lane: &usize| block.doublings(0, lane).is_some_and(|own| own >= typical / 8);
    let (moving, behind): (Vec<_>, Vec<_>) = (0..LANES).partition(is_moving);
    for (&from, to) in moving.iter().cycle().zip(behind) {
        block.copy_lane(from, to);
    }
    block.reset_counts();
    run_until_mixed(block, burst, steps / 2, control);
    block.reset_counts();
}

/// Runs at least `steps`, and until the median point has halved 64 times. Returns that median.
fn run_until_mixed(block: &mut Block, burst: usize, steps: u64, control: &Control) -> i64 {
    const BITS: i64 = 64;
    const MOST_EXTRA_BURSTS: u64 = 256;
    let least = steps.div_ceil(burst as u64);
    let mut median = 0;
    for bursts in 1..=least + MOST_EXTRA_BURSTS {
        block.accelerate(burst);
        block.rescale();
        if bursts >= least {
            let mut doublings: Vec<_> =
                (0..LANES).filter_map(|lane| block.doublings(0, lane)).collect();
            doublings.sort_unstable();
            median = doublings.get(doublings.len() / 2).copied().unwrap_or(BITS);
        }
        if median >= BITS || control.is_cancelled() {
            break;
        }
    }
    median
}
