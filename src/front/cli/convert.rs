//! `mcfc convert`.

use std::path::PathBuf;

use super::arguments::Format;
use super::outcome::{Exit, Failure, Outcome};
use super::output;
use crate::{Source, Syntax, language::authoring};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A file, a name from `mcfc list`, or `-` for standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    spec: PathBuf,

    /// The syntax to write [default: by the ending of the output, or else the other one]
    #[arg(long, value_enum)]
    to: Option<Syntax>,

    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// The syntax to read, for standard input or a file with another ending
    #[arg(long, value_enum)]
    syntax: Option<Syntax>,

    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub(super) fn execute(args: Args) -> Outcome {
    let source = Source::read(&args.spec, args.syntax)?;
    let by_ending = args.output.as_deref().and_then(Syntax::of_path);
    let other = if source.syntax() == Syntax::Dsl { Syntax::Toml } else { Syntax::Dsl };
    let to = args.to.or(by_ending).unwrap_or(other);
    if by_ending.is_some_and(|syntax| syntax != to) {
        return Err(Failure::Usage("`--to` does not match the ending of the output".into()));
    }
    output::spec(args.output.as_deref(), &authoring::convert(&source, to)?, args.format)?;
    Ok(Exit::Success)
}
