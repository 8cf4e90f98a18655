//! The memory of a block of orbits: one row for each quantity, one lane of it for each orbit.

/// The orbits that run side by side. It is the same on every processor, and so are the results.
pub(crate) const LANES: usize = 64;

/// One number for each orbit.
pub(crate) type Row = [f64; LANES];

/// The doubles in a cache line.
const LINE: usize = 8;

/// The distance between rows, in doubles. The spare cache line keeps them in different cache sets.
pub(super) const PITCH: usize = LANES + LINE;

/// Rows that start on a cache line. The first are the coordinates and the last the dual vectors.
pub(super) struct Rows {
    data: Vec<f64>,
    start: usize,
    pub(super) layout: Layout,
}

/// Which row holds what.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) dimension: usize,
    /// The vectors v that move by the transposed induction matrix, so that ⟨v, x⟩ stays constant.
    pub(super) duals: usize,
    first_dual: usize,
}

impl Layout {
    /// What to add to the row of a coordinate to reach the same entry of a dual vector.
    #[inline(always)]
    pub(super) fn dual(self, index: usize) -> usize {
        self.first_dual + index * self.dimension
    }
}

impl Rows {
    /// Rows of zeros, with `scratch` of them between the coordinates and the duals.
    pub(super) fn new(dimension: usize, scratch: usize, duals: usize) -> Self {
        let layout = Layout { dimension, duals, first_dual: dimension + scratch };
        let data = vec![0.0; layout.dual(duals) * PITCH + LINE];
        let start = data.as_ptr().addr().wrapping_neg() / size_of::<f64>() % LINE;
        Self { data, start, layout }
    }

    /// All rows, [`PITCH`] apart.
    #[inline(always)]
    pub(super) fn flat(&mut self) -> &mut [f64] {
        let length = self.data.len() - LINE;
        &mut self.data[self.start..][..length]
    }

    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> &Row {
        self.data[self.start + row * PITCH..].first_chunk().expect("the row exists")
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, row: usize) -> &mut Row {
        self.data[self.start + row * PITCH..].first_chunk_mut().expect("the row exists")
    }

    pub(super) fn copy_lane(&mut self, from: usize, to: usize) {
        for row in self.flat().chunks_exact_mut(PITCH) {
            row[to] = row[from];
        }
    }
}
