//! Draws a diagnostic on its source lines.

use std::ops::Range;

use codespan_reporting::diagnostic as codespan;
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::{self, termcolor::Buffer};

use super::{Diagnostic, Label, Severity};
use crate::base::escape;
use crate::base::source::Source;

/// A longer line is named, not shown.
const LONGEST_LINE: usize = 400;

pub(super) fn draw(diagnostic: &Diagnostic, colour: bool) -> String {
    let source = &diagnostic.source;
    let name = escape::terminal(source.name());
    let fits = |label: &Label| source.line(label.line - 1).len() <= LONGEST_LINE;
    let mut excerpt =
        Excerpt::new(source, &name, diagnostic.labels.iter().filter(|label| fits(label)));
    let (mut labels, mut notes) = (Vec::new(), Vec::new());
    for (k, label) in diagnostic.labels.iter().enumerate() {
        let message = escape::terminal(&label.message);
        if fits(label) {
            let style = if k == 0 {
                codespan::LabelStyle::Primary
            } else {
                codespan::LabelStyle::Secondary
            };
            labels
                .push(codespan::Label::new(style, (), excerpt.range(label)).with_message(message));
        } else {
            notes.push(format!("at {name}:{}:{} {message}", label.line, label.column));
        }
    }
    if diagnostic.labels.is_empty() && !name.is_empty() {
        notes.push(format!("in {name}"));
    }
    notes.extend(diagnostic.notes.iter().map(|note| escape::terminal(note)));
    notes.push(format!("help: `mcfc explain {}`", diagnostic.code));
    let severity = match diagnostic.severity {
        Severity::Note => codespan::Severity::Note,
        Severity::Warning => codespan::Severity::Warning,
        Severity::Error => codespan::Severity::Error,
    };
    let drawn = codespan::Diagnostic::new(severity)
        .with_code(diagnostic.code)
        .with_message(escape::terminal(&diagnostic.message))
        .with_labels(labels)
        .with_notes(notes);
    excerpt.close();
    let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
    match term::emit_to_write_style(&mut buffer, &term::Config::default(), &excerpt, &drawn) {
        Ok(()) => String::from_utf8_lossy(buffer.as_slice())
            .lines()
            .map(|line| format!("{}\n", line.trim_end()))
            .collect(),
        Err(_) => format!("{name}: {}\n", drawn.message),
    }
}

/// The labelled lines alone, made safe for a terminal, under their own line numbers.
struct Excerpt<'a> {
    source: &'a Source,
    name: &'a str,
    text: String,
    /// The index in the source of each line shown, and where it starts in `text`.
    lines: Vec<(usize, usize)>,
}

impl<'a> Excerpt<'a> {
    fn new<'b>(source: &'a Source, name: &'a str, labels: impl Iterator<Item = &'b Label>) -> Self {
        let mut shown: Vec<usize> = labels.map(|label| label.line - 1).collect();
        shown.sort_unstable();
        shown.dedup();
        let mut excerpt = Self { source, name, text: String::new(), lines: Vec::new() };
        for (k, &index) in shown.iter().enumerate() {
            // A gap of one line is shown, and a longer one is drawn as a break.
            let skipped = if k == 0 { index..index } else { shown[k - 1] + 1..index };
            skipped.take(2).chain([index]).for_each(|index| excerpt.push_line(index));
        }
        excerpt
    }

    fn push_line(&mut self, index: usize) {
        self.lines.push((index, self.text.len()));
        let line = &self.source.text()[self.source.line(index)];
        for c in line[..line.floor_char_boundary(LONGEST_LINE)].chars() {
            if c != '\t' && escape::is_unsafe(c) {
                self.text.extend(std::iter::repeat_n('?', c.len_utf8()));
            } else {
                self.text.push(c);
            }
        }
        self.text.push('\n');
    }

    fn close(&mut self) {
        self.lines.push((usize::MAX - 1, self.text.len()));
    }

    /// Where a label lies in the excerpt. One that spans several lines marks its first.
    fn range(&self, label: &Label) -> Range<usize> {
        let line = self.source.line(label.line - 1);
        let (_, start) =
            self.lines[self.lines.partition_point(|&(index, _)| index < label.line - 1)];
        start + label.span.start() - line.start..start + label.span.end().min(line.end) - line.start
    }
}

impl<'a> Files<'a> for Excerpt<'_> {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(self.name)
    }

    fn source(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(&self.text)
    }

    fn line_index(&'a self, (): (), at: usize) -> Result<usize, Error> {
        Ok(self.lines.partition_point(|&(_, start)| start <= at) - 1)
    }

    fn line_number(&'a self, (): (), line: usize) -> Result<usize, Error> {
        self.lines.get(line).map(|(index, _)| index + 1).ok_or(Error::FileMissing)
    }

    fn line_range(&'a self, (): (), line: usize) -> Result<Range<usize>, Error> {
        let start =
            |line: usize| self.lines.get(line).map(|&(_, start)| start).ok_or(Error::FileMissing);
        Ok(start(line)?..start(line + 1)?)
    }
}
