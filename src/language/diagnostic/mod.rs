//! What is wrong with a spec, and where.

mod code;
mod log;
mod render;
mod suggestion;

use std::fmt;

use serde::Serialize;

pub use code::Code;
pub(crate) use log::Log;
pub(crate) use suggestion::{Suggestion, spell_omega};

use crate::base::source::{Source, Span};
use crate::base::spelling;

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Severity {
    /// A fact that the spec does not contradict, such as the witness of an expected failure.
    Note,
    /// Probably not what the author meant.
    Warning,
    /// The spec does not load, or misses an expectation.
    Error,
}

/// A diagnostic before it is tied to its source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Draft {
    pub(crate) code: Code,
    pub(crate) severity: Severity,
    pub(crate) message: String,
    /// The first is the primary place.
    pub(crate) labels: Vec<(Span, String)>,
    pub(crate) notes: Vec<String>,
    /// What to try. It is shown after the notes.
    pub(crate) advice: Vec<String>,
    pub(crate) suggestion: Option<Box<(Span, Suggestion)>>,
}

impl Draft {
    pub(crate) fn error(code: Code, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: Severity::Error,
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            advice: Vec::new(),
            suggestion: None,
        }
    }

    pub(crate) fn severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    pub(crate) fn at(self, span: Span) -> Self {
        self.label(span, "")
    }

    pub(crate) fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    pub(crate) fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    pub(crate) fn help(mut self, text: impl fmt::Display) -> Self {
        self.advice.push(text.to_string());
        self
    }

    /// Proposes `word` in the place of the one at the primary label.
    pub(crate) fn meant(mut self, word: Option<impl AsRef<str>>) -> Self {
        let pair = self.labels.first().zip(word);
        self.suggestion =
            pair.map(|((span, _), word)| Box::new((*span, Suggestion::Word(word.as_ref().into()))));
        self
    }

    /// Says which of `candidates` the `word` at the primary label may stand for.
    pub(crate) fn misspelt<S: AsRef<str>>(
        self,
        word: &str,
        candidates: impl Iterator<Item = S> + Clone,
    ) -> Self {
        self.meant(spelling::nearest(word, candidates.clone()))
            .help(spelling::hint(word, candidates))
    }

    pub(crate) fn on(self, source: &Source) -> Diagnostic {
        let Self { code, severity, message, labels, mut notes, advice, suggestion } = self;
        notes.extend(advice.iter().map(|text| format!("help: {text}")));
        let labels: Vec<Label> =
            labels.into_iter().map(|(span, text)| Label::new(source, span, text)).collect();
        let (line, column) = labels.first().map(|label| (label.line, label.column)).unzip();
        let source = source.clone();
        Diagnostic { code, severity, message, line, column, labels, notes, suggestion, source }
    }
}

/// A place that a diagnostic points at. Lines and columns count from 1, columns in characters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Label {
    /// What happens there. May be empty.
    pub message: String,
    /// The line on which it starts.
    pub line: usize,
    /// The column in which it starts.
    pub column: usize,
    /// The line on which it ends.
    pub end_line: usize,
    /// The column just after it.
    pub end_column: usize,
    #[serde(skip)]
    span: Span,
}

impl Label {
    fn new(source: &Source, span: Span, message: String) -> Self {
        let text = source.text();
        let span =
            Span::from(text.floor_char_boundary(span.start())..text.ceil_char_boundary(span.end()));
        let ((line, column), (end_line, end_column)) =
            (source.position(span.start()), source.position(span.end()));
        Self { message, line, column, end_line, end_column, span }
    }

    pub(crate) fn span(&self) -> Span {
        self.span
    }
}

/// Something to tell the author of a spec. `Display` draws it on the source lines.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Its kind.
    pub code: Code,
    /// How much it matters.
    pub severity: Severity,
    /// What is wrong, in one line.
    pub message: String,
    /// The line of the first label. None if it is about the file as a whole.
    pub line: Option<usize>,
    /// The column of the first label.
    pub column: Option<usize>,
    /// The places involved, the main one first.
    pub labels: Vec<Label>,
    /// Why it matters and what to try.
    pub notes: Vec<String>,
    #[serde(skip)]
    suggestion: Option<Box<(Span, Suggestion)>>,
    #[serde(skip)]
    source: Source,
}

impl Diagnostic {
    /// The source that it is about.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The place of the first label.
    pub(crate) fn span(&self) -> Option<Span> {
        self.labels.first().map(Label::span)
    }

    /// The part of the source to replace, and by what, if it suggests a change.
    pub(crate) fn suggested_edit(&self) -> Option<(Span, String)> {
        let (span, suggestion) = self.suggestion.as_deref()?;
        suggestion.edit(*span, &self.source)
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The text of `Display`, with terminal colours if `colour`.
    pub fn render(&self, colour: bool) -> String {
        render::draw(self, colour)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
