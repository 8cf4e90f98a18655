//! Repeating decimals. Each spelling is rewritten as `0.1(6)`, which is the one in the grammar.

use crate::base::number::{Rational, parse_decimal};

const OVERLINES: [char; 2] = ['\u{305}', '\u{304}'];
const DOT: char = '\u{307}';

/// What follows a decimal point, if it is more than digits.
pub(super) enum Tail {
    /// As in `1(6)`, with the length of the text that it stands for.
    Repeating(String, usize),
    /// Digits that end in dots, or marks that show no period, with their length.
    Unclear(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    None,
    /// Over each digit of the period.
    Line,
    /// Over the first digit of the period and the last.
    Dot,
}

/// Whether `text` may hold a repeating decimal that is spelt without LaTeX.
pub(super) fn may_have_tail(text: &str) -> bool {
    let has_bracket = |(at, _): (usize, _)| {
        text[at + 1..].trim_start_matches(|c: char| c.is_ascii_digit()).starts_with('[')
    };
    !text.is_ascii() && text.contains([OVERLINES[0], OVERLINES[1], DOT, '…'])
        || text.contains("...")
        || text.match_indices('.').any(has_bracket)
}

/// Reads the text after a decimal point.
pub(super) fn tail(text: &str) -> Option<Tail> {
    let (mut marked, mut rest) = (Vec::new(), text);
    while let Some((digits, mark, after)) = marked_digits(rest) {
        marked.extend(digits.chars().map(|digit| (digit, mark)));
        rest = after;
    }
    let length = text.len() - rest.len();
    let dots = ["...", "…", "\\dots", "\\ldots", "\\cdots"];
    if let Some(dots) = dots.iter().find(|dots| length > 0 && rest.starts_with(**dots)) {
        return Some(Tail::Unclear(length + dots.len()));
    }
    let (fixed, period) = marked.split_at(marked.iter().position(|digit| digit.1 != Mark::None)?);
    let all = |digits: &[(char, Mark)], mark| digits.iter().all(|digit| digit.1 == mark);
    let is_period = match period {
        [(_, Mark::Dot), inner @ .., (_, Mark::Dot)] if all(inner, Mark::None) => true,
        _ => all(period, period[0].1),
    };
    let [fixed, period]: [String; 2] =
        [fixed, period].map(|digits| digits.iter().map(|digit| digit.0).collect());
    Some(match is_period {
        true => Tail::Repeating(format!("{fixed}({period})"), length),
        false => Tail::Unclear(length),
    })
}

/// The first digit of `text`, or the digits under one mark; that mark; and the rest.
fn marked_digits(text: &str) -> Option<(&str, Mark, &str)> {
    fn digit(text: &str) -> Option<(&str, &str)> {
        text.starts_with(|c: char| c.is_ascii_digit()).then(|| text.split_at(1))
    }
    fn enclosed(text: &str, open: char, close: char) -> Option<(&str, &str)> {
        let inner = text.strip_prefix(open)?;
        let (digits, rest) = inner.split_at(inner.find(|c: char| !c.is_ascii_digit())?);
        Some((digits, rest.strip_prefix(close)?)).filter(|_| !digits.is_empty())
    }
    if let Some((digit, rest)) = digit(text) {
        return Some(match (rest.strip_prefix(OVERLINES), rest.strip_prefix(DOT)) {
            (Some(rest), _) => (digit, Mark::Line, rest),
            (_, Some(rest)) => (digit, Mark::Dot, rest),
            _ => (digit, Mark::None, rest),
        });
    } else if let Some((digits, rest)) = enclosed(text, '[', ']') {
        return Some((digits, Mark::Line, rest));
    }
    let commands = [("\\overline", Mark::Line), ("\\bar", Mark::Line), ("\\dot", Mark::Dot)];
    commands.into_iter().find_map(|(command, mark)| {
        let argument = text.strip_prefix(command)?.trim_start();
        let (digits, rest) = enclosed(argument, '{', '}').or_else(|| digit(argument))?;
        Some((digits, mark, rest))
    })
}

/// The value of a decimal such as `2.5`, `0.1(6)` or `1.(3)e2`.
pub(super) fn value(text: &str) -> Option<Rational> {
    let Some((fixed, rest)) = text.split_once('(') else { return parse_decimal(text) };
    let (period, exponent) = rest.split_once(')')?;
    // The period adds a geometric series, whose first term is what one copy of it adds.
    let start = parse_decimal(&format!("0{fixed}{exponent}"))?;
    let first = parse_decimal(&format!("0{fixed}{period}{exponent}"))? - &start;
    let ratio = parse_decimal(&format!("1e-{}", period.len()))?;
    Some(start + first / (Rational::ONE - ratio))
}
