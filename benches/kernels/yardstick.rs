//! The first two exponents of sorted Brun, fused by hand for one dimension in four lanes.
//!
//! With everything in registers and nothing to interpret, it is the time that a compiled spec is
//! held against.

use std::array::from_fn;
use std::hint::black_box;
use std::time::Instant;

use pulp::{Arch, Simd, WithSimd};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Independent vectors, to hide the latency of each.
const GROUPS: usize = 2;
const BURST: usize = 32;
const BURSTS_PER_LOG: usize = 16;
const NOISE: usize = 256;

/// Nanoseconds per step, and the two exponents.
pub fn brun<const D: usize>(steps: usize) -> (f64, [f64; 2]) {
    #[cfg(target_arch = "x86_64")]
    let arch = pulp::x86::V3::try_new().map_or(Arch::Scalar, Arch::V3);
    #[cfg(not(target_arch = "x86_64"))]
    let arch = Arch::new();
    arch.dispatch(Brun::<D>(black_box(steps)))
}

struct Brun<const D: usize>(usize);

/// A point and a dual vector.
type Orbit<S, const D: usize> = [[<S as Simd>::f64s; D]; 2];

impl<const D: usize> WithSimd for Brun<D> {
    type Output = (f64, [f64; 2]);

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut uniform = |low: f64, width: f64| -> S::f64s {
            let lanes: Vec<f64> =
                (0..S::F64_LANES).map(|_| low + width * random.random::<f64>()).collect();
            bytemuck::pod_read_unaligned(bytemuck::cast_slice(&lanes))
        };
        let noise: [S::f64s; NOISE] = from_fn(|_| uniform(0.0, f64::EPSILON));
        let mut orbits: [Orbit<S, D>; GROUPS] =
            from_fn(|_| [from_fn(|k| uniform(k as f64, 1.0)), from_fn(|_| uniform(-0.5, 1.0))]);
        let per_round = S::F64_LANES * GROUPS * BURST * BURSTS_PER_LOG;
        let (rounds, mut logs, start) = (self.0 / per_round, [0.0; 2], Instant::now());
        for _ in 0..rounds {
            let mut products = [[simd.splat_f64s(1.0); 2]; GROUPS];
            for _ in 0..BURSTS_PER_LOG {
                let [mut first, mut second] = orbits;
                for _ in 0..BURST {
                    step(simd, &mut first);
                    step(simd, &mut second);
                }
                orbits = [first, second];
                for (orbit, products) in orbits.iter_mut().zip(&mut products) {
                    let factors = rescale(simd, orbit, &noise[random.random_range(0..NOISE - D)..]);
                    *products = [
                        simd.mul_f64s(products[0], factors[0]),
                        simd.mul_f64s(products[1], factors[1]),
                    ];
                }
            }
            for (index, product) in products.iter().flatten().enumerate() {
                let lanes: &[f64] = bytemuck::cast_slice(std::slice::from_ref(product));
                logs[index % 2] += lanes.iter().map(|lane| lane.ln()).sum::<f64>();
            }
        }
        let steps = (rounds * per_round) as f64;
        (start.elapsed().as_secs_f64() * 1e9 / steps, logs.map(|log| log / steps))
    }
}

#[inline(always)]
fn step<S: Simd, const D: usize>(simd: S, [x, dual]: &mut Orbit<S, D>) {
    x[D - 1] = simd.sub_f64s(x[D - 1], x[D - 2]);
    dual[D - 2] = simd.add_f64s(dual[D - 2], dual[D - 1]);
    for k in (0..D - 1).rev() {
        let sinks = simd.less_than_f64s(x[k + 1], x[k]);
        (x[k], x[k + 1]) = (simd.min_f64s(x[k], x[k + 1]), simd.max_f64s(x[k], x[k + 1]));
        (dual[k], dual[k + 1]) = (
            simd.select_f64s(sinks, dual[k + 1], dual[k]),
            simd.select_f64s(sinks, dual[k], dual[k + 1]),
        );
    }
}

/// Returns how much the point has shrunk and the dual has grown.
#[inline(always)]
fn rescale<S: Simd, const D: usize>(
    simd: S,
    [x, dual]: &mut Orbit<S, D>,
    noise: &[S::f64s],
) -> [S::f64s; 2] {
    let (zero, one) = (simd.splat_f64s(0.0), simd.splat_f64s(1.0));
    let (mut along, mut square, mut length) = (zero, zero, zero);
    let shrinkage = simd.div_f64s(one, x[D - 1]);
    for k in 0..D {
        x[k] = simd.mul_f64s(simd.add_f64s(x[k], noise[k]), shrinkage);
        along = simd.mul_add_e_f64s(x[k], dual[k], along);
        square = simd.mul_add_e_f64s(x[k], x[k], square);
    }
    let along = simd.div_f64s(along, square);
    for k in 0..D {
        dual[k] = simd.negate_mul_add_e_f64s(along, x[k], dual[k]);
        length = simd.add_f64s(length, simd.abs_f64s(dual[k]));
    }
    let scale = simd.div_f64s(one, length);
    for entry in dual {
        *entry = simd.mul_f64s(*entry, scale);
    }
    [shrinkage, length]
}
