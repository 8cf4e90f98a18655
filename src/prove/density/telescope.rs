//! The exact sum of series that telescope.
//!
//! In partial fractions, the terms of a series are c / (ρ + j·t)ᵏ, with forms ρ and t. Those whose ρ
//! differ by whole multiples of t are shifts of one series. If their c add up to 0, only the first
//! few terms are left.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::equation::Summand;
use super::family::Shear;
use super::fraction::Fraction;
use super::options::Obstacle;
use crate::base::budget::Budget;
use crate::base::matrix::{add_multiple, dot};
use crate::model::cone::fractions;
use crate::model::orbit::formula::Formula;
use crate::{Integer, Matrix, Rational};

type Row = Vec<Rational>;

/// For each t, least ρ and k: the c of each shift.
type Classes = BTreeMap<(Row, Row, i16), Vec<(Integer, Fraction)>>;

/// The sum of all `series`, if that is seen to be a rational function.
pub(super) fn sum(
    series: &[(&Summand, &Shear)],
    formulas: &[Formula],
    budget: &mut Budget,
) -> Result<Option<Fraction>, Obstacle> {
    let Some(d) = series.first().map(|(_, run)| run.rate.len()) else { return Ok(None) };
    let mut classes = Classes::new();
    for &(summand, run) in series {
        let Some(function) = at(&formulas[summand.formula], &Matrix::identity(d), budget)? else {
            return Ok(None);
        };
        let function = function.split(d, budget)?.times(summand.weight.clone().into());
        if expand(&function, &summand.matrix, run, &mut classes, budget)?.is_none() {
            return Ok(None);
        }
    }
    let mut left = Vec::new();
    for ((step, base, power), shifts) in classes {
        let coefficients = shifts.iter().map(|(_, c)| c.clone()).collect_vec();
        if !Fraction::sum(&coefficients, d, budget)?.is_zero() {
            return Ok(None);
        }
        let first = shifts.iter().map(|(shift, _)| shift.clone()).min().unwrap_or_default();
        for (shift, coefficient) in shifts {
            let mut place = first.clone();
            while place < shift {
                budget.spend(256 * d)?;
                let mut form = base.clone();
                add_multiple(&mut form, &place.clone().into(), &step);
                let Some(term) = Fraction::linear(&form).power(-power) else { return Ok(None) };
                left.push(term.times(coefficient.clone()).times(Rational::NEG_ONE.into()));
                place += 1;
            }
        }
    }
    Fraction::sum(&left, d, budget).map(Some)
}

/// Files the partial fractions of `function` along a run that starts at `matrix`·x. `None` unless
/// the series converges and its poles are linear.
fn expand(
    function: &Fraction,
    matrix: &Matrix,
    Shear { direction, rate }: &Shear,
    classes: &mut Classes,
    budget: &mut Budget,
) -> Result<Option<()>, Obstacle> {
    let (d, along) = (rate.len(), fractions(direction));
    let degrees =
        function.factors.iter().map(|(factor, exponent)| exponent * factor.degree_along(direction));
    if !function.is_zero() && degrees.sum::<i64>() > -2 {
        return Ok(None);
    }
    let lead = rate.iter().position(|entry| !entry.is_zero()).expect("the rate is positive");
    for (pole, &exponent) in &function.factors {
        if exponent > 0 || pole.degree_along(direction) == 0 {
            continue;
        }
        let (Some(form), Ok(order)) = (pole.as_linear(), i16::try_from(-exponent)) else {
            return Ok(None);
        };
        let speed = dot(&fractions(&form), &along);
        let form = fractions(&form).iter().map(|entry| entry / &speed).collect_vec();
        let mut offset = matrix.transpose().apply(&form);
        // Where the line through M·x meets the pole.
        let crossing = Matrix::from_fn(d, |i, j| &matrix[(i, j)] - &along[i] * &offset[j]);
        let shift = (&offset[lead] / &rate[lead]).floor();
        add_multiple(&mut offset, &(-&shift).into(), rate);
        let cleared = Fraction::linear(&form).power(order).expect("the power is positive");
        let mut taylor = function.clone().times(cleared);
        for k in 0..order {
            if k > 0 {
                let divided = Rational::ONE / Rational::from(k);
                taylor = taylor.derivative(direction, budget)?.times(divided.into());
            }
            let Some(coefficient) = at(&taylor.formula(), &crossing, budget)? else {
                return Ok(None);
            };
            let class = classes.entry((rate.clone(), offset.clone(), order - k)).or_default();
            class.push((shift.clone(), coefficient));
        }
    }
    Ok(Some(()))
}

fn at(
    formula: &Formula,
    matrix: &Matrix,
    budget: &mut Budget,
) -> Result<Option<Fraction>, Obstacle> {
    Fraction::of(
        formula,
        &matrix.rows().iter().map(|row| Fraction::linear(row)).collect_vec(),
        budget,
    )
}
