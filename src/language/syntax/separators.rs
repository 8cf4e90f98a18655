//! Refuses a list of numbers that could be read in two ways, as `0,5; 1,5` and `1,000, 7` can.

use super::fragment::Fragment;
use crate::language::diagnostic::{Code, Draft};

const ADVICE: &str = "write decimals with a point and thousands with no mark, \
    and part all coordinates alike, as in `0.5, 1000`";

/// Whether `text` ends as `0.1(` does, before the period of a repeating decimal.
fn opens_period(text: &str) -> bool {
    let digits = text.strip_suffix('(').unwrap_or_default();
    digits.trim_end_matches(|c: char| c.is_ascii_digit()).ends_with('.')
}

pub(super) fn check(fragment: &Fragment) -> Result<(), Draft> {
    let text = &fragment.text;
    let in_number = |c: char| c.is_ascii_digit() || c == '.';
    let is_digit = |c: char| c.is_ascii_digit();
    // The first comma that could be inside a number, and the first of each sure kind of separator.
    let (mut inner, mut comma, mut semicolon, mut space) = (None, None, None, None);
    let (mut zero, mut period) = (None, None);
    for (at, c) in text.char_indices() {
        let (before, after) = (&text[..at], &text[at + c.len_utf8()..]);
        let number_before = || &before[before.trim_end_matches(in_number).len()..];
        let number_after = || &after[..after.len() - after.trim_start_matches(in_number).len()];
        let is_last = || after.trim_start().chars().next().is_none_or(|c| ")]>⟩".contains(c));
        if c == ',' && before.ends_with(is_digit) {
            let digits = after.trim_start_matches(is_digit).strip_prefix('(');
            let rest = digits.and_then(|it| it.trim_start_matches(is_digit).strip_prefix(')'));
            period =
                period.or(rest.map(|rest| at - number_before().len()..text.len() - rest.len()));
        }
        match c {
            ',' if before.ends_with(is_digit) && after.starts_with(is_digit) => {
                let (left, right) = (number_before(), number_after());
                if !(left.contains('.') && right.contains('.')) {
                    inner.get_or_insert(at - left.len()..at + 1 + right.len());
                }
            }
            ',' if !is_last() => {
                comma.get_or_insert(at);
                space = space.or(after.starts_with(char::is_whitespace).then_some(at));
            }
            ';' if !is_last() => semicolon = semicolon.or(Some(at)),
            '0' if after.starts_with(is_digit) && zero.is_none() && !opens_period(before) => {
                let stem = before.trim_end();
                let is_spaced = stem.len() < before.len() && stem.ends_with(in_number);
                if is_spaced || stem.chars().next_back().is_none_or(|c| ",;([<⟨".contains(c)) {
                    zero = Some(at..at + 1 + number_after().len());
                }
            }
            _ if c.is_whitespace() && before.ends_with(is_digit) => {
                space = space.or(after.trim_start().starts_with(is_digit).then_some(at));
            }
            _ => {}
        }
    }
    let (span, cause) = match (inner, zero, semicolon) {
        _ if let Some(span) = period => {
            (span, "this could be one repeating decimal with a decimal comma, or two coordinates")
        }
        (Some(span), ..) if space.or(semicolon).is_some() => (
            span,
            "this comma could be a decimal comma, a thousands separator or a separator of coordinates",
        ),
        (_, Some(span), _) => (
            span,
            "a leading zero suggests that a decimal comma or a thousands separator has cut a number in two",
        ),
        (.., Some(at)) if comma.is_some() => {
            (at..at + 1, "commas and semicolons are mixed as separators")
        }
        _ => return Ok(()),
    };
    Err(Draft::error(Code::Syntax, cause).at(fragment.span(span)).help(ADVICE))
}
