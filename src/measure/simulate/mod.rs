//! The simulations behind `analyze`. They prove nothing, and are told what is proved.
//!
//! A *block* is 64 orbits that run side by side, each in a *lane*. An *iteration* is one step, or in a
//! graph perhaps many by one division. A *burst* is the iterations between two rescalings of the points.
//! A *stall* is a long stretch in which the direction of a point hardly changes. *Duals* are the
//! vectors that the transposed matrices carry along, and whose growth gives θ₂, θ₃, ….

mod analysis;
mod balance;
mod burst;
mod caveats;
mod convergence;
mod cycle;
mod denominators;
mod digits;
mod estimate;
mod expansion;
mod exponents;
mod moments;
mod options;
mod parts;
mod pilot;
mod plan;
mod proved;
mod sample;
mod separation;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod visit;

use std::io::Write;

pub use analysis::{
    Analysis, Balance, BalancePoint, Convergence, Limits, Lyapunov, Snapshot, StepKind, Within,
};
use convergence::{ConvergenceTally, IterationLimit};
pub use estimate::Estimate;
pub use options::{AnalyzeError, Measurement, Options};
use plan::{Simulation, Tally};
pub(crate) use proved::{Effort, Proved, Prover};
use sample::Sample;
use separation::{Comparison, StateComponents};
pub use table::{Table, TableRow};
pub(crate) use visit::{Visit, visit_orbits};

use crate::base::clock::Instant;
use crate::measure::job::{self, Ending, Job, Shard, Shards};
use crate::measure::kernel::Kernel;
use crate::{Algorithm, Control};

/// Measures `algorithm`. If `options.control` is cancelled, the result is what there is so far.
pub(crate) fn analyze(
    algorithm: &Algorithm,
    options: &Options,
    prover: &dyn Prover,
) -> Result<Analysis, AnalyzeError> {
    let start = Instant::now();
    let simulation = Simulation::new(algorithm, options, prover)?;
    let preparing = start.elapsed().as_secs_f64();
    let mut total = Tally::default();
    let mut ending = Ending { partial: true, seconds: 0.0 };
    if !options.control.is_cancelled() {
        let fold = |tally| total.absorb(tally);
        ending = job::run(&simulation, &options.schedule, &options.control, fold)?;
    }
    ending.seconds += preparing;
    Ok(simulation.plan().analysis(&simulation.premises, total, ending))
}

/// Does one shard of an analysis, and writes what [`merge`] reads. True if it was stopped early.
pub(crate) fn write_shard(
    algorithm: &Algorithm,
    options: &Options,
    prover: &dyn Prover,
    shard: Shard,
    out: &mut dyn Write,
) -> Result<bool, AnalyzeError> {
    let simulation = Simulation::new(algorithm, options, prover)?;
    Ok(options.control.is_cancelled()
        || job::write_shard(&simulation, shard, &options.schedule, &options.control, out)?.partial)
}

/// The analysis that the shards would have given as one run.
pub fn merge(shards: &Shards) -> Result<Analysis, AnalyzeError> {
    let plan = shards.plan::<Simulation>()?;
    let premises = shards.premises()?.unwrap_or_default();
    let mut total = Tally::default();
    let ending = shards.fold::<Simulation>(|tally| total.absorb(tally))?;
    Ok(plan.analysis(&premises, total, ending))
}

/// Where some orbits end up, measured on the calling thread. If it is cancelled there are fewer.
pub(crate) fn convergence(
    algorithm: &Algorithm,
    prover: &dyn Prover,
    orbits: u64,
    seed: u64,
    control: &Control,
) -> Result<Convergence, AnalyzeError> {
    let kernel = Kernel::new(algorithm).map_err(AnalyzeError::Unsupported)?;
    let burst = burst::calibrate(&kernel, control);
    let mut total = ConvergenceTally::new(algorithm.dimension());
    let limit = IterationLimit::accelerated(&kernel, burst);
    let follow = |index| {
        ConvergenceTally::of(&kernel, burst, limit, Sample::new(seed, index, orbits), control)
    };
    (0..Sample::count(orbits)).map_while(follow).for_each(|counts| total.absorb(&counts));
    let proved = Proved::ask(prover, || total.to_limit > 0);
    Ok(total.convergence(proved))
}

/// Whether orbits from different starts go to the same places. `None` if a short run cannot tell.
pub(crate) fn orbits_agree(algorithm: &Algorithm, control: &Control) -> Option<bool> {
    let kernel = Kernel::as_written(algorithm).ok()?;
    let (components, burst) = (StateComponents::of(algorithm), burst::calibrate(&kernel, control));
    parts::orbits_agree(&Comparison::new(algorithm, components, &kernel, burst), control)
}
