//! A map with one state and a few small pieces, whose entries each lane picks from registers.

use std::cell::Cell;

use dashu_base::Abs;
use pulp::{Arch, Scalar, Simd, WithSimd};

use super::survey::{Node, PRUNING, Survey, fitted};
use super::swatch::{BANK, COLOURS, Pick, Swatch, key};
use crate::Algorithm;
use crate::base::budget::Budget;
use crate::base::matrix::Matrix;
use crate::base::number::Rational;
use crate::measure::kernel::rows::{LANES, PITCH, Rows};

const DIMENSION: usize = 4;

/// Each node of the survey has a scratch row, with the key of the piece that it leads each lane to.
pub(in crate::measure::kernel) struct Palette {
    dimension: usize,
    /// The root is last.
    forks: Vec<Fork>,
    /// The row and the key of each leaf.
    leaves: Vec<(usize, f64)>,
    /// The entries of the matrices that move the point, row by row, then of those for the duals.
    swatches: Vec<Swatch>,
    is_wide: bool,
    /// The key of the lanes that are lost, if any can be.
    lost: Option<f64>,
    /// Whether every piece has determinant ±1.
    pub(in crate::measure::kernel) unimodular: bool,
}

struct Fork {
    row: usize,
    wall: Vec<f64>,
    sides: [usize; 2],
}

impl Palette {
    /// `None` if the pieces are too many or too large, or their entries too long.
    pub(in crate::measure::kernel) fn new(algorithm: &Algorithm) -> Option<Self> {
        let dimension = algorithm.dimension();
        ((2..=DIMENSION).contains(&dimension) && algorithm.states().len() == 1).then_some(())?;
        let Survey { walls, nodes } = Survey::new(algorithm, 0, &mut Budget::new(PRUNING))?;
        let (mut forks, mut leaves, mut pieces) = (Vec::new(), Vec::new(), Vec::new());
        for (row, node) in (dimension..).zip(&nodes) {
            match node {
                Node::Fork { wall, sides } => {
                    let wall = fitted(&walls[*wall]).iter().map(|a| a.to_f64().value()).collect();
                    forks.push(Fork { row, wall, sides: sides.map(|node| dimension + node) });
                }
                Node::Leaf(branch) => {
                    let piece = branch.as_ref().map(|branch| branch.forward(dimension));
                    let colour = pieces.iter().position(|known| *known == piece);
                    leaves.push((row, key(colour.unwrap_or(pieces.len()))));
                    pieces.extend(colour.is_none().then_some(piece));
                }
            }
        }
        forks.reverse();
        (pieces.len() <= COLOURS).then_some(())?;
        let (mut swatches, mut unimodular) = (vec![Swatch::default(); 2 * dimension.pow(2)], true);
        for (colour, piece) in pieces.iter().enumerate() {
            let forward = piece.clone().unwrap_or_else(|| Matrix::identity(dimension));
            unimodular &= forward.determinant().abs().is_one();
            let entries = [forward.rows(), forward.inverse()?.transpose().rows()].concat().concat();
            for (swatch, entry) in swatches.iter_mut().zip(entries) {
                let value = entry.to_f64().value();
                swatch.set(colour, value).filter(|()| Rational::try_from(value) == Ok(entry))?;
            }
        }
        let lost = pieces.iter().position(Option::is_none).filter(|_| algorithm.is_partial());
        let (lost, is_wide) = (lost.map(key), pieces.len() > BANK);
        Some(Self { dimension, forks, leaves, swatches, is_wide, lost, unimodular })
    }

    /// The rows that it needs after the coordinates.
    pub(in crate::measure::kernel) fn scratch(&self) -> usize {
        self.forks.len() + self.leaves.len()
    }

    /// As [`Program::cost`](crate::measure::kernel::map::Program::cost).
    pub(in crate::measure::kernel) fn cost(&self) -> usize {
        let (d, each_entry) = (self.dimension, if self.is_wide { 5 } else { 3 });
        (2 * d * (d * each_entry - 1) + self.forks.len() * (2 * d + 3)).div_ceil(10)
    }

    pub(in crate::measure::kernel) fn is_lost(&self, rows: &Rows, lane: usize) -> bool {
        Some(rows.row(self.dimension)[lane]) == self.lost
    }

    pub(in crate::measure::kernel) fn advance(&self, arch: Arch, rows: &mut Rows, steps: usize) {
        self.leaves.iter().for_each(|&(row, key)| rows.row_mut(row).fill(key));
        let palette = self;
        match arch {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Arch::V3(simd) => Simd::vectorize(simd, Advance { simd, palette, rows, steps }),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Arch::V4(simd) => Simd::vectorize(simd, Advance { simd, palette, rows, steps }),
            _ => Scalar.vectorize(Advance { simd: Scalar, palette, rows, steps }),
        }
    }
}

/// Some steps of every lane, to be dispatched.
struct Advance<'a, S> {
    simd: S,
    palette: &'a Palette,
    rows: &'a mut Rows,
    steps: usize,
}

impl<S: Pick> WithSimd for Advance<'_, S> {
    type Output = ();

    #[inline(always)]
    fn with_simd<Same: Simd>(self, _: Same) {
        match (self.palette.dimension, self.palette.is_wide) {
            (2, false) => self.run::<2, false>(),
            (3, false) => self.run::<3, false>(),
            (_, false) => self.run::<DIMENSION, false>(),
            (2, true) => self.run::<2, true>(),
            (3, true) => self.run::<3, true>(),
            (_, true) => self.run::<DIMENSION, true>(),
        }
    }
}

impl<S: Pick> Advance<'_, S> {
    #[inline(always)]
    fn run<const D: usize, const WIDE: bool>(self) {
        let Self { simd, palette, rows, steps } = self;
        let (layout, pitch, length) = (rows.layout, PITCH / S::F64_LANES, LANES / S::F64_LANES);
        let all: &mut [S::f64s] = bytemuck::cast_slice_mut(rows.flat());
        let all = Cell::from_mut(all).as_slice_of_cells();
        let (x, zero) = (&all[..D * pitch], simd.splat_f64s(0.0));
        let row = |row: usize| &all[row * pitch..][..length];
        for _ in 0..steps {
            for fork in &palette.forks {
                let (keys, [above, below]) = (row(fork.row), fork.sides.map(row));
                let mut wall = [zero; D];
                for (entry, &a) in wall.iter_mut().zip(&fork.wall[..D]) {
                    *entry = simd.splat_f64s(a);
                }
                for at in 0..length {
                    let mut sum = simd.mul_f64s(wall[0], x[at].get());
                    for k in 1..D {
                        sum = simd.add_f64s(sum, simd.mul_f64s(wall[k], x[k * pitch + at].get()));
                    }
                    let is_below = simd.less_than_f64s(sum, zero);
                    keys[at].set(simd.select_f64s(is_below, below[at].get(), above[at].get()));
                }
            }
            let (forward, back) = palette.swatches.split_at(D * D);
            apply::<S, D, WIDE>(simd, forward, row(D), x);
            for dual in 0..layout.duals {
                apply::<S, D, WIDE>(simd, back, row(D), &all[layout.dual(dual) * pitch..]);
            }
        }
    }
}

/// Multiplies the vector in the first `D` of `rows` by the matrix of each lane's key.
#[inline(always)]
fn apply<S: Pick, const D: usize, const WIDE: bool>(
    simd: S,
    matrix: &[Swatch],
    keys: &[Cell<S::f64s>],
    rows: &[Cell<S::f64s>],
) {
    let pitch = PITCH / S::F64_LANES;
    let (mut held, rows) = ([[simd.hold(&matrix[0]); D]; D], &rows[..D * pitch]);
    for (held, swatch) in held.as_flattened_mut().iter_mut().zip(&matrix[..D * D]) {
        *held = simd.hold(swatch);
    }
    for at in 0..LANES / S::F64_LANES {
        let keys = keys[at].get();
        let mut old = [keys; D];
        for k in 0..D {
            old[k] = rows[k * pitch + at].get();
        }
        for k in 0..D {
            let mut sum = simd.mul_f64s(simd.pick::<WIDE>(held[k][0], keys), old[0]);
            for j in 1..D {
                let entry = simd.pick::<WIDE>(held[k][j], keys);
                sum = simd.add_f64s(sum, simd.mul_f64s(entry, old[j]));
            }
            rows[k * pitch + at].set(sum);
        }
    }
}
