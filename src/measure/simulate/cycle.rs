//! The bias from a cycle that all orbits go round in step.
//!
//! Where some steps of the cycle grow more than others, a run that ends partway round is off. It is
//! off alike in every orbit, so the scatter between the orbits does not show it.

use itertools::Itertools;

use super::burst::burn_in;
use super::sample::Purpose;
use crate::Control;
use crate::measure::kernel::{Block, Duals, Kernel, LANES, Origin};

/// The steps that are watched. Twice the number of states are added while orbits keep in step.
const STEPS: usize = 64;
const MOST_STEPS: usize = 1 << 16;

/// The exponents after θ₁ that are watched.
const MOST_DUALS: usize = 3;

/// The mean of independent orbits varies from step to step as their scatter predicts. A variance
/// that is this many times larger shows a cycle.
const EXCESS: f64 = 2.0;

/// For each of the first exponents, the most that the cycle adds to the log growth of an orbit.
/// Empty if there is no such cycle.
pub(super) fn amplitudes(
    kernel: &Kernel,
    states: usize,
    burst: usize,
    control: &Control,
) -> Vec<f64> {
    let duals = (kernel.dimension() - 1).min(MOST_DUALS);
    let random = Purpose::Cycle.random(0, 0);
    let mut block = Block::new(kernel, Origin::Recurrent, Duals::Frame(duals), random);
    burn_in(&mut block, burst, 0, control);
    let (mut series, mut growths) = (vec![Series::default(); 1 + duals], Vec::new());
    for step in 0..(STEPS + 2 * states).min(MOST_STEPS) {
        let are_in_step = || (0..LANES).map(|lane| block.node(lane)).unique().count() <= LANES / 4;
        if control.is_cancelled() || step % STEPS == STEPS - 1 && !are_in_step() {
            break;
        }
        block.reset_counts();
        block.advance(1);
        block.rescale();
        let lanes = (0..LANES).filter(|&lane| !block.is_lost(lane));
        growths.splice(.., lanes.flat_map(|lane| block.log_growths(lane)));
        for (index, series) in series.iter_mut().enumerate() {
            let own = growths.iter().skip(index).step_by(1 + duals);
            series.record(own.copied().filter(|growth| growth.is_finite()));
        }
    }
    let has_cycle = series.iter().any(Series::has_cycle);
    series.iter().filter(|_| has_cycle).map(Series::amplitude).collect()
}

/// The log growth of one vector at each step.
#[derive(Clone, Default)]
struct Series {
    /// The mean over the orbits, at each step.
    means: Vec<f64>,
    /// The sum of the variances of these means.
    noise: f64,
}

impl Series {
    fn record(&mut self, growths: impl Iterator<Item = f64>) {
        let [count, sum, squares] =
            growths.fold([0.0; 3], |[n, s, q], x| [n + 1.0, s + x, q + x * x]);
        if count > 1.0 {
            self.means.push(sum / count);
            self.noise += (squares - sum * sum / count) / (count * (count - 1.0));
        }
    }

    fn deviations(&self) -> impl Iterator<Item = f64> {
        let mean = self.means.iter().sum::<f64>() / self.means.len() as f64;
        self.means.iter().map(move |own| own - mean)
    }

    fn has_cycle(&self) -> bool {
        self.deviations().map(|deviation| deviation * deviation).sum::<f64>() > EXCESS * self.noise
    }

    /// How far the running sum of the deviations ranges.
    fn amplitude(&self) -> f64 {
        let (_, low, high) =
            self.deviations().fold((0.0, 0.0, 0.0), |(sum, low, high), deviation| {
                (sum + deviation, f64::min(low, sum + deviation), f64::max(high, sum + deviation))
            });
        high - low
    }
}
