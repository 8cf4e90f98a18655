//! Self-contained HTML pages: everything about one spec, or the specs of a folder compared.
//!
//! ```
//! let spec = mcfc::Spec::load("cassaigne", &[])?;
//! let mut options = mcfc::report::Options::default();
//! options.steps = Some(1_000_000);
//! let report = mcfc::report::page(&spec, &options)?;
//! assert!(report.passes && report.html.contains("<h1>cassaigne</h1>"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod folder;
mod formulas;
mod index;
mod markup;
mod measurements;
mod options;
mod page;
mod results;
mod verdicts;

use std::path::Path;

pub use options::{Options, ReportError};

use crate::{Spec, base::file, language::spec};

/// A finished page.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The whole document. It loads nothing from anywhere.
    pub html: String,
    /// Whether every spec that it is about loads and meets its expectations.
    pub passes: bool,
}

/// The page of a spec, also of one that misses its expectations.
pub fn page(spec: &Spec, options: &Options) -> Result<Report, ReportError> {
    options.control.expect(results::Results::STAGES + 1);
    let results = results::Results::new(spec, options)?;
    let html = page::write(&results, None, options)?;
    options.control.advance(1);
    Ok(Report { html, passes: results.review.passes() })
}

/// A sortable table of the specs in a folder. One that does not load has a row too.
///
/// A value in `loading` applies to the specs that have the parameter.
pub fn index(
    folder: &Path,
    loading: &spec::Options,
    options: &Options,
) -> Result<Report, ReportError> {
    let (html, passes) = folder::write(folder, None, loading, options)?;
    Ok(Report { html, passes })
}

/// Writes the [`index()`] of a folder to `path`, with a link to the [`page()`] of each spec.
///
/// For `all.html` the pages go into the folder `all-pages` beside it. Each file is written whole or
/// not at all, and the index last.
pub fn write_site(
    folder: &Path,
    path: &Path,
    loading: &spec::Options,
    options: &Options,
) -> Result<Report, ReportError> {
    let (html, passes) =
        folder::write(folder, Some(&folder::PageFolder::beside(path)), loading, options)?;
    file::write_whole(path, html.as_bytes())
        .map_err(|error| ReportError::Write(path.into(), error))?;
    Ok(Report { html, passes })
}
