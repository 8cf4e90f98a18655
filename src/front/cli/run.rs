//! `mcfc run`.

use super::arguments::{Format, count};
use super::input::SpecArgs;
use super::outcome::{Exit, Failure, Outcome};
use super::output;
use crate::model::orbit::{
    self, LONGEST_WORD, MOST_PRECISION, RunOptions, Start, StartError, Stop,
};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The start: integers, fractions, decimals or real numbers, as in "1, 2^(1/3), sqrt(2)"
    #[arg(long, value_name = "X1,X2,…", allow_hyphen_values = true)]
    x: String,
    /// The node or state to start from: its name, or a full label such as "(1, 3, middle)" [default: the first]
    #[arg(long, visible_alias = "state", value_name = "ω", allow_hyphen_values = true)]
    node: Option<String>,
    /// The most steps to take
    #[arg(long, value_name = "N", value_parser = count, default_value_t = RunOptions::default().steps)]
    steps: u64,
    /// In text, show only the first and last points of the orbit
    #[arg(long)]
    brief: bool,
    /// Print the substitutions, up to N letters of the S-adic word, and their discrepancy
    #[arg(long, value_name = "N", value_parser = up_to::<LONGEST_WORD>, num_args = 0..=1, default_missing_value = "80")]
    word: Option<usize>,
    /// The most bits with which real numbers are compared
    #[arg(long, value_name = "BITS", value_parser = up_to::<MOST_PRECISION>, default_value_t = RunOptions::default().precision)]
    precision: usize,
    /// The most megabytes that the orbit may take
    #[arg(long, value_name = "MB", value_parser = count, default_value_t = RunOptions::default().budget)]
    budget: u64,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    spec: SpecArgs,
}

fn up_to<const MOST: usize>(text: &str) -> Result<usize, String> {
    let value = usize::try_from(count(text)?).ok().filter(|value| (1..=MOST).contains(value));
    value.ok_or(format!("expected a number from 1 to {MOST}"))
}

pub(super) fn execute(args: Args) -> Outcome {
    let spec = args.spec.load()?;
    let Args { steps, precision, budget, word, .. } = args;
    let options = RunOptions { steps, precision, budget, word, ..RunOptions::default() };
    let run = || {
        let node =
            args.node.as_ref().map_or(Ok(0), |name| orbit::find_node(spec.algorithm(), name));
        orbit::run(spec.algorithm(), &Start::parse(&args.x)?.at(node?), &options)
    };
    let run = run().map_err(|error| match error {
        StartError::Formula(error) => Failure::Usage(format!("--x: {}", error.located(&args.x))),
        StartError::Length { given, dimension } if given > dimension && !args.x.contains(", ") => {
            Failure::Usage(format!("{error}; every comma parts two coordinates, so write 0.5 and 1000, not 0,5 and 1,000"))
        }
        other => Failure::Usage(other.to_string()),
    })?;
    if args.format == Format::Json {
        output::json(&run)?;
        return Ok(Exit::Success);
    }
    output::stream(|out| if args.brief { write!(out, "{run:#}") } else { write!(out, "{run}") })?;
    match run.stop {
        Stop::Budget => output::remark("note: --budget lets the orbit grow further"),
        Stop::Undecided => output::remark("note: unless it is a tie, --precision takes it further"),
        _ => {}
    }
    Ok(Exit::Success)
}
