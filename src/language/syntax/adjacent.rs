//! Products without a sign, as in `2x₁` and `x⌊1/x⌋`. Those with a second reading are refused.

use pest::iterators::Pairs;

use super::expression::Parsed;
use super::fragment::Fragment;
use super::grammar::Rule;
use super::tree::{Expression, ExpressionKind as Kind, Operator};
use crate::base::spelling;
use crate::language::diagnostic::{Code, Draft};

/// Whether `right` may follow `left` as a factor. A start or a claim is a formula.
pub(super) fn check_product(left: &Expression, right: &Expression, is_formula: bool) -> Parsed<()> {
    let refuse = |message: &str| Draft::error(Code::Syntax, message).at(right.span);
    // Specs have always read `1/2x[1]` as half of x[1].
    let is_coordinate = match &right.kind {
        Kind::Index(..) | Kind::Subscript(..) => true,
        Kind::Name(name) => {
            name.len() > 1 && name.starts_with('x') || name.ends_with(|c| matches!(c, '₀'..='₉'))
        }
        _ => false,
    };
    let divides =
        matches!(&left.kind, Kind::Chain(_, rest) if rest[rest.len() - 1].0 == Operator::Over);
    if divides && (is_formula || !is_coordinate) {
        let draft = refuse("is this above or below the line?");
        return Err(draft.help("write `a / (b * c)` or `a / b * c`"));
    }
    let last = last_operand(left);
    let enclosed = match &right.kind {
        Kind::Tuple(items) if items.len() == 1 => Some(&items[0].kind),
        Kind::Group(inner) | Kind::Braces(inner) => Some(&inner.kind),
        _ => None,
    };
    if let (Kind::Decimal(decimal), Some(Kind::Integer(_))) = (&last.kind, enclosed)
        && decimal.1.contains('.')
    {
        let draft = refuse("this could be the period of a repeating decimal, or a factor");
        return Err(draft.help("write `0.1(6)` with no space for 1/6, or `0.1 * 6`"));
    }
    if is_formula || takes_factor(last) || is_bracketed(right) {
        return Ok(());
    }
    Err(refuse("an operator or a `,` is missing before this"))
}

fn last_operand(expression: &Expression) -> &Expression {
    match &expression.kind {
        Kind::Negate(operand) => last_operand(operand),
        Kind::Chain(_, rest) => last_operand(&rest[rest.len() - 1].1),
        _ => expression,
    }
}

/// Whether a paper would put a factor right after this: `2x`, `(1/2)x`, `⌊a/b⌋x`, `α x`.
fn takes_factor(operand: &Expression) -> bool {
    match &operand.kind {
        Kind::Integer(_) | Kind::Decimal(_) | Kind::Group(_) => true,
        Kind::Tuple(items) => items.len() == 1,
        Kind::Name(name) => spelling::upright(name).starts_with(|c| matches!(c, 'Α'..='ω')),
        _ => is_bracketed(operand),
    }
}

/// Whether it is `⌊t⌋`, `⌈t⌉`, `|t|` or `\{t\}`, in any spelling.
fn is_bracketed(operand: &Expression) -> bool {
    match &operand.kind {
        Kind::Call(name, _) => ["floor", "ceil", "round", "abs", "frac"].contains(&&*name.text),
        kind => matches!(kind, Kind::Braces(_)),
    }
}

/// Refuses bars that can be paired in two ways, and a dot that could be a decimal point.
pub(super) fn check_marks(fragment: &Fragment<'_>, parts: Pairs<'_, Rule>) -> Parsed<()> {
    // In `|2|x| - 1|` and in `|2|-x| - 1|` the second bar could open as well as close.
    let (mut has_bars, mut could_open, mut previous) = (false, false, Rule::EOI);
    for part in parts {
        let (rule, span) = (part.as_rule(), part.as_span());
        let (before, after) = (&fragment.text[..span.start()], &fragment.text[span.end()..]);
        let refuse = |message, help| {
            Err(Draft::error(Code::Syntax, message).at(fragment.place(&part)).help(help))
        };
        match rule {
            Rule::beside => could_open |= previous == Rule::bars,
            Rule::bars => {
                let inner = part.as_str().trim_start_matches(['|', '∣']).trim_start();
                let is_signed = has_bars && inner.starts_with(['+', '-', '−', '–']);
                if previous == Rule::before_bar && (could_open || is_signed) {
                    return refuse(
                        "these bars could follow the earlier ones, or be nested with them",
                        "write `abs(a) * b * abs(c)` or `abs(a * abs(b) * c)`",
                    );
                }
                has_bars = true;
            }
            Rule::times if part.as_str() == "·" && previous == Rule::number => {
                let is_digit = |c: char| c.is_ascii_digit();
                let whole = &before[before.trim_end_matches(|c| is_digit(c) || c == '.').len()..];
                let has_zero = whole == "0" || !whole.is_empty() && after.starts_with('0');
                if has_zero && after.starts_with(is_digit) && !after.starts_with("0.") {
                    return refuse(
                        "this dot could be a decimal point or a product",
                        "write `0.5` or `0 * 5`",
                    );
                }
            }
            _ => {}
        }
        previous = rule;
    }
    Ok(())
}
