//! A measured number and its error bar.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A measured number. The true one lies within two standard errors about 95% of the time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The best guess.
    pub value: f64,
    /// Its standard error, from independent orbits. It is 0 only for what holds by definition.
    pub stderr: f64,
}

impl Estimate {
    /// The share of `hits` among independent `trials`.
    ///
    /// The error is Agresti and Coull's, so that seeing no hit is not reported as certainty.
    pub(crate) fn share(hits: u64, trials: u64) -> Self {
        let padded = trials as f64 + 4.0;
        let centre = (hits as f64 + 2.0) / padded;
        Self {
            value: hits as f64 / trials.max(1) as f64,
            stderr: (centre * (1.0 - centre) / padded).sqrt(),
        }
    }

    /// The mean of `count` independent numbers, from their sum and the sum of their squares.
    pub(super) fn mean(sum: f64, squares: f64, count: u64) -> Self {
        let count = count as f64;
        let scatter = (squares - sum * sum / count).max(0.0);
        Self { value: sum / count, stderr: (scatter / (count * (count - 1.0))).sqrt() }
    }

    /// The value and the error, both cut off after the second digit of the error.
    pub(crate) fn digits(self) -> [String; 2] {
        const MOST: f64 = 12.0;
        if self.stderr == 0.0 {
            return [self.value.to_string(), "0".into()];
        }
        let places = (1.0 - self.stderr.log10().floor()).clamp(0.0, MOST) as usize;
        [self.value, self.stderr].map(|number| format!("{number:.places$}"))
    }

    /// In percent, as in `12.50% ± 0.52%`.
    pub(crate) fn percent(self) -> String {
        let [value, stderr] =
            Self { value: 100.0 * self.value, stderr: 100.0 * self.stderr }.digits();
        format!("{value}% ± {stderr}%")
    }
}

/// As in `0.304502 ± 0.000031`.
impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [value, stderr] = self.digits();
        f.pad(&if self.stderr == 0.0 { value } else { format!("{value} ± {stderr}") })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_error_decides_the_digits() {
        let shown = |value, stderr| Estimate { value, stderr }.to_string();
        assert_eq!(shown(0.304_502_77, 0.000_031_2), "0.304503 ± 0.000031");
        assert_eq!(shown(-1234.56, 120.0), "-1235 ± 120");
        assert_eq!(shown(1.0, 0.0), "1");
    }

    #[test]
    fn no_hit_is_not_certainty() {
        let none = Estimate::share(0, 1000);
        assert_eq!(none.value, 0.0);
        // The rule of three: 95% of the weight lies below 3 / 1000.
        assert!((2.0 * none.stderr - 0.003).abs() < 0.0003);
    }
}
