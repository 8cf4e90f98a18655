//! The simulations behind `analyze`. They prove nothing, and are told what is proved.

mod analysis;
mod balance;
mod burst;
mod denominators;
mod estimate;
mod exponents;
mod fates;
mod moments;
mod options;
mod pilot;
mod plan;
mod proved;
mod sample;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod visit;

use std::io::Write;
use std::time::Instant;

pub use analysis::{
    Analysis, Balance, BalancePoint, Clock, Convergence, Limits, Lyapunov, Snapshot, Within,
};
pub use estimate::Estimate;
use fates::{Fates, Patience};
pub use options::{AnalyzeError, Measurement, Options};
use plan::{Simulation, Tally};
pub(crate) use proved::{Effort, Proved, Prover};
use sample::Sample;
pub use table::{Table, TableRow};
pub(crate) use visit::{Visit, visit_orbits};

use crate::measure::job::{self, Ending, Job, Shard, Shards};
use crate::measure::kernel::Kernel;
use crate::{Algorithm, Control};

/// Measures `algorithm`. If `options.control` is cancelled, the result is what there is so far.
pub(crate) fn analyze(
    algorithm: &Algorithm,
    options: &Options,
    prover: Prover,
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
    prover: Prover,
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
    prover: Prover,
    orbits: u64,
    seed: u64,
    control: &Control,
) -> Result<Convergence, AnalyzeError> {
    let kernel = Kernel::new(algorithm).map_err(AnalyzeError::Unsupported)?;
    let burst = burst::calibrate(&kernel, control);
    let mut total = Fates::new(algorithm.dimension());
    let patience = Patience::hurried(&kernel, burst);
    let follow =
        |index| Fates::of(&kernel, burst, patience, Sample::new(seed, index, orbits), control);
    (0..Sample::count(orbits)).map_while(follow).for_each(|fates| total.absorb(&fates));
    let proved = Proved::ask(prover, || total.to_limit > 0);
    Ok(total.convergence(proved))
}
