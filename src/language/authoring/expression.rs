//! Expressions in their plain spelling.

use itertools::Itertools;

use crate::base::escape;
use crate::language::syntax::escapes::CONTROLS;
use crate::language::syntax::tree::{
    Binder, Expression, ExpressionKind as Kind, Interval, Operator, Part, Precedence, Template,
};

/// Where a list of items may stand.
pub(super) fn items(expression: &Expression) -> String {
    spell(expression, false)
}

/// Where one expression must stand.
pub(super) fn single(expression: &Expression) -> String {
    match expression.kind {
        Kind::Items(_) | Kind::Comprehension(..) => format!("({})", items(expression)),
        _ => items(expression),
    }
}

pub(super) fn binder(binder: &Binder) -> String {
    let guard = binder.guard.iter().map(|guard| format!(" if {}", single(guard))).join("");
    let names =
        std::iter::once(&binder.name).chain(&binder.others).map(|name| &name.text).join(", ");
    let names = if binder.others.is_empty() { names } else { format!("({names})") };
    format!("{names} in {}{guard}", single(&binder.values))
}

/// The items of a tuple, or the expression itself.
pub(super) fn entries(expression: &Expression) -> &[Expression] {
    match &expression.kind {
        Kind::Tuple(entries) | Kind::Items(entries) => entries,
        _ => std::slice::from_ref(expression),
    }
}

/// A string literal. `"\nu"` stays so, that its author can still see the slip and be warned of it.
pub(super) fn quoted(text: &str) -> String {
    let mut literal = String::from('"');
    let mut rest = text;
    while !rest.is_empty() {
        let slip = rest.char_indices().find_map(|(at, c)| {
            let (letter, ..) = CONTROLS.iter().find(|(_, control, _)| *control == c)?;
            rest[at + 1..].starts_with(|c: char| c.is_ascii_alphabetic()).then_some((at, letter))
        });
        let end = slip.map_or(rest.len(), |(at, _)| at);
        let piece = escape::quoted(&rest[..end]);
        literal.push_str(&piece[1..piece.len() - 1]);
        literal.extend(slip.iter().flat_map(|&(_, &letter)| ['\\', letter]));
        rest = rest.get(end + 1..).unwrap_or_default();
    }
    literal + "\""
}

/// What stands between the quotes of an ω.
pub(super) fn template(template: &Template) -> String {
    let part = |part: &Part| match part {
        Part::Text(text) => escape::braces(text),
        Part::Value(value) => format!("{{{}}}", items(value)),
    };
    template.parts.iter().map(part).join("")
}

/// Indices and the ends of ranges are `tight`, as in `x[1..d-1]`.
fn spell(expression: &Expression, tight: bool) -> String {
    let list = |items: &[Expression]| items.iter().map(|item| spell(item, tight)).join(", ");
    match &expression.kind {
        Kind::Integer(value) => value.to_string(),
        Kind::Decimal(decimal) => decimal.1.clone(),
        Kind::Name(name) => name.clone(),
        Kind::Tuple(items) => format!("({})", list(items)),
        Kind::Items(items) => list(items),
        Kind::Matrix(rows) => {
            format!("[{}]", rows.iter().map(|row| format!("[{}]", list(entries(row)))).join(", "))
        }
        Kind::Rows(rows) => quoted(rows),
        Kind::Call(name, arguments) => format!("{}({})", name.text, list(arguments)),
        Kind::Index(list, index) => format!("{}[{}]", spell(list, tight), spell(index, true)),
        Kind::Subscript(list, index) => match list.enclosed_name() {
            Some(name) if let Kind::Integer(k) = index.kind => format!("{name}_{k}"),
            Some(_) => format!("{}_{{{}}}", spell(list, tight), spell(index, true)),
            None => format!("{}[{}]", spell(list, tight), spell(index, true)),
        },
        Kind::Braces(inner) => format!("\\{{{}\\}}", spell(inner, tight)),
        Kind::Group(inner) => format!("({})", spell(inner, tight)),
        Kind::Membership(membership) => {
            let interval = |Interval { ends, closed }: &Interval| {
                let (open, close) =
                    (if closed[0] { '[' } else { '(' }, if closed[1] { ']' } else { ')' });
                format!("{open}{}{close}", list(ends))
            };
            let product = membership.intervals.iter().map(interval).join(" * ");
            let power = membership.power.iter().map(|power| format!("^{}", spell(power, true)));
            format!("{} in {product}{}", spell(&membership.element, tight), power.format(""))
        }
        Kind::Negate(operand) => format!("-{}", spell(operand, tight)),
        Kind::Not(operand) => format!("not {}", spell(operand, tight)),
        Kind::Chain(first, rest) => {
            let has_word = rest.iter().any(|(operator, _)| *operator == Operator::Modulo);
            let tight = tight || rest[0].0.precedence() == Precedence::Range;
            let is_spaced = has_word
                || !tight
                || holds_word(first)
                || rest.iter().any(|(_, next)| holds_word(next));
            let rest = rest
                .iter()
                .map(|(operator, next)| symbol(*operator, is_spaced) + &spell(next, tight));
            spell(first, tight) + &rest.collect::<String>()
        }
        Kind::Comprehension(body, binders) => {
            format!("{} for {}", spell(body, tight), binders.iter().map(binder).join(" for "))
        }
        Kind::Broken => String::new(),
    }
}

/// `k mod d+1` would read as `k mod (d + 1)`.
fn holds_word(expression: &Expression) -> bool {
    matches!(&expression.kind, Kind::Chain(_, rest) if rest.iter().any(|(operator, _)| *operator == Operator::Modulo))
}

fn symbol(operator: Operator, is_spaced: bool) -> String {
    let arithmetic = |symbol| if is_spaced { format!(" {symbol} ") } else { format!("{symbol}") };
    match operator {
        Operator::Or => " or ".into(),
        Operator::And => " and ".into(),
        Operator::Less => " < ".into(),
        Operator::AtMost => " <= ".into(),
        Operator::Equal => " == ".into(),
        Operator::Unequal => " != ".into(),
        Operator::AtLeast => " >= ".into(),
        Operator::Greater => " > ".into(),
        Operator::To => "..".into(),
        Operator::Plus => arithmetic('+'),
        Operator::Minus => arithmetic('-'),
        Operator::Times => arithmetic('*'),
        Operator::Over => arithmetic('/'),
        Operator::Modulo => " mod ".into(),
        Operator::Power => "^".into(),
    }
}
