//! Places in a text as the protocol counts them: in lines, and in code units within a line.

use lsp_types::{Position, Range, TextEdit};

use crate::base::source::{Source, Span, Syntax};

/// What a column counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    Utf8,
    Utf16,
    Utf32,
}

impl Unit {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|unit| unit.name() == name)
    }

    fn of(self, c: char) -> u32 {
        match self {
            Self::Utf8 => c.len_utf8() as u32,
            Self::Utf16 => c.len_utf16() as u32,
            Self::Utf32 => 1,
        }
    }

    /// The bytes of the whole characters in the first `units` of `line`.
    fn bytes(self, line: &str, units: u32) -> usize {
        let mut seen = 0;
        let beyond = line.char_indices().find(|&(_, c)| {
            seen += self.of(c);
            seen > units
        });
        beyond.map_or(line.len(), |(at, _)| at)
    }
}

/// A spec as an editor holds it. Its [`Source`] has no byte-order mark, and `\n` for line ends.
#[derive(Clone)]
pub(super) struct Text {
    pub(super) source: Source,
    /// The units that the editor counts before the source starts.
    marks: u32,
    line_end: &'static str,
    unit: Unit,
}

impl Text {
    pub(super) fn new(name: &str, raw: &str, syntax: Syntax, unit: Unit) -> Self {
        let marks = raw.chars().take_while(|&c| c == '\u{feff}').map(|c| unit.of(c)).sum();
        let line_end = if raw.contains("\r\n") { "\r\n" } else { "\n" };
        Self { source: Source::new(name, raw, syntax), marks, line_end, unit }
    }

    fn position(&self, at: usize) -> Position {
        let text = self.source.text();
        let at = text.floor_char_boundary(at);
        let line = self.source.line_index(at);
        let units: u32 =
            text[self.source.line(line).start..at].chars().map(|c| self.unit.of(c)).sum();
        Position::new(line as u32, units + if line == 0 { self.marks } else { 0 })
    }

    pub(super) fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start()), self.position(span.end()))
    }

    /// The byte of the source at `position`. One past the end of its line stands for that end.
    pub(super) fn offset(&self, Position { line, character }: Position) -> usize {
        let bytes = self.source.line(line as usize);
        let units = character.saturating_sub(if line == 0 { self.marks } else { 0 });
        bytes.start + self.unit.bytes(&self.source.text()[bytes], units)
    }

    pub(super) fn edit(&self, span: Span, new: &str) -> TextEdit {
        TextEdit::new(self.range(span), new.replace('\n', self.line_end))
    }

    /// The edit that turns the source into `new`. It spares their common start and end, so that
    /// the cursor stays where it can.
    pub(super) fn rewrite(&self, new: &str) -> TextEdit {
        let old = self.source.text();
        let start = common(old.chars(), new.chars());
        let end = common(old[start..].chars().rev(), new[start..].chars().rev());
        self.edit((start..old.len() - end).into(), &new[start..new.len() - end])
    }
}

/// The bytes of the characters with which both start.
fn common(a: impl Iterator<Item = char>, b: impl Iterator<Item = char>) -> usize {
    a.zip(b).take_while(|(a, b)| a == b).map(|(c, _)| c.len_utf8()).sum()
}

/// Replaces `range` of an editor's own text, which may have any line ends.
pub(super) fn splice(raw: &mut String, range: Range, new: &str, unit: Unit) {
    let offset = |Position { line, character }| {
        let mut rest = raw.as_str();
        for _ in 0..line {
            let Some(end) = rest.find(['\r', '\n']) else { return raw.len() };
            rest = rest[end..].strip_prefix("\r\n").unwrap_or(&rest[end + 1..]);
        }
        let line = rest.split(['\r', '\n']).next().unwrap_or_default();
        raw.len() - rest.len() + unit.bytes(line, character)
    };
    let (start, end) = (offset(range.start), offset(range.end));
    raw.replace_range(start.min(end)..start.max(end), new);
}
