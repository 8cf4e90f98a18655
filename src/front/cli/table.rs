//! `mcfc table`.

use std::num::NonZero;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::arguments::count;
use super::input::LoadArgs;
use super::outcome::{Exit, Failure, Outcome};
use super::{long_run, output, progress};
use crate::prove::analyze::{self, Options, Table};
use crate::{LoadError, Source, Spec, base::escape};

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

/// A row that is left out of the table.
struct Omitted {
    name: String,
    failure: Failure,
}

impl Omitted {
    fn announce(&self) {
        output::remark(&format!("no row for {}:", escape::terminal(&self.name)));
    }
}

pub(super) fn execute(args: Args) -> Outcome {
    let (rows, mut omitted) = progress::wait("loading", || load(&args));
    let (steps, seed, control) = (args.steps, args.seed, long_run::interruptible());
    let mut options = Options { steps, seed, control, ..Options::default() };
    options.schedule.threads = args.threads;
    let rows: Vec<_> = rows.iter().map(|(name, spec)| (name.as_str(), spec.algorithm())).collect();
    // Said at once, so that a long table can be stopped and mended.
    if !rows.is_empty() {
        for row in &omitted {
            output::remark(&escape::terminal(&format!(
                "skipping {}: {}",
                row.name,
                row.failure.message()
            )));
        }
    }
    let table = progress::watch(&options.control, "measuring", || {
        analyze::table_without(&rows, &options, |(name, algorithm), reason| {
            let name = format!("{name} in dimension {}", algorithm.dimension());
            omitted.push(Omitted { name, failure: Failure::Rejected(reason) });
            Ok(())
        })
    })?;
    if table.rows.is_empty() && !table.partial {
        // The first failure is the command's, and is told last.
        let first = omitted.remove(0);
        report(omitted);
        first.announce();
        return Err(first.failure);
    }
    match args.format {
        Format::Text => output::print(&table.to_string()),
        Format::Csv => output::print(&table.to_csv()),
        Format::Latex => output::print(&table.to_latex()),
        Format::Json => output::json(&document(&table, &omitted)),
    }?;
    let exit = report(omitted);
    if table.partial {
        output::remark("interrupted: the table is partial");
        return Ok(Exit::Interrupted);
    }
    Ok(exit)
}

/// Tells why each row is missing. The first decides the exit status.
fn report(omitted: Vec<Omitted>) -> Exit {
    let tell = |row: Omitted| {
        row.announce();
        row.failure.report(false)
    };
    omitted.into_iter().map(tell).reduce(|first, _| first).unwrap_or(Exit::Success)
}

/// The table, with the keys of any failed command if a row is missing.
fn document(table: &Table, omitted: &[Omitted]) -> Value {
    let mut document = json!(table);
    if let Some(first) = omitted.first() {
        document["error"] = first.failure.message().into();
        if let Failure::Load(error) = &first.failure {
            document["diagnostics"] = json!(error.diagnostics());
        }
        let each = |row: &Omitted| json!({"name": row.name, "error": row.failure.message()});
        document["omitted"] = omitted.iter().map(each).collect();
    }
    document
}

/// Every row is loaded before any is measured, so that an error comes at once.
fn load(args: &Args) -> (Vec<(String, Spec)>, Vec<Omitted>) {
    let (mut rows, mut omitted) = (Vec::new(), Vec::new());
    for path in &args.specs {
        let mut omit = |setting: &str, error: LoadError| {
            let name = format!("{}{setting}", path.display());
            omitted.push(Omitted { name, failure: error.into() });
        };
        let source = Source::read(path, args.loading.syntax);
        let Ok(source) = source.map_err(|error| omit("", error)) else { continue };
        let Some(Sweep { parameter, values }) = &args.over else {
            match Spec::new(&source, &args.loading.options()) {
                Ok(spec) => rows.push((spec.name().into(), spec)),
                Err(error) => omit("", error),
            }
            continue;
        };
        for value in values.clone() {
            let mut options = args.loading.options();
            options.fractions.push((parameter.clone(), value.into()));
            let setting = format!(", {parameter} = {value}");
            match Spec::new(&source, &options) {
                Ok(spec) => {
                    // The dimension has a column of its own.
                    let is_dimension = parameter == "d"
                        && usize::try_from(value) == Ok(spec.algorithm().dimension());
                    let setting = if is_dimension { "" } else { &setting };
                    rows.push((format!("{}{setting}", spec.name()), spec));
                }
                // No other value would do better.
                Err(error) if Exit::after(error.diagnostics()) == Exit::Usage => {
                    omit("", error);
                    break;
                }
                Err(error) => omit(&setting, error),
            }
        }
    }
    (rows, omitted)
}
