//! Runs a command again whenever its specs change.
//!
//! It looks at the times of the files and does not ask the system to report changes, so it also sees
//! editors that save by renaming, and folders on a network.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{fs, thread};

use super::outcome::{Failure, Outcome};
use super::output;
use crate::{language::spec, show::review};

const PAUSE: Duration = Duration::from_millis(150);

pub(super) fn forever(paths: &[PathBuf], run: impl Fn() -> Outcome) -> Outcome {
    if paths.iter().any(|path| path == Path::new("-")) {
        return Err(Failure::Usage("standard input cannot be watched".into()));
    }
    let (mut seen, mut specs) = (candidates(paths), specs(paths));
    loop {
        if io::stdout().is_terminal() {
            output::print("\x1b[2J\x1b[H")?;
        }
        let exit = run()?;
        if output::is_closed() {
            return Ok(exit);
        }
        output::remark("watching for changes; Ctrl-C stops");
        // Another tool's TOML file may be all that has changed.
        let shown = specs.clone();
        while specs == shown {
            // Wait for a change, and then for the editor to finish writing.
            let (before, mut previous) = (seen.clone(), Vec::new());
            while seen == before || seen != previous {
                thread::sleep(PAUSE);
                previous = std::mem::replace(&mut seen, candidates(paths));
            }
            specs = self::specs(paths);
        }
    }
}

/// Files with their times and their lengths, if they exist.
type FileVersions = Vec<(PathBuf, Option<(SystemTime, u64)>)>;

/// The files that may be specs. This opens none of them.
fn candidates(paths: &[PathBuf]) -> FileVersions {
    let expand =
        |path: &PathBuf| if path.is_dir() { spec::candidates(path) } else { vec![path.clone()] };
    versions(paths.iter().flat_map(expand))
}

fn specs(paths: &[PathBuf]) -> FileVersions {
    versions(review::files(paths).into_iter().flatten())
}

fn versions(files: impl Iterator<Item = PathBuf>) -> FileVersions {
    let version =
        |path: &Path| fs::metadata(path).and_then(|file| Ok((file.modified()?, file.len()))).ok();
    files.map(|path| (path.clone(), version(&path))).collect()
}
