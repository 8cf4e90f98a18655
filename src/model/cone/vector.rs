//! Integer vectors that stand for rays and for half-spaces, so that their scale is free.

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::UBig;

use crate::base::number::{Integer, Rational};

/// A ray, or the row a of a half-space ⟨a, x⟩ ≥ 0.
pub(crate) type Vector = Vec<Integer>;

/// The same entries as fractions.
pub(crate) fn fractions(vector: &[Integer]) -> Vec<Rational> {
    vector.iter().cloned().map(Rational::from).collect()
}

pub(super) fn unit(dimension: usize, axis: usize) -> Vector {
    (0..dimension).map(|k| u8::from(k == axis).into()).collect()
}

pub(super) fn product(a: &[Integer], b: &[Integer]) -> Integer {
    a.iter().zip(b).filter(|(a, b)| !a.is_zero() && !b.is_zero()).map(|(a, b)| a * b).sum()
}

/// The shortest integer vector on the ray of s·a − t·b. Missing entries are 0.
pub(super) fn combine(s: &Integer, a: &[Integer], t: &Integer, b: &[Integer]) -> Vector {
    let mut sum = a.to_vec();
    if !s.is_one() {
        sum.iter_mut().for_each(|entry| *entry *= s);
    }
    sum.resize(a.len().max(b.len()), Integer::ZERO);
    for (entry, b) in sum.iter_mut().zip(b).filter(|(_, b)| !b.is_zero()) {
        *entry -= t * b;
    }
    let mut divisor = UBig::ZERO;
    for entry in sum.iter().filter(|entry| !entry.is_zero()) {
        divisor = divisor.gcd(entry.unsigned_abs());
        if divisor.is_one() {
            return sum;
        }
    }
    if !divisor.is_zero() {
        sum.iter_mut().for_each(|entry| *entry /= &divisor);
    }
    sum
}

pub(crate) fn negated(vector: &Vector) -> Vector {
    vector.iter().map(|entry| -entry).collect()
}
