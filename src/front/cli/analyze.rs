//! `mcfc analyze`.

use super::arguments::{Format, count};
use super::input::SpecArgs;
use super::long_run::{self, LongRunArgs};
use super::outcome::{Failure, Outcome};
use super::{output, progress};
use crate::prove::analyze::{self, Analysis, AnalyzeError, Measurement, Options};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// Steps to spend on the exponents, over all orbits, as in 1e9
    #[arg(long, value_name = "N", value_parser = count, default_value_t = Options::default().steps)]
    steps: u64,
    /// How many exponents to measure, the largest first [default: all]
    #[arg(long, value_name = "K")]
    exponents: Option<usize>,
    /// Decides the result
    #[arg(long, value_name = "S", value_parser = count, default_value_t = Options::default().seed)]
    seed: u64,
    /// Measure only these
    #[arg(long, value_enum, value_name = "WHAT", value_delimiter = ',')]
    only: Vec<Measurement>,
    /// Orbits to follow for convergence, and again for balance
    #[arg(long, value_name = "N", value_parser = count, default_value_t = Options::default().orbits)]
    orbits: u64,
    /// A matrix is balanced if no column sum is more than β times another
    #[arg(long, value_name = "β", default_value_t = Options::default().beta)]
    beta: f64,
    /// The factor by which the norm may grow before the matrix is balanced
    #[arg(long, value_name = "K", default_value_t = Options::default().growth)]
    growth: f64,
    /// Add to the JSON the exponents as they converge
    #[arg(long)]
    history: bool,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    long: LongRunArgs,
}

pub(super) fn execute(args: Args) -> Outcome {
    let schedule = args.long.schedule()?;
    // A shard that is stopped while its spec loads must still say which shard it is.
    let early = args.long.shard.map(|_| long_run::interruptible());
    let spec = progress::wait("loading", || args.spec.load())?;
    let Args { steps, exponents, seed, only, orbits, beta, growth, history, long, .. } = args;
    let control = early.unwrap_or_else(long_run::interruptible);
    let options =
        Options { steps, exponents, seed, only, orbits, beta, growth, history, schedule, control };
    let (algorithm, control) = (spec.algorithm(), &options.control);
    if let Some(shard) = long.shard {
        let write =
            || long_run::streamed(|out| analyze::write_shard(algorithm, &options, shard, out));
        return Ok(long.exit(progress::watch(control, "analyzing", write)? == Some(true)));
    }
    let analysis = progress::watch(control, "analyzing", || analyze::analyze(algorithm, &options))?;
    print(&analysis, args.format)?;
    Ok(long.exit(analysis.partial))
}

/// Prints an analysis, whether it was run here or merged.
pub(super) fn print(analysis: &Analysis, format: Format) -> Result<(), Failure> {
    Ok(match format {
        Format::Text => output::print(&analysis.to_string()),
        Format::Json => output::json(analysis),
    }?)
}

impl From<AnalyzeError> for Failure {
    fn from(error: AnalyzeError) -> Self {
        match error {
            AnalyzeError::Unsupported(reason) => Self::Rejected(reason),
            AnalyzeError::Options(_) | AnalyzeError::Job(_) => Self::Usage(error.to_string()),
        }
    }
}
