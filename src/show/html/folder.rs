//! The reports of a folder: a page for each spec, and their index.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::index::{self, IndexRow};
use super::options::{Options, ReportError};
use super::page;
use super::results::{Results, command};
use crate::{LoadError, Source, Spec, base::file, language::spec};

/// Where the pages of a folder's specs are written, and how they and the index refer to each other.
#[derive(Clone, Debug)]
pub(super) struct PageFolder {
    folder: PathBuf,
    /// The relative address of the folder, as seen from the index.
    there: String,
    /// The relative address of the index, as seen from a page.
    back: String,
}

impl PageFolder {
    /// For an index `all.html` the pages are in `all-pages`.
    pub fn beside(index: &Path) -> Self {
        let mut name = index.file_stem().unwrap_or_default().to_owned();
        name.push("-pages");
        let back =
            format!("../{}", url_segment(index.file_name().unwrap_or_default().as_encoded_bytes()));
        Self {
            there: url_segment(name.as_encoded_bytes()),
            folder: index.with_file_name(name),
            back,
        }
    }

    /// Makes the folder of the pages, so that an obstacle is found before the work.
    fn prepare(&self) -> Result<(), ReportError> {
        let made = file::create_folder(&self.folder)
            .and_then(|()| file::probe(&self.folder.join(".probe")));
        made.map_err(|error| ReportError::Write(self.folder.clone(), error))
    }

    /// Returns the address of the page.
    fn write(
        &self,
        name: &str,
        results: &Results,
        options: &Options,
    ) -> Result<String, ReportError> {
        let html = page::write(results, Some(&self.back), options)?;
        let path = self.folder.join(name);
        let written = file::write_whole(&path, html.as_bytes());
        written.map_err(|error| ReportError::Write(path, error))?;
        Ok(format!("{}/{name}", self.there))
    }
}

fn url_segment(name: &[u8]) -> String {
    let encoded = |&byte: &u8| match byte {
        b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'-' | b'_' | b'.' => {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    };
    name.iter().map(encoded).collect()
}

/// The index, and whether every spec passes.
pub(super) fn write(
    folder: &Path,
    pages: Option<&PageFolder>,
    loading: &spec::Options,
    options: &Options,
) -> Result<(String, bool), ReportError> {
    let files = spec::walk(folder);
    if let [Err(error)] = &files[..] {
        return Err(error.clone().into());
    }
    let loading = &spec::Options { skip_unknown_params: true, ..loading.clone() };
    options.control.expect(files.len() as u64 * (Results::STAGES + 1));
    pages.map_or(Ok(()), PageFolder::prepare)?;
    let names = page_names(folder, &files);
    let row = |(file, name): (Result<PathBuf, LoadError>, String)| {
        options.proceed()?;
        let row = match file.and_then(|path| Spec::new(&Source::read(path, None)?, loading)) {
            Ok(spec) => {
                let results = Results::new(&spec, options)?;
                let page = pages.map(|pages| pages.write(&name, &results, options)).transpose()?;
                IndexRow::new(results, page)
            }
            Err(error) => {
                options.control.advance(Results::STAGES);
                IndexRow::unloaded(error.into())
            }
        };
        options.control.advance(1);
        Ok(row)
    };
    let rows: Vec<IndexRow> =
        files.into_iter().zip(names).map(row).collect::<Result<_, ReportError>>()?;
    let name = folder.to_string_lossy();
    let html = index::write(&name, &rows, &command(&name, &loading.given(), options));
    Ok((html, rows.iter().all(|row| row.review.passes())))
}

/// File names that differ, and are safe in an address and on any system.
fn page_names(folder: &Path, files: &[Result<PathBuf, LoadError>]) -> Vec<String> {
    let mut taken = HashSet::new();
    let mut name = |path: &Path| {
        let inside = path.strip_prefix(folder).unwrap_or(path).with_extension("");
        let safe = |c: char| {
            if c.is_ascii_alphanumeric() || c == '_' { c.to_ascii_lowercase() } else { '-' }
        };
        let stem: String = inside.to_string_lossy().chars().map(safe).take(100).collect();
        let numbered = (2..).map(|number| format!("{stem}.{number}.html"));
        [format!("{stem}.html")].into_iter().chain(numbered).find(|name| taken.insert(name.clone()))
    };
    files.iter().map(|file| file.as_deref().ok().and_then(&mut name).unwrap_or_default()).collect()
}
