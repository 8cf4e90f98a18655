//! Densities from dual cones without interior, such as those of Rauzy classes with marked points.
//!
//! The natural extension then has directions that the dual cones do not see, and the volume in
//! those directions weighs each point of a cone. If that weight is a polynomial on each simplex, the
//! density is a sum of terms in which rays are repeated. Their coefficients are found by solving
//! the transfer-operator equation, which is linear in them.

use dashu_base::Abs;
use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::markov::MarkovCone;
use super::modular::{PRIME, inverse, minus, null_vector, residue, times};
use super::options::Obstacle;
use super::term::Term;
use crate::base::budget::Budget;
use crate::base::number::Rational;
use crate::model::cone::{Vector, fractions};

/// The most coefficients to solve for.
const UNKNOWNS: usize = 1000;

/// What one unknown adds to the equation of `place`: `weight` / ∏ ⟨form, x⟩.
struct Share {
    place: usize,
    weight: u64,
    forms: Vec<Vec<u64>>,
}

/// The terms of each Markov cone, given the simplices of its dual cone, if the equation has a solution.
pub(super) fn weighted_volumes(
    markov: &[MarkovCone],
    simplices: &[Vec<Vec<Vector>>],
    budget: &mut Budget,
) -> Result<Option<Vec<Vec<Term>>>, Obstacle> {
    let d = markov[0].cone.dimension();
    let products = simplices.iter().enumerate().flat_map(|(place, simplices)| {
        simplices.iter().flat_map(move |rays| {
            let repeats = rays.iter().cloned().combinations_with_replacement(d - rays.len());
            repeats.map(move |repeats| (place, [rays.clone(), repeats].concat()))
        })
    });
    let unknowns = products.take(UNKNOWNS + 1).collect_vec();
    if unknowns.len() > UNKNOWNS {
        return Ok(None);
    }
    budget.spend(unknowns.len().pow(3) / 64 + unknowns.len() * d.pow(3) * 64)?;
    let shares = unknowns.iter().map(|(place, forms)| shares(markov, *place, forms)).collect_vec();

    // The points only have to be general, so they need no seed from the user.
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut rows = Vec::new();
    for place in 0..markov.len() {
        let involved = shares.iter().filter(|own| own.iter().any(|share| share.place == place));
        for _ in 0..involved.count() {
            let x = (0..d).map(|_| random.random_range(1..PRIME)).collect_vec();
            rows.push(shares.iter().map(|own| total(own, place, &x)).collect());
        }
    }
    Ok(null_vector(rows).map(|coefficients| {
        let mut terms = vec![Vec::new(); markov.len()];
        for ((place, forms), coefficient) in unknowns.into_iter().zip(coefficients) {
            terms[place].extend((!coefficient.is_zero()).then_some(Term { coefficient, forms }));
        }
        terms
    }))
}

/// A term stands on one side of its own Markov cone's equation, and on the other side of its
/// followers'.
fn shares(markov: &[MarkovCone], place: usize, forms: &[Vector]) -> Vec<Share> {
    let reduced = |form: Vec<Rational>| form.iter().map(residue).collect();
    let own = forms.iter().map(|form| reduced(fractions(form))).collect();
    let transferred = markov[place].transitions.iter().map(|next| Share {
        place: next.target,
        weight: residue(&next.dual.determinant().abs()),
        forms: forms.iter().map(|form| reduced(next.dual.apply(&fractions(form)))).collect(),
    });
    transferred.chain([Share { place, weight: minus(0, 1), forms: own }]).collect()
}

fn total(shares: &[Share], place: usize, x: &[u64]) -> u64 {
    let sum = |a: u64, b: u64| (a + b) % PRIME;
    let pairing = |form: &Vec<u64>| form.iter().zip(x).map(|(&a, &x)| times(a, x)).fold(0, sum);
    let value = |share: &Share| {
        times(share.weight, inverse(share.forms.iter().map(pairing).fold(1, times)))
    };
    shares.iter().filter(|share| share.place == place).map(value).fold(0, sum)
}
