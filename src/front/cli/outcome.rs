//! How a command ends.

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
    /// Stopped by Ctrl-C, SIGTERM or SIGHUP, after printing a partial result.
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
    /// One or more faults of the kind `Usage`.
    Several(Vec<String>),
    Load(LoadError),
}

impl Failure {
    /// What is wrong, in one line.
    pub(super) fn message(&self) -> &str {
        match self {
            Self::Rejected(message) | Self::Usage(message) => message,
            Self::Several(messages) => &messages[0],
            Self::Load(error) => {
                error.diagnostics().iter().find(|d| d.is_error()).map_or("", |d| &d.message)
            }
        }
    }

    /// Tells the user, and a program too if it asked for JSON.
    pub(super) fn report(self, json: bool) -> Exit {
        let messages = match &self {
            Self::Several(messages) => messages.clone(),
            _ => vec![self.message().to_owned()],
        };
        let mut document = json!({"error": messages.join("\n")});
        if let Self::Load(error) = &self {
            document["diagnostics"] = json!(error.diagnostics());
        }
        let _ = json.then(|| output::json(&document));
        if let Self::Load(error) = &self {
            output::diagnostics(error.diagnostics());
            return Exit::after(error.diagnostics());
        }
        for message in messages {
            output::remark(&format!("error: {}", escape::terminal(&message)));
        }
        if matches!(self, Self::Rejected(_)) { Exit::Rejected } else { Exit::Usage }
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
