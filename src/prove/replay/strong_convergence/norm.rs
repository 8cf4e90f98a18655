//! An affine function on a simplex that is at least log ‖Dₙ‖.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

use super::simplices::Simplices;
use crate::base::lanes::{LANES, Lanes};

/// Covers the relative error of a norm, which is below 60 roundings.
const NORM_FACTOR: f64 = 1.0 + 1.0 / (1u64 << 46) as f64;

/// Covers the error of [`log`], which is below 10⁻¹², and the rounding of the tangent.
const LOG_ERROR: f64 = 1.0 / (1u64 << 36) as f64;

/// Numbers hᵢ with log ‖Dₙ‖ ≤ Σ λᵢ·hᵢ. If a norm overflows, some are NaN.
#[inline(always)]
pub(super) fn heights<L: Lanes, const D: usize>(zero: L, simplices: &Simplices<D>) -> [L; D] {
    let mut norms = [zero; D];
    for corner in 0..D {
        norms[corner] = eighth_powers(zero, simplices, corner);
    }
    let mut sum = zero;
    for norm in &mut norms {
        *norm = norm.sqrt().sqrt().sqrt() * zero.splat(NORM_FACTOR) + zero.load(simplices.error);
        sum = sum + *norm;
    }
    // The logarithm is below its tangent at any point, so the rounding of the mean does no harm.
    let mean = sum * zero.splat(1.0 / D as f64);
    let (slope, intercept) = (zero.splat(1.0) / mean, log(mean) - zero.splat(1.0 - LOG_ERROR));
    let mut heights = [zero; D];
    for corner in 0..D {
        heights[corner] = intercept + slope * norms[corner];
    }
    heights
}

/// The sum of the eighth powers of the singular values of A − y·b at a corner.
#[inline(always)]
fn eighth_powers<L: Lanes, const D: usize>(zero: L, simplices: &Simplices<D>, corner: usize) -> L {
    let Simplices { product, y, .. } = simplices;
    let mut matrix = [[zero; D]; D];
    for i in 0..D - 1 {
        for j in 0..D - 1 {
            matrix[i][j] =
                zero.load(product[i][j]) - zero.load(y[i][corner]) * zero.load(product[D - 1][j]);
        }
    }
    // Its eigenvalues are the fourth powers, so the squares of its entries add up to the result.
    let fourth = times_transpose(zero, &times_transpose(zero, &matrix));
    let (mut diagonal, mut below) = (zero, zero);
    for i in 0..D - 1 {
        diagonal = diagonal + fourth[i][i] * fourth[i][i];
        for j in 0..D - 1 {
            if j < i {
                below = below + fourth[i][j] * fourth[i][j];
            }
        }
    }
    diagonal + below + below
}

/// X·Xᵀ, for the first D − 1 rows and columns.
#[inline(always)]
fn times_transpose<L: Lanes, const D: usize>(zero: L, x: &[[L; D]; D]) -> [[L; D]; D] {
    let mut result = [[zero; D]; D];
    for i in 0..D - 1 {
        // Loops of a fixed length are unrolled, which `0..=i` would not be.
        for j in 0..D - 1 {
            if j <= i {
                let mut sum = x[i][0] * x[j][0];
                for k in 1..D - 1 {
                    sum = sum + x[i][k] * x[j][k];
                }
                (result[i][j], result[j][i]) = (sum, sum);
            }
        }
    }
    result
}

/// The logarithm of positive normal doubles, within 10⁻¹². That of the system may differ between
/// machines, and has no stated error.
#[inline(always)]
pub(super) fn log<L: Lanes>(x: L) -> L {
    // x = 2ᵉ·m, with m between 1/√2 and √2.
    let (mut exponents, mut mantissas) = ([0.0; LANES], x.to_array());
    for lane in 0..LANES {
        let bits = mantissas[lane].to_bits() as i64;
        let exponent = bits.wrapping_sub(FRAC_1_SQRT_2.to_bits() as i64) >> 52;
        mantissas[lane] = f64::from_bits(bits.wrapping_sub(exponent << 52) as u64);
        exponents[lane] = exponent as f64;
    }
    // log m = 2·(z + z³/3 + …), with |z| < 0.172. The terms after z¹³ add up to less than 5·10⁻¹³.
    let (m, one) = (x.load(mantissas), x.splat(1.0));
    let z = (m - one) / (m + one);
    let mut series = x.splat(2.0 / 13.0);
    for odd in [11.0, 9.0, 7.0, 5.0, 3.0, 1.0] {
        series = series * (z * z) + x.splat(2.0 / odd);
    }
    x.load(exponents) * x.splat(LN_2) + z * series
}
