//! Sums over independent orbits, from which the exponents and their errors follow.

use serde::{Deserialize, Serialize};

use super::estimate::Estimate;

/// Of each orbit's steps t and log growths g₁, g₂, …, the sums that their ratios need.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Moments {
    pub(super) orbits: u64,
    /// Σt and Σt².
    time: [f64; 2],
    /// For each exponent Σg, Σg², Σg·t and Σg·g₁.
    growths: Vec<[f64; 4]>,
}

impl Moments {
    pub(super) fn record(&mut self, time: f64, growths: &[f64]) {
        self.orbits += 1;
        add(&mut self.time, &[time, time * time]);
        self.growths.resize(growths.len(), [0.0; 4]);
        for (sums, &g) in self.growths.iter_mut().zip(growths) {
            add(sums, &[g, g * g, g * time, g * growths[0]]);
        }
    }

    pub(super) fn absorb(&mut self, other: &Self) {
        self.orbits += other.orbits;
        add(&mut self.time, &other.time);
        self.growths.resize(self.growths.len().max(other.growths.len()), [0.0; 4]);
        self.growths.iter_mut().zip(&other.growths).for_each(|(sums, other)| add(sums, other));
    }

    pub(super) fn steps(&self) -> u64 {
        self.time[0] as u64
    }

    pub(super) fn log_growth(&self) -> f64 {
        self.growths.first().map_or(0.0, |sums| sums[0])
    }

    pub(super) fn per_step(&self) -> Vec<Estimate> {
        let each =
            |&[sum, squares, cross, _]: &[f64; 4]| self.ratio([sum, squares], self.time, cross);
        self.growths.iter().map(each).collect()
    }

    pub(super) fn ratios(&self) -> Vec<Estimate> {
        let each = |&[sum, squares, _, cross]: &[f64; 4]| {
            self.ratio([sum, squares], [self.growths[0][0], self.growths[0][1]], cross)
        };
        self.growths.iter().map(each).collect()
    }

    /// Σa / Σb, with the error that the scatter of a − ratio·b gives it.
    fn ratio(&self, [a, aa]: [f64; 2], [b, bb]: [f64; 2], ab: f64) -> Estimate {
        let (value, orbits) = (a / b, self.orbits as f64);
        // θ₁/θ₁, and θ₂/θ₁ of two letters, are ±1 on every orbit.
        if value.abs() == 1.0 && aa == bb {
            return Estimate { value, stderr: 0.0 };
        }
        let scatter = aa - 2.0 * value * ab + value * value * bb;
        // A scatter lost in the rounding of the sums is not known to be any smaller than that.
        let scatter = scatter.max(16.0 * f64::EPSILON * aa);
        Estimate { value, stderr: (scatter * orbits / (orbits - 1.0)).sqrt() / b.abs() }
    }
}

/// Adds entry by entry.
pub(super) fn add<T: Copy + std::ops::AddAssign>(sums: &mut [T], terms: &[T]) {
    sums.iter_mut().zip(terms).for_each(|(sum, &term)| *sum += term);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn with_equal_times_the_error_is_that_of_a_mean() {
        let (mut first, mut second) = (Moments::default(), Moments::default());
        [10.0, 20.0].iter().for_each(|&g| first.record(10.0, &[g]));
        [30.0, 60.0].iter().for_each(|&g| second.record(10.0, &[g]));
        first.absorb(&second);
        // The rates 1, 2, 3 and 6 have mean 3 and variance 14/3.
        let Estimate { value, stderr } = first.per_step()[0];
        assert_eq!(value, 3.0);
        assert!((stderr - (14.0f64 / 12.0).sqrt()).abs() < 1e-12);
    }
}
