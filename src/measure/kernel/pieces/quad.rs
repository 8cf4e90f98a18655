//! Arithmetic on four entries of one vector. Both ways of doing it give the same bits.

use std::array::from_fn;

#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
pub(super) struct Quad(pub(super) [f64; 4]);

pub(super) trait Arithmetic: Copy {
    fn times(self, quad: Quad, factor: f64) -> Quad;

    fn plus(self, a: Quad, b: Quad) -> Quad;

    /// Bit k says whether entry k is below 0.
    fn negatives(self, quad: Quad) -> usize;
}

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Arithmetic for Portable {
    #[inline(always)]
    fn times(self, quad: Quad, factor: f64) -> Quad {
        Quad(from_fn(|k| quad.0[k] * factor))
    }

    #[inline(always)]
    fn plus(self, a: Quad, b: Quad) -> Quad {
        Quad(from_fn(|k| a.0[k] + b.0[k]))
    }

    #[inline(always)]
    fn negatives(self, quad: Quad) -> usize {
        (0..4).map(|k| usize::from(quad.0[k] < 0.0) << k).sum()
    }
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
impl Arithmetic for pulp::x86::V3 {
    #[inline(always)]
    fn times(self, quad: Quad, factor: f64) -> Quad {
        Quad(pulp::cast(self.mul_f64x4(pulp::cast(quad.0), self.splat_f64x4(factor))))
    }

    #[inline(always)]
    fn plus(self, a: Quad, b: Quad) -> Quad {
        Quad(pulp::cast(self.add_f64x4(pulp::cast(a.0), pulp::cast(b.0))))
    }

    #[inline(always)]
    fn negatives(self, quad: Quad) -> usize {
        let below = self.cmp_lt_f64x4(pulp::cast(quad.0), self.splat_f64x4(0.0));
        self.avx._mm256_movemask_pd(pulp::cast(below)) as usize
    }
}
