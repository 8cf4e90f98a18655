//! The names and colours of the steps that an algorithm can take.

use std::cmp::Reverse;

use itertools::Itertools;

use super::canvas::colour::Colour;
use super::canvas::text::abridged;

use crate::Algorithm;
use crate::base::notation::{combination, indexed, tuple};
use crate::base::number::Rational;
use crate::model::branch::Branch;
use crate::model::map::Spelling;

/// The colour of an area where the step `symbol` is taken.
pub(super) fn fill(symbol: usize) -> Colour {
    Colour::category(symbol).tint(0.55)
}

/// Puts the branches in the order of the legend.
pub(super) type SortKey = (usize, Rational, Reverse<Vec<Vec<Rational>>>);

/// By case, and within a case by the size of the quotients. `None` for a branch of no case.
pub(super) fn sort_key(algorithm: &Algorithm, branch: &Branch) -> Option<SortKey> {
    let case = branch.case()?;
    let rows = branch.forward(algorithm.dimension()).rows().to_vec();
    let size = rows.iter().flatten().fold(Rational::ZERO, |sum, entry| sum + entry * entry);
    Some((case, size, Reverse(rows)))
}

/// `x ↦ (x₂, x₃ − 2x₁, x₁)`, in the coordinates of the spec.
pub(super) fn formula(algorithm: &Algorithm, branch: &Branch) -> String {
    let spelling = algorithm.spelling();
    let form = |row: Vec<Rational>| {
        if *spelling == Spelling::default() {
            form(&row)
        } else {
            spelling.linear(&row).replace('*', "").replace('-', "−")
        }
    };
    let mut forms = algorithm.written_forward(branch).into_iter().map(form).collect_vec();
    let grouped = |forms: &[String]| match forms {
        [only] if only.chars().all(char::is_alphabetic) || only.parse::<u64>().is_ok() => {
            only.clone()
        }
        _ => tuple(forms),
    };
    let point = if spelling.names.is_empty() { "x".into() } else { grouped(&spelling.names) };
    let below = forms.pop_if(|_| spelling.chart).filter(|below| below != "1");
    let below = below.map(|below| format!(" / {}", grouped(&[below]))).unwrap_or_default();
    let next = algorithm.name(branch.next()).iter().map(|name| format!(", to {name}")).join("");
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

/// The keys of a legend for the branches that are named by their formulas, as far as their colours differ.
pub(super) fn pieces(algorithm: &Algorithm, pieces: &[Branch]) -> Vec<(Colour, String)> {
    let key =
        |(k, piece)| (fill(k), format!("{}: {}", k + 1, abridged(&formula(algorithm, piece), 80)));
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
