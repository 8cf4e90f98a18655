//! Where results go: standard output, or a file.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use serde::Serialize;

use super::arguments::Format;
use crate::language::diagnostic::Diagnostic;
use crate::{Syntax, base::file};

/// The version of every JSON document that a command prints.
pub(super) const JSON_FORMAT: u32 = 1;

static CLOSED: AtomicBool = AtomicBool::new(false);

#[derive(Debug, thiserror::Error)]
#[error("cannot write {0}: {1}")]
pub(super) struct WriteError(String, io::Error);

impl WriteError {
    fn at(path: &Path, error: io::Error) -> Self {
        Self(path.display().to_string(), error)
    }
}

/// Streams to standard output. A closed pipe ends `write` early and is not an error.
pub(super) fn stream(
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), WriteError> {
    let mut out = BufWriter::new(io::stdout());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(WriteError("to standard output".into(), error))
        }
        written => {
            CLOSED.fetch_or(written.is_err(), Relaxed);
            Ok(())
        }
    }
}

/// Whether the reader of standard output has gone away.
pub(super) fn is_closed() -> bool {
    CLOSED.load(Relaxed)
}

pub(super) fn print(text: &str) -> Result<(), WriteError> {
    stream(|out| out.write_all(text.as_bytes()))
}

/// Prints the fields of `value` after `"format": 1`.
pub(super) fn json(value: &impl Serialize) -> Result<(), WriteError> {
    stream(|out| write_json(out, value))
}

/// As [`json`], but whole to `path` if there is one.
pub(super) fn json_to(path: Option<&Path>, value: &impl Serialize) -> Result<(), WriteError> {
    deliver_with(path, |out| write_json(out, value))
}

fn write_json(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    #[derive(Serialize)]
    struct Versioned<T> {
        format: u32,
        #[serde(flatten)]
        value: T,
    }
    serde_json::to_writer_pretty(&mut *out, &Versioned { format: JSON_FORMAT, value })?;
    writeln!(out)
}

/// Writes the text of a spec to `path`, or prints it. JSON tells both.
pub(super) fn spec(path: Option<&Path>, text: &str, format: Format) -> Result<(), WriteError> {
    let path = as_file(path);
    if path.is_some() || format == Format::Text {
        deliver(path, text.as_bytes())?;
    }
    match format {
        Format::Json => {
            json(&serde_json::json!({"path": path.map(Path::to_string_lossy), "text": text}))
        }
        Format::Text => Ok(()),
    }
}

/// Writes `content` whole to `path`, or prints it if there is no path or the path is `-`.
pub(super) fn deliver(path: Option<&Path>, content: &[u8]) -> Result<(), WriteError> {
    deliver_with(path, |out| out.write_all(content))
}

/// As [`deliver`], for content that is made while it is written.
pub(super) fn deliver_with(
    path: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), WriteError> {
    match as_file(path) {
        Some(path) => file::stream_whole(path, write).map_err(|error| WriteError::at(path, error)),
        None => stream(write),
    }
}

/// The path, unless it stands for standard output.
pub(super) fn as_file(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| *path != Path::new("-"))
}

/// Finds out before the work that an output cannot be written. Nothing is changed or left behind.
pub(super) fn claim(path: Option<&Path>) -> Result<(), WriteError> {
    as_file(path)
        .map_or(Ok(()), |path| file::probe(path).map_err(|error| WriteError::at(path, error)))
}

/// As [`claim`], for an output that is not a spec and so must not replace one.
pub(super) fn claim_sparing_specs(spec: &Path, path: Option<&Path>) -> Result<(), WriteError> {
    spare(spec, path)?;
    let is_spec = |path: &&Path| {
        path.is_file() && Syntax::of_path(path).or(Syntax::of_path(&file::followed(path))).is_some()
    };
    match as_file(path).filter(is_spec) {
        Some(path) => {
            let reason = "it is a spec, and this output is not; choose another name";
            Err(WriteError::at(path, io::Error::other(reason)))
        }
        None => claim(path),
    }
}

/// Refuses an output file that is the spec itself.
pub(super) fn spare(spec: &Path, output: Option<&Path>) -> Result<(), WriteError> {
    match output.filter(|output| {
        output.canonicalize().is_ok_and(|file| spec.canonicalize().is_ok_and(|spec| spec == file))
    }) {
        Some(output) => Err(WriteError::at(output, io::Error::other("it is the spec itself"))),
        None => Ok(()),
    }
}

/// Tells the user something beside the result, on standard error.
pub(super) fn remark(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// Draws diagnostics on standard error.
pub(super) fn diagnostics(diagnostics: &[Diagnostic]) {
    let colour = takes_colour(&io::stderr());
    for diagnostic in diagnostics {
        let _ = write!(io::stderr(), "{}", diagnostic.render(colour));
    }
}

/// Whether `stream` is a terminal, and `NO_COLOR` is not set.
pub(super) fn takes_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}
