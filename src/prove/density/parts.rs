//! From the terms of a density on its Markov cones to the parts that a user reads.

use itertools::Itertools;

use super::closed_form::Part;
use super::coordinates::SpecCoordinates;
use super::fraction::Fraction;
use super::notation::Notation;
use super::options::{Obstacle, optional};
use super::term::Term;
use crate::Algorithm;
use crate::base::budget::Budget;
use crate::base::number::{Rational, primitive};
use crate::model::cone::{Cone, Vector};
use crate::model::graph::NodeId;
use crate::model::map::Spelling;

/// A part for each sum of terms, on its cone at its state. `whole` has the cone of each state.
pub(super) fn on_cones<'a>(
    algorithm: &Algorithm,
    whole: &[Cone],
    sums: impl Iterator<Item = (NodeId, &'a Cone, Vec<Term>)>,
    budget: &mut Budget,
) -> Result<Vec<Part>, Obstacle> {
    let mut parts = Vec::new();
    for (node, cone, terms) in sums {
        let whole = &whole[node as usize];
        let cuts = |row: &&Vector| cone != whole && !whole.satisfies(row);
        parts.push(Part {
            node,
            label: algorithm.label(node),
            shown: shortest(&terms, algorithm.dimension(), budget)?,
            conditions: cone.rows().iter().filter(cuts).cloned().collect(),
            cone: cone.clone(),
            centre: centre(cone),
            spelling: algorithm.spelling().clone(),
            terms,
        });
    }
    normalize(&mut parts);
    Ok(parts)
}

/// Makes one part of all the parts of a state, if they add up to the same formula all over its cone.
pub(super) fn united(
    algorithm: &Algorithm,
    mut parts: Vec<Part>,
    budget: &mut Budget,
) -> Vec<Part> {
    let d = algorithm.dimension();
    let mut union = |own: &[Part]| -> Option<Part> {
        let [first, _, ..] = own else { return None };
        let cone = algorithm.recurrent(first.node).solid(budget).ok()??;
        let cells = cone.cells(own.iter().map(|part| &part.cone), budget).ok()?;
        let terms =
            |holders: &[usize]| holders.iter().flat_map(|&k| own[k].terms.clone()).collect_vec();
        let sums =
            cells.iter().map(|(_, holders)| terms(holders)).sorted_by_key(Vec::len).collect_vec();
        let mut sum = |terms: &[Term], sign: i32| {
            let each = terms.iter().map(|term| term.fraction().times(Rational::from(sign).into()));
            Fraction::sum(&each.collect_vec(), d, budget).ok()
        };
        let signed =
            sums.iter().enumerate().map(|(k, terms)| sum(terms, if k == 0 { -1 } else { 1 }));
        let signed: Vec<_> = signed.collect::<Option<_>>()?;
        for other in &signed[1..] {
            let difference = Fraction::sum(&[signed[0].clone(), other.clone()], d, budget).ok()?;
            difference.is_zero().then_some(())?;
        }
        let (terms, conditions) = (sums.into_iter().next()?, Vec::new());
        let shown = shortest(&terms, d, budget).ok()?;
        Some(Part { terms, cone, conditions, shown, ..first.clone() })
    };
    parts.sort_by_key(|part| part.node);
    let nodes = parts.chunk_by(|a, b| a.node == b.node);
    nodes.flat_map(|own| union(own).map_or_else(|| own.to_vec(), |part| vec![part])).collect()
}

fn centre(cone: &Cone) -> Vec<Rational> {
    let sum = |k| cone.rays().iter().fold(Rational::ZERO, |sum, ray| sum + &ray[k]);
    (0..cone.dimension()).map(sum).collect()
}

/// The parts as the spec would write them.
pub(super) fn written(
    coordinates: &SpecCoordinates,
    parts: Vec<Part>,
    budget: &mut Budget,
) -> Result<Vec<Part>, Obstacle> {
    let write = |mut part: Part| {
        if let Some(coordinates) = coordinates.at(part.node) {
            part = coordinates.outward(part, budget)?;
        }
        part.shown = part.shown.into_iter().map(|own| own.oriented(&part.centre)).collect();
        Ok(part)
    };
    let mut parts = parts.into_iter().map(write).collect::<Result<Vec<_>, Obstacle>>()?;
    normalize(&mut parts);
    Ok(parts)
}

/// The terms as one fraction, unless they are shorter as they are.
fn shortest(terms: &[Term], d: usize, budget: &mut Budget) -> Result<Vec<Fraction>, Obstacle> {
    let mut apart = terms.iter().map(Term::fraction).collect_vec();
    apart.extend(terms.is_empty().then(|| Rational::ZERO.into()));
    let together = optional(Fraction::sum(&apart, d, budget))?.map(|sum| vec![sum]);
    let length = |form: &[Fraction]| Notation::Text(&Spelling::default()).sum(form).len();
    Ok(together.filter(|together| length(together) <= length(&apart)).unwrap_or(apart))
}

/// Scales the density so that the numbers shown are coprime integers.
fn normalize(parts: &mut [Part]) {
    let shown = parts.iter().flat_map(|part| &part.shown).filter(|fraction| !fraction.is_zero());
    let numbers = shown.map(|fraction| fraction.coefficient.clone()).collect_vec();
    let Some(first) = numbers.first() else { return };
    let scale = Rational::from(primitive(&numbers).swap_remove(0)) / first;
    for part in parts {
        part.shown.iter_mut().for_each(|fraction| fraction.coefficient *= &scale);
        part.terms.iter_mut().for_each(|term| term.coefficient *= &scale);
    }
}
