//! The first repetition of a direction along an orbit.
//!
//! The rounded points only propose it. It is then proved, from the exact ones.

use dashu_base::Abs;

use super::exact_point::ExactPoint;
use super::product::InductionProduct;
use super::step::{Point, take};
use crate::base::matrix::Matrix;
use crate::base::number::{Integer, Rational};
use crate::model::branch::Branch;
use crate::{Algorithm, Control};

/// The most lengths to try. A length is tried only if two rounded points agree to 19 digits.
const PROPOSALS: usize = 4;

/// From step `start` on, the state and the direction repeat every `length` steps.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Period {
    /// The first step of the orbit that comes back.
    pub start: usize,
    /// After how many steps it does.
    pub length: usize,
    /// The induction matrix of those steps. The point at `start` is an eigenvector.
    pub matrix: Matrix,
}

impl Period {
    /// The characteristic polynomial of the matrix, from its leading coefficient 1 down.
    pub fn polynomial(&self) -> Vec<Rational> {
        // The recurrence of Faddeev and LeVerrier.
        let d = self.matrix.dimension();
        let (mut coefficients, mut power) = (vec![Rational::ONE], Matrix::identity(d));
        for k in 1..=d {
            power = &self.matrix * &power;
            let trace = (0..d).fold(Rational::ZERO, |sum, i| sum + &power[(i, i)]);
            coefficients.push(-trace / Rational::from(k));
            (0..d).for_each(|i| power[(i, i)] += &coefficients[k]);
        }
        coefficients
    }
}

/// The period of `orbit`, if one is proved. `exact` is its first point.
pub(super) fn period(
    algorithm: &Algorithm,
    orbit: &[Point],
    mut exact: ExactPoint,
    control: &Control,
) -> Option<Period> {
    let (is_exact, chart) = (exact.basis.bits().is_none(), algorithm.spelling().chart);
    let repeats =
        |k: usize, length: usize| is_alike(&orbit[k], &orbit[k + length], is_exact, chart);
    let (last, first) = (orbit.len() - 1, exact.parts.clone());
    let lengths = (1..=last).filter(|&length| repeats(last - length, length));
    lengths.take(PROPOSALS).find_map(|length| {
        let earliest = (0..=last - length).rev().take_while(|&k| repeats(k, length)).last()?;
        exact.parts.clone_from(&first);
        prove(algorithm, orbit, &mut exact, earliest, length, control)
    })
}

/// The period of this length, if it starts at `earliest` or soon after.
fn prove(
    algorithm: &Algorithm,
    orbit: &[Point],
    exact: &mut ExactPoint,
    earliest: usize,
    length: usize,
    control: &Control,
) -> Option<Period> {
    /// Rounded points can agree some steps before the exact ones do.
    const LATER: usize = 64;
    let (mut starts, mut branches) = (Vec::<Vec<_>>::new(), Vec::<Branch>::new());
    for (k, point) in orbit.iter().enumerate().take(earliest + length + LATER) {
        if let Some(late) = k.checked_sub(earliest + length)
            && exact.is_parallel(&starts[late])
        {
            let mut product = InductionProduct::identity(algorithm.dimension());
            for branch in &branches[late..] {
                product.multiply(branch)?;
            }
            return Some(Period { start: earliest + late, length, matrix: product.into_matrix() });
        }
        starts.extend((earliest..earliest + LATER).contains(&k).then(|| exact.parts.clone()));
        let branch = take(algorithm, point.node, exact).ok().filter(|_| !control.is_cancelled())?;
        branches.extend((k >= earliest).then_some(branch));
    }
    None
}

/// Whether two points have one state and one direction, but for the rounding that they may have.
fn is_alike(a: &Point, b: &Point, is_exact: bool, chart: bool) -> bool {
    let one = Rational::ONE;
    let pivot = a.x.iter().zip(&b.x).find(|(a, _)| !a.is_zero());
    let Some((p, q)) =
        (if chart { Some((&one, &one)) } else { pivot }).filter(|_| a.node == b.node)
    else {
        return false;
    };
    let agrees = |(a, b): (&Rational, &Rational)| match (a * q, b * p) {
        (a, b) if is_exact || a == b => a == b,
        (a, b) => (&a - b).abs() * (Integer::ONE << 64) <= a.abs(),
    };
    p.sign() == q.sign() && !q.is_zero() && a.x.iter().zip(&b.x).all(agrees)
}
