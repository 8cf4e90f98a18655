//! Norms on the vectors modulo x, and how much a word stretches them.
//!
//! A chart is a matrix whose last row is positive on the cone. In its coordinates a point is (y, 1),
//! and a vector (v, t) modulo that point has the Euclidean norm of v − t·y.

use std::array::from_fn;

use super::rounding::{SMALL, Square, largest};
use crate::Matrix;
use crate::base::lanes::Lanes;

#[derive(Clone)]
pub(super) struct Chart<const D: usize> {
    /// Small integers.
    pub(super) rows: Square<D>,
    /// Each entry is rounded to the nearest double.
    pub(super) inverse: Square<D>,
}

impl<const D: usize> Chart<D> {
    /// `None` unless these integers are a chart of the cone that `rays` span.
    pub(super) fn new(rows: Square<D>, rays: &[[f64; D]]) -> Option<Self> {
        let height = |ray: &[f64; D]| (0..D).map(|k| rows[D - 1][k] * ray[k]).sum::<f64>();
        if largest(&rows) > SMALL || !rays.iter().all(|ray| height(ray) > 0.0) {
            return None;
        }
        let inverse = Matrix::from_fn(D, |i, j| (rows[i][j] as i64).into()).inverse()?;
        let inverse = from_fn(|i| from_fn(|j| inverse[(i, j)].to_f64().value()));
        Some(Self { rows, inverse })
    }

    /// The chart as a certificate has it.
    pub(super) fn entries(&self) -> Vec<Vec<i32>> {
        self.rows.iter().map(|row| row.iter().map(|&entry| entry as i32).collect()).collect()
    }

    pub(super) fn from_entries(entries: &[Vec<i32>], rays: &[[f64; D]]) -> Option<Self> {
        let row = |row: &Vec<i32>| Some(<[i32; D]>::try_from(&row[..]).ok()?.map(f64::from));
        Self::new(entries.iter().map(row).collect::<Option<Vec<_>>>()?.try_into().ok()?, rays)
    }
}

/// The norm of a word's matrix on the vectors modulo each corner of a simplex.
///
/// `word` goes from the chart at the end to that at the start, and its last column is not read.
/// Entry (k, i) of `points` is coordinate k of corner i. The norm is the eighth root of the sum of
/// the eighth powers of the singular values, which is seldom 1% more than the largest.
#[inline(always)]
#[expect(clippy::needless_range_loop, reason = "these loops are sums over indices of matrices")]
pub(super) fn norms<L: Lanes, const D: usize>(word: &[[L; D]; D], points: &[[L; D]; D]) -> [L; D] {
    let zero = word[0][0].splat(0.0);
    let mut norms = [zero; D];
    for corner in 0..D {
        let mut cocycle = [[zero; D]; D];
        for i in 0..D - 1 {
            for j in 0..D - 1 {
                cocycle[i][j] = word[i][j] - points[i][corner] * word[D - 1][j];
            }
        }
        let fourth = gram(&gram(&cocycle));
        let (mut diagonal, mut below) = (zero, zero);
        for i in 0..D - 1 {
            diagonal = diagonal + fourth[i][i] * fourth[i][i];
            for j in 0..i {
                below = below + fourth[i][j] * fourth[i][j];
            }
        }
        norms[corner] = diagonal + below + below;
    }
    for norm in &mut norms {
        *norm = norm.sqrt().sqrt().sqrt();
    }
    norms
}

/// A·Aᵀ, for the first `D` − 1 rows and columns.
#[inline(always)]
#[expect(clippy::needless_range_loop, reason = "these loops are sums over indices of matrices")]
fn gram<L: Lanes, const D: usize>(a: &[[L; D]; D]) -> [[L; D]; D] {
    let mut gram = [[a[0][0].splat(0.0); D]; D];
    for i in 0..D - 1 {
        for j in 0..D - 1 {
            if j <= i {
                let mut sum = a[i][0] * a[j][0];
                for k in 1..D - 1 {
                    sum = sum + a[i][k] * a[j][k];
                }
                (gram[i][j], gram[j][i]) = (sum, sum);
            }
        }
    }
    gram
}
