//! Orders of the letters: relabellings, and the permutations of Rauzy classes.

use itertools::Itertools;

use super::fault::{Evaluated, fail};
use super::header::Header;
use super::scope::Scope;
use crate::Algorithm;
use crate::base::limits;
use crate::base::notation::counted;
use crate::language::diagnostic::{Code, Draft};
use crate::language::syntax::tree::{Expression, ExpressionKind};
use crate::model::graph::{Graph, GraphError, Letter, LetterSet};
use crate::model::map::Exchange;

/// A list that holds each letter once. Without a `dimension`, its length is the dimension.
pub(super) fn permutation<'a>(
    scope: &mut Scope<'a>,
    expression: &'a Expression,
    dimension: Option<usize>,
) -> Evaluated<Vec<Letter>> {
    let mut list = scope.integers(expression)?;
    if let [digits @ 10..=i64::MAX] = list[..] {
        // As the paper writes it: (4321).
        list = digits.to_string().bytes().map(|digit| i64::from(digit - b'0')).collect();
    }
    let d = dimension.unwrap_or(list.len());
    if !(2..=limits::DIMENSION).contains(&d) {
        let message =
            format!("a permutation has between 2 and {} letters, not {d}", limits::DIMENSION);
        return fail(Code::BadDimension, expression.span, message);
    }
    let letters = 1..=d as i64;
    let flaw = if list.len() != d {
        format!("its length is {}", list.len())
    } else if let Some(stray) = list.iter().find(|letter| !letters.contains(letter)) {
        format!("it holds {stray}")
    } else if let Some(missing) = letters.clone().find(|letter| !list.contains(letter)) {
        format!("{missing} is missing")
    } else {
        return Ok(list.into_iter().map(|letter| (letter - 1) as Letter).collect());
    };
    fail(
        Code::NotPermutation,
        expression.span,
        format!("this is not an order of the letters 1 to {d}: {flaw}"),
    )
}

pub(super) fn rauzy_class<'a>(
    scope: &mut Scope<'a>,
    written: &'a Expression,
    header: &Header<'a>,
    dimension: Option<usize>,
) -> Evaluated<Algorithm> {
    let span = written.span;
    let order = match &written.kind {
        ExpressionKind::Rows(text) => {
            let (exchange, names) =
                rows(text).or_else(|flaw| fail(Code::NotPermutation, span, flaw))?;
            if let Some(d) = dimension.filter(|&d| d != names.len()) {
                return fail(
                    Code::BadDimension,
                    span,
                    format!("the rows have {} letters, but the dimension is {d}", names.len()),
                );
            } else if exchange.is_reducible(header.left) {
                return fail(
                    Code::Reducible,
                    span,
                    "the permutation is reducible: its rows begin or end with the same letters",
                );
            } else if !exchange.flipped.is_empty() || !exchange.doubled(0).is_empty() {
                return exchange.class(&names, header.left, header.reduced, &|| scope.budget.is_cancelled()).map(Algorithm::Map).ok_or_else(|| {
                    let draft = Draft::error(Code::TooLarge, format!("this class has more than {} states", limits::STATES)).at(span);
                    if header.reduced { draft } else { draft.help("add `reduced`: each step then renames the letters, and the states are far fewer") }.into()
                });
            }
            let [_, bottom] = exchange.rows;
            bottom
        }
        _ => permutation(scope, written, dimension)?,
    };
    let generate = if header.left { Graph::left_rauzy_class } else { Graph::right_rauzy_class };
    let class = generate(&order, header.labelled, &|| scope.budget.is_cancelled());
    class.map(Algorithm::Graph).or_else(|error| {
        let code = if matches!(error, GraphError::Reducible(_)) {
            Code::Reducible
        } else {
            Code::TooLarge
        };
        fail(code, span, error.to_string())
    })
}

/// The exchange of `a b c / c b a`, and its letters in the order of their first appearance.
fn rows(text: &str) -> Result<(Exchange, Vec<&str>), String> {
    let Some((top, bottom)) =
        text.split(['/', '\n']).filter(|row| !row.trim().is_empty()).collect_tuple()
    else {
        return Err("expected two rows, as in \"a b c / c b a\"".into());
    };
    let rows = [top, bottom].map(|row| {
        let words = row.split([' ', '\t', '\r', ',']).filter(|word| !word.is_empty());
        words
            .map(|word| word.strip_prefix(['-', '−']).map_or((word, false), |name| (name, true)))
            .collect_vec()
    });
    let names = rows.iter().flatten().map(|&(name, _)| name).unique().collect_vec();
    if !(2..=limits::DIMENSION).contains(&names.len()) {
        return Err(format!(
            "the rows have between 2 and {} letters, with spaces between them, not {}",
            limits::DIMENSION,
            names.len()
        ));
    }
    let mut flipped = LetterSet::default();
    for (letter, name) in (0..).zip(&names) {
        let signs =
            rows.iter().flatten().filter(|word| word.0 == *name).map(|word| word.1).collect_vec();
        match signs[..] {
            _ if name.is_empty() || name.len() > limits::NAME_LENGTH => {
                return Err("a letter is a short word, with `-` right before it for a flip".into());
            }
            [true, true] => flipped = flipped.with(letter),
            [false, false] => {}
            [_, _] => {
                return Err(format!(
                    "`{name}` is flipped in one place only: write `-{name}` in both"
                ));
            }
            _ => {
                return Err(format!(
                    "each letter stands twice, but `{name}` stands {}",
                    counted(signs.len(), "time")
                ));
            }
        }
    }
    let letter = |(name, _): (&str, bool)| {
        names.iter().take_while(|&&known| known != name).count() as Letter
    };
    let exchange =
        Exchange { rows: rows.map(|row| row.into_iter().map(letter).collect()), flipped };
    match [0, 1].map(|row| exchange.doubled(row).is_empty()) {
        [true, false] | [false, true] => {
            Err("only one row has a letter twice, so the rows cannot have equal length".into())
        }
        [false, false] if !flipped.is_empty() => {
            Err("a linear involution cannot have flips as well".into())
        }
        [false, false] if names.len() == 2 => {
            Err("a linear involution has at least 3 letters".into())
        }
        _ => Ok((exchange, names)),
    }
}
