//! Bounds on the integral of a density over a simplex.
//!
//! A term 1 / ∏ ⟨form, x⟩ is convex where its forms are positive. So its mean is at least its value
//! at the mean point, and at most the mean of its values at the corners.

use smallvec::SmallVec;

use super::packed::{Row, in_lane, load_row, store_row, total};
use super::rounding::small;
use crate::base::lanes::{LANES, Lanes};
use crate::base::numbering::Numbering;
use crate::prove::density::Term;

/// The most terms on one cone, which keeps the chains of operations short.
const TERMS: usize = 1 << 12;

/// A sum of positive terms.
///
/// Its methods take `values`: for each form, its values at the corners of a simplex. None is
/// negative, and a 0 is exact. For each corner they bound the integral of the density times that
/// corner's barycentric coordinate.
#[derive(Clone)]
pub(super) struct Terms<const D: usize> {
    pub(super) forms: Vec<[f64; D]>,
    /// Each coefficient, with the numbers of its forms.
    terms: Vec<(f64, [usize; D])>,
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

    /// The density at `D` points, given the values of each form at them.
    #[inline(always)]
    fn at<L: Lanes>(&self, zero: L, values: &[Row<D>]) -> [L; D] {
        let mut sum = [zero; D];
        for (coefficient, forms) in &self.terms {
            let mut product = load_row(zero, &values[forms[0]]);
            for &form in &forms[1..] {
                let values = &values[form];
                for i in 0..D {
                    product[i] = product[i] * zero.load(values[i]);
                }
            }
            for i in 0..D {
                sum[i] = sum[i] + zero.splat(*coefficient) / product[i];
            }
        }
        sum
    }

    /// Weighted by a barycentric coordinate, the mean point counts that corner twice. `means` is
    /// room for the values there.
    #[inline(always)]
    pub(super) fn low<L: Lanes>(
        &self,
        values: &[Row<D>],
        volume: L,
        means: &mut [Row<D>],
    ) -> [L; D] {
        let zero = volume.splat(0.0);
        for (values, means) in values.iter().zip(&mut *means) {
            let mut row = load_row(zero, values);
            let sum = total(&row);
            for value in &mut row {
                *value = sum + *value;
            }
            *means = store_row(&row);
        }
        // Those are `D` + 1 times the means, and the density has degree −`D`.
        let factor = volume * zero.splat((D + 1).pow(D as u32) as f64 / D as f64);
        let mut low = self.at(zero, means);
        for mass in &mut low {
            *mass = *mass * factor;
        }
        low
    }

    #[inline(always)]
    pub(super) fn high<L: Lanes>(&self, values: &[Row<D>], volume: L) -> [L; D] {
        let mut high = self.at(volume.splat(0.0), values);
        let (sum, factor) = (total(&high), volume * volume.splat(1.0 / (D * (D + 1)) as f64));
        for mass in &mut high {
            *mass = (sum + *mass) * factor;
        }
        if sum.to_array().iter().sum::<f64>().is_finite() {
            return high;
        }
        load_row(volume, &self.high_at_poles(store_row(&high), values, volume.to_array()))
    }

    /// Replaces the bounds in each lane where the density has a pole at a corner.
    #[cold]
    fn high_at_poles(&self, mut high: Row<D>, values: &[Row<D>], volume: [f64; LANES]) -> Row<D> {
        for lane in 0..LANES {
            if !high[0][lane].is_finite() {
                let values: Vec<_> = values.iter().map(|row| in_lane(row, lane)).collect();
                let mass = self.mean_at_pole(&values) * volume[lane];
                high.iter_mut().for_each(|corner| corner[lane] = mass);
            }
        }
        high
    }

    /// Hepp's bound. Where the barycentric coordinates come in a given order, each form is at least
    /// its term with the largest coordinate, and what is left is the integral of a monomial.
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
    use crate::base::lanes::Portable;

    fn masses(values: [[f64; 3]; 3]) -> [f64; 2] {
        let terms = Terms { forms: Vec::new(), terms: vec![(1.0, [0, 1, 2])] };
        let mut means = values.map(|row| row.map(|value| [value; LANES]));
        let (values, volume) = (means, Portable::ZERO.splat(0.5));
        let bounds = [terms.low(&values, volume, &mut means), terms.high(&values, volume)];
        bounds.map(|masses| total(&masses).to_array()[0])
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
