//! Parses a part of a TOML text, and gives every value its place in the whole.

use std::borrow::Cow;
use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::tables::{self, Brackets, Run};
use crate::base::limits;
use crate::base::source::{Source, Span, Syntax};
use crate::language::diagnostic::{Code, Draft, Log};
use crate::language::latex_math;
use crate::language::syntax::escapes;
use crate::language::syntax::scan::{self, Token};

/// The most memory that a table takes in the parser's tree.
pub(super) const TABLE_BYTES: usize = 700;

pub(super) struct Excerpt<'a> {
    text: Cow<'a, str>,
    /// Where each stretch starts here, and where in the whole. Empty if this is the whole.
    stretches: Vec<(usize, usize)>,
}

impl<'a> Excerpt<'a> {
    /// What is left of `whole` when the runs are cut out.
    pub(super) fn without(whole: &'a str, runs: &[Run]) -> Self {
        if runs.is_empty() {
            return Self { text: whole.into(), stretches: Vec::new() };
        }
        let (mut text, mut stretches, mut at) = (String::new(), Vec::new(), 0);
        for gap in runs.iter().map(|run| run.range.clone()).chain(std::iter::once(whole.len()..0)) {
            stretches.push((text.len(), at));
            text.push_str(&whole[at..gap.start]);
            at = gap.end;
        }
        Self { text: text.into(), stretches }
    }

    /// A run as a text of its own.
    pub(super) fn of(whole: &'a str, run: &Run) -> Self {
        let (text, start) = (&whole[run.range.clone()], run.range.start);
        match run.brackets {
            // The key is no longer than the text that came before the run.
            Brackets::Inline => {
                Self { text: format!("a=[{text}]").into(), stretches: vec![(0, start - 3)] }
            }
            _ => Self { text: text.into(), stretches: vec![(0, start)] },
        }
    }

    /// The tree, unless the text has errors: after one the tree is a guess, and would give errors
    /// that are not there.
    pub(super) fn parse(&self, source: &Source, log: &mut Log) -> Option<DeTable<'_>> {
        log.keep(tables::ensure_room(&self.text, TABLE_BYTES))?;
        let (table, errors) = DeTable::parse_recoverable(&self.text);
        let (text, mut quiet_until) = (source.text(), 0);
        for (number, error) in errors.iter().enumerate() {
            let range = self.place(error.span().unwrap_or_default());
            let start = text.floor_char_boundary(range.start);
            // After one mistake the rest of its line is a guess.
            if start >= quiet_until {
                quiet_until = text[start..].find('\n').map_or(text.len(), |end| start + end) + 1;
                // The TOML parser's errors have no kinds, so the text at the error has to tell.
                let own = error.span().unwrap_or_default();
                let code = if number == 0 && is_too_deep(&self.text, own.clone()) {
                    Code::TooLarge
                } else if is_key(&self.text, own) {
                    Code::Duplicate
                } else {
                    Code::Syntax
                };
                log.push(complaint(text, code, error.message(), (start..range.end).into()));
            }
        }
        let table = errors.is_empty().then(|| table.into_inner())?;
        Some(if self.stretches.is_empty() { table } else { self.place_table(table) })
    }

    fn place(&self, range: Range<usize>) -> Range<usize> {
        let place = |at: usize, byte: usize| {
            let begun = self.stretches.partition_point(|&(start, _)| start <= byte);
            self.stretches[..begun].last().map_or(at, |(start, origin)| origin + at - start)
        };
        let last = range.end.saturating_sub(1).max(range.start);
        place(range.start, range.start)..place(range.end, last)
    }

    fn place_table<'t>(&self, table: DeTable<'t>) -> DeTable<'t> {
        let entries = table.into_iter().map(|(key, value)| {
            (Spanned::new(self.place(key.span()), key.into_inner()), self.place_value(value))
        });
        entries.collect()
    }

    fn place_value<'t>(&self, value: Spanned<DeValue<'t>>) -> Spanned<DeValue<'t>> {
        let span = self.place(value.span());
        let value = match value.into_inner() {
            DeValue::Table(table) => DeValue::Table(self.place_table(table)),
            DeValue::Array(items) => {
                DeValue::Array(items.into_iter().map(|item| self.place_value(item)).collect())
            }
            other => other,
        };
        Spanned::new(span, value)
    }
}

fn complaint(text: &str, code: Code, message: &str, span: Span) -> Draft {
    let (before, rest) = text.split_at(span.start());
    if rest.starts_with('ω') {
        return Draft::error(Code::Syntax, "TOML does not allow the key ω without quotes")
            .at((span.start()..span.start() + 'ω'.len_utf8()).into())
            .help("write `\"ω\" = …` or `omega = …`");
    }
    let draft = Draft::error(code, format!("this is not valid TOML: {}", message.trim())).at(span);
    let stem = before.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    match stem.ends_with('\\') {
        true => {
            draft.help(escapes::advice(latex_math::command_name(&text[stem.len()..]), Syntax::Toml))
        }
        false => draft,
    }
}

/// Whether `span` is a well-formed key in the place of one. It can be wrong only by being used twice.
fn is_key(text: &str, span: Range<usize>) -> bool {
    let Some(key) = text.get(span.clone()) else { return false };
    let (before, after) = (&text[..span.start], &text[span.end..]);
    let line = &before[before.rfind('\n').map_or(0, |at| at + 1)..];
    let ends = if line.trim_start().starts_with('[') { [']', '.'] } else { ['=', '.'] };
    let is_in_value = line.rsplit(['{', ',']).next().is_some_and(|entry| entry.contains('='));
    !is_in_value
        && after.trim_start_matches([' ', '\t']).starts_with(ends)
        && DeTable::parse(&format!("{key} = 0")).is_ok()
}

/// Whether brackets or dotted keys are nested past the limit at `span`. An error without a place
/// may be anywhere.
fn is_too_deep(text: &str, span: Range<usize>) -> bool {
    let end = if span.end == 0 { text.len() } else { text.floor_char_boundary(span.end) };
    let (mut brackets, mut dots, mut most_dots) = (0usize, 0, 0);
    for (_, token) in scan::tokens(&text[..end], true) {
        match token {
            Token::Other('[' | '{') => brackets += 1,
            Token::Other(']' | '}') => brackets = brackets.saturating_sub(1),
            Token::Other('.') => dots += 1,
            Token::Other('\n' | ',' | '=') => dots = 0,
            _ => {}
        }
        most_dots = most_dots.max(dots);
    }
    brackets.max(most_dots) > limits::NESTING
}
