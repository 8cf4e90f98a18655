//! How a command ends.

use std::io::{self, Write};

use serde_json::json;

use super::output;
use crate::language::diagnostic::{Code, Diagnostic};
use crate::{LoadError, base::escape};

pub(super) type Outcome = Result<Exit, Failure>;

/// The exit statuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exit {
    Success = 0,
    /// A spec has an error or misses an expectation, or a claim is false.
    Rejected = 1,
    /// A wrong call, or a file that cannot be read or written.
    Usage = 2,
    /// Stopped by Ctrl-C, after printing a partial result.
    Interrupted = 130,
}

impl Exit {
    /// A file that cannot be read and an unknown parameter are the caller's fault, not the spec's.
    pub(super) fn after(diagnostics: &[Diagnostic]) -> Self {
        let exit = |diagnostic: &Diagnostic| match diagnostic.code {
            Code::Unreadable | Code::UnknownParameter => Self::Usage,
            _ if diagnostic.is_error() => Self::Rejected,
            _ => Self::Success,
        };
        diagnostics.iter().map(exit).max().unwrap_or(Self::Success)
    }
}

/// Why a command has no result.
pub(super) enum Failure {
    /// The call is right, but what it asks cannot be done for this input.
    Rejected(String),
    Usage(String),
    Load(LoadError),
}

impl Failure {
    /// Tells the user, and a program too if it asked for JSON.
    pub(super) fn report(self, json: bool) -> Exit {
        let (exit, message) = match self {
            Self::Rejected(message) => (Exit::Rejected, message),
            Self::Usage(message) => (Exit::Usage, message),
            Self::Load(error) => {
                if json {
                    let message =
                        error.diagnostics().iter().find(|d| d.is_error()).map(|d| &d.message);
                    let _ = output::json(
                        &json!({"error": message, "diagnostics": error.diagnostics()}),
                    );
                }
                output::diagnostics(error.diagnostics());
                return Exit::after(error.diagnostics());
            }
        };
        if json {
            let _ = output::json(&json!({"error": message}));
        }
        let _ = writeln!(io::stderr(), "error: {}", escape::terminal(&message));
        exit
    }
}

impl From<output::WriteError> for Failure {
    fn from(error: output::WriteError) -> Self {
        Self::Usage(error.to_string())
    }
}

impl From<LoadError> for Failure {
    fn from(error: LoadError) -> Self {
        Self::Load(error)
    }
}
