//! What `analyze` and `search` share: threads, shards, checkpoints and Ctrl-C.

use std::fs::File;
use std::io::{self, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, Once};

use super::outcome::{Exit, Failure};
use super::output;
use crate::Control;
use crate::measure::job::{JobError, Schedule, Shard};

#[derive(clap::Args)]
#[command(next_help_heading = "Long runs")]
pub(super) struct LongRunArgs {
    /// Threads to use; the result does not depend on it [default: one for each core]
    #[arg(long, value_name = "T")]
    threads: Option<NonZero<usize>>,
    /// Do part K of N, and print the JSON file that `mcfc merge` reads
    #[arg(long, value_name = "K/N")]
    pub(super) shard: Option<Shard>,
    /// Keep finished work in FILE, and resume from it if it exists
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
}

impl LongRunArgs {
    /// Fails at once if the checkpoint cannot be written.
    pub(super) fn schedule(&self) -> Result<Schedule, Failure> {
        // One that can be appended to needs no room beside it.
        let is_open = |path: &&Path| File::options().append(true).open(path).is_ok();
        output::claim(
            self.checkpoint.as_deref().filter(|path| !(path.is_file() && is_open(path))),
        )?;
        Ok(Schedule { threads: self.threads, checkpoint: self.checkpoint.clone() })
    }

    /// How the command ends once its result is printed.
    pub(super) fn exit(&self, partial: bool) -> Exit {
        if !partial {
            return Exit::Success;
        }
        output::remark(match self.checkpoint {
            Some(_) => "interrupted: the result is partial; the same command resumes it",
            None => "interrupted: the result is partial; a run with --checkpoint can be resumed",
        });
        Exit::Interrupted
    }
}

/// A control that Ctrl-C cancels. A second Ctrl-C ends the process at once.
pub(super) fn interruptible() -> Control {
    static CURRENT: Mutex<Option<Control>> = Mutex::new(None);
    static HANDLER: Once = Once::new();
    let control = Control::default();
    *CURRENT.lock().expect("no holder panics") = Some(control.clone());
    HANDLER.call_once(|| {
        // Without a handler Ctrl-C still stops the run, only with no result.
        let _ = ctrlc::set_handler(|| match CURRENT.lock().expect("no holder panics").take() {
            Some(control) => control.cancel(),
            None => std::process::exit(Exit::Interrupted as i32),
        });
    });
    control
}

/// Lends `write` standard output. Gives `None` if the reader closed the pipe, which is no error.
pub(super) fn streamed<T, E: Into<Failure>>(
    write: impl FnOnce(&mut dyn Write) -> Result<T, E>,
) -> Result<Option<T>, Failure> {
    let mut result = None;
    output::stream(|out| {
        let mut out = Watched { out, failure: None };
        let written = write(&mut out);
        out.failure.map_or(Ok(()), Err).map(|()| result = Some(written))
    })?;
    result.transpose().map_err(Into::into)
}

/// Keeps the first error of a writer, whatever its user makes of it.
struct Watched<'a> {
    out: &'a mut dyn Write,
    failure: Option<io::Error>,
}

impl Watched<'_> {
    fn note(&mut self, error: io::Error) -> io::Error {
        let kind = error.kind();
        self.failure.get_or_insert(error);
        kind.into()
    }
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write_all(bytes).map(|()| bytes.len()).map_err(|error| self.note(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush().map_err(|error| self.note(error))
    }
}

impl From<JobError> for Failure {
    fn from(error: JobError) -> Self {
        Self::Usage(error.to_string())
    }
}
