//! `mcfc report`.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::arguments::{Format, ThreadArgs, count};
use super::input::SpecArgs;
use super::outcome::{Exit, Failure, Outcome};
use super::{output, progress};
use crate::base::escape;
use crate::show::html::{self, Options, Report, ReportError};

#[derive(clap::Args)]
#[command(mut_arg("spec", |spec| spec.help("A file, a folder, a name from `mcfc list`, or `-` for standard input")))]
pub(super) struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// The page to write. For a folder its index, with the other pages in FILE-pages/ [default: standard output]
    #[arg(short, long, value_name = "FILE.html")]
    output: Option<PathBuf>,
    /// For a folder, write the table and no page for each spec
    #[arg(long)]
    index_only: bool,
    /// The steps for the exponents and for the invariant measure, such as 1e9 [default: about a second's worth]
    #[arg(long, value_name = "N", value_parser = count)]
    steps: Option<u64>,
    /// Decides every simulation
    #[arg(long, default_value_t = Options::default().seed)]
    seed: u64,
    #[command(flatten)]
    threads: ThreadArgs,
    /// With json, say what was written, or give the page as a string
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl From<ReportError> for Failure {
    fn from(error: ReportError) -> Self {
        match error {
            ReportError::Folder(error) => error.into(),
            other => Self::Usage(other.to_string()),
        }
    }
}

pub(super) fn execute(args: Args) -> Outcome {
    let file = destination(&args)?;
    output::claim_sparing_specs(&args.spec.spec, file.as_deref())?;
    let Report { html, passes } = args.threads.install(|| write(&args, file.as_deref()))??;
    let written = file.as_deref().map(Path::to_string_lossy);
    match (args.format, written) {
        (Format::Json, None) => {
            output::json(&json!({"passes": passes, "file": null, "html": html}))?
        }
        (Format::Json, file) => output::json(&json!({"passes": passes, "file": file}))?,
        (Format::Text, None) => output::print(&html)?,
        (Format::Text, Some(file)) => {
            output::print(&format!("wrote {}\n", escape::terminal(&file)))?
        }
    }
    if !passes {
        output::remark("a spec has an error or misses an expectation; the report shows why");
    }
    Ok(if passes { Exit::Success } else { Exit::Rejected })
}

/// The file to write. The index of a folder may be sent to a folder too.
fn destination(args: &Args) -> Result<Option<PathBuf>, Failure> {
    let Some(path) = args.output.clone().filter(|path| path != Path::new("-")) else {
        return Ok(None);
    };
    let is_folder = path.is_dir() || path.extension().is_none() && !path.exists();
    if !(args.spec.spec.is_dir() && is_folder) {
        return Ok(Some(path));
    }
    fs::create_dir_all(&path).map_err(|error| ReportError::Write(path.clone(), error))?;
    Ok(Some(path.join("index.html")))
}

fn write(args: &Args, file: Option<&Path>) -> Result<Report, Failure> {
    let options = Options { steps: args.steps, seed: args.seed, ..Options::default() };
    let (folder, loading) = (&args.spec.spec, args.spec.loading.options());
    let has_pages = folder.is_dir() && !args.index_only;
    let report = progress::watch(&options.control, "report", || -> Result<Report, Failure> {
        Ok(match file {
            Some(file) if has_pages => html::write_site(folder, file, &loading, &options)?,
            _ if folder.is_dir() => html::index(folder, &loading, &options)?,
            _ => html::page(&args.spec.load()?, &options)?,
        })
    })?;
    if file.is_some() && !has_pages {
        output::deliver(file, report.html.as_bytes())?;
    }
    Ok(report)
}
