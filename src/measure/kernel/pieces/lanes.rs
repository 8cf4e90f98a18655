//! Where the lanes of a block are in an atlas, and how they step.
//!
//! For the length of a burst each vector is kept in quads of its own, and not across the rows.

use pulp::{Arch, Simd, WithSimd};

use super::atlas::{Atlas, DIMENSION, Turn};
use super::quad::{Arithmetic, Portable, Quad};
use crate::measure::kernel::rows::{LANES, Rows};
use crate::model::graph::NodeId;

pub(in crate::measure::kernel) struct Lookup<'a> {
    atlas: &'a Atlas,
    /// What each lane did last.
    last: [Turn; LANES],
    /// The points of all lanes, then each of their duals.
    vectors: Vec<Quad>,
}

impl<'a> Lookup<'a> {
    pub(in crate::measure::kernel) fn new(atlas: &'a Atlas) -> Self {
        Self { atlas, last: [Turn { piece: u32::MAX, next: 0 }; LANES], vectors: Vec::new() }
    }

    pub(in crate::measure::kernel) fn state(&self, lane: usize) -> NodeId {
        self.last[lane].next
    }

    pub(in crate::measure::kernel) fn is_lost(&self, lane: usize) -> bool {
        self.last[lane].piece == Atlas::LOST
    }

    pub(in crate::measure::kernel) fn copy_lane(&mut self, from: usize, to: usize) {
        self.last[to] = self.last[from];
    }

    pub(in crate::measure::kernel) fn advance(
        &mut self,
        arch: Arch,
        rows: &mut Rows,
        steps: usize,
    ) {
        let lookup = self;
        match arch {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Arch::V3(simd) => Simd::vectorize(simd, Advance { on: simd, lookup, rows, steps }),
            // A wider vector has no more use than a quad.
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Arch::V4(simd) => Simd::vectorize(*simd, Advance { on: *simd, lookup, rows, steps }),
            _ => arch.dispatch(Advance { on: Portable, lookup, rows, steps }),
        }
    }
}

/// Some steps of every lane, to be dispatched.
struct Advance<'a, 'b, A> {
    on: A,
    lookup: &'a mut Lookup<'b>,
    rows: &'a mut Rows,
    steps: usize,
}

impl<A: Arithmetic> WithSimd for Advance<'_, '_, A> {
    type Output = ();

    /// Naming the common sizes gives them copies whose loops are unrolled.
    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let atlas = self.lookup.atlas;
        match (atlas.dimension, atlas.fours) {
            (3, 1) => self.run(3, 1),
            (4, 1) => self.run(4, 1),
            (5, 1) => self.run(5, 1),
            (6, 1) => self.run(6, 1),
            (..=4, fours) => self.run(atlas.dimension.min(4), fours),
            (dimension, fours) => self.run(dimension, fours),
        }
    }
}

impl<A: Arithmetic> Advance<'_, '_, A> {
    #[inline(always)]
    fn run(self, dimension: usize, fours: usize) {
        let Self { on, lookup: Lookup { atlas, last, vectors }, rows, steps } = self;
        let (layout, width) = (rows.layout, dimension.div_ceil(4));
        let first_row = |vector: usize| vector.checked_sub(1).map_or(0, |dual| layout.dual(dual));
        vectors.resize((1 + layout.duals) * LANES * width, Quad::default());
        for (vector, quads) in vectors.chunks_exact_mut(LANES * width).enumerate() {
            for k in 0..dimension {
                let row = rows.row(first_row(vector) + k);
                (0..LANES).for_each(|lane| quads[lane * width + k / 4].0[k % 4] = row[lane]);
            }
        }
        let (pages, turns, matrices) = (&atlas.pages[..], &atlas.turns[..], &atlas.matrices[..]);
        let (points, duals) = vectors.split_at_mut(LANES * width);
        let (size, walls) = (width * dimension, &atlas.walls[..]);
        let mut room = [Quad::default(); DIMENSION / 4];
        for _ in 0..steps {
            for (x, last) in points.chunks_exact(width).zip(&mut *last) {
                let page = pages[last.next as usize];
                let walls = &walls[page.walls as usize..][..fours * dimension];
                let mut signs = 0;
                for (four, walls) in walls.chunks_exact(dimension).enumerate() {
                    signs |= on.negatives(product(on, walls, x)) << (4 * four);
                }
                *last = turns[page.turns as usize + signs];
            }
            let (first, others) = duals.split_at_mut(duals.len().min(LANES * width));
            if first.is_empty() {
                for (x, turn) in points.chunks_exact_mut(width).zip(&*last) {
                    apply(on, &matrices[turn.piece as usize..][..size], x, &mut room);
                }
            }
            let both = points.chunks_exact_mut(width).zip(first.chunks_exact_mut(width));
            for ((x, dual), turn) in both.zip(&*last) {
                let (forward, back) = matrices[turn.piece as usize..][..2 * size].split_at(size);
                apply(on, forward, x, &mut room);
                apply(on, back, dual, &mut room);
            }
            for duals in others.chunks_exact_mut(LANES * width) {
                for (dual, turn) in duals.chunks_exact_mut(width).zip(&*last) {
                    apply(on, &matrices[turn.piece as usize + size..][..size], dual, &mut room);
                }
            }
        }
        for (vector, quads) in vectors.chunks_exact(LANES * width).enumerate() {
            for k in 0..dimension {
                let row = rows.row_mut(first_row(vector) + k);
                (0..LANES).for_each(|lane| row[lane] = quads[lane * width + k / 4].0[k % 4]);
            }
        }
    }
}

/// Four rows, given by their columns, times a vector.
#[inline(always)]
fn product<A: Arithmetic>(on: A, columns: &[Quad], vector: &[Quad]) -> Quad {
    let mut sum = on.times(columns[0], vector[0].0[0]);
    for k in 1..columns.len() {
        sum = on.plus(sum, on.times(columns[k], vector[k / 4].0[k % 4]));
    }
    sum
}

#[inline(always)]
fn apply<A: Arithmetic>(on: A, matrix: &[Quad], vector: &mut [Quad], room: &mut [Quad]) {
    if vector.len() == 1 {
        vector[0] = product(on, matrix, vector);
        return;
    }
    for (new, columns) in room.iter_mut().zip(matrix.chunks_exact(matrix.len() / vector.len())) {
        *new = product(on, columns, vector);
    }
    vector.copy_from_slice(&room[..vector.len()]);
}
