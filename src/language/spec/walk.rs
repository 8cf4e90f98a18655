//! Finds the specs in a folder.

use std::path::{Path, PathBuf};

use super::error::LoadError;
use crate::base::file;
use crate::base::source::{Source, Syntax};
use crate::language::diagnostic::{Code, Draft, Log};
use crate::language::syntax::{self, toml};

/// The specs in `folder` and below it, sorted by path, with an error in the place of each part
/// that cannot be listed. A folder with no specs gives one error.
///
/// Hidden entries, build caches, links to folders and TOML files that are plainly not specs are
/// passed over.
pub fn walk(folder: impl AsRef<Path>) -> Vec<Result<PathBuf, LoadError>> {
    let mut found = Vec::new();
    descend(folder.as_ref(), &mut found);
    found.retain(|file| !file.as_ref().is_ok_and(|path| is_foreign(path)));
    if found.is_empty() {
        let draft = Draft::error(Code::Unreadable, "this folder holds no specs")
            .help("a spec's name ends in `.toml` or `.mcf`");
        found.push(Err(LoadError::of_file(&folder.as_ref().to_string_lossy(), draft)));
    }
    found
}

/// The files in `folder` and below it that are named like specs. None is opened.
pub(crate) fn candidates(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    descend(folder, &mut found);
    found.into_iter().flatten().collect()
}

fn descend(folder: &Path, found: &mut Vec<Result<PathBuf, LoadError>>) {
    let mut entries = match file::entries(folder) {
        Ok(entries) => entries,
        Err(error) => {
            let draft = Draft::error(Code::Unreadable, format!("cannot list this folder: {error}"));
            return found.push(Err(LoadError::of_file(&folder.to_string_lossy(), draft)));
        }
    };
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    for entry in entries {
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            if !path.join("CACHEDIR.TAG").exists() {
                descend(&path, found);
            }
        } else if is_candidate(&path) {
            found.push(Ok(path));
        }
    }
}

fn is_candidate(path: &Path) -> bool {
    // Opening a pipe would wait for ever.
    let is_special = || path.metadata().is_ok_and(|metadata| !metadata.is_file());
    Syntax::of_path(path).is_some() && !is_special() && !is_tool_file(path)
}

/// Whether the name alone shows that this is the TOML of another tool.
pub(crate) fn is_tool_file(path: &Path) -> bool {
    ["Cargo.toml", "pyproject.toml"].iter().any(|name| path.ends_with(name))
}

/// Whether [`walk`] would take this file for a spec.
pub(crate) fn is_spec_file(path: &Path) -> bool {
    is_candidate(path) && !is_foreign(path)
}

/// Whether a file reads as a spec in either syntax, whatever its name.
pub(crate) fn holds_a_spec(path: &Path) -> bool {
    /// A larger file is taken for an earlier output, which would be slow to read.
    const BYTES: u64 = 1 << 20;
    let Some(found) = path.metadata().ok().filter(|found| found.is_file()) else { return false };
    let reads = |source: Source| {
        let mut log = Log::default();
        toml::is_plainly_a_spec(source.text())
            || !syntax::parse(&source, &mut log).statements.is_empty() && !log.has_errors()
    };
    found.len() <= BYTES && Source::read(path, Some(Syntax::Dsl)).is_ok_and(reads)
}

/// In doubt a file is a spec, so that its error is seen.
fn is_foreign(path: &Path) -> bool {
    Syntax::of_path(path) == Some(Syntax::Toml)
        && Source::read(path, None).is_ok_and(|source| toml::is_foreign(source.text()))
}
