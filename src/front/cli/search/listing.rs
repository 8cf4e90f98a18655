//! Prints the graphs of a search as they come, and writes them as specs.

use std::fs;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use crate::front::cli::arguments::Format;
use crate::front::cli::outcome::Failure;
use crate::front::cli::{long_run, output, progress};
use crate::prove::census::{Census, Found, SearchError};
use crate::{Control, base::file};

/// Where the listed graphs go, for `search` and for `merge`.
#[derive(clap::Args)]
pub(in crate::front::cli) struct Listing {
    /// Also write each graph that the search lists as a spec in this folder
    #[arg(long, value_name = "FOLDER")]
    pub(in crate::front::cli) write: Option<PathBuf>,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    pub(in crate::front::cli) format: Format,
}

impl Listing {
    /// Prints what `search` finds. Says whether that is partial, unless the reader has gone.
    pub(in crate::front::cli) fn print(
        &self,
        control: &Control,
        lists_at_once: bool,
        search: impl FnOnce(&mut dyn FnMut(Found)) -> Result<Census, SearchError>,
    ) -> Result<Option<bool>, Failure> {
        if let Some(folder) = &self.write {
            fs::create_dir_all(folder).map_err(|error| unwritable(folder, &error))?;
            output::claim(Some(&folder.join("graph.mcf")))?;
        }
        let live = io::stdout().is_terminal();
        let mut saved = Ok(());
        let partial = long_run::streamed(|out| {
            let mut printer = GraphPrinter { out, format: self.format, live, started: false };
            let mut list = |found: Found| {
                if let (Some(folder), Ok(())) = (&self.write, &saved) {
                    saved = save(folder, &found);
                }
                // The specs are still wanted when nobody reads the list.
                if saved.is_err() || printer.graph(&found).is_err() && self.write.is_none() {
                    control.cancel();
                }
            };
            let census = if live && lists_at_once {
                // A bar would be drawn across the list.
                search(&mut list)
            } else {
                progress::watch(control, "searching", || search(&mut list))
            }?;
            if saved.is_ok() {
                // `streamed` has seen any error.
                let _ = printer.census(&census);
            }
            Ok::<_, SearchError>(census.partial)
        })?;
        saved.map(|()| partial)
    }
}

struct GraphPrinter<'a> {
    out: &'a mut dyn Write,
    format: Format,
    /// Whether someone is watching the lines come.
    live: bool,
    started: bool,
}

impl GraphPrinter<'_> {
    fn graph(&mut self, found: &Found) -> io::Result<()> {
        let first = !std::mem::replace(&mut self.started, true);
        let text = match self.format {
            Format::Text if first => format!("{}\n{found}\n", found.heading()),
            Format::Text => format!("{found}\n"),
            Format::Json if first => json_opening() + "\n    " + &serde_json::to_string(found)?,
            Format::Json => String::from(",\n    ") + &serde_json::to_string(found)?,
        };
        self.out.write_all(text.as_bytes())?;
        if self.live { self.out.flush() } else { Ok(()) }
    }

    fn census(&mut self, census: &Census) -> io::Result<()> {
        match self.format {
            Format::Text => write!(self.out, "{}{census}", if self.started { "\n" } else { "" }),
            Format::Json => {
                let before = if self.started { "\n  ".into() } else { json_opening() };
                let fields = serde_json::to_string_pretty(census)?;
                writeln!(self.out, "{before}],{}", fields.trim_start_matches('{'))
            }
        }
    }
}

fn json_opening() -> String {
    format!("{{\n  \"format\": {},\n  \"graphs\": [", output::JSON_FORMAT)
}

/// Writes the spec of `found`, but never over a file that someone may have edited.
fn save(folder: &Path, found: &Found) -> Result<(), Failure> {
    let (path, spec) = (folder.join(found.name() + ".mcf"), found.spec());
    let written = match fs::read(&path) {
        Ok(existing) if existing == spec.as_bytes() => Ok(()),
        Ok(_) => Err(io::Error::other("it exists with other content; move it away first")),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            file::write_whole(&path, spec.as_bytes())
        }
        Err(error) => Err(error),
    };
    written.map_err(|error| unwritable(&path, &error))
}

fn unwritable(path: &Path, error: &io::Error) -> Failure {
    Failure::Usage(format!("cannot write {}: {error}", path.display()))
}
