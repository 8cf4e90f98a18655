//! `mcfc fmt`.

use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::json;

use super::arguments::Format;
use super::input::may_be_spec;
use super::outcome::{Exit, Outcome};
use super::output;
use crate::language::diagnostic::{Code, Diagnostic, Draft};
use crate::{
    LoadError, Source, Syntax, base::escape, base::file, language::authoring, show::review,
};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Files and folders to format in place, or `-` to format standard input
    #[arg(required = true, value_name = "PATH", value_hint = clap::ValueHint::AnyPath)]
    paths: Vec<PathBuf>,

    /// Change nothing, and exit with 1 if a file would change
    #[arg(long)]
    check: bool,

    /// Pass over files that are not specs, as in a folder
    #[arg(long)]
    specs_only: bool,

    /// The syntax, for standard input or a file with another ending
    #[arg(long, value_enum)]
    syntax: Option<Syntax>,

    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Default, Serialize)]
struct Entry {
    path: String,
    changed: bool,
    /// The result, where there is no file to put it in.
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
    diagnostics: Vec<Diagnostic>,
}

pub(super) fn execute(mut args: Args) -> Outcome {
    args.paths.retain(|path| !args.specs_only || may_be_spec(path));
    let failed = |LoadError { diagnostics }| Entry {
        path: diagnostics[0].source().name().into(),
        diagnostics,
        ..Entry::default()
    };
    let files = review::files(&args.paths).into_iter();
    let entries: Vec<Entry> = files
        .map(|file| file.and_then(|path| format(&path, &args)).unwrap_or_else(failed))
        .collect();
    match args.format {
        Format::Json => output::json(&json!({"files": entries}))?,
        Format::Text => {
            for entry in &entries {
                output::diagnostics(&entry.diagnostics);
                let done = if args.check { "would change" } else { "formatted" };
                let said =
                    entry.changed.then(|| format!("{done} {}\n", escape::terminal(&entry.path)));
                output::print(entry.text.as_ref().or(said.as_ref()).map_or("", String::as_str))?;
            }
        }
    }
    let exit = |entry: &Entry| {
        if args.check && entry.changed { Exit::Rejected } else { Exit::after(&entry.diagnostics) }
    };
    Ok(entries.iter().map(exit).max().unwrap_or(Exit::Success))
}

fn format(path: &Path, args: &Args) -> Result<Entry, LoadError> {
    let source = Source::read(path, args.syntax)?;
    let text = authoring::format(&source)?;
    let mut entry =
        Entry { path: source.name().into(), changed: text != source.text(), ..Entry::default() };
    let refuse =
        |code, message: String| LoadError::of_file(source.name(), Draft::error(code, message));
    if args.check {
        return Ok(entry);
    }
    if path == Path::new("-") || !path.is_file() {
        entry.text = Some(text);
    } else if entry.changed {
        let bytes = source.encoding().encode(&text);
        let bytes = bytes.ok_or_else(|| {
            refuse(Code::Encoding, "the file mixes encodings; save it as UTF-8".into())
        })?;
        file::write_whole(path, &bytes)
            .map_err(|error| refuse(Code::Unreadable, format!("cannot write the file: {error}")))?;
    }
    Ok(entry)
}
