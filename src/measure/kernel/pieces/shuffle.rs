//! The `shuffle` kernel, for a map with one state and a few small pieces: each lane selects the
//! entries of its walls and matrices from tables in registers.

use std::cell::Cell;

use pulp::{Arch, Scalar128b, Simd, WithSimd};

use super::iterate::{Iterate, Level, MAX_DIMENSION};
use super::shuffle_table::{NARROW, ShuffleTable, Shuffles, control, index_of};
use super::tree::{DecisionTree, PRUNING_BUDGET};
use crate::Algorithm;
use crate::base::budget::Budget;
use crate::measure::kernel::rows::{LANES, Layout, PITCH, Rows};

/// The steps that a map of two pieces takes at once: their cylinders just fit in one shuffle.
const POWER: usize = NARROW.ilog2() as usize;

pub(in crate::measure::kernel) struct Shuffle {
    dimension: usize,
    step: Iterate,
    /// [`POWER`] steps in one, if the map has two pieces and loses no lane.
    power: Option<Iterate>,
    is_partial: bool,
    /// Whether a fused multiply-add gives the same bits as a product and a sum. Only then is it
    /// used, since some processors lack it and results may not depend on the processor.
    may_fuse: bool,
}

impl Shuffle {
    /// The rows that it needs after the coordinates: one, for the shuffle control of each lane.
    pub(in crate::measure::kernel) const SCRATCH: usize = 1;

    /// `None` if the pieces are too many or too large, or some entry does not fit in a table.
    pub(in crate::measure::kernel) fn new(algorithm: &Algorithm) -> Option<Self> {
        let (dimension, is_partial) = (algorithm.dimension(), algorithm.is_partial());
        ((2..=MAX_DIMENSION).contains(&dimension) && algorithm.states().len() == 1).then_some(())?;
        let tree = DecisionTree::new(algorithm, 0, &mut Budget::new(PRUNING_BUDGET))?;
        let step = Iterate::new(&tree, dimension, 1)?;
        let has_two_pieces = step.levels.len() == 1 && !is_partial;
        let power = has_two_pieces.then(|| Iterate::new(&tree, dimension, POWER)).flatten();
        let may_fuse = power.iter().chain([&step]).all(Iterate::multiplies_exactly);
        Some(Self { dimension, step, power, is_partial, may_fuse })
    }

    /// As [`Program::cost`](crate::measure::kernel::program::Program::cost).
    pub(in crate::measure::kernel) fn cost(&self) -> usize {
        let (d, each_entry) = (self.dimension, if self.step.is_wide { 5 } else { 3 });
        (2 * d * (d * each_entry - 1) + self.step.levels.len() * (2 * d + 3)).div_ceil(10)
    }

    /// Whether every piece has determinant ±1.
    pub(in crate::measure::kernel) fn is_unimodular(&self) -> bool {
        self.step.unimodular
    }

    pub(in crate::measure::kernel) fn is_lost(&self, rows: &Rows, lane: usize) -> bool {
        // Before the first step the row holds 0, which is no control.
        let control = rows.row(self.dimension)[lane].to_bits();
        self.is_partial && control != 0 && self.step.gaps >> index_of(control) & 1 == 1
    }

    pub(in crate::measure::kernel) fn advance(&self, arch: Arch, rows: &mut Rows, steps: usize) {
        match arch {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Arch::V3(simd) => self.advance_on(simd, rows, steps),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Arch::V4(simd) => self.advance_on(simd, rows, steps),
            #[cfg(target_arch = "aarch64")]
            Arch::Neon(simd) => self.advance_on(simd, rows, steps),
            _ => self.advance_on(Scalar128b, rows, steps),
        }
    }

    fn advance_on<S: Shuffles>(&self, simd: S, rows: &mut Rows, steps: usize) {
        if S::HAS_FMA && self.may_fuse {
            simd.vectorize(Advance::<S, true> { simd, map: self, rows, steps });
        } else {
            simd.vectorize(Advance::<S, false> { simd, map: self, rows, steps });
        }
    }
}

/// Steps of all lanes, for `Simd::vectorize`.
struct Advance<'a, S, const FUSED: bool> {
    simd: S,
    map: &'a Shuffle,
    rows: &'a mut Rows,
    steps: usize,
}

impl<S: Shuffles, const FUSED: bool> WithSimd for Advance<'_, S, FUSED> {
    type Output = ();

    #[inline(always)]
    fn with_simd<Same: Simd>(self, _: Same) {
        match (self.map.dimension, self.map.step.is_wide) {
            (2, false) => self.run::<2, false>(),
            (3, false) => self.run::<3, false>(),
            (_, false) => self.run::<MAX_DIMENSION, false>(),
            (2, true) => self.run::<2, true>(),
            (3, true) => self.run::<3, true>(),
            (_, true) => self.run::<MAX_DIMENSION, true>(),
        }
    }
}

impl<S: Shuffles, const FUSED: bool> Advance<'_, S, FUSED> {
    #[inline(always)]
    fn run<const D: usize, const WIDE: bool>(self) {
        let Self { simd, map, rows, steps } = self;
        let layout = rows.layout;
        let all: &mut [S::f64s] = bytemuck::cast_slice_mut(rows.flat());
        let all = Cell::from_mut(all).as_slice_of_cells();
        let powers = if map.power.is_some() { steps / POWER } else { 0 };
        for done in 0..steps - powers * (POWER - 1) {
            let iterate = map.power.as_ref().filter(|_| done < powers).unwrap_or(&map.step);
            Passes::<S, D, FUSED>(simd).take::<WIDE>(iterate, layout, all);
        }
    }
}

/// The passes over the lanes, for `D` coordinates.
#[derive(Clone, Copy)]
struct Passes<S, const D: usize, const FUSED: bool>(S);

impl<S: Shuffles, const D: usize, const FUSED: bool> Passes<S, D, FUSED> {
    /// The distance between rows, in vectors.
    const PITCH: usize = PITCH / S::F64_LANES;

    /// The vectors of a row.
    const VECTORS: usize = LANES / S::F64_LANES;

    /// Finds the cylinder of each lane, and applies its matrices to the point and the duals.
    #[inline(always)]
    fn take<const WIDE: bool>(self, iterate: &Iterate, layout: Layout, all: &[Cell<S::f64s>]) {
        let (x, controls) = (&all[..D * Self::PITCH], &all[D * Self::PITCH..][..Self::VECTORS]);
        match iterate.levels.first() {
            Some(root) => self.test::<false, true>(root, controls, x),
            None => controls.iter().for_each(|lanes| lanes.set(self.first_control())),
        }
        for level in iterate.levels.iter().skip(1) {
            if WIDE && level.is_wide {
                self.test::<true, false>(level, controls, x);
            } else {
                self.test::<false, false>(level, controls, x);
            }
        }
        let (forward, back) = iterate.matrices.split_at(D * D);
        self.apply::<WIDE>(forward, controls, x);
        for dual in 0..layout.duals {
            self.apply::<WIDE>(back, controls, &all[layout.dual(dual) * Self::PITCH..]);
        }
    }

    #[inline(always)]
    fn first_control(self) -> S::f64s {
        self.0.splat_f64s(f64::from_bits(control(0)))
    }

    /// Takes each lane through its test of this level. At the `ROOT` all lanes have the index 0.
    #[inline(always)]
    fn test<const WIDE: bool, const ROOT: bool>(
        self,
        level: &Level,
        controls: &[Cell<S::f64s>],
        x: &[Cell<S::f64s>],
    ) {
        let simd = self.0;
        let (wall, flip) = (self.load(&level.wall), simd.load(&level.flip));
        for (at, lanes) in controls[..Self::VECTORS].iter().enumerate() {
            let controls = if ROOT { self.first_control() } else { lanes.get() };
            let value = self.product::<WIDE>(wall, controls, Self::entries(x, at));
            let is_negative = simd.less_than_f64s(value, simd.splat_f64s(0.0));
            let flip = simd.transmute_u64s_f64s(simd.shuffle::<WIDE>(flip, controls));
            let flip = simd.select_u64s(is_negative, flip, simd.splat_u64s(0));
            let controls = simd.xor_u64s(simd.transmute_u64s_f64s(controls), flip);
            lanes.set(simd.transmute_f64s_u64s(controls));
        }
    }

    /// Multiplies the vector in the first `D` of `rows` by the matrix that each lane selects.
    #[inline(always)]
    fn apply<const WIDE: bool>(
        self,
        matrix: &[ShuffleTable],
        controls: &[Cell<S::f64s>],
        rows: &[Cell<S::f64s>],
    ) {
        let (mut loaded, rows) = ([self.load(matrix); D], &rows[..D * Self::PITCH]);
        for (k, row) in loaded.iter_mut().enumerate() {
            *row = self.load(&matrix[k * D..]);
        }
        for (at, controls) in controls[..Self::VECTORS].iter().enumerate() {
            let (controls, old) = (controls.get(), Self::entries(rows, at));
            for k in 0..D {
                rows[k * Self::PITCH + at].set(self.product::<WIDE>(loaded[k], controls, old));
            }
        }
    }

    /// The first `D` of `tables`.
    #[inline(always)]
    fn load(self, tables: &[ShuffleTable]) -> [S::Loaded<'_>; D] {
        let mut loaded = [self.0.load(&tables[0]); D];
        for (loaded, table) in loaded.iter_mut().zip(&tables[..D]) {
            *loaded = self.0.load(table);
        }
        loaded
    }

    /// The vector in the first `D` of `rows`, in some neighbouring lanes.
    #[inline(always)]
    fn entries(rows: &[Cell<S::f64s>], at: usize) -> [S::f64s; D] {
        let mut entries = [rows[at].get(); D];
        for (k, entry) in entries.iter_mut().enumerate() {
            *entry = rows[k * Self::PITCH + at].get();
        }
        entries
    }

    /// The row that each lane selects, times `vector`.
    #[inline(always)]
    fn product<const WIDE: bool>(
        self,
        row: [S::Loaded<'_>; D],
        controls: S::f64s,
        vector: [S::f64s; D],
    ) -> S::f64s {
        let simd = self.0;
        let mut sum = simd.mul_f64s(simd.shuffle::<WIDE>(row[0], controls), vector[0]);
        for k in 1..D {
            let entry = simd.shuffle::<WIDE>(row[k], controls);
            sum = match FUSED {
                true => simd.mul_add_f64s(entry, vector[k], sum),
                false => simd.add_f64s(simd.mul_f64s(entry, vector[k]), sum),
            };
        }
        sum
    }
}
