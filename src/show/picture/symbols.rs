//! The names and colours of the steps that an algorithm can take.

use std::cmp::Reverse;

use itertools::Itertools;

use super::canvas::colour::Colour;
use super::canvas::text::abridged;
use crate::base::matrix::Matrix;
use crate::base::notation::{combination, indexed, tuple};
use crate::base::number::Rational;
use crate::model::map::Piece;

/// The colour of an area where the step `symbol` is taken.
pub(super) fn fill(symbol: usize) -> Colour {
    Colour::category(symbol).tint(0.55)
}

/// Where a piece comes among the symbols.
pub(super) type Rank = (usize, Rational, Reverse<Vec<Vec<Rational>>>);

/// By case, and within a case by the size of the quotients.
pub(super) fn rank(Piece { number, forward, .. }: &Piece) -> Rank {
    let size =
        forward.rows().iter().flatten().fold(Rational::ZERO, |sum, entry| sum + entry * entry);
    (*number, size, Reverse(forward.rows().to_vec()))
}

/// `x ↦ (x₂, x₃ − 2x₁, x₁)`.
pub(super) fn formula(forward: &Matrix) -> String {
    format!("x ↦ {}", tuple(forward.rows().iter().map(|row| form(row))))
}

fn form(row: &[Rational]) -> String {
    let terms = row.iter().enumerate().map(|(k, factor)| (factor.clone(), indexed("x", k)));
    let multiple = |factor: &Rational, name: &str| match (factor.numerator(), factor.denominator())
    {
        (above, below) if below.is_one() => format!("{above}{name}"),
        (above, below) if above.is_one() => format!("{name}/{below}"),
        (above, below) => format!("{above}{name}/{below}"),
    };
    combination(terms.sorted_by_key(|(factor, _)| *factor < Rational::ZERO), multiple)
        .replace('-', "−")
}

/// The keys of a legend for the pieces of a map, as far as their colours differ.
pub(super) fn pieces<'a>(forwards: impl Iterator<Item = &'a Matrix>) -> Vec<(Colour, String)> {
    let key = |(k, forward)| (fill(k), format!("{}: {}", k + 1, abridged(&formula(forward), 80)));
    forwards.take(Colour::CATEGORIES.len()).enumerate().map(key).collect()
}

/// The keys of a legend for the letters that win.
pub(super) fn winners(letters: impl Iterator<Item = usize>, verb: &str) -> Vec<(Colour, String)> {
    letters
        .sorted()
        .dedup()
        .map(|letter| (fill(letter), format!("{} {verb}", letter + 1)))
        .collect()
}
