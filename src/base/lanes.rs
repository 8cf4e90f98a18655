//! Four doubles that are computed on at once, with the same bits on every processor.
//!
//! Each operation is one that IEEE 754 rounds correctly, and none is fused with another. A function
//! that takes [`Lanes`] must be `#[inline(always)]` and use loops in place of closures, or it is
//! compiled without AVX2.

use std::ops::{Add, Div, Mul, Sub};

/// How many doubles a value holds.
pub(crate) const LANES: usize = 4;

/// One double in each lane.
pub(crate) trait Lanes:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// These doubles. `self` only shows that the processor has the instructions.
    fn load(self, doubles: [f64; LANES]) -> Self;

    fn to_array(self) -> [f64; LANES];

    fn sqrt(self) -> Self;

    fn abs(self) -> Self;

    /// The larger in each lane, and `other` if either is NaN.
    fn max(self, other: Self) -> Self;

    /// `double` in every lane.
    #[inline(always)]
    fn splat(self, double: f64) -> Self {
        self.load([double; LANES])
    }
}

/// A computation that can be done on any [`Lanes`].
pub(crate) trait OnLanes {
    type Output;

    fn run<L: Lanes>(self, zero: L) -> Self::Output;
}

/// Does `work` with AVX2 if the processor has it.
pub(crate) fn run<W: OnLanes>(work: W) -> W::Output {
    #[cfg(target_arch = "x86_64")]
    if let Some(processor) = pulp::x86::V3::try_new() {
        let zero = avx2::Avx2(processor, processor.splat_f64x4(0.0));
        return processor.vectorize(
            #[inline(always)]
            move || work.run(zero),
        );
    }
    work.run(Portable::ZERO)
}

/// Lanes that the compiler may vectorize by itself.
#[derive(Clone, Copy)]
pub(crate) struct Portable([f64; LANES]);

impl Portable {
    pub(crate) const ZERO: Self = Self([0.0; LANES]);

    #[inline(always)]
    fn zip(self, other: Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        let ([a, b, c, d], [e, f, g, h]) = (self.0, other.0);
        Self([operation(a, e), operation(b, f), operation(c, g), operation(d, h)])
    }
}

impl Lanes for Portable {
    #[inline(always)]
    fn load(self, doubles: [f64; LANES]) -> Self {
        Self(doubles)
    }

    #[inline(always)]
    fn to_array(self) -> [f64; LANES] {
        self.0
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        self.zip(self, |a, _| a.sqrt())
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.zip(self, |a, _| a.abs())
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }
}

macro_rules! arithmetic {
    ($($name:ident $method:ident $avx2:ident),*) => {$(
        impl $name for Portable {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, f64::$method)
            }
        }

        #[cfg(target_arch = "x86_64")]
        impl $name for avx2::Avx2 {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$avx2(self.1, other.1))
            }
        }
    )*};
}

arithmetic!(Add add add_f64x4, Sub sub sub_f64x4, Mul mul mul_f64x4, Div div div_f64x4);

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use super::{LANES, Lanes};

    #[derive(Clone, Copy)]
    pub(super) struct Avx2(pub(super) pulp::x86::V3, pub(super) pulp::f64x4);

    impl Lanes for Avx2 {
        #[inline(always)]
        fn load(self, doubles: [f64; LANES]) -> Self {
            Self(self.0, pulp::cast(doubles))
        }

        #[inline(always)]
        fn to_array(self) -> [f64; LANES] {
            pulp::cast(self.1)
        }

        #[inline(always)]
        fn sqrt(self) -> Self {
            Self(self.0, self.0.sqrt_f64x4(self.1))
        }

        #[inline(always)]
        fn abs(self) -> Self {
            Self(self.0, self.0.abs_f64x4(self.1))
        }

        #[inline(always)]
        fn max(self, other: Self) -> Self {
            Self(self.0, self.0.max_f64x4(self.1, other.1))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LEFT: [f64; LANES] = [0.1, -3.0, 1e-300, 7.0];
    const RIGHT: [f64; LANES] = [0.3, 1e17, -0.7, 0.0];

    struct Mixed;

    impl OnLanes for Mixed {
        type Output = [f64; LANES];

        #[inline(always)]
        fn run<L: Lanes>(self, zero: L) -> [f64; LANES] {
            let (a, b) = (zero.load(LEFT), zero.load(RIGHT));
            ((a * b + a).abs().sqrt() / (a - b) + a.max(b) * zero.splat(0.1)).to_array()
        }
    }

    #[test]
    fn every_lane_has_the_bits_of_plain_arithmetic() {
        let plain = |(a, b): (f64, f64)| (a * b + a).abs().sqrt() / (a - b) + a.max(b) * 0.1;
        let expected: Vec<f64> = LEFT.into_iter().zip(RIGHT).map(plain).collect();
        assert_eq!(run(Mixed), expected[..]);
        assert_eq!(Mixed.run(Portable::ZERO), expected[..]);
    }
}
