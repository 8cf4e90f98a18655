//! The settings of a report, and why there may be none.

use std::io;
use std::path::PathBuf;

use crate::{Control, prove::analyze};

/// The settings of a report. Start from [`Options::default`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The steps for the exponents, and again for the invariant measure. By default as many as
    /// take a fraction of a second.
    pub steps: Option<u64>,
    /// Decides every simulation, and so the whole page.
    pub seed: u64,
    /// Watches the work, and stops it.
    pub control: Control,
}

impl Default for Options {
    fn default() -> Self {
        Self { steps: None, seed: analyze::Options::default().seed, control: Control::default() }
    }
}

impl Options {
    pub(super) fn proceed(&self) -> Result<(), ReportError> {
        if self.control.is_cancelled() { Err(ReportError::Cancelled) } else { Ok(()) }
    }
}

/// Why there is no report. A part that has no meaning for a spec is no error: the page says why.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReportError {
    /// An option is out of range.
    #[error("{0}")]
    Options(String),
    /// A folder cannot be read, or holds no specs.
    #[error(transparent)]
    Folder(#[from] crate::LoadError),
    /// A page cannot be written.
    #[error("cannot write {}: {}", .0.display(), .1)]
    Write(PathBuf, io::Error),
    /// [`Control::cancel`] was called.
    #[error("the report was interrupted")]
    Cancelled,
}
