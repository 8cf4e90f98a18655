//! Measures an algorithm by simulation: Lyapunov exponents, convergence and balance.
//!
//! Whether orbits tend to 0 is first put to [`check`](crate::prove::decide), and whether the measure is
//! finite to [`density`]. A proof overrules what the simulation seems to show.
//!
//! ```
//! use mcfc::analyze::{Options, analyze};
//!
//! let class = mcfc::graph::Graph::rauzy_class(&[3, 2, 1, 0])?;
//! let mut options = Options::default();
//! options.steps = 100_000;
//! let ratio = analyze(&class.into(), &options)?.lyapunov.unwrap().ratios[1];
//! assert!((ratio.value - 1.0 / 3.0).abs() < 4.0 * ratio.stderr);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::io::Write;

use crate::measure::job::Shard;
pub use crate::measure::simulate::StepKind as Step;
use crate::measure::simulate::{self, Effort, Proved, Prover};
pub use crate::measure::simulate::{
    Analysis, AnalyzeError, Balance, BalancePoint, Convergence, Estimate, Limits, Lyapunov,
    Measurement, Options, Snapshot, Table, TableRow, Within, merge,
};
pub(crate) use crate::measure::simulate::{Visit, visit_orbits};
use crate::prove::decide::{self, DEFAULT_BUDGET};
use crate::prove::density::{self, Measure};
use crate::{Algorithm, Control, Property, Status};

/// Measures `algorithm`. If `options.control` is cancelled, the result is what there is so far.
pub fn analyze(algorithm: &Algorithm, options: &Options) -> Result<Analysis, AnalyzeError> {
    simulate::analyze(algorithm, options, &Proofs { algorithm, control: &options.control })
}

/// Does one shard of an analysis, and writes what [`merge`] reads. True if it was stopped early.
pub fn write_shard(
    algorithm: &Algorithm,
    options: &Options,
    shard: Shard,
    out: &mut dyn Write,
) -> Result<bool, AnalyzeError> {
    let prover = Proofs { algorithm, control: &options.control };
    simulate::write_shard(algorithm, options, &prover, shard, out)
}

/// Measures the first two exponents of each named algorithm, with the steps and seed of `options`.
///
/// If `options.control` is cancelled, the table has the rows that were finished.
pub fn table(algorithms: &[(&str, &Algorithm)], options: &Options) -> Result<Table, AnalyzeError> {
    table_without(algorithms, options, |(name, _), reason| {
        Err(AnalyzeError::Unsupported(format!("{name}: {reason}")))
    })
}

/// As [`table`], but a row that cannot be measured is left out if `omit` allows, given the reason.
pub(crate) fn table_without(
    algorithms: &[(&str, &Algorithm)],
    options: &Options,
    mut omit: impl FnMut((&str, &Algorithm), String) -> Result<(), AnalyzeError>,
) -> Result<Table, AnalyzeError> {
    let &Options { steps, seed, ref control, .. } = options;
    let mut each = Options { steps, seed, ..Options::default() };
    (each.only, each.exponents, each.orbits) = (vec![Measurement::Lyapunov], Some(2), 1);
    each.schedule.threads = options.schedule.threads;
    control.expect(algorithms.len() as u64);
    let mut table = Table { seed, steps, partial: false, rows: Vec::new() };
    for &(name, algorithm) in algorithms {
        each.control = control.nested();
        match analyze(algorithm, &each) {
            Ok(analysis) if analysis.partial => return Ok(Table { partial: true, ..table }),
            Ok(analysis) => table.rows.push(TableRow::new(name, analysis)),
            Err(AnalyzeError::Unsupported(reason)) => omit((name, algorithm), reason)?,
            Err(error) => return Err(error),
        }
        control.advance(1);
    }
    Ok(table)
}

/// Where some orbits end up, measured on the calling thread. If it is cancelled there are fewer.
pub(crate) fn convergence(
    algorithm: &Algorithm,
    orbits: u64,
    seed: u64,
    control: &Control,
) -> Result<Convergence, AnalyzeError> {
    simulate::convergence(algorithm, &Proofs { algorithm, control }, orbits, seed, control)
}

/// What `check` and `density` prove.
struct Proofs<'a> {
    algorithm: &'a Algorithm,
    control: &'a Control,
}

impl Prover for Proofs<'_> {
    fn convergence(&self, effort: Effort) -> Proved {
        prove_convergence(self.algorithm, effort, self.control)
    }

    fn is_measure_finite(&self, effort: Effort) -> Option<bool> {
        let control = self.control.nested();
        let options = |budget| density::Options { budget, control, ..Default::default() };
        match effort {
            // This leaves out the integrals, and takes about a millisecond.
            Effort::Brief => Measure::find(self.algorithm, &options(300_000)).ok()?.is_finite(),
            Effort::Full => density::find(self.algorithm, &options(3_000_000)).ok()?.finite,
        }
    }
}

fn prove_convergence(algorithm: &Algorithm, effort: Effort, control: &Control) -> Proved {
    let budget = match effort {
        Effort::Brief => DEFAULT_BUDGET / 50,
        Effort::Full => DEFAULT_BUDGET,
    };
    let status = |property| {
        let (only, control) = (Some(vec![property]), control.nested());
        let options =
            decide::Options { only, budget, simulate: false, control, ..Default::default() };
        decide::check(algorithm, &options).status(property)
    };
    // The orbits that tend to 0 form an invariant cone, which is null if the simplex is ergodic.
    let reach = match algorithm {
        Algorithm::Graph(_) => Property::Connected,
        Algorithm::Map(_) => Property::NormalizedErgodic,
    };
    match status(Property::ConvergenceAe) {
        Some(Status::Holds) => Proved::TendsToZero,
        Some(Status::Fails) => {
            Proved::Trap { always_in_reach: status(reach) == Some(Status::Holds) }
        }
        _ => Proved::Nothing,
    }
}
