//! `mcfc draw`.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::arguments::{ThreadArgs, count};
use super::input::SpecArgs;
use super::outcome::{Exit, Failure, Outcome};
use super::{output, progress};
use crate::show::picture::{self, DrawError, Kind, Options};
use crate::{Property, base::escape, model::orbit};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Svg,
    Png,
    /// A tikzpicture to \input, which needs \usepackage{tikz}
    #[value(alias = "tex")]
    Tikz,
    /// The caption, and the SVG unless it goes to a file
    Json,
}

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// What to draw
    kind: Kind,
    /// The file to write: .svg, .png or .tex [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format [default: by the name of the file, or else svg]
    #[arg(long)]
    format: Option<Format>,
    /// PNG: pixels for each pixel of the SVG
    #[arg(long, default_value_t = 2.0)]
    scale: f64,
    /// Graph: highlight why this property fails
    #[arg(long, value_name = "PROPERTY", conflicts_with = "labelled")]
    witness: Option<Property>,
    /// Graph: unfold the relabellings
    #[arg(long)]
    labelled: bool,
    /// Graph: summarize a graph with more nodes than this
    #[arg(long, value_name = "N", default_value_t = Options::default().max_nodes)]
    max_nodes: usize,
    /// Cylinders: the number of steps [default: as many as stay readable]
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Cylinders: the largest quotient to draw
    #[arg(long, value_name = "N", default_value_t = Options::default().quotients)]
    quotients: usize,
    /// Cylinders, measure, natural-extension: show only this node of a graph
    #[arg(long, value_name = "ω")]
    node: Option<String>,
    /// Measure, natural-extension: project on two or three coordinates [default: the first ones]
    #[arg(long, value_name = "I,J,K", value_delimiter = ',', value_parser = clap::value_parser!(u8).range(1..))]
    coordinates: Option<Vec<u8>>,
    /// Measure, natural-extension, lyapunov: the steps over all orbits, such as 1e9
    #[arg(long, value_name = "N", value_parser = count)]
    steps: Option<u64>,
    /// Decides every simulated picture
    #[arg(long, default_value_t = Options::default().seed)]
    seed: u64,
    #[command(flatten)]
    threads: ThreadArgs,
}

impl From<DrawError> for Failure {
    fn from(error: DrawError) -> Self {
        match error {
            DrawError::Request(problem) => Self::Usage(problem),
            other => Self::Rejected(other.to_string()),
        }
    }
}

pub(super) fn execute(args: Args) -> Outcome {
    let file = output::as_file(args.output.as_deref());
    let format = match (args.format, file) {
        (None | Some(Format::Json), Some(path)) => by_extension(path)?,
        (format, _) => format.unwrap_or(Format::Svg),
    };
    output::claim_sparing_specs(&args.spec.spec, file)?;
    let spec = args.spec.load()?;
    let node = args.node.map(|name| orbit::find_node(spec.algorithm(), &name)).transpose();
    let options = Options {
        witness: args.witness,
        labelled: args.labelled,
        max_nodes: args.max_nodes,
        depth: args.depth,
        quotients: args.quotients,
        node: node.map_err(|error| Failure::Usage(error.to_string()))?,
        coordinates: args
            .coordinates
            .map(|letters| letters.iter().map(|letter| letter - 1).collect()),
        steps: args.steps,
        seed: args.seed,
        ..Options::default()
    };
    let picture = progress::watch(&options.control, "drawing", || {
        args.threads.install(|| picture::draw(spec.algorithm(), args.kind, &options))
    })??;
    let mut summary = json!({"kind": args.kind.to_string(), "caption": picture.caption()});
    match format {
        Format::Svg => output::deliver(file, picture.svg().as_bytes())?,
        Format::Png => output::deliver(file, &picture.png(args.scale)?)?,
        Format::Tikz => output::deliver(file, picture.tikz()?.as_bytes())?,
        Format::Json => summary["svg"] = picture.svg().into(),
    }
    if args.format == Some(Format::Json) {
        summary["file"] = file.map(Path::to_string_lossy).into();
        output::json(&summary)?;
    } else if file.is_some() {
        output::print(&format!("{}\n", escape::terminal(picture.caption())))?;
    }
    Ok(Exit::Success)
}

fn by_extension(path: &Path) -> Result<Format, Failure> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let format =
        clap::ValueEnum::from_str(&extension, true).ok().filter(|&format| format != Format::Json);
    format.ok_or_else(|| {
        Failure::Usage(format!(
            "{} does not end in .svg, .png or .tex; rename it, or name one of them with --format",
            path.display()
        ))
    })
}
