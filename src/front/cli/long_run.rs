//! What long runs share: threads, shards, checkpoints and signals.

use std::fs::File;
use std::io::{self, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, Once};
use std::time::{Duration, Instant};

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
    pub(super) checkpoint: Option<PathBuf>,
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

/// The control of the work that a signal stops.
static CURRENT: Mutex<Option<Control>> = Mutex::new(None);

/// A control that Ctrl-C, SIGTERM and SIGHUP cancel. A second Ctrl-C ends the process at once.
pub(super) fn interruptible() -> Control {
    /// One signal arrives twice within this time if it is sent to a process and to its group.
    const SAME_SIGNAL: Duration = Duration::from_millis(100);
    static HANDLERS: Once = Once::new();
    let control = Control::default();
    *CURRENT.lock().expect("no holder panics") = Some(control.clone());
    HANDLERS.call_once(|| {
        let mut first = None;
        // Without a handler a signal still stops the run, only with no result.
        let _ = ctrlc::set_handler(move || {
            if first.get_or_insert_with(Instant::now).elapsed() > SAME_SIGNAL {
                std::process::exit(Exit::Interrupted as i32);
            }
            cancel_current();
        });
        #[cfg(unix)]
        let _ = cancel_on_termination();
    });
    control
}

fn cancel_current() {
    CURRENT.lock().expect("no holder panics").iter().for_each(Control::cancel);
}

/// However often these signals come, the result is printed: a scheduler repeats them, and sends
/// SIGKILL when it will wait no longer.
#[cfg(unix)]
fn cancel_on_termination() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGTERM};
    // A handler would undo `nohup`, so SIGHUP gets one only if it is known not to be ignored.
    let hangup = ignored_signals().filter(|mask| mask >> (SIGHUP - 1) & 1 == 0).map(|_| SIGHUP);
    let mut signals = signal_hook::iterator::Signals::new(hangup.into_iter().chain([SIGTERM]))?;
    std::thread::spawn(move || signals.forever().for_each(|_| cancel_current()));
    Ok(())
}

/// Bit n − 1 is set if the process ignores signal n. Only Linux tells this without unsafe code.
#[cfg(unix)]
fn ignored_signals() -> Option<u128> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u128::from_str_radix(mask.trim(), 16).ok()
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
