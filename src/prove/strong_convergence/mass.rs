//! Bounds on the integral of a density over a simplex.
//!
//! A term 1 / ∏ ⟨form, x⟩ is convex where its forms are positive. So its mean is at least its value
//! at the mean point, and at most the mean of its values at the corners.

use std::array::from_fn;

use smallvec::SmallVec;

use super::rounding::{Square, row_times, small};
use crate::base::numbering::Numbering;
use crate::prove::density::Term;

/// The most terms on one cone, which keeps the chains of operations short.
const TERMS: usize = 1 << 12;

/// A sum of positive terms.
pub(super) struct Terms<const D: usize> {
    forms: Vec<[f64; D]>,
    /// Each coefficient, with the numbers of its forms.
    terms: Vec<(f64, [usize; D])>,
}

/// For each form, its values at the corners of a simplex. None is negative, and a 0 is exact.
pub(super) type Values<const D: usize> = SmallVec<[[f64; D]; 16]>;

/// For each corner, bounds on the integral of the density times that corner's barycentric coordinate.
pub(super) struct Masses<const D: usize> {
    pub(super) low: [f64; D],
    pub(super) high: [f64; D],
}

impl<const D: usize> Terms<D> {
    /// `None` if there are too many, or their numbers are out of range.
    pub(super) fn new(terms: &[Term]) -> Option<Self> {
        let mut forms = Numbering::default();
        let number = |term: &Term| {
            let numbers = term.forms.iter().map(|form| forms.number(form.clone()) as usize);
            let coefficient = term.coefficient.to_f64().value();
            let numbers = numbers.collect::<Vec<_>>().try_into().ok()?;
            (1e-20..1e20).contains(&coefficient).then_some((coefficient, numbers))
        };
        let terms: Vec<_> = terms.iter().map(number).collect::<Option<_>>()?;
        let forms = forms.items.iter().map(|form| small(form)).collect::<Option<_>>()?;
        (terms.len() <= TERMS).then_some(Self { forms, terms })
    }

    pub(super) fn len(&self) -> usize {
        self.terms.len()
    }

    /// At the columns of `corners`, each times its `scale`.
    #[inline]
    pub(super) fn values(&self, corners: &Square<D>, scales: &[f64; D]) -> Values<D> {
        let scaled = |form| {
            let exact = row_times(form, corners);
            from_fn(|i| exact[i] * scales[i])
        };
        self.forms.iter().map(scaled).collect()
    }

    /// The density at `D` points, given the values of each form at them.
    #[inline]
    fn at(&self, values: impl Fn(usize) -> [f64; D]) -> [f64; D] {
        let mut sum = [0.0; D];
        for (coefficient, forms) in &self.terms {
            let mut product = [1.0; D];
            for &form in forms {
                let values = values(form);
                (0..D).for_each(|i| product[i] *= values[i]);
            }
            (0..D).for_each(|i| sum[i] += coefficient / product[i]);
        }
        sum
    }

    /// Weighted by a barycentric coordinate, the mean point counts that corner twice.
    #[inline]
    pub(super) fn low(&self, values: &[[f64; D]], volume: f64) -> [f64; D] {
        let means = |values: &[f64; D]| {
            let sum: f64 = values.iter().sum();
            values.map(|value| (sum + value) * (1.0 / (D + 1) as f64))
        };
        let means: Values<D> = values.iter().map(means).collect();
        self.at(|form| means[form]).map(|density| density * (volume / D as f64))
    }

    #[inline]
    pub(super) fn masses(&self, values: &[[f64; D]], volume: f64) -> Masses<D> {
        let corners = self.at(|form| values[form]);
        let sum: f64 = corners.iter().sum();
        let high = match sum.is_finite() {
            true => corners.map(|own| (sum + own) * (volume / (D * (D + 1)) as f64)),
            false => [self.mean_at_pole(values) * volume; D],
        };
        Masses { low: self.low(values, volume), high }
    }

    /// Hepp's bound. Where the barycentric coordinates come in a given order, each form is at least
    /// its term with the largest coordinate, and what is left is the integral of a monomial.
    #[cold]
    fn mean_at_pole(&self, values: &[[f64; D]]) -> f64 {
        let of_term = |(coefficient, forms): &(f64, [usize; D])| {
            // For each set of corners, the sum over the orders in which they come first.
            let mut sums = vec![0.0; 1 << D];
            sums[0] = *coefficient;
            for face in 0..(1usize << D) - 1 {
                let is_in = |corner: usize| face >> corner & 1 == 1;
                let vanishes =
                    |&&form: &&usize| (0..D).all(|i| !is_in(i) || values[form][i] == 0.0);
                let poles: SmallVec<[usize; 8]> = forms.iter().filter(vanishes).copied().collect();
                let room = match (face, D.saturating_sub(face.count_ones() as usize + poles.len()))
                {
                    (0, _) => 1,
                    (_, 0) => return f64::INFINITY,
                    (_, room) => room,
                };
                for next in (0..D).filter(|&corner| !is_in(corner)) {
                    let met = poles.iter().map(|&form| values[form][next]).filter(|&v| v > 0.0);
                    sums[face | 1 << next] += sums[face] / (room as f64 * met.product::<f64>());
                }
            }
            sums[(1 << D) - 1]
        };
        self.terms.iter().map(of_term).sum::<f64>() * (1..D).product::<usize>() as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn masses(values: [[f64; 3]; 3]) -> [f64; 2] {
        let terms = Terms { forms: Vec::new(), terms: vec![(1.0, [0, 1, 2])] };
        let Masses { low, high } = terms.masses(&values, 0.5);
        [low, high].map(|masses| masses.iter().sum())
    }

    #[test]
    fn known_integrals_are_enclosed() {
        // Over the triangle, 1 / (1 + x)³ has the integral 1/4, and Cassaigne's density ζ(2).
        let [low, high] = masses([[2.0, 1.0, 1.0]; 3]);
        assert!(0.2 < low && low < 0.25 && 0.25 < high && high < 0.36, "{low} {high}");
        let [low, high] = masses([[1.0, 1.0, 0.0], [0.0, 1.0, 1.0], [1.0; 3]]);
        assert!(1.0 < low && low < 1.6449 && 1.645 < high && high < 20.0, "{low} {high}");
        let [_, high] = masses([[1.0, 0.0, 0.0], [1.0; 3], [1.0; 3]]);
        assert_eq!(high, f64::INFINITY);
    }
}
