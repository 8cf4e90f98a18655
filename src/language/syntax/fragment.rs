//! A piece of text that knows where each of its bytes stands in the file.

use std::borrow::Cow;
use std::ops::Range;

use super::{escapes, room};
use crate::base::source::{Span, Syntax};
use crate::language::diagnostic::{Code, Draft};
use crate::language::latex_math;

/// A statement, or the contents of a string with its escapes undone.
#[derive(Clone, Debug)]
pub(super) struct Fragment<'a> {
    pub(super) text: Cow<'a, str>,
    start: usize,
    /// For each byte and for the end, its distance from `start`. Empty if that is its own index.
    shifts: Vec<usize>,
    /// Whether it is a start or a claim, and no part of a spec.
    pub(super) is_formula: bool,
}

impl<'a> Fragment<'a> {
    pub(super) fn new(text: &'a str, start: usize) -> Self {
        Self { text: text.into(), start, shifts: Vec::new(), is_formula: false }
    }

    pub(super) fn span(&self, range: Range<usize>) -> Span {
        let place = |at: usize| {
            self.start + self.shifts.get(at).or(self.shifts.last()).map_or(at, |&shift| shift)
        };
        (place(range.start)..place(range.end)).into()
    }

    pub(super) fn whole(&self) -> Span {
        self.span(0..self.text.len())
    }

    pub(super) fn slice(&self, range: Range<usize>) -> Fragment<'_> {
        match self.shifts.get(range.start..=range.end) {
            Some(shifts) => {
                Fragment { text: self.text[range].into(), shifts: shifts.to_vec(), ..*self }
            }
            None => Fragment::new(&self.text[range.clone()], self.start + range.start),
        }
    }

    /// This fragment with plain signs in the place of LaTeX's.
    pub(super) fn respelt(&self) -> Result<Cow<'_, Self>, Draft> {
        if self.text.len() > room::PIECE {
            room::ensure(32 * self.text.len())?;
        }
        let plain = latex_math::respell(&self.text).map_err(|unread| {
            Draft::error(Code::Syntax, unread.message).at(self.span(unread.span)).help(unread.help)
        })?;
        let Some(plain) = plain else { return Ok(Cow::Borrowed(self)) };
        let shift = |at: usize| self.shifts.get(at).copied().unwrap_or(at);
        let shifts = plain.origins.into_iter().map(shift).collect();
        Ok(Cow::Owned(Self { text: plain.text.into(), shifts, ..*self }))
    }

    /// The contents of a string literal of either syntax that starts at byte `start` of the file.
    pub(super) fn unquote(literal: &'a str, start: usize) -> Result<Self, Draft> {
        let quote = literal.chars().next().unwrap_or('"');
        let triple =
            literal.len() >= 6 && (literal.starts_with("\"\"\"") || literal.starts_with("'''"));
        let width = if triple { 3 } else { quote.len_utf8() };
        let skipped = width + usize::from(triple && literal[3..].starts_with('\n'));
        let inner = literal.get(skipped..literal.len().saturating_sub(width)).unwrap_or_default();
        let plain = Self::new(inner, start + skipped);
        if quote == '"' && inner.contains('\\') { plain.unescape() } else { Ok(plain) }
    }

    pub(super) fn unescape(&self) -> Result<Self, Draft> {
        let (mut text, mut shifts) = (String::new(), Vec::new());
        let mut at = 0;
        while let Some(c) = self.text[at..].chars().next() {
            let (value, length) = if c == '\\' {
                escape(&self.text[at + 1..]).ok_or_else(|| {
                    Draft::error(Code::Syntax, "this escape means nothing")
                        .at(self.span(at..at + 2))
                        .help(escapes::advice(
                            latex_math::command_name(&self.text[at + 1..]),
                            Syntax::Dsl,
                        ))
                })?
            } else {
                (Some(c), c.len_utf8())
            };
            text.extend(value);
            shifts.resize(text.len(), at);
            at += length;
        }
        shifts.push(at);
        Ok(Self { text: text.into(), shifts, ..*self })
    }
}

/// What the text after a backslash stands for, and the length of the escape.
fn escape(rest: &str) -> Option<(Option<char>, usize)> {
    let code_point = |digits: usize| {
        let value = u32::from_str_radix(rest.get(1..=digits)?, 16).ok()?;
        Some((Some(char::from_u32(value)?), digits + 2))
    };
    let value = match rest.chars().next()? {
        'x' => return code_point(2),
        'u' => return code_point(4),
        'U' => return code_point(8),
        'b' => '\u{8}',
        'e' => '\u{1b}',
        'f' => '\u{c}',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        c @ ('"' | '\\') => c,
        _ => {
            // At the end of a line it joins the next one.
            let blank = &rest[..rest.len() - rest.trim_start().len()];
            return blank.contains('\n').then_some((None, 1 + blank.len()));
        }
    };
    Some((Some(value), 2))
}
