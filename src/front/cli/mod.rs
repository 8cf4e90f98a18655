//! The `mcfc` command: one file for each subcommand.

mod analyze;
mod arguments;
mod check;
mod compile;
mod convert;
mod density;
mod draw;
mod explain;
mod fmt;
mod graph;
mod input;
mod list;
mod long_run;
#[cfg(feature = "lsp")]
mod lsp;
mod merge;
mod new;
mod outcome;
mod output;
mod progress;
mod report;
mod run;
mod search;
mod table;
mod verify;
mod watch;

use std::ffi::OsString;

use clap::{ArgMatches, CommandFactory, FromArgMatches};

use crate::language::authoring;
use outcome::{Exit, Outcome};

/// A compiler for multidimensional continued fraction algorithms.
#[derive(clap::Parser)]
#[command(name = "mcfc", bin_name = "mcfc", version, max_term_width = 100)]
enum Command {
    /// Decide the properties of specs and test their expectations
    Check(check::Args),
    /// Iterate an algorithm exactly
    Run(run::Args),
    /// Measure Lyapunov exponents, convergence and balance
    Analyze(analyze::Args),
    /// Tabulate the first two exponents over a range of dimensions
    Table(table::Args),
    /// Print an algorithm's graph
    Graph(graph::Args),
    /// Write a standalone step function in Rust, C or Python
    Compile(compile::Args),
    /// Replay a certificate written by `check`
    Verify(verify::Args),
    /// Find an invariant density, or test a claimed one
    Density(density::Args),
    /// Draw a picture as SVG, PNG or TikZ
    Draw(draw::Args),
    /// Write a self-contained HTML page about a spec or a folder
    Report(report::Args),
    /// List every small graph with its verdicts
    Search(search::Args),
    /// Combine the shards of a long run
    Merge(merge::Args),
    /// Show the built-in catalog, or one of its specs
    List(list::Args),
    /// Explain the code of a diagnostic
    Explain(explain::Args),
    /// Start a commented spec that passes
    New(new::Args),
    /// Put specs in the standard layout, keeping their comments
    Fmt(fmt::Args),
    /// Translate a spec between TOML and the DSL
    Convert(convert::Args),
    /// Serve an editor with errors, fixes and the verdict, as a language server
    #[cfg(feature = "lsp")]
    Lsp(lsp::Args),
    /// Print a JSON Schema of TOML specs, for editors
    Schema {
        /// A schema is always JSON
        #[arg(long, value_parser = ["json"])]
        format: Option<String>,
    },
    /// Print a script that completes commands in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn execute(self) -> Outcome {
        match self {
            Self::Check(args) => check::execute(args),
            Self::Run(args) => run::execute(args),
            Self::Analyze(args) => analyze::execute(args),
            Self::Table(args) => table::execute(args),
            Self::Graph(args) => graph::execute(args),
            Self::Compile(args) => compile::execute(args),
            Self::Verify(args) => verify::execute(args),
            Self::Density(args) => density::execute(args),
            Self::Draw(args) => draw::execute(args),
            Self::Report(args) => report::execute(args),
            Self::Search(args) => search::execute(args),
            Self::Merge(args) => merge::execute(args),
            Self::List(args) => list::execute(args),
            Self::Explain(args) => explain::execute(args),
            Self::New(args) => new::execute(args),
            Self::Fmt(args) => fmt::execute(args),
            Self::Convert(args) => convert::execute(args),
            #[cfg(feature = "lsp")]
            Self::Lsp(args) => lsp::execute(args),
            Self::Schema { .. } => print(format!("{:#}\n", authoring::schema()).as_bytes()),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "mcfc", &mut script);
                print(&script)
            }
        }
    }
}

fn print(content: &[u8]) -> Outcome {
    output::deliver(None, content)?;
    Ok(Exit::Success)
}

/// Runs the command line `args`, the program's name first, and returns the exit status.
pub fn main(args: impl IntoIterator<Item = OsString>) -> u8 {
    let parsed = Command::command()
        .try_get_matches_from(args)
        .and_then(|matches| Ok((Command::from_arg_matches(&matches)?, wants_json(&matches))));
    match parsed {
        Ok((command, json)) => match command.execute() {
            Ok(exit) => exit as u8,
            Err(failure) => failure.report(json) as u8,
        },
        Err(error) => {
            // A closed pipe is no reason to change the status.
            let _ = error.print();
            error.exit_code() as u8
        }
    }
}

fn wants_json(matches: &ArgMatches) -> bool {
    let format =
        matches.subcommand().and_then(|(_, matches)| matches.try_get_raw("format").ok()?);
    format.is_some_and(|mut values| values.any(|value| value == "json"))
}
