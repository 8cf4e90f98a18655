//! Norms on the vectors modulo x, and how much a word stretches them.
//!
//! A chart is a matrix whose last row is positive on the cone. In its coordinates a point is (y, 1),
//! and a vector (v, t) modulo that point has the Euclidean norm of v − t·y.

use std::array::from_fn;

use super::rounding::{SMALL, Square, largest, product, row_times};
use crate::Matrix;

/// Times the size of the terms of the cocycle's entries, this bounds the norm of their errors: 2⁻⁴⁰.
const CANCELLATION: f64 = 1.0 / (1u64 << 40) as f64;

#[derive(Clone)]
pub(super) struct Chart<const D: usize> {
    /// Small integers.
    pub(super) rows: Square<D>,
    inverse: Square<D>,
}

/// The corners of a simplex, in a chart.
#[derive(Clone, Copy)]
pub(super) struct Corners<const D: usize> {
    /// Column i is corner i, as (y, 1).
    pub(super) points: Square<D>,
    /// What each ray was multiplied by to get there.
    pub(super) scales: [f64; D],
}

/// The matrix of a word, from the chart at its end to the chart at its start.
pub(super) struct Cocycle<const D: usize> {
    matrix: Square<D>,
    error: f64,
    scale: f64,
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

    /// The columns of `rays`.
    #[inline]
    pub(super) fn corners(&self, rays: &Square<D>) -> Corners<D> {
        let exact = product(&self.rows, rays);
        let scales = exact[D - 1].map(f64::recip);
        Corners { points: exact.map(|row| from_fn(|i| row[i] * scales[i])), scales }
    }

    /// For `scale` times the matrix of integers `word`, at the points between `corners`.
    #[inline]
    pub(super) fn cocycle(
        &self,
        (word, scale): (&Square<D>, f64),
        end: &Self,
        corners: &Corners<D>,
    ) -> Cocycle<D> {
        let exact = product(&self.rows, word);
        let size = D as f64 * largest(&exact) * largest(&end.inverse);
        let error = CANCELLATION * size * (1.0 + largest(&corners.points));
        Cocycle { matrix: exact.map(|row| row_times(&row, &end.inverse)), error, scale }
    }
}

impl<const D: usize> Cocycle<D> {
    /// Bounds on its norm at the columns of `points`: the eighth root of the sum of the eighth powers
    /// of the singular values, which is seldom 1% more than the largest.
    #[inline]
    pub(super) fn norms<const N: usize>(&self, points: &[[f64; N]; D]) -> [f64; N] {
        let mut entries = [[[0.0; N]; D]; D];
        for (i, row) in entries.iter_mut().enumerate().take(D - 1) {
            for (j, entry) in row.iter_mut().enumerate().take(D - 1) {
                *entry = points[i].map(|y| self.matrix[i][j] - y * self.matrix[D - 1][j]);
            }
        }
        let mut sum = [0.0; N];
        for row in &gram(&gram(&entries))[..D - 1] {
            for entry in &row[..D - 1] {
                (0..N).for_each(|n| sum[n] += entry[n] * entry[n]);
            }
        }
        sum.map(|sum| (sum.sqrt().sqrt().sqrt() + self.error) * self.scale)
    }
}

/// A·Aᵀ for `N` matrices with `D` − 1 rows.
#[inline]
fn gram<const D: usize, const N: usize>(a: &[[[f64; N]; D]; D]) -> [[[f64; N]; D]; D] {
    let mut gram = [[[0.0; N]; D]; D];
    for i in 0..D - 1 {
        for j in 0..=i {
            let mut sum = [0.0; N];
            for (left, right) in a[i][..D - 1].iter().zip(&a[j]) {
                (0..N).for_each(|n| sum[n] += left[n] * right[n]);
            }
            (gram[i][j], gram[j][i]) = (sum, sum);
        }
    }
    gram
}
