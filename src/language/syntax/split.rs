//! Cuts a DSL file into statements, so that each is parsed, and can fail, by itself.

use std::ops::Range;

use super::grammar::{KEYWORDS, SOFT_KEYWORDS};
use super::scan::{self, Token};
use crate::base::source::Span;
use crate::language::latex_math;

pub(super) enum Chunk {
    Statement(Range<usize>),
    Open(usize),
    Close(usize),
}

/// The chunks of `text`, and its comments.
pub(super) fn split(text: &str) -> (Vec<Chunk>, Vec<Span>) {
    let (mut chunks, mut comments) = (Vec::new(), Vec::new());
    let mut current: Option<Range<usize>> = None;
    let (mut depth, mut line_ended, mut has_step) = (0usize, false, false);
    // Whether the statement has a LaTeX command, and how many of LaTeX's braces are open in it.
    let (mut has_command, mut groups) = (false, 0usize);
    let mut has_membership = false;
    for (range, token) in scan::tokens(text, false) {
        let is_latex = match token {
            Token::Other(';' | '{' | '}') if text[..range.start].ends_with('\\') => true,
            Token::Other('{') => {
                let is_lowered_or_raised = text[..range.start].ends_with(['_', '^']);
                let opens = current.is_some()
                    && (has_command || is_lowered_or_raised)
                    && !starts_block(&text[range.end..]);
                groups += usize::from(opens);
                opens
            }
            Token::Other('}') if groups > 0 && current.is_some() => {
                groups -= 1;
                true
            }
            _ => false,
        };
        match token {
            Token::Comment => comments.push(range.into()),
            Token::Other('\n') => line_ended = true,
            Token::Other(c) if scan::is_blank(c) => {}
            Token::Other(c @ (';' | '{' | '}')) if !is_latex => {
                chunks.extend(current.take().map(Chunk::Statement));
                chunks.extend((c == '{').then_some(Chunk::Open(range.start)));
                chunks.extend((c == '}').then_some(Chunk::Close(range.start)));
            }
            _ => {
                let next = &text[range.start..];
                if std::mem::take(&mut line_ended) {
                    let ended = current
                        .take_if(|so_far| !continues(&text[so_far.clone()], next, depth, has_step));
                    chunks.extend(ended.map(Chunk::Statement));
                }
                if current.is_none() {
                    (depth, has_step, has_command, groups) = (0, false, false, 0);
                    has_membership = false;
                }
                has_step |= next.starts_with(['s', 'm']) && is_step(next);
                has_membership |= next.starts_with(['∈', '∊', '∉'])
                    || next.starts_with('i') && first_word(next) == "in";
                match token {
                    Token::Other('\\') => has_command = true,
                    Token::Other('[') if has_membership && closes_interval(text, range.start) => {
                        depth = depth.saturating_sub(1)
                    }
                    Token::Other('(' | '[' | '⌊' | '⌈') => depth += 1,
                    Token::Other(')' | ']' | '⌋' | '⌉') => depth = depth.saturating_sub(1),
                    _ => {}
                }
                current.get_or_insert(range.clone()).end = range.end;
            }
        }
    }
    chunks.extend(current.map(Chunk::Statement));
    (chunks, comments)
}

/// Whether the `[` at byte `at` is the right end of an interval, as in `[0, 1[`.
fn closes_interval(text: &str, at: usize) -> bool {
    let before = text[..at].trim_end();
    let after = text[at + 1..].trim_start_matches(|c| c != '\n' && scan::is_blank(c));
    !before.ends_with(['[', ','])
        && !before.ends_with("matrix")
        && (after.starts_with(['\n', '\r', '#', ',', '^', '²', '³', '×', '*', '∧', '∨', '$'])
            || ["step", "and", "or"].contains(&first_word(after)))
}

/// Whether what follows a `{` is the block of a `for`, and not an argument in LaTeX.
fn starts_block(rest: &str) -> bool {
    let rest = rest.trim_start_matches(|c| c != '\n' && scan::is_blank(c));
    rest.is_empty()
        || rest.starts_with(['\n', '#', ';', '}'])
        || KEYWORDS.contains(&first_word(rest))
        || SOFT_KEYWORDS.contains(&first_word(rest))
}

/// At most the length of a keyword and one letter more.
fn first_word(text: &str) -> &str {
    let text = &text[..text.floor_char_boundary(12)];
    &text[..text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len())]
}

/// Whether `text` starts with `step`, or with `matrix` and its rows.
fn is_step(text: &str) -> bool {
    let rows = text.strip_prefix("matrix").and_then(|rest| rest.trim_start().strip_prefix('['));
    first_word(text) == "step" || rows.is_some_and(|rest| rest.trim_start().starts_with('['))
}

/// Whether the line that starts with `next` belongs to the statement `so_far`.
fn continues(so_far: &str, next: &str, depth: usize, has_step: bool) -> bool {
    const JOINS: &[&str] = &["->", "→", ",", "+", "-", "−", "*", "/", "<", ">", "=", "≤", "≥", "∈"];
    match first_word(next) {
        "step" => matches!(first_word(so_far), "when" | "otherwise") && !has_step,
        "matrix" if is_step(next) => {
            matches!(first_word(so_far), "when" | "otherwise") && !has_step
        }
        "for" => depth > 0 && !next.lines().next().is_some_and(|line| line.contains('{')),
        "and" | "or" | "relabel" | "within" | "if" => true,
        word if KEYWORDS.contains(&word) => false,
        _ => {
            let stem = so_far.trim_end_matches(|c: char| c.is_ascii_alphabetic());
            let command = stem.ends_with('\\').then(|| latex_math::spelling(&so_far[stem.len()..]));
            depth > 0
                || next.starts_with('\\')
                || command.flatten().is_some_and(|sign| {
                    !["⌋", "⌉", "⟩", ")", "]", "|", "\\}", " ℓ", " "].contains(&sign)
                })
                || JOINS.iter().any(|join| so_far.ends_with(join) || next.starts_with(join))
                || [" and", " or", "step", " relabel"].iter().any(|word| so_far.ends_with(word))
        }
    }
}
