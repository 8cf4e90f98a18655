//! Orders of the letters: relabellings, and the permutations of Rauzy classes.

use super::fault::{Evaluated, fail};
use super::scope::Scope;
use crate::base::limits;
use crate::language::diagnostic::Code;
use crate::language::syntax::tree::Expression;
use crate::model::graph::{Graph, GraphError, Letter};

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
    labelled: bool,
    dimension: Option<usize>,
) -> Evaluated<Graph> {
    let generate = if labelled { Graph::labelled_rauzy_class } else { Graph::rauzy_class };
    generate(&permutation(scope, written, dimension)?).or_else(|error| {
        let code = if matches!(error, GraphError::Reducible(_)) {
            Code::Reducible
        } else {
            Code::TooLarge
        };
        fail(code, written.span, error.to_string())
    })
}
