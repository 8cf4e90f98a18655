//! Doubles, and how their errors are pushed to the safe side.
//!
//! Integers stay small enough to be exact. A number that is made from positive ones by sums,
//! products and quotients, in a chain of fewer than 2²² operations, has a relative error below
//! [`SLACK`]. It is then moved outward by that much. Only operations that IEEE 754 rounds correctly
//! are used, so every machine gets the same bits.

use std::array::from_fn;
use std::f64::consts::{LN_2, SQRT_2};

use crate::Integer;

/// 2⁻³⁰.
pub(super) const SLACK: f64 = 1.0 / (1u64 << 30) as f64;

/// The largest entry of a step, a ray, a form or a chart.
pub(super) const SMALL: f64 = (1u64 << 16) as f64;

/// The largest entry of a product. Up to 8 of these times small numbers have an exact sum.
const LARGE: f64 = (1u64 << 32) as f64;

/// Integers below this are doubles.
pub(super) const EXACT: f64 = (1u64 << 53) as f64;

/// By rows.
pub(super) type Square<const D: usize> = [[f64; D]; D];

pub(super) fn above(positive: f64) -> f64 {
    positive * (1.0 + SLACK)
}

pub(super) fn below(positive: f64) -> f64 {
    positive * (1.0 - SLACK)
}

/// The logarithm of a normal positive number, to within 10⁻¹⁰.
#[inline]
pub(super) fn logarithm(x: f64) -> f64 {
    let exponent = ((x * SQRT_2).to_bits() >> 52) as i64 - 1023;
    let near_one = x * f64::from_bits(((1023 - exponent) as u64) << 52);
    // The series of 2·artanh z, where |z| < 0.172.
    let z = (near_one - 1.0) / (near_one + 1.0);
    let odd = [11.0, 9.0, 7.0, 5.0, 3.0, 1.0];
    exponent as f64 * LN_2 + 2.0 * z * odd.iter().fold(0.0, |sum, k| sum * z * z + 1.0 / k)
}

/// The entries, if there are `D` and they are small.
pub(super) fn small<const D: usize>(vector: &[Integer]) -> Option<[f64; D]> {
    let entries: &[Integer; D] = vector.try_into().ok()?;
    let entries = entries.each_ref().map(|entry| entry.to_f64().value());
    entries.iter().all(|entry| entry.abs() <= SMALL).then_some(entries)
}

#[inline]
pub(super) fn row_times<const D: usize>(row: &[f64; D], matrix: &Square<D>) -> [f64; D] {
    let mut sum = [0.0; D];
    for k in 0..D {
        for j in 0..D {
            sum[j] += row[k] * matrix[k][j];
        }
    }
    sum
}

#[inline]
pub(super) fn product<const D: usize>(a: &Square<D>, b: &Square<D>) -> Square<D> {
    from_fn(|i| row_times(&a[i], b))
}

/// The product of two matrices of integers, unless it is too large to go on with exactly.
#[inline]
pub(super) fn exact_product<const D: usize>(
    large: &Square<D>,
    small: &Square<D>,
) -> Option<Square<D>> {
    Some(product(large, small)).filter(|product| largest(product) <= LARGE)
}

#[inline]
pub(super) fn largest<const D: usize>(rows: &[[f64; D]]) -> f64 {
    let larger = |most: f64, entry: &f64| if entry.abs() > most { entry.abs() } else { most };
    rows.iter().map(|row| row.iter().fold(0.0, larger)).fold(0.0, |most, row| larger(most, &row))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_logarithm_is_as_close_as_it_says() {
        for k in -30_000..30_000 {
            let x = 1.0137f64.powi(k);
            assert!((logarithm(x) - x.ln()).abs() < 1e-10, "{x}");
        }
    }
}
