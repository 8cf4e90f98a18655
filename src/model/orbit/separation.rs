//! How close to 0 a number made of fractions and roots can be without being 0.
//!
//! Write the number as U / L with algebraic integers whose conjugates are at most u and l in size,
//! in a field of degree at most D. If U is not 0 its norm is at least 1, so |U / L| is at least
//! 1 / (l · u^(D − 1)). This is the bound of Burnikel, Funke, Mehlhorn, Schirra and Schmitt.

use dashu_base::{BitTest, UnsignedAbs};
use itertools::Itertools;

use super::formula::Formula;

/// An n such that the number is 0 if it is smaller than 2^−n. There is none with π or a function.
pub(super) fn separation_bits(number: &Formula) -> Option<usize> {
    let (u, l) = heights(number)?;
    let roots = number.parts().into_iter().filter_map(|part| match part {
        Formula::Power(base, exponent) => Some((base, exponent.denominator())),
        _ => None,
    });
    let degree = roots
        .unique()
        .try_fold(1usize, |degree, (_, root)| degree.checked_mul(root.try_into().ok()?))?;
    let named = number.parts().into_iter().filter_map(|part| match part {
        Formula::Root(root) => Some(root),
        _ => None,
    });
    let degree =
        named.unique().try_fold(degree, |degree, root| degree.checked_mul(root.degree()))?;
    u.checked_mul(degree - 1)?.checked_add(l)
}

/// Bounds on the logarithms of u and l to base 2.
fn heights(number: &Formula) -> Option<(usize, usize)> {
    let (u, l) = match number {
        Formula::Number(value) => {
            (value.numerator().unsigned_abs().bit_len(), (value.denominator() - 1u8).bit_len())
        }
        Formula::Sum(terms) => terms.iter().try_fold((0, 0), |(u, l), term| {
            heights(term).map(|(v, m)| ((u + m).max(v + l) + 1, l + m))
        })?,
        Formula::Product(factors) => factors
            .iter()
            .try_fold((0, 0), |(u, l), factor| heights(factor).map(|(v, m)| (u + v, l + m)))?,
        Formula::Power(base, exponent) => {
            let (u, l) = heights(base)?;
            let root = usize::from(u16::try_from(exponent.denominator()).ok()?);
            let times = i16::try_from(exponent.numerator()).ok()?;
            // The k-th root of U / L is the k-th root of U · L^(k − 1), over L.
            let u = (u + (root - 1) * l).div_ceil(root);
            let [u, l] = [u, l].map(|height| height * usize::from(times.unsigned_abs()));
            if times < 0 { (l, u) } else { (u, l) }
        }
        Formula::Root(root) => root.heights(),
        Formula::Pi | Formula::Call(..) | Formula::Coordinate(_) => return None,
    };
    // No precision comes near this, and it keeps the sums above from overflowing.
    (u.max(l) < 1 << 24).then_some((u, l))
}
