//! Guesses at the rays of the dual cones: the leading eigenvectors of short cycles.
//!
//! The guesses are made in floating point. That is safe, since a density is tested exactly.

use itertools::Itertools;

use super::options::Obstacle;
use super::states::State;
use crate::base::budget::Budget;
use crate::base::number::Integer;
use crate::model::cone::{Vector, negated};

/// A square matrix, by rows.
type Floats = Vec<f64>;

/// The largest entry of a ray that can be guessed.
const LARGEST_ENTRY: u32 = 120;

/// The rational directions that closed walks of this length draw the dual cone towards, each with
/// the state at which its walk starts and ends.
pub(super) fn limits(
    states: &[State],
    length: usize,
    budget: &mut Budget,
) -> Result<Vec<(usize, Vector)>, Obstacle> {
    let d = states[0].cone.dimension();
    let duals = |state: &State| {
        let entries = state.transitions.iter().map(|next| next.dual.rows().iter().flatten());
        entries.map(|entries| entries.map(|entry| entry.to_f64_fast()).collect_vec()).collect_vec()
    };
    let duals = states.iter().map(duals).collect_vec();
    let identity = (0..d * d).map(|k| f64::from(k % (d + 1) == 0)).collect_vec();
    let mut found = Vec::new();
    for start in 0..states.len() {
        let mut open = vec![(start, 0, identity.clone())];
        while let Some((state, steps, walked)) = open.pop() {
            if steps == length {
                budget.spend(12 * d.pow(3))?;
                let ray = limit(walked, d).and_then(|ray| positive_on(&states[start], ray));
                found.extend(ray.map(|ray| (start, ray)));
                continue;
            }
            // Each cycle is walked from its first state. Its other rays are images of that one.
            for (next, dual) in states[state].transitions.iter().zip(&duals[state]) {
                budget.spend(4)?;
                if next.target == start || (next.target > start && steps + 1 < length) {
                    budget.spend(8 + d.pow(3) / 4)?;
                    open.push((next.target, steps + 1, product(dual, &walked, d)));
                }
            }
        }
    }
    Ok(found.into_iter().unique().collect())
}

/// The product, scaled by a power of 2 so that it stays in range and does not round.
fn product(a: &[f64], b: &[f64], d: usize) -> Floats {
    let mut product = vec![0.0; d * d];
    for (out, row) in product.chunks_mut(d).zip(a.chunks(d)) {
        for (factor, other) in row.iter().zip(b.chunks(d)) {
            out.iter_mut().zip(other).for_each(|(out, entry)| *out += factor * entry);
        }
    }
    let scale = (-largest(&product).abs().log2().floor()).exp2();
    product.iter_mut().for_each(|entry| *entry *= scale);
    product
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, &value| if value.abs() > most.abs() { value } else { most })
}

/// The direction of every column of a high power, if they agree and it is rational.
fn limit(matrix: Floats, d: usize) -> Option<Vector> {
    const TOLERANCE: f64 = 1e-8;
    let power = (0..44).fold(matrix, |power, _| product(&power, &power, d));
    let pivot = largest(&power);
    let place = power.iter().position(|&entry| entry == pivot)?;
    let ray = power.chunks(d).map(|row| row[place % d] / pivot).collect_vec();
    let pivot_row = &power[place - place % d..][..d];
    let expected = ray.iter().flat_map(|a| pivot_row.iter().map(move |b| a * b));
    if !expected.zip(&power).all(|(expected, entry)| (expected - entry).abs() < TOLERANCE) {
        return None;
    }
    let whole =
        |scale: &f64| ray.iter().all(|a| (a * scale - (a * scale).round()).abs() < TOLERANCE);
    let scale = (1..=LARGEST_ENTRY).map(f64::from).find(whole)?;
    Some(ray.iter().map(|entry| Integer::from((entry * scale).round() as i64)).collect())
}

/// The ray or its opposite, whichever is a positive form on the cone of the state.
fn positive_on(state: &State, ray: Vector) -> Option<Vector> {
    [negated(&ray), ray].into_iter().find(|ray| state.cone.satisfies(ray))
}
