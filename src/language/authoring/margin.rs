//! The comments and blank lines between statements, handed out in the order of the text.

use crate::base::source::{Source, Span};
use crate::language::diagnostic::Draft;
use crate::language::syntax::room;
use crate::language::syntax::tree::{Document, Statement, StatementKind};

pub(super) struct Comments<'a> {
    text: &'a str,
    /// The comments that have not been written yet.
    comments: &'a [Span],
    /// The byte up to which the source has been written.
    at: usize,
}

impl<'a> Comments<'a> {
    pub(super) fn new(text: &'a str, comments: &'a [Span]) -> Self {
        Self { text, comments, at: 0 }
    }

    /// The comments that start before byte `end`, with an empty line for each gap up to there.
    pub(super) fn before(&mut self, end: usize) -> Vec<&'a str> {
        let mut lines = Vec::new();
        while let Some(comment) = self.take_if(|comment| comment.start() < end) {
            lines.extend(self.gap(comment.start()));
            lines.push(self.hand_out(comment));
        }
        lines.extend(self.gap(end));
        self.at = self.at.max(end);
        lines
    }

    /// The comments within a statement that ends at byte `end`.
    pub(super) fn inside(&mut self, end: usize) -> Vec<&'a str> {
        self.before(end).into_iter().filter(|line| !line.is_empty()).collect()
    }

    /// The comment that ends the current line, with a space before it, or nothing.
    pub(super) fn trailing(&mut self) -> String {
        let (text, at) = (self.text, self.at);
        let is_next = |comment: Span| {
            let between = text.get(at..comment.start());
            between.is_some_and(|between| {
                between.chars().all(|c| c != '\n' && (c.is_whitespace() || "{;".contains(c)))
            })
        };
        self.take_if(is_next)
            .map_or(String::new(), |comment| format!(" {}", self.hand_out(comment)))
    }

    fn take_if(&mut self, wanted: impl Fn(Span) -> bool) -> Option<Span> {
        let (&first, rest) = self.comments.split_first().filter(|(first, _)| wanted(**first))?;
        self.comments = rest;
        Some(first)
    }

    fn hand_out(&mut self, comment: Span) -> &'a str {
        self.at = comment.end();
        self.text[comment.range()].trim_end()
    }

    fn gap(&self, end: usize) -> Option<&'a str> {
        let between = self.text.get(self.at..end)?;
        let mut inner_lines = between.split('\n').skip(1).collect::<Vec<_>>();
        inner_lines.pop();
        inner_lines.iter().any(|line| line.trim().is_empty()).then_some("")
    }
}

/// Refuses a document whose lines would not fit in memory, if a statement takes up to `lines`.
pub(super) fn ensure_room(document: &Document, source: &Source, lines: usize) -> Result<(), Draft> {
    /// The statements, and the depth of the loops.
    fn size(statements: &[Statement]) -> (usize, usize) {
        statements.iter().fold((statements.len(), 0), |(count, depth), statement| {
            let StatementKind::For { body, .. } = &statement.kind else { return (count, depth) };
            let (more, below) = size(body);
            (count + more + 1, depth.max(below + 1))
        })
    }
    if source.text().len() <= room::PIECE {
        return Ok(());
    }
    let (statements, depth) = size(&document.statements);
    let lines = statements * lines + document.comments.len();
    room::ensure(lines * (100 + 8 * depth) + 8 * source.text().len())
}

/// Lines as a file: no blank line at either end, and none twice.
pub(super) fn page<S: AsRef<str>>(lines: impl IntoIterator<Item = S>) -> String {
    let (mut text, mut gap) = (String::new(), false);
    for line in lines {
        match line.as_ref() {
            "" => gap = !text.is_empty(),
            line => text.extend([if std::mem::take(&mut gap) { "\n" } else { "" }, line, "\n"]),
        }
    }
    text
}
