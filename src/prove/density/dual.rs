//! The dual cones, and the density that they give.
//!
//! The transposed matrices carry a dual cone D for each Markov cone into that of the next. If those
//! images tile the dual cones, then (x, a) ↦ (M⁻¹x, Mᵀa) is a bijection that keeps volume and
//! ⟨a, x⟩. So the volume of the a in D with ⟨a, x⟩ ≤ 1 is an invariant density. For a simplex that
//! volume is |det| / ∏ ⟨ray, x⟩, up to a constant.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dashu_base::Abs;
use rustc_hash::FxHashSet;

use super::markov::MarkovCone;
use super::options::Obstacle;
use super::term::Term;
use crate::base::budget::Budget;
use crate::base::matrix::{Matrix, add_multiple};
use crate::base::number::{Integer, Rational, primitive};
use crate::model::cone::{Cone, RAYS, Vector, fractions, is_attained, negated};

/// Rays that grow to this many times the size of the guesses and the matrices are taken to be
/// closing in on a ray that has not been guessed.
const GROWTH: u32 = 8;

/// The most simplices of one dual cone.
const SIMPLICES: usize = 1 << 14;

/// Whether `ray` is in the cone that `rays` span: by Farkas's lemma, whether no form parts them.
pub(super) fn spans(rays: &[Vector], ray: &Vector, budget: &mut Budget) -> Result<bool, Obstacle> {
    Ok(rays.contains(ray) || !is_attained(rays, &negated(ray), budget)?)
}

/// For each Markov cone, the extreme rays of the least invariant dual cones that hold the guesses.
/// `None` if they keep growing.
pub(super) fn invariant_cones(
    markov: &[MarkovCone],
    guesses: &[(usize, Vector)],
    budget: &mut Budget,
) -> Result<Option<Vec<Vec<Vector>>>, Obstacle> {
    let height =
        |ray: &Vector| ray.iter().map(|entry| entry.clone().abs()).max().unwrap_or_default();
    let duals = markov.iter().flat_map(|own| &own.transitions).map(|next| next.dual.rows());
    let tallest = duals.map(|rows| height(&primitive(&rows.concat()))).max().unwrap_or_default();
    let limit =
        guesses.iter().map(|(_, ray)| height(ray)).max().unwrap_or_default() * tallest * GROWTH;

    let mut cones = vec![Vec::new(); markov.len()];
    let mut seen: FxHashSet<(usize, Vector)> = guesses.iter().cloned().collect();
    // Small rays first, since they tend to span the larger ones.
    let entry = |place: usize, ray: Vector| {
        Reverse((ray.iter().map(|entry| entry.clone().abs()).sum::<Integer>(), place, ray))
    };
    let mut open: BinaryHeap<_> = guesses.iter().map(|(s, ray)| entry(*s, ray.clone())).collect();
    while let Some(Reverse((_, place, ray))) = open.pop() {
        if spans(&cones[place], &ray, budget)? {
            continue;
        } else if height(&ray) > limit {
            return Ok(None);
        }
        let transitions = markov[place].transitions.iter();
        for (next, dual) in transitions.flat_map(|next| next.duals().map(move |dual| (next, dual)))
        {
            budget.spend(8 * ray.len().pow(2))?;
            let image = primitive(&dual.apply(&fractions(&ray)));
            if !image.iter().all(Integer::is_zero) && seen.insert((next.target, image.clone())) {
                open.push(entry(next.target, image));
            }
        }
        cones[place].push(ray);
    }
    cones.into_iter().map(|rays| extreme(rays, budget)).collect::<Result<_, _>>().map(Some)
}

fn extreme(mut rays: Vec<Vector>, budget: &mut Budget) -> Result<Vec<Vector>, Obstacle> {
    for k in (0..rays.len()).rev() {
        let ray = rays.swap_remove(k);
        if !spans(&rays, &ray, budget)? {
            rays.push(ray);
        }
    }
    rays.sort();
    Ok(rays)
}

/// Cuts a dual cone into simplices. If it has no interior, they have fewer than d rays.
pub(super) fn simplices(
    rays: &[Vector],
    budget: &mut Budget,
) -> Result<Vec<Vec<Vector>>, Obstacle> {
    let Some(d) = rays.first().map(Vec::len) else { return Ok(Vec::new()) };
    budget.spend((rays.len() + d).pow(3) * d)?;
    // A flat cone is cut as the base of a pyramid, whose tips are then left out.
    let tips = complement(rays);
    let facets =
        Cone::new(d, &[rays, &tips].concat()).extreme_rays(RAYS).ok_or(Obstacle::Budget)?;
    let mut simplices = Cone::new(d, &facets).simplices(SIMPLICES).ok_or(Obstacle::Budget)?;
    budget.spend(simplices.len() * d.pow(3) * 16)?;
    simplices.iter_mut().for_each(|simplex| simplex.retain(|ray| !tips.contains(ray)));
    Ok(simplices)
}

/// The term of a simplex with d rays.
pub(super) fn volume(forms: Vec<Vector>) -> Term {
    let matrix = Matrix::from_rows(forms.iter().map(|ray| fractions(ray)).collect());
    Term { coefficient: matrix.determinant().abs(), forms }
}

/// As few unit vectors as span the space together with `rays`.
fn complement(rays: &[Vector]) -> Vec<Vector> {
    let mut echelon: Vec<(usize, Vec<Rational>)> = Vec::new();
    for ray in rays {
        let mut rest = fractions(ray);
        for (pivot, row) in &echelon {
            let factor = -&rest[*pivot] / &row[*pivot];
            add_multiple(&mut rest, &factor, row);
        }
        echelon.extend(rest.iter().position(|entry| !entry.is_zero()).map(|pivot| (pivot, rest)));
    }
    let mut units = Cone::positive(rays[0].len()).rows().to_vec();
    units.retain(|unit| echelon.iter().all(|(pivot, _)| unit[*pivot].is_zero()));
    units
}
