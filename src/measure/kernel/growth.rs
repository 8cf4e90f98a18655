//! Products of very many factors.

use std::f64::consts::{LN_2, SQRT_2};

use super::rows::{LANES, Row};

/// A product for each lane, as mantissa · 2^exponent: a logarithm at every rescaling costs more.
#[derive(Clone)]
pub(super) struct Growth {
    /// In [1, 2), or NaN for good once a factor was 0 or not finite.
    mantissas: Row,
    exponents: [i64; LANES],
}

impl Growth {
    pub(super) const NONE: Self = Self { mantissas: [1.0; LANES], exponents: [0; LANES] };

    #[inline(always)]
    pub(super) fn multiply(&mut self, factors: &Row) {
        const FRACTION: u64 = (1 << 52) - 1;
        for (lane, factor) in factors.iter().enumerate() {
            let bits = (self.mantissas[lane] * factor).to_bits();
            let exponent = (bits >> 52) as i64 - 1023;
            let normal = (-1022..=1023).contains(&exponent);
            let mantissa = f64::from_bits(bits & FRACTION | 1f64.to_bits());
            self.mantissas[lane] = if normal { mantissa } else { f64::NAN };
            self.exponents[lane] += exponent;
        }
    }

    /// The product itself, which may overflow.
    pub(super) fn value(&self, lane: usize) -> f64 {
        let exponent = self.exponents[lane].clamp(-1023, 1024) + 1023;
        self.mantissas[lane] * f64::from_bits((exponent as u64) << 52)
    }

    /// The floor of the binary logarithm, unless the lane has broken down.
    pub(super) fn doublings(&self, lane: usize) -> Option<i64> {
        (!self.mantissas[lane].is_nan()).then_some(self.exponents[lane])
    }

    /// The natural logarithm, by the series of artanh: the system's differs between machines.
    pub(super) fn log(&self, lane: usize) -> f64 {
        let (mantissa, exponent) = (self.mantissas[lane], self.exponents[lane]);
        let (mantissa, exponent) =
            if mantissa > SQRT_2 { (mantissa / 2.0, exponent + 1) } else { (mantissa, exponent) };
        let z = (mantissa - 1.0) / (mantissa + 1.0);
        let series = (0..10).rev().fold(0.0, |sum, k| sum * (z * z) + 2.0 / f64::from(2 * k + 1));
        exponent as f64 * LN_2 + z * series
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_log_of_a_product_is_the_sum_of_the_logs() {
        let factors: Row = std::array::from_fn(|lane| 1.37f64.powi(lane as i32 * 20 - 600));
        let mut growth = Growth::NONE;
        (0..10).for_each(|_| growth.multiply(&factors));
        for (lane, factor) in factors.iter().enumerate() {
            assert!((growth.log(lane) - 10.0 * factor.ln()).abs() < 1e-12, "{factor}");
        }
    }

    #[test]
    fn a_breakdown_is_remembered() {
        for bad in [0.0, -1.0, f64::INFINITY, f64::NAN] {
            let mut growth = Growth::NONE;
            growth.multiply(&[bad; LANES]);
            growth.multiply(&[2.0; LANES]);
            assert!(growth.log(0).is_nan() && growth.doublings(0).is_none(), "{bad}");
        }
    }
}
