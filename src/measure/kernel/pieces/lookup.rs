//! The `lookup` kernel: each lane finds its signs on all walls, and loads its matrices by them.

use super::f64x4::{F64x4, Simd4, WithSimd4, pack, unpack};
use super::lookup_table::{LookupTable, MAX_DIMENSION, Transition};
use crate::measure::kernel::rows::{LANES, Rows};
use crate::model::graph::NodeId;

/// The state of each lane.
pub(in crate::measure::kernel) struct LookupLanes<'a> {
    table: &'a LookupTable,
    /// What each lane did last.
    last: [Transition; LANES],
    /// During a burst, the points of all lanes and then each of their duals, packed.
    vectors: Vec<F64x4>,
}

impl<'a> LookupLanes<'a> {
    pub(in crate::measure::kernel) fn new(table: &'a LookupTable) -> Self {
        Self { table, last: [Transition { piece: u32::MAX, next: 0 }; LANES], vectors: Vec::new() }
    }

    pub(in crate::measure::kernel) fn state(&self, lane: usize) -> NodeId {
        self.last[lane].next
    }

    pub(in crate::measure::kernel) fn is_lost(&self, lane: usize) -> bool {
        self.last[lane].piece == LookupTable::LOST
    }

    pub(in crate::measure::kernel) fn copy_lane(&mut self, from: usize, to: usize) {
        self.last[to] = self.last[from];
    }

    pub(in crate::measure::kernel) fn advance(
        &mut self,
        arch: pulp::Arch,
        rows: &mut Rows,
        steps: usize,
    ) {
        Advance { lanes: self, rows, steps }.dispatch(arch);
    }
}

/// Steps of all lanes.
struct Advance<'a, 'b> {
    lanes: &'a mut LookupLanes<'b>,
    rows: &'a mut Rows,
    steps: usize,
}

impl WithSimd4 for Advance<'_, '_> {
    /// Naming the common sizes gives them copies whose loops are unrolled.
    #[inline(always)]
    fn run<S: Simd4>(self, simd: S) {
        let table = self.lanes.table;
        match (table.dimension, table.wall_groups) {
            (3, 1) => self.run_sized(simd, 3, 1),
            (4, 1) => self.run_sized(simd, 4, 1),
            (5, 1) => self.run_sized(simd, 5, 1),
            (6, 1) => self.run_sized(simd, 6, 1),
            (..=4, groups) => self.run_sized(simd, table.dimension.min(4), groups),
            (dimension, groups) => self.run_sized(simd, dimension, groups),
        }
    }
}

impl Advance<'_, '_> {
    #[inline(always)]
    fn run_sized<S: Simd4>(self, simd: S, dimension: usize, wall_groups: usize) {
        let Self { lanes: LookupLanes { table, last, vectors }, rows, steps } = self;
        let (layout, width) = (rows.layout, dimension.div_ceil(4));
        let first_row = |vector: usize| vector.checked_sub(1).map_or(0, |dual| layout.dual(dual));
        vectors.resize((1 + layout.duals) * LANES * width, F64x4::default());
        for (vector, packed) in vectors.chunks_exact_mut(LANES * width).enumerate() {
            pack(rows, first_row(vector), dimension, packed);
        }
        let (states, transitions) = (&table.states[..], &table.transitions[..]);
        let (walls, matrices) = (&table.walls[..], &table.matrices[..]);
        let (points, duals) = vectors.split_at_mut(LANES * width);
        let size = width * dimension;
        let scratch = &mut [F64x4::default(); MAX_DIMENSION / 4];
        for _ in 0..steps {
            for (x, last) in points.chunks_exact(width).zip(&mut *last) {
                let offsets = states[last.next as usize];
                let walls = &walls[offsets.walls as usize..][..wall_groups * dimension];
                let mut signs = 0;
                for (group, walls) in walls.chunks_exact(dimension).enumerate() {
                    signs |= simd.negatives(product(simd, walls, x)) << (4 * group);
                }
                *last = transitions[offsets.transitions as usize + signs];
            }
            // The point and the first dual share a pass.
            let (first, others) = duals.split_at_mut(duals.len().min(LANES * width));
            if first.is_empty() {
                for (x, last) in points.chunks_exact_mut(width).zip(&*last) {
                    apply(simd, &matrices[last.piece as usize..][..size], x, scratch);
                }
            }
            let both = points.chunks_exact_mut(width).zip(first.chunks_exact_mut(width));
            for ((x, dual), last) in both.zip(&*last) {
                let (forward, back) = matrices[last.piece as usize..][..2 * size].split_at(size);
                apply(simd, forward, x, scratch);
                apply(simd, back, dual, scratch);
            }
            for duals in others.chunks_exact_mut(LANES * width) {
                for (dual, last) in duals.chunks_exact_mut(width).zip(&*last) {
                    apply(simd, &matrices[last.piece as usize + size..][..size], dual, scratch);
                }
            }
        }
        for (vector, packed) in vectors.chunks_exact(LANES * width).enumerate() {
            unpack(packed, rows, first_row(vector), dimension);
        }
    }
}

/// Four rows of a matrix, given by their columns, times a vector.
#[inline(always)]
fn product<S: Simd4>(simd: S, columns: &[F64x4], vector: &[F64x4]) -> F64x4 {
    let mut sum = simd.times(columns[0], vector[0].0[0]);
    for k in 1..columns.len() {
        sum = simd.plus(sum, simd.times(columns[k], vector[k / 4].0[k % 4]));
    }
    sum
}

/// Multiplies `vector` by `matrix`, in place.
#[inline(always)]
fn apply<S: Simd4>(simd: S, matrix: &[F64x4], vector: &mut [F64x4], scratch: &mut [F64x4]) {
    if vector.len() == 1 {
        vector[0] = product(simd, matrix, vector);
        return;
    }
    for (new, columns) in scratch.iter_mut().zip(matrix.chunks_exact(matrix.len() / vector.len())) {
        *new = product(simd, columns, vector);
    }
    vector.copy_from_slice(&scratch[..vector.len()]);
}
