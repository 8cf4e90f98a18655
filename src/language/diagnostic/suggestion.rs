//! A change of the text that a diagnostic proposes, in a form that an editor can apply.

use crate::base::escape;
use crate::base::source::{Source, Span, Syntax};
use crate::language::syntax::is_bare;
use crate::model::graph::Letter;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Suggestion {
    /// Another word, inside the same quotes if there are any.
    Word(String),
    /// Another follower: an ω, or with its letters a full label.
    Follower(String, Option<[Letter; 2]>),
}

impl Suggestion {
    /// What to replace, and by what, for a suggestion about `span`.
    pub(super) fn edit(&self, span: Span, source: &Source) -> Option<(Span, String)> {
        match self {
            Self::Word(word) => {
                const QUOTES: [char; 4] = ['"', '\'', '“', '”'];
                let written = source.text().get(span.range())?;
                let inner = written.trim_start_matches(QUOTES);
                let start = span.end() - inner.len();
                let is_quoted = start > span.start();
                let length = if is_quoted { inner.trim_end_matches(QUOTES) } else { inner }.len();
                Some(((start..start + length).into(), word.clone()))
            }
            Self::Follower(omega, letters) => {
                let omega = spell_omega(omega, source.syntax());
                let label = letters.map(|[i, j]| match source.syntax() {
                    Syntax::Dsl => format!("({}, {}, {omega})", i + 1, j + 1),
                    Syntax::Toml => format!("[{}, {}, {omega}]", i + 1, j + 1),
                });
                Some((span, label.unwrap_or(omega)))
            }
        }
    }
}

/// An ω as a spec writes it.
pub(crate) fn spell_omega(omega: &str, syntax: Syntax) -> String {
    match syntax {
        Syntax::Dsl if is_bare(omega) => omega.to_owned(),
        _ => escape::quoted(&escape::braces(omega)),
    }
}
