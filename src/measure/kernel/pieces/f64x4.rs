//! SIMD within one orbit: four entries of one of its vectors in a register.
//!
//! The other kernels keep one entry of several orbits in a register. This layout suits a lane that
//! has looked up a matrix of its own. No operation is fused, so all instruction sets give the same bits.

use std::array::from_fn;

use pulp::Arch;

use crate::measure::kernel::rows::{LANES, Rows};

#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
pub(super) struct F64x4(pub(super) [f64; 4]);

/// An instruction set, as far as it is needed for [`F64x4`].
pub(super) trait Simd4: Copy {
    fn times(self, vector: F64x4, factor: f64) -> F64x4;

    fn plus(self, a: F64x4, b: F64x4) -> F64x4;

    /// Bit k says whether entry k is below 0.
    fn negatives(self, vector: F64x4) -> usize;
}

/// Work that is written for any [`Simd4`]. Its `run` must be `#[inline(always)]`.
pub(super) trait WithSimd4: Sized {
    fn run<S: Simd4>(self, simd: S);

    fn dispatch(self, arch: Arch) {
        match arch {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Arch::V3(simd) => pulp::Simd::vectorize(simd, Avx2(simd, self)),
            // Wider registers are of no use here.
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Arch::V4(simd) => pulp::Simd::vectorize(*simd, Avx2(*simd, self)),
            _ => self.run(Portable),
        }
    }
}

/// Plain code, which the compiler turns into pairs of NEON or SSE2 instructions.
#[derive(Clone, Copy)]
struct Portable;

impl Simd4 for Portable {
    #[inline(always)]
    fn times(self, vector: F64x4, factor: f64) -> F64x4 {
        F64x4(from_fn(|k| vector.0[k] * factor))
    }

    #[inline(always)]
    fn plus(self, a: F64x4, b: F64x4) -> F64x4 {
        F64x4(from_fn(|k| a.0[k] + b.0[k]))
    }

    #[inline(always)]
    fn negatives(self, vector: F64x4) -> usize {
        (0..4).map(|k| usize::from(vector.0[k] < 0.0) << k).sum()
    }
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
struct Avx2<W>(pulp::x86::V3, W);

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
impl<W: WithSimd4> pulp::WithSimd for Avx2<W> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        self.1.run(self.0);
    }
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
impl Simd4 for pulp::x86::V3 {
    #[inline(always)]
    fn times(self, vector: F64x4, factor: f64) -> F64x4 {
        F64x4(pulp::cast(self.mul_f64x4(pulp::cast(vector.0), self.splat_f64x4(factor))))
    }

    #[inline(always)]
    fn plus(self, a: F64x4, b: F64x4) -> F64x4 {
        F64x4(pulp::cast(self.add_f64x4(pulp::cast(a.0), pulp::cast(b.0))))
    }

    #[inline(always)]
    fn negatives(self, vector: F64x4) -> usize {
        let below = self.cmp_lt_f64x4(pulp::cast(vector.0), self.splat_f64x4(0.0));
        self.avx._mm256_movemask_pd(pulp::cast(below)) as usize
    }
}

/// Copies the vector in the `dimension` rows from `first` on to `packed`, lane after lane.
#[inline(always)]
pub(super) fn pack(rows: &Rows, first: usize, dimension: usize, packed: &mut [F64x4]) {
    let width = dimension.div_ceil(4);
    for k in 0..dimension {
        let row = rows.row(first + k);
        (0..LANES).for_each(|lane| packed[lane * width + k / 4].0[k % 4] = row[lane]);
    }
}

/// The inverse of [`pack`].
#[inline(always)]
pub(super) fn unpack(packed: &[F64x4], rows: &mut Rows, first: usize, dimension: usize) {
    let width = dimension.div_ceil(4);
    for k in 0..dimension {
        let row = rows.row_mut(first + k);
        (0..LANES).for_each(|lane| row[lane] = packed[lane * width + k / 4].0[k % 4]);
    }
}
