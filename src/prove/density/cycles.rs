//! Guesses at the rays of the dual cones: the leading eigenvectors of short cycles.
//!
//! The guesses are made in floating point. That is safe, since a density is tested exactly.

use dashu_base::{BitTest, UnsignedAbs};
use itertools::Itertools;

use super::markov::MarkovCone;
use super::options::Obstacle;
use crate::base::budget::Budget;
use crate::base::number::{Integer, primitive};
use crate::model::cone::{Vector, negated};

/// A square matrix, by rows.
type Floats = Vec<f64>;

/// The largest entry of a ray that can be guessed.
const LARGEST_ENTRY: u32 = 120;

/// How often a cycle is squared.
const SQUARINGS: usize = 44;

/// The rational directions that closed walks of this length draw the dual cone towards, each with
/// the Markov cone at which its walk starts and ends.
pub(super) fn limits(
    markov: &[MarkovCone],
    length: usize,
    budget: &mut Budget,
) -> Result<Vec<(usize, Vector)>, Obstacle> {
    let d = markov[0].cone.dimension();
    let duals = |own: &MarkovCone| {
        let entries = own.transitions.iter().map(|next| primitive(&next.dual.rows().concat()));
        entries
            .map(|entries| entries.iter().map(|a| a.to_f64().value()).collect_vec())
            .collect_vec()
    };
    let duals = markov.iter().map(duals).collect_vec();
    let identity = (0..d * d).map(|k| f64::from(k % (d + 1) == 0)).collect_vec();
    let mut found = Vec::new();
    // The far branches of a family draw the whole dual cone to one ray.
    for next in markov.iter().flat_map(|own| &own.transitions).filter(|_| length == 1) {
        let columns = next.drift.iter().flat_map(|drift| drift.transpose().rows().to_vec());
        let ray =
            columns.map(|column| primitive(&column)).find(|ray| !ray.iter().all(Integer::is_zero));
        let ray = ray.and_then(|ray| positive_on(&markov[next.target], ray));
        found.extend(ray.map(|ray| (next.target, ray)));
    }
    for start in 0..markov.len() {
        let mut open = vec![(start, 0, identity.clone())];
        while let Some((place, steps, walked)) = open.pop() {
            if steps == length {
                budget.spend(if is_signed(&walked) { 400 } else { 12 } * d.pow(3))?;
                let ray = limit(walked, d).and_then(|ray| positive_on(&markov[start], ray));
                found.extend(ray.map(|ray| (start, ray)));
                continue;
            }
            // Each cycle is walked from its first Markov cone. Its other rays are images of that one.
            for (next, dual) in markov[place].transitions.iter().zip(&duals[place]) {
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

fn is_signed(matrix: &[f64]) -> bool {
    matrix.iter().any(|&entry| entry < 0.0)
}

/// With negative entries, each square of a parabolic matrix cancels as many digits as it has gained.
/// So this keeps many more than a double has.
fn signed_power(matrix: &[f64], d: usize) -> Floats {
    let shortened = |entries: Vec<Integer>, bits: usize| {
        let longest = entries.iter().map(|entry| entry.unsigned_abs().bit_len()).max().unwrap_or(0);
        entries.into_iter().map(|entry| entry >> longest.saturating_sub(bits)).collect_vec()
    };
    let square = |power: Vec<Integer>, _| {
        let entry = |k: usize| (0..d).map(|j| &power[k - k % d + j] * &power[j * d + k % d]).sum();
        shortened((0..d * d).map(entry).collect(), 8 * SQUARINGS)
    };
    let whole = matrix.iter().map(|entry| Integer::from((entry * 2f64.powi(60)) as i64)).collect();
    let power = shortened((0..SQUARINGS).fold(whole, square), 60);
    power.iter().map(|entry| entry.to_f64().value() / 2f64.powi(60)).collect()
}

/// The direction of every column of a high power, if they agree and it is rational.
fn limit(matrix: Floats, d: usize) -> Option<Vector> {
    const TOLERANCE: f64 = 1e-8;
    let power = match is_signed(&matrix) {
        true => signed_power(&matrix, d),
        false => (0..SQUARINGS).fold(matrix, |power, _| product(&power, &power, d)),
    };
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

/// The ray or its opposite, whichever is a positive form on the Markov cone.
fn positive_on(own: &MarkovCone, ray: Vector) -> Option<Vector> {
    [negated(&ray), ray].into_iter().find(|ray| own.cone.satisfies(ray))
}
