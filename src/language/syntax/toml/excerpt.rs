//! Parses a part of a TOML text, and gives every value its place in the whole.

use std::borrow::Cow;
use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::outline::{self, Form, Run};
use crate::base::source::{Source, Span, Syntax};
use crate::language::diagnostic::{Code, Draft, Log};
use crate::language::latex_math;
use crate::language::syntax::escapes;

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
        match run.form {
            // The key is no longer than the text that came before the run.
            Form::Inline => {
                Self { text: format!("a=[{text}]").into(), stretches: vec![(0, start - 3)] }
            }
            _ => Self { text: text.into(), stretches: vec![(0, start)] },
        }
    }

    /// The tree, unless the text has errors: after one the tree is a guess, and would give errors
    /// that are not there.
    pub(super) fn parse(&self, source: &Source, log: &mut Log) -> Option<DeTable<'_>> {
        log.keep(outline::ensure_room(&self.text, TABLE_BYTES))?;
        let (table, errors) = DeTable::parse_recoverable(&self.text);
        let (text, mut quiet_until) = (source.text(), 0);
        for error in &errors {
            let range = self.place(error.span().unwrap_or_default());
            let start = text.floor_char_boundary(range.start);
            // After one mistake the rest of its line is a guess.
            if start >= quiet_until {
                quiet_until = text[start..].find('\n').map_or(text.len(), |end| start + end) + 1;
                log.push(complaint(text, error.message(), (start..range.end).into()));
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

fn complaint(text: &str, message: &str, span: Span) -> Draft {
    let (before, rest) = text.split_at(span.start());
    if rest.starts_with('ω') {
        return Draft::error(Code::Syntax, "TOML does not allow the key ω without quotes")
            .at((span.start()..span.start() + 'ω'.len_utf8()).into())
            .help("write `\"ω\" = …` or `omega = …`");
    }
    let code = match message {
        _ if message.starts_with("duplicate key") => Code::Duplicate,
        _ if message.contains("recurs") => Code::TooLarge,
        _ => Code::Syntax,
    };
    let draft = Draft::error(code, format!("this is not valid TOML: {}", message.trim())).at(span);
    let stem = before.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    match stem.ends_with('\\') {
        true => {
            draft.help(escapes::advice(latex_math::command_name(&text[stem.len()..]), Syntax::Toml))
        }
        false => draft,
    }
}
