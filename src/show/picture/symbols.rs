//! The names and colours of the steps that an algorithm can take.

use std::cmp::Reverse;

use itertools::Itertools;

use super::canvas::colour::Colour;
use super::canvas::text::abridged;

use crate::base::notation::{combination, indexed, tuple};
use crate::base::number::Rational;
use crate::model::graph::NodeId;
use crate::model::map::{Map, Piece, Spelling, State};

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

/// `x ↦ (x₂, x₃ − 2x₁, x₁)`, in the coordinates of the spec.
pub(super) fn formula(map: &Map, piece: &Piece) -> String {
    let owns =
        |state: &State| state.cases.get(piece.case).is_some_and(|case| case.number == piece.number);
    let state = map.states.iter().position(owns).unwrap_or(0) as NodeId;
    let columns = piece.forward.transpose();
    let columns = columns.rows().iter().map(|column| map.outward(piece.next, column)).collect_vec();
    let spelling = &map.spelling;
    let form = |k: usize| {
        let row = columns.iter().map(|column| column[k].clone()).collect_vec();
        let row = map.frame(state).map(|frame| frame.written_row(&row)).unwrap_or(row);
        if *spelling == Spelling::default() {
            form(&row)
        } else {
            spelling.linear(&row).replace('*', "").replace('-', "−")
        }
    };
    let mut forms = (0..columns[0].len()).map(form).collect_vec();
    let grouped = |forms: &[String]| match forms {
        [only] if only.chars().all(char::is_alphabetic) || only.parse::<u64>().is_ok() => {
            only.clone()
        }
        _ => tuple(forms),
    };
    let point = if spelling.names.is_empty() { "x".into() } else { grouped(&spelling.names) };
    let below = forms.pop_if(|_| spelling.chart).filter(|below| below != "1");
    let below = below.map(|below| format!(" / {}", grouped(&[below]))).unwrap_or_default();
    let next = map.state(piece.next).name.iter().map(|name| format!(", to {name}")).join("");
    format!("{point} ↦ {}{below}{next}", grouped(&forms))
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
pub(super) fn pieces(map: &Map, pieces: &[Piece]) -> Vec<(Colour, String)> {
    let key = |(k, piece)| (fill(k), format!("{}: {}", k + 1, abridged(&formula(map, piece), 80)));
    pieces.iter().take(Colour::CATEGORIES.len()).enumerate().map(key).collect()
}

/// The keys of a legend for the letters that win.
pub(super) fn winners(letters: impl Iterator<Item = usize>, verb: &str) -> Vec<(Colour, String)> {
    letters
        .sorted()
        .dedup()
        .map(|letter| (fill(letter), format!("{} {verb}", letter + 1)))
        .collect()
}
