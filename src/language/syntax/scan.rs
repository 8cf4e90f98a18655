//! Tells strings and comments from the rest, before any grammar runs.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    /// From `#` up to the line end.
    Comment,
    /// With its quotes. One that is not closed stops at the line end.
    String,
    Other(char),
}

/// The tokens of `text`. TOML has more kinds of string than the DSL.
pub(crate) fn tokens(text: &str, toml: bool) -> impl Iterator<Item = (Range<usize>, Token)> + '_ {
    let mut at = 0;
    std::iter::from_fn(move || {
        let rest = &text[at..];
        let (length, token) = match rest.chars().next()? {
            '#' => (rest.find('\n').unwrap_or(rest.len()), Token::Comment),
            '"' if toml && rest.starts_with("\"\"\"") => (string(rest, "\"\"\""), Token::String),
            '\'' if toml && rest.starts_with("'''") => (string(rest, "'''"), Token::String),
            '\'' if toml => (string(rest, "'"), Token::String),
            '"' => (string(rest, "\""), Token::String),
            '“' => (string(rest, "”"), Token::String),
            c => (c.len_utf8(), Token::Other(c)),
        };
        at += length;
        Some((at - length..at, token))
    })
}

/// The length of the string at the start of `text`, whose opening is as long as `close`.
fn string(text: &str, close: &str) -> usize {
    let multiline = close.chars().count() == 3;
    let mut chars = text.char_indices().skip(close.chars().count()).peekable();
    while let Some((at, c)) = chars.next() {
        if text[at..].starts_with(close) {
            // Up to two quotes just before the closing three belong to the string.
            let extra =
                text[at + close.len()..].chars().take(2).take_while(|&next| multiline && next == c);
            return at + close.len() + extra.count();
        }
        if c == '\n' && !multiline {
            return at;
        }
        if c == '\\' && close.starts_with('"') {
            chars.next_if(|&(_, next)| next != '\n');
        }
    }
    text.len()
}

pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
}
