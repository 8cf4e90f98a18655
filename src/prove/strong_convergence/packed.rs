//! Small matrices, one in each lane.

use std::array::from_fn;

use super::rounding::Square;
use crate::base::lanes::{LANES, Lanes};

/// A row whose entries have a double for each lane.
pub(super) type Row<const D: usize> = [[f64; LANES]; D];

pub(super) type Packed<const D: usize> = [Row<D>; D];

/// The value for each of at most [`LANES`] items. The last item fills the lanes that are left.
pub(super) fn each<T, U>(items: &[T], value: impl Fn(&T) -> U) -> [U; LANES] {
    from_fn(|lane| value(&items[lane.min(items.len() - 1)]))
}

pub(super) fn pack<const D: usize>(matrices: [Square<D>; LANES]) -> Packed<D> {
    from_fn(|i| from_fn(|j| from_fn(|lane| matrices[lane][i][j])))
}

/// The row in one lane.
#[inline(always)]
pub(super) fn in_lane<const D: usize>(row: &Row<D>, lane: usize) -> [f64; D] {
    from_fn(|k| row[k][lane])
}

#[inline(always)]
pub(super) fn load_row<L: Lanes, const D: usize>(zero: L, row: &Row<D>) -> [L; D] {
    let mut loaded = [zero; D];
    for k in 0..D {
        loaded[k] = zero.load(row[k]);
    }
    loaded
}

#[inline(always)]
pub(super) fn store_row<L: Lanes, const D: usize>(row: &[L; D]) -> Row<D> {
    let mut stored = [[0.0; LANES]; D];
    for k in 0..D {
        stored[k] = row[k].to_array();
    }
    stored
}

/// Row times matrix, in each lane.
#[inline(always)]
pub(super) fn times<L: Lanes, const D: usize>(row: &[L; D], matrix: &Packed<D>) -> [L; D] {
    let mut product = load_row(row[0], &matrix[0]);
    for j in 0..D {
        product[j] = row[0] * product[j];
        for k in 1..D {
            product[j] = product[j] + row[k] * row[k].load(matrix[k][j]);
        }
    }
    product
}

/// One row, times the matrix in each lane.
#[inline(always)]
pub(super) fn one_times<L: Lanes, const D: usize>(
    zero: L,
    row: &[f64; D],
    matrix: &Packed<D>,
) -> [L; D] {
    let mut repeated = [zero; D];
    for k in 0..D {
        repeated[k] = zero.splat(row[k]);
    }
    times(&repeated, matrix)
}

/// Entry by entry.
#[inline(always)]
pub(super) fn scaled<L: Lanes, const D: usize>(mut row: [L; D], factors: &[L; D]) -> [L; D] {
    for k in 0..D {
        row[k] = row[k] * factors[k];
    }
    row
}

#[inline(always)]
pub(super) fn reciprocals<L: Lanes, const D: usize>(mut row: [L; D]) -> [L; D] {
    for entry in &mut row {
        *entry = entry.splat(1.0) / *entry;
    }
    row
}

#[inline(always)]
pub(super) fn total<L: Lanes, const D: usize>(row: &[L; D]) -> L {
    let mut sum = row[0];
    for &entry in &row[1..] {
        sum = sum + entry;
    }
    sum
}

/// The largest of `size` and the sizes of the entries.
#[inline(always)]
pub(super) fn larger<L: Lanes, const D: usize>(mut size: L, row: &[L; D]) -> L {
    for entry in row {
        size = size.max(entry.abs());
    }
    size
}
