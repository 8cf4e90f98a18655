//! Why a part of a spec has no value.

use crate::base::source::Span;
use crate::language::diagnostic::{Code, Draft, Severity};

pub(super) type Evaluated<T> = Result<T, Fault>;

pub(super) enum Fault {
    New(Box<Draft>),
    /// It depends on something whose error the user has been told.
    Reported,
}

impl From<Draft> for Fault {
    fn from(draft: Draft) -> Self {
        Self::New(Box::new(draft))
    }
}

pub(super) fn fail<T>(code: Code, span: Span, message: impl Into<String>) -> Evaluated<T> {
    Err(Draft::error(code, message).at(span).into())
}

/// Two declarations whose names look alike stay two, as they are in specs that users have stored.
pub(super) fn twins(name: &str, span: Span) -> Draft {
    let message = format!("`{name}` is declared twice, with its accent typed in two ways");
    let draft = Draft::error(Code::Encoding, message).severity(Severity::Warning).at(span);
    draft.note("they are kept apart, though they look the same").help("rename one of them")
}
