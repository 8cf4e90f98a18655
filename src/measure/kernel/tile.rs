//! Arithmetic on part of a row, in the vectors of whichever instruction set was chosen.
//!
//! Every operation rounds as the scalar one does, and none is a fused multiply-add. So all
//! instruction sets give the same bits. Everything here must be inlined into its dispatched caller.

use std::cell::Cell;
use std::ops::{Add, Div, Mul, Range, Sub};

use pulp::Simd;

use super::rows::{LANES, Layout, PITCH, Rows};

/// The vectors in a tile: enough to hide latency, and few enough to stay in registers.
const PARTS: usize = 4;

macro_rules! each {
    ($k:ident => $part:expr) => {
        [each!($k = 0, $part), each!($k = 1, $part), each!($k = 2, $part), each!($k = 3, $part)]
    };
    ($k:ident = $index:literal, $part:expr) => {{
        let $k = $index;
        $part
    }};
}

/// Some neighbouring lanes of a row.
#[derive(Clone, Copy)]
pub(super) struct Tile<S: Simd>(S, [S::f64s; PARTS]);

/// A truth value for each lane of a tile.
#[derive(Clone, Copy)]
pub(super) struct Mask<S: Simd>(S, [S::m64s; PARTS]);

macro_rules! arithmetic {
    ($($name:ident $method:ident $instruction:ident),*) => {$(
        impl<S: Simd> $name for Tile<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, each!(k => self.0.$instruction(self.1[k], other.1[k])))
            }
        }
    )*};
}
arithmetic!(Add add add_f64s, Sub sub sub_f64s, Mul mul mul_f64s, Div div div_f64s);

impl<S: Simd> Tile<S> {
    #[inline(always)]
    pub(super) fn abs(self) -> Self {
        Self(self.0, each!(k => self.0.abs_f64s(self.1[k])))
    }

    #[inline(always)]
    pub(super) fn sqrt(self) -> Self {
        Self(self.0, each!(k => self.0.sqrt_f64s(self.1[k])))
    }

    #[inline(always)]
    pub(super) fn below(self, other: Self) -> Mask<S> {
        Mask(self.0, each!(k => self.0.less_than_f64s(self.1[k], other.1[k])))
    }

    #[inline(always)]
    pub(super) fn equals(self, other: Self) -> Mask<S> {
        Mask(self.0, each!(k => self.0.equal_f64s(self.1[k], other.1[k])))
    }

    #[inline(always)]
    pub(super) fn min(self, other: Self) -> Self {
        self.below(other).select(self, other)
    }

    /// Exact up to 2^51, and beyond that within rounding.
    #[inline(always)]
    pub(super) fn floor(self) -> Self {
        let shift = Self(self.0, [self.0.splat_f64s((3u64 << 51) as f64); PARTS]);
        let one = Self(self.0, [self.0.splat_f64s(1.0); PARTS]);
        let nearest = self + shift - shift;
        self.below(nearest).select(nearest - one, nearest)
    }
}

impl<S: Simd> Mask<S> {
    #[inline(always)]
    pub(super) fn select(self, yes: Tile<S>, no: Tile<S>) -> Tile<S> {
        Tile(self.0, each!(k => self.0.select_f64s(self.1[k], yes.1[k], no.1[k])))
    }
}

/// One tile in memory.
#[derive(Clone, Copy)]
pub(super) struct TileCell<'a, S: Simd>(S, &'a [Cell<S::f64s>]);

impl<S: Simd> TileCell<'_, S> {
    #[inline(always)]
    pub(super) fn get(self) -> Tile<S> {
        // Adding −0 changes nothing and is compiled away, but without it a tile that is only moved
        // is taken for bytes, and copied through the stack.
        let zero = self.0.splat_f64s(-0.0);
        Tile(self.0, each!(k => self.0.add_f64s(self.1[k].get(), zero)))
    }

    #[inline(always)]
    pub(super) fn set(self, value: Tile<S>) {
        let _ = each!(k => self.1[k].set(value.1[k]));
    }
}

/// One row. Its bounds have been checked, so reaching its tiles costs nothing.
#[derive(Clone, Copy)]
pub(super) struct TiledRow<'a, S: Simd>(S, &'a [Cell<S::f64s>]);

impl<'a, S: Simd> TiledRow<'a, S> {
    #[inline(always)]
    pub(super) fn at(self, tile: usize) -> TileCell<'a, S> {
        TileCell(self.0, &self.1[tile * PARTS..][..PARTS])
    }
}

/// Rows, read and written a tile at a time.
#[derive(Clone, Copy)]
pub(super) struct Tiles<'a, S: Simd> {
    simd: S,
    vectors: &'a [Cell<S::f64s>],
    pub(super) layout: Layout,
}

impl<'a, S: Simd> Tiles<'a, S> {
    /// The indices of the tiles of a row.
    pub(super) const ALL: Range<usize> = 0..LANES / (PARTS * S::F64_LANES);

    /// From one row to the next, in vectors.
    const PITCH: usize = PITCH / S::F64_LANES;

    #[inline(always)]
    pub(super) fn new(simd: S, rows: &'a mut Rows) -> Self {
        let layout = rows.layout;
        let vectors = Cell::from_mut(bytemuck::cast_slice_mut(rows.flat())).as_slice_of_cells();
        Self { simd, layout, vectors }
    }

    #[inline(always)]
    pub(super) fn splat(self, value: f64) -> Tile<S> {
        Tile(self.simd, [self.simd.splat_f64s(value); PARTS])
    }

    /// The narrow type tells the compiler that a range from here cannot wrap.
    #[inline(always)]
    fn start(row: usize) -> usize {
        row as u32 as usize * Self::PITCH
    }

    #[inline(always)]
    pub(super) fn row(self, row: usize) -> TiledRow<'a, S> {
        let start = Self::start(row);
        TiledRow(self.simd, &self.vectors[start..start + LANES / S::F64_LANES])
    }

    #[inline(always)]
    pub(super) fn at(self, row: usize, tile: usize) -> TileCell<'a, S> {
        self.row(row).at(tile)
    }

    /// One tile of each entry of the vector whose first row is `first`.
    #[inline(always)]
    pub(super) fn vector(self, first: usize, tile: usize) -> impl Iterator<Item = TileCell<'a, S>> {
        let rows = &self.vectors[Self::start(first)..][..Self::start(self.layout.dimension)];
        rows.chunks_exact(Self::PITCH).map(move |row| TiledRow(self.simd, row).at(tile))
    }

    /// These rows and those `offset` further on, cut to one length so that they share bounds checks.
    #[inline(always)]
    pub(super) fn with_shifted(self, offset: usize) -> [Self; 2] {
        let later = &self.vectors[Self::start(offset)..];
        [Self { vectors: &self.vectors[..later.len()], ..self }, Self { vectors: later, ..self }]
    }
}
