//! Linear algebra modulo a prime, to guess small rational solutions quickly.

use dashu_base::RemEuclid;

use crate::base::number::{Integer, Rational};

pub(super) const PRIME: u64 = (1 << 61) - 1;

pub(super) fn times(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    ((product >> 61) as u64 + (product as u64 & PRIME)) % PRIME
}

pub(super) fn minus(a: u64, b: u64) -> u64 {
    (a + PRIME - b) % PRIME
}

/// By Fermat's little theorem. The inverse of 0 comes out as 0.
pub(super) fn inverse(a: u64) -> u64 {
    (0..61).rev().fold(1, |power, bit| {
        let square = times(power, power);
        if (PRIME - 2) >> bit & 1 == 1 { times(square, a) } else { square }
    })
}

pub(super) fn residue(value: &Rational) -> u64 {
    let reduce = |whole: Integer| {
        u64::try_from(whole.rem_euclid(Integer::from(PRIME))).expect("it is below the prime")
    };
    times(reduce(value.numerator().clone()), inverse(reduce(value.denominator().clone().into())))
}

/// The fraction with small terms that has this residue, by Euclid's algorithm stopped halfway.
fn fraction(residue: u64) -> Rational {
    let (mut old, mut new) = ([i128::from(PRIME), 0], [i128::from(residue), 1]);
    while new[0] >= 1 << 30 {
        let quotient = old[0] / new[0];
        (old, new) = (new, [old[0] - quotient * new[0], old[1] - quotient * new[1]]);
    }
    Rational::from_parts_signed(new[0].into(), new[1].into())
}

/// A vector other than 0 on which every row vanishes, if there is one.
pub(super) fn null_vector(mut rows: Vec<Vec<u64>>) -> Option<Vec<Rational>> {
    let width = rows.first()?.len();
    for column in 0..width {
        let Some(found) = (column..rows.len()).find(|&row| rows[row][column] != 0) else {
            let earlier = rows[..column].iter().map(|row| -fraction(row[column]));
            let mut vector: Vec<Rational> = earlier.chain([Rational::ONE]).collect();
            vector.resize(width, Rational::ZERO);
            return Some(vector);
        };
        rows.swap(found, column);
        let scale = inverse(rows[column][column]);
        let pivot: Vec<u64> = rows[column].iter().map(|&entry| times(entry, scale)).collect();
        for row in rows.iter_mut().filter(|row| row[column] != 0) {
            let factor = row[column];
            for (entry, &other) in row[column..].iter_mut().zip(&pivot[column..]) {
                *entry = minus(*entry, times(factor, other));
            }
        }
        rows[column] = pivot;
    }
    None
}
