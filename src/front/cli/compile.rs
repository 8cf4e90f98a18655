//! `mcfc compile`.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::arguments::Format;
use super::input::SpecArgs;
use super::outcome::{Exit, Failure, Outcome};
use super::output;
use crate::show::codegen::{self, EmitError, Language, Options};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The language [default: from the ending of the output file]
    #[arg(long, visible_aliases = ["language", "target"], value_enum, ignore_case = true)]
    to: Option<Language>,
    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Compute with doubles, which round, instead of integers (Rust and C)
    #[arg(long)]
    float: bool,
    /// Start every global name with this (C)
    #[arg(long, value_name = "NAME", default_value = "mcfc")]
    prefix: String,
    /// With `json`, standard output has the code, or the name of its file, in a JSON object
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    spec: SpecArgs,
}

fn of_file(path: &Path) -> Option<Language> {
    match path.extension()?.to_ascii_lowercase().to_str()? {
        "rs" => Some(Language::Rust),
        "c" | "h" => Some(Language::C),
        "py" | "sage" => Some(Language::Python),
        _ => None,
    }
}

pub(super) fn execute(args: Args) -> Outcome {
    let file = output::as_file(args.output.as_deref());
    let language = args.to.or(file.and_then(of_file)).ok_or_else(|| {
        Failure::Usage("choose a language: --to rust, --to c or --to python".into())
    })?;
    output::claim_sparing_specs(&args.spec.spec, file)?;
    let spec = args.spec.load()?;
    let options = Options { language, float: args.float, prefix: args.prefix };
    let code =
        codegen::compile(spec.algorithm(), spec.name(), &options).map_err(|error| match error {
            EmitError::Prefix => Failure::Usage(error.to_string()),
            _ => Failure::Rejected(error.to_string()),
        })?;
    if file.is_some() || args.format != Format::Json {
        output::deliver(file, code.as_bytes())?;
    }
    if args.format == Format::Json {
        let path = file.map(Path::to_string_lossy);
        let code = file.is_none().then_some(code);
        output::json(&json!({"language": language, "path": path, "code": code}))?;
    }
    Ok(Exit::Success)
}
