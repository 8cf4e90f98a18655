//! Why a spec did not load.

use std::fmt;

use crate::base::source::{Source, Syntax};
use crate::language::diagnostic::{Diagnostic, Draft};

/// Everything that is wrong with a spec. `Display` draws each diagnostic on its source lines.
#[derive(Clone)]
pub struct LoadError {
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl LoadError {
    /// About a file whose text is not known.
    pub(crate) fn of_file(name: &str, draft: Draft) -> Self {
        Self { diagnostics: vec![draft.on(&Source::new(name, "", Syntax::Dsl))] }
    }

    /// The errors and warnings, in the order of the text. At least one is an error.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostics.iter().try_for_each(|diagnostic| diagnostic.fmt(f))
    }
}

impl fmt::Debug for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for LoadError {}
