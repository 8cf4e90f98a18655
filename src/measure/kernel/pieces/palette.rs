//! A map with one state and a few small pieces, whose entries each lane picks from registers.

use std::cell::Cell;

use pulp::{Arch, Scalar, Simd, WithSimd};

use super::stride::{DIMENSION, Level, Stride};
use super::survey::{PRUNING, Survey};
use super::swatch::{BANK, Pick, Swatch, colour, key};
use crate::Algorithm;
use crate::base::budget::Budget;
use crate::measure::kernel::rows::{LANES, Layout, PITCH, Rows};

/// The steps that a map of two pieces takes at once: their products just fill a bank.
const LEAP: usize = BANK.ilog2() as usize;

/// Its scratch row holds the key of each lane's colour.
pub(in crate::measure::kernel) struct Palette {
    dimension: usize,
    step: Stride,
    /// [`LEAP`] steps in one, if the map has so few pieces and loses no lane.
    leap: Option<Stride>,
    is_partial: bool,
}

impl Palette {
    /// The rows that it needs after the coordinates.
    pub(in crate::measure::kernel) const SCRATCH: usize = 1;

    /// `None` if the pieces are too many or too large, or their entries too long.
    pub(in crate::measure::kernel) fn new(algorithm: &Algorithm) -> Option<Self> {
        let (dimension, is_partial) = (algorithm.dimension(), algorithm.is_partial());
        ((2..=DIMENSION).contains(&dimension) && algorithm.states().len() == 1).then_some(())?;
        let survey = Survey::new(algorithm, 0, &mut Budget::new(PRUNING))?;
        let step = Stride::new(&survey, dimension, 1)?;
        let may_leap = step.levels.len() == 1 && !is_partial;
        let leap = may_leap.then(|| Stride::new(&survey, dimension, LEAP)).flatten();
        Some(Self { dimension, step, leap, is_partial })
    }

    /// As [`Program::cost`](crate::measure::kernel::map::Program::cost).
    pub(in crate::measure::kernel) fn cost(&self) -> usize {
        let (d, each_entry) = (self.dimension, if self.step.is_wide { 5 } else { 3 });
        (2 * d * (d * each_entry - 1) + self.step.levels.len() * (2 * d + 3)).div_ceil(10)
    }

    /// Whether every piece has determinant ±1.
    pub(in crate::measure::kernel) fn is_unimodular(&self) -> bool {
        self.step.unimodular
    }

    pub(in crate::measure::kernel) fn is_lost(&self, rows: &Rows, lane: usize) -> bool {
        // Before the first step the row holds 0, which is no key.
        let key = rows.row(self.dimension)[lane].to_bits();
        self.is_partial && key != 0 && self.step.gaps >> colour(key) & 1 == 1
    }

    pub(in crate::measure::kernel) fn advance(&self, arch: Arch, rows: &mut Rows, steps: usize) {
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
        match (self.palette.dimension, self.palette.step.is_wide) {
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
        let layout = rows.layout;
        let all: &mut [S::f64s] = bytemuck::cast_slice_mut(rows.flat());
        let all = Cell::from_mut(all).as_slice_of_cells();
        let leaps = if palette.leap.is_some() { steps / LEAP } else { 0 };
        for turn in 0..steps - leaps * (LEAP - 1) {
            let stride = palette.leap.as_ref().filter(|_| turn < leaps).unwrap_or(&palette.step);
            take::<S, D, WIDE>(simd, stride, layout, all);
        }
    }
}

#[inline(always)]
fn take<S: Pick, const D: usize, const WIDE: bool>(
    simd: S,
    stride: &Stride,
    layout: Layout,
    all: &[Cell<S::f64s>],
) {
    let pitch = PITCH / S::F64_LANES;
    let (x, keys) = (&all[..D * pitch], &all[D * pitch..][..LANES / S::F64_LANES]);
    match stride.levels.first() {
        Some(root) => descend::<S, D, false, true>(simd, root, keys, x),
        None => keys.iter().for_each(|lanes| lanes.set(first_key(simd))),
    }
    for level in stride.levels.iter().skip(1) {
        if WIDE && level.is_wide {
            descend::<S, D, true, false>(simd, level, keys, x);
        } else {
            descend::<S, D, false, false>(simd, level, keys, x);
        }
    }
    let (forward, back) = stride.swatches.split_at(D * D);
    apply::<S, D, WIDE>(simd, forward, keys, x);
    for dual in 0..layout.duals {
        apply::<S, D, WIDE>(simd, back, keys, &all[layout.dual(dual) * pitch..]);
    }
}

#[inline(always)]
fn first_key<S: Pick>(simd: S) -> S::f64s {
    simd.splat_f64s(f64::from_bits(key(0)))
}

/// Takes each lane through its fork of this level. At the `ROOT` all have the first colour.
#[inline(always)]
fn descend<S: Pick, const D: usize, const WIDE: bool, const ROOT: bool>(
    simd: S,
    level: &Level,
    keys: &[Cell<S::f64s>],
    x: &[Cell<S::f64s>],
) {
    let (wall, turn) = (held::<S, D>(simd, &level.wall), simd.hold(&level.turn));
    for (at, lanes) in keys[..LANES / S::F64_LANES].iter().enumerate() {
        let keys = if ROOT { first_key(simd) } else { lanes.get() };
        let height = product::<S, D, WIDE>(simd, wall, keys, entries::<S, D>(x, at));
        let is_below = simd.less_than_f64s(height, simd.splat_f64s(0.0));
        let turn = simd.transmute_u64s_f64s(simd.pick::<WIDE>(turn, keys));
        let change = simd.select_u64s(is_below, turn, simd.splat_u64s(0));
        lanes.set(simd.transmute_f64s_u64s(simd.xor_u64s(simd.transmute_u64s_f64s(keys), change)));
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
    let (mut lines, rows) = ([held::<S, D>(simd, matrix); D], &rows[..D * pitch]);
    for (k, line) in lines.iter_mut().enumerate() {
        *line = held::<S, D>(simd, &matrix[k * D..]);
    }
    for (at, keys) in keys[..LANES / S::F64_LANES].iter().enumerate() {
        let (keys, old) = (keys.get(), entries::<S, D>(rows, at));
        for k in 0..D {
            rows[k * pitch + at].set(product::<S, D, WIDE>(simd, lines[k], keys, old));
        }
    }
}

#[inline(always)]
fn held<S: Pick, const D: usize>(simd: S, swatches: &[Swatch]) -> [S::Held<'_>; D] {
    let mut held = [simd.hold(&swatches[0]); D];
    for (held, swatch) in held.iter_mut().zip(&swatches[..D]) {
        *held = simd.hold(swatch);
    }
    held
}

/// The vector in the first `D` of `rows`, in some neighbouring lanes.
#[inline(always)]
fn entries<S: Pick, const D: usize>(rows: &[Cell<S::f64s>], at: usize) -> [S::f64s; D] {
    let mut entries = [rows[at].get(); D];
    for (k, entry) in entries.iter_mut().enumerate() {
        *entry = rows[k * PITCH / S::F64_LANES + at].get();
    }
    entries
}

/// Each lane's row times `vector`. It is fused on every instruction set, so all give the same bits.
#[inline(always)]
fn product<S: Pick, const D: usize, const WIDE: bool>(
    simd: S,
    row: [S::Held<'_>; D],
    keys: S::f64s,
    vector: [S::f64s; D],
) -> S::f64s {
    let mut sum = simd.mul_f64s(simd.pick::<WIDE>(row[0], keys), vector[0]);
    for k in 1..D {
        sum = simd.mul_add_f64s(simd.pick::<WIDE>(row[k], keys), vector[k], sum);
    }
    sum
}
