//! `mcfc new`.

use std::path::PathBuf;

use super::arguments::Format;
use super::outcome::{Exit, Failure, Outcome};
use super::output;
use crate::language::authoring::{self, Kind};
use crate::{Syntax, base::escape};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The file to create. Without it, the spec is printed
    path: Option<PathBuf>,

    /// The kind of spec
    #[arg(long, value_enum, default_value_t)]
    kind: Kind,

    /// The syntax [default: by the file's ending, or else dsl]
    #[arg(long, value_enum)]
    syntax: Option<Syntax>,

    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub(super) fn execute(args: Args) -> Outcome {
    let by_ending = args.path.as_deref().and_then(Syntax::of_path);
    let syntax = args.syntax.or(by_ending).unwrap_or(Syntax::Dsl);
    if by_ending.is_some_and(|other| other != syntax) {
        return Err(Failure::Usage("`--syntax` does not match the file's ending".into()));
    }
    let text = authoring::starter(args.kind, syntax);
    let path = args.path.filter(|path| path.as_os_str() != "-");
    let path = path.map(|path| {
        if by_ending.is_some() { path } else { path.with_added_extension(syntax.extension()) }
    });
    if let Some(path) = path.as_ref().filter(|path| path.symlink_metadata().is_ok()) {
        return Err(Failure::Usage(format!("{} exists already", path.display())));
    }
    output::spec(path.as_deref(), &text, args.format)?;
    if let (Some(path), Format::Text) = (path, args.format) {
        output::print(&format!(
            "wrote {0}; try `mcfc check {0}`\n",
            escape::terminal(&path.to_string_lossy())
        ))?;
    }
    Ok(Exit::Success)
}
