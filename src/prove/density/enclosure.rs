//! Rigorous bounds on a series of rational terms, at one point.
//!
//! The first terms are added. From the rest, multiples of 1 / (j·(j + 1)⋯(j + n − 1)) are taken out,
//! whose sums are known, until what is left is tiny.

use dashu_base::Abs;
use itertools::Itertools;

use super::fraction::Fraction;
use super::options::Obstacle;
use super::trial::{combine, value};
use crate::Rational;
use crate::base::budget::Budget;
use crate::base::polynomial::Polynomial;
use crate::model::orbit::formula::Formula;

/// The terms that are added one by one, tried in turn.
const HEADS: [usize; 4] = [64, 256, 1024, 4096];

/// How many known series are taken out.
const ROUNDS: usize = 14;

pub(super) enum Sum {
    /// The middle and the radius.
    Within(Rational, Rational),
    Diverges,
    /// A term divides by 0.
    Undefined,
}

/// The sum of `formula` at `start` + j·`step`, for j = 0, 1, ….
pub(super) fn enclose(
    formula: &Formula,
    (start, step): (&[Rational], &[Rational]),
    budget: &mut Budget,
) -> Result<Sum, Obstacle> {
    let mut line = |(start, step): (&Rational, &Rational)| {
        Fraction::sum(
            &[start.clone().into(), Fraction::linear(std::slice::from_ref(step))],
            1,
            budget,
        )
    };
    let point: Vec<_> = start.iter().zip(step).map(&mut line).try_collect()?;
    let Some(mut rest) = Fraction::within(formula, &point, 1, budget)? else {
        return Ok(Sum::Undefined);
    };
    if !rest.is_zero() && decay(&rest) < 2 {
        return Ok(Sum::Diverges);
    }
    let (term, mut taken) = (rest.formula(), Vec::new());
    while taken.len() < ROUNDS && !rest.is_zero() {
        let n = decay(&rest);
        let leading =
            rest.factors.iter().map(|(factor, &exponent)| size(factor, 1).0.pow(exponent as isize));
        let coefficient =
            leading.fold(rest.coefficient.clone(), |product, factor| product * factor);
        let mut known = Fraction::from(-&coefficient);
        for k in 0..n {
            let factor = Polynomial::linear(&[1.into()]).plus(Polynomial::constant(k.into(), 1));
            budget.spend(64)?;
            known = known.times(Fraction::from(factor).power(-1).expect("it is not 0"));
        }
        rest = Fraction::sum(&[rest, known], 1, budget)?;
        taken.push((coefficient, n));
    }
    for head in HEADS {
        let Some(radius) = tail_bound(&rest, head) else { continue };
        let mut parts = Vec::new();
        for j in 0..head {
            let Some(part) = value(&term, &[j.into()], budget)? else { return Ok(Sum::Undefined) };
            parts.push(part);
        }
        let known = |(coefficient, n): &(Rational, i64)| {
            let factors = (0..n - 1).map(|k| Rational::from(head as i64 + k));
            factors.fold(coefficient / Rational::from(n - 1), |sum, factor| sum / factor)
        };
        parts.extend(taken.iter().map(known));
        let middle = combine(parts, Rational::ZERO, |a, b| a + b, budget)?;
        if &radius * Rational::from(10u64.pow(15)) <= middle.clone().abs() || head == HEADS[3] {
            return Ok(Sum::Within(middle, radius));
        }
    }
    Err(Obstacle::Budget)
}

/// The n for which a function of j falls like j⁻ⁿ.
fn decay(function: &Fraction) -> i64 {
    let degrees = function
        .factors
        .iter()
        .map(|(factor, exponent)| exponent * factor.degree_along(&[1.into()]));
    -degrees.sum::<i64>()
}

/// The leading coefficient of a polynomial in j, which is positive, and the most by which the
/// polynomial over its leading power differs from that for j ≥ `from`.
fn size(polynomial: &Polynomial, from: usize) -> (Rational, Rational) {
    let mut terms = polynomial.terms();
    let (top, leading) = terms.next().expect("a factor is not 0");
    let lower = terms.map(|(monomial, coefficient)| {
        Rational::from(coefficient.clone().abs())
            / Rational::from(from).pow((top[0] - monomial[0]) as isize)
    });
    (leading.clone().into(), lower.fold(Rational::ZERO, |sum, term| sum + term))
}

/// A bound on the size of the sum over j ≥ `from`, unless a pole may be that far out.
fn tail_bound(function: &Fraction, from: usize) -> Option<Rational> {
    if function.is_zero() {
        return Some(Rational::ZERO);
    }
    let mut constant = function.coefficient.clone().abs();
    for (factor, &exponent) in &function.factors {
        let (leading, spread) = size(factor, from);
        let extreme = if exponent > 0 { leading + spread } else { leading - spread };
        constant *= (extreme > Rational::ZERO).then(|| extreme.pow(exponent as isize))?;
    }
    // The first term, and the integral for the others.
    let (n, from) = (decay(function), Rational::from(from));
    Some(constant * (Rational::ONE + &from / Rational::from(n - 1)) / from.pow(n as isize))
}
