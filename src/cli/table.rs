//! `mcfc table`.

use std::num::NonZero;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use super::arguments::count;
use super::input::LoadArgs;
use super::outcome::{Exit, Failure, Outcome};
use super::{long_run, output, progress};
use crate::analyze::{self, Options};
use crate::{Source, Spec};

/// The most values in `--over`.
const VALUES: i64 = 1000;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Files, or names from `mcfc list`
    #[arg(value_name = "SPEC", required = true, value_hint = clap::ValueHint::FilePath)]
    specs: Vec<PathBuf>,
    /// One row for each value of a parameter, as in `--over d=3..12`
    #[arg(long, value_name = "NAME=FIRST..LAST", value_parser = sweep)]
    over: Option<Sweep>,
    #[command(flatten)]
    loading: LoadArgs,
    /// Steps for each row, as in 1e9
    #[arg(long, value_name = "N", value_parser = count, default_value_t = Options::default().steps)]
    steps: u64,
    /// Decides the result
    #[arg(long, value_name = "S", value_parser = count, default_value_t = Options::default().seed)]
    seed: u64,
    /// Threads to use; the result does not depend on it [default: one for each core]
    #[arg(long, value_name = "T")]
    threads: Option<NonZero<usize>>,
    /// How to print the table
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Csv,
    Latex,
    Json,
}

#[derive(Clone)]
struct Sweep {
    parameter: String,
    values: RangeInclusive<i64>,
}

fn sweep(text: &str) -> Result<Sweep, String> {
    const SHAPE: &str = "expected NAME=FIRST..LAST, as in d=3..12";
    let (parameter, range) = text.split_once('=').ok_or(SHAPE)?;
    let (first, last) = range.split_once("..").unwrap_or((range, range));
    let [first, last] = [first, last].map(|end| end.trim().parse::<i64>().map_err(|_| SHAPE));
    let (first, last) = (first?, last?);
    if !(0..VALUES).contains(&last.saturating_sub(first)) {
        return Err(format!("the range must hold between 1 and {VALUES} values"));
    }
    Ok(Sweep { parameter: parameter.trim().into(), values: first..=last })
}

pub(super) fn execute(args: Args) -> Outcome {
    let rows = progress::wait("loading", || load(&args))?;
    let (steps, seed, control) = (args.steps, args.seed, long_run::interruptible());
    let mut options = Options { steps, seed, control, ..Options::default() };
    options.schedule.threads = args.threads;
    let rows: Vec<_> = rows.iter().map(|(name, spec)| (name.as_str(), spec.algorithm())).collect();
    let table = progress::watch(&options.control, "measuring", || analyze::table(&rows, &options))?;
    match args.format {
        Format::Text => output::print(&table.to_string()),
        Format::Csv => output::print(&table.to_csv()),
        Format::Latex => output::print(&table.to_latex()),
        Format::Json => output::json(&table),
    }?;
    if table.partial {
        output::remark("interrupted: the table is partial");
        return Ok(Exit::Interrupted);
    }
    Ok(Exit::Success)
}

/// Every row is loaded before any is measured, so that an error comes at once.
fn load(args: &Args) -> Result<Vec<(String, Spec)>, Failure> {
    let mut rows = Vec::new();
    for path in &args.specs {
        let source = Source::read(path, args.loading.syntax)?;
        let Some(Sweep { parameter, values }) = &args.over else {
            let spec = Spec::new(&source, &args.loading.options())?;
            rows.push((spec.name().into(), spec));
            continue;
        };
        for value in values.clone() {
            let mut options = args.loading.options();
            options.params.push((parameter.clone(), value));
            let spec = Spec::new(&source, &options)?;
            // The dimension has a column of its own.
            let name = match usize::try_from(value) == Ok(spec.algorithm().dimension())
                && parameter == "d"
            {
                true => spec.name().into(),
                false => format!("{}, {parameter} = {value}", spec.name()),
            };
            rows.push((name, spec));
        }
    }
    Ok(rows)
}
