//! `mcfc graph`.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::arguments::count;
use super::input::SpecArgs;
use super::outcome::{Exit, Failure, Outcome};
use super::output;
use crate::base::source::Syntax;
use crate::model::lower::{self, NoGraph};
use crate::show::export::{self, Coordinates, Diagram, ExportError, Options};
use crate::{Property, Status, prove::decide};

#[derive(clap::Args)]
pub(super) struct Args {
    /// What to write [default: from the ending of the output file, or else table]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Unfold relabellings into nodes
    #[arg(long, alias = "labeled")]
    labelled: bool,
    /// For a map, show its pieces as the arrows of one node [the default with --labelled]
    #[arg(long, conflicts_with = "lowered")]
    own: bool,
    /// For a map, show the graph of nodes (i, j, ω) that it runs in other coordinates
    #[arg(long)]
    lowered: bool,
    /// List the substitution of each arrow or piece, and its dual
    #[arg(long, conflicts_with_all = ["labelled", "own", "lowered"])]
    substitutions: bool,
    /// The most nodes of a labelled graph
    #[arg(long, value_name = "N", value_parser = count, default_value_t = Options::default().max_nodes as u64)]
    max_nodes: u64,
    /// The most operations on numbers to spend on a map
    #[arg(long, value_name = "N", value_parser = count, default_value_t = lower::Options::default().budget)]
    budget: u64,
    #[command(flatten)]
    spec: SpecArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    #[value(alias = "text")]
    Table,
    Dot,
    /// A tikzpicture to \input, which needs \usepackage{tikz}
    Tikz,
    Json,
    /// A spec in the DSL
    #[value(aliases = ["dsl", "spec"])]
    Mcf,
    /// A spec in TOML
    Toml,
}

impl Format {
    fn of_file(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "gv" => Some(Self::Dot),
            "tex" => Some(Self::Tikz),
            other => clap::ValueEnum::from_str(other, false).ok(),
        }
    }
}

pub(super) fn execute(args: Args) -> Outcome {
    let file = args.output.as_deref();
    let format = args.format.or(file.and_then(Format::of_file)).unwrap_or(Format::Table);
    if args.substitutions && !matches!(format, Format::Table | Format::Json) {
        return Err(Failure::Usage("--substitutions are written as a table or as JSON".into()));
    }
    output::spare(&args.spec.spec, file)?;
    let as_spec = matches!(format, Format::Mcf | Format::Toml);
    if as_spec { output::claim(file) } else { output::claim_sparing_specs(&args.spec.spec, file) }?;
    let spec = args.spec.load()?;
    if args.substitutions {
        return show(&export::substitutions(spec.algorithm(), args.budget)?, format, file);
    }
    let coordinates = match (args.own, args.lowered || as_spec) {
        (true, _) => Some(Coordinates::Own),
        (_, lowered) => lowered.then_some(Coordinates::Lowered),
    };
    let options = Options {
        labelled: args.labelled,
        coordinates,
        max_nodes: args.max_nodes.try_into().unwrap_or(usize::MAX),
        lowering: lower::Options { budget: args.budget, ..lower::Options::default() },
    };
    let diagram = Diagram::new(spec.algorithm(), spec.name(), &options)?;
    let text = match format {
        Format::Table | Format::Json => return show(&diagram, format, file),
        Format::Dot => {
            output::deliver_with(file, |out| write!(out, "{}", diagram.streamed_dot()))?;
            return Ok(Exit::Success);
        }
        Format::Tikz => diagram.tikz()?,
        Format::Mcf => passing_spec(&diagram, Syntax::Dsl)?,
        Format::Toml => passing_spec(&diagram, Syntax::Toml)?,
    };
    output::deliver(file, text.as_bytes())?;
    Ok(Exit::Success)
}

fn show(result: &(impl Display + Serialize), format: Format, file: Option<&Path>) -> Outcome {
    match format {
        Format::Json => output::json_to(file, result)?,
        _ => output::deliver_with(file, |out| write!(out, "{result}"))?,
    }
    Ok(Exit::Success)
}

/// A graph that states nothing is expected to be of Rauzy type, so one that is not must say so.
fn passing_spec(diagram: &Diagram, syntax: Syntax) -> Result<String, ExportError> {
    let text = diagram.spec(syntax)?;
    let graph = diagram.graph().ok_or(ExportError::NoSpec)?;
    let status = decide::statuses(graph, &[Property::RauzyType], decide::DEFAULT_BUDGET).next();
    Ok(match (status.filter(|status| *status != Status::Holds), syntax) {
        (None, _) => text,
        (Some(status), Syntax::Dsl) => format!("{text}\nexpect rauzy_type {status}\n"),
        (Some(status), Syntax::Toml) => format!("{text}\n[expect]\nrauzy_type = \"{status}\"\n"),
    })
}

impl From<ExportError> for Failure {
    fn from(error: ExportError) -> Self {
        let advice = match error {
            ExportError::Unfold(_) => "; raise the limit with --max-nodes",
            ExportError::NoGraph(NoGraph::Budget | NoGraph::Domain) => "; raise it with --budget",
            _ => "",
        };
        Self::Rejected(format!("{error}{advice}"))
    }
}
