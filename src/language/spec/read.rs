//! Finds the text of a spec: in a file, on standard input or in the catalog.

use std::io::{self, Read};
use std::path::Path;

use super::catalog::catalog;
use super::error::LoadError;
use crate::base::source::{Source, Syntax};
use crate::language::diagnostic::{Code, Draft};
use crate::{base::file, base::limits, base::spelling, language::syntax};

impl Source {
    /// Reads the file at `path`; standard input for `-`; or, if there is no such file, the spec
    /// of that name in the [catalog](super::catalog()). `syntax` overrides the file's ending.
    pub fn read(path: impl AsRef<Path>, syntax: Option<Syntax>) -> Result<Self, LoadError> {
        let path = path.as_ref();
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "<stdin>".into() } else { path.to_string_lossy() };
        let failure = |draft| LoadError::of_file(&name, draft);
        let unreadable = |error: io::Error| {
            let draft = Draft::error(Code::Unreadable, format!("cannot read {name}: {error}"));
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            failure(
                match spelling::nearest(&stem, catalog().into_iter().map(|entry| entry.name())) {
                    _ if error.kind() != io::ErrorKind::NotFound => draft,
                    Some(near) => draft.help(format!("did you mean `{near}` from the catalog?")),
                    None if path.extension().is_none() => {
                        draft.help("`mcfc list` shows the names in the catalog")
                    }
                    None => draft,
                },
            )
        };
        let listed = (!path.is_file())
            .then(catalog)
            .into_iter()
            .flatten()
            .find(|entry| entry.name() == name);
        if let Some(entry) = listed {
            return Ok(entry.source());
        }
        if !is_stdin && path.is_dir() {
            return Err(unreadable(io::ErrorKind::IsADirectory.into()));
        }
        let reader: Box<dyn Read> = match is_stdin {
            true => Box::new(io::stdin()),
            false => Box::new(file::open(path).map_err(unreadable)?),
        };
        let syntax = syntax.or(Syntax::of_path(path)).ok_or_else(|| {
            let draft = Draft::error(Code::Unreadable, format!("cannot tell the syntax of {name}"));
            failure(draft.help("end the file's name in `.toml` or `.mcf`, or pass `--syntax toml` or `--syntax dsl`"))
        })?;
        let mut bytes = Vec::new();
        reader.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.len() > limits::FILE_BYTES {
            return Err(failure(syntax::too_long()));
        }
        Self::decode(&name, &bytes, syntax).map_err(|reason| {
            failure(Draft::error(Code::Encoding, reason).help("save the spec as UTF-8"))
        })
    }
}
