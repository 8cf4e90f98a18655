//! Whether a claim is homogeneous of degree −d, as a density on the cone in d coordinates is.

use std::fmt;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::options::Options;
use super::trial::value;
use crate::base::number::{Rational, bits};
use crate::model::orbit::formula::Formula;

/// A formula f with f(2x) ≠ 2⁻ᵈ·f(x) at some point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct WrongDegree {
    dimension: usize,
    /// The k with f(2x) = 2ᵏ·f(x) at that point, if there is one.
    seen: Option<isize>,
}

impl WrongDegree {
    /// Tries each formula at one large point.
    pub(super) fn among(formulas: &[Formula], dimension: usize, options: &Options) -> Option<Self> {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(options.seed);
        let x: Vec<Rational> = (0..dimension).map(|_| random.random::<u64>().into()).collect();
        let doubled: Vec<Rational> = x.iter().map(|x| x + x).collect();
        let mut budget = options.share(4);
        formulas.iter().find_map(|formula| {
            let here = value(formula, &x, &mut budget).ok()?.filter(|here| !here.is_zero())?;
            let ratio = value(formula, &doubled, &mut budget).ok()?? / here;
            let size = bits(&ratio) as isize - 1;
            let seen = [size, -size].into_iter().find(|&k| Rational::from(2).pow(k) == ratio);
            (seen != Some(-(dimension as isize))).then_some(Self { dimension, seen })
        })
    }
}

impl fmt::Display for WrongDegree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the claim is not homogeneous of degree −{}", self.dimension)?;
        if let Some(degree) = self.seen {
            write!(f, " but scales with degree {}", degree.to_string().replace('-', "−"))?;
        }
        write!(
            f,
            ", so it gives no density of directions: put back any coordinate or sum that was set to 1"
        )
    }
}
