//! The one test that found and claimed densities both go through.
//!
//! Each equation is tried at a few small points, which make readable witnesses, and at points with
//! 64-bit weights, where two different rational functions agree with negligible probability. Then
//! it is expanded, as far as the budget allows, to make the pass a proof.

use dashu_base::BitTest;
use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::equation::{Equation, Summand};
use super::fraction::Fraction;
use super::options::{Obstacle, Options, optional};
use super::verdict::{Counterexample, Evidence, Flaw, Verdict};
use crate::Algorithm;
use crate::base::budget::Budget;
use crate::base::number::{Integer, Rational};
use crate::model::orbit::Point;
use crate::model::orbit::formula::Formula;

/// The largest weights of the rays in the small points.
const SMALL: [u64; 4] = [2, 4, 9, 99];

/// Large points in all, unless that leaves an equation with none.
const LARGE_POINTS: usize = 8;

pub(super) fn judge(
    algorithm: &Algorithm,
    equations: impl ExactSizeIterator<Item = Equation>,
    formulas: &[Formula],
    options: &Options,
) -> Result<Verdict, Obstacle> {
    let mut trial = Trial {
        formulas,
        large_points: LARGE_POINTS.div_ceil(equations.len()),
        random: Xoshiro256PlusPlus::seed_from_u64(options.seed),
        sampling: options.share(1),
        expanding: Some(options.share(4)),
        points: 0,
        positive: false,
        last: Point::new(0, [0; 0]),
    };
    let mut flaws = equations.map(|equation| trial.examine(&equation));
    let flaw = flaws.find_map(Result::transpose).transpose()?;
    Ok(match flaw.or((!trial.positive).then_some(Flaw::Zero)) {
        Some(flaw) => {
            let label = algorithm.label(trial.last.node);
            Verdict::Fails(Counterexample { point: trial.last, label, flaw, degree: None })
        }
        None if trial.expanding.is_some() => Verdict::Holds(Evidence::Identity),
        None => Verdict::Holds(Evidence::RandomPoints { points: trial.points, seed: options.seed }),
    })
}

struct Trial<'a> {
    formulas: &'a [Formula],
    large_points: usize,
    random: Xoshiro256PlusPlus,
    sampling: Budget,
    /// `None` once an equation has been too large to expand.
    expanding: Option<Budget>,
    /// How many points have passed, and whether the density was positive at one of them.
    points: usize,
    positive: bool,
    /// The point at which a flaw is reported.
    last: Point,
}

impl Trial<'_> {
    fn examine(&mut self, equation: &Equation) -> Result<Option<Flaw>, Obstacle> {
        let small = SMALL.iter().skip(if self.points < 64 { 0 } else { SMALL.len() - 1 });
        for &largest in small {
            // A small point may well be a removable singularity.
            if let Some(flaw) = self.sample(equation, largest)?.filter(|f| *f != Flaw::Undefined) {
                return Ok(Some(flaw));
            }
        }
        let readable = self.last.clone();
        for _ in 0..self.large_points {
            if let Some(flaw) = self.sample(equation, u64::MAX)? {
                return Ok(Some(flaw));
            }
        }
        match self.expand(equation)? {
            Some(true) => {}
            None => self.expanding = None,
            // The sides differ, so there is a point that shows it.
            Some(false) => loop {
                if let Some(flaw) = self.sample(equation, u64::MAX)? {
                    return Ok(Some(flaw));
                }
            },
        }
        self.last = readable;
        Ok(None)
    }

    fn sample(&mut self, equation: &Equation, largest: u64) -> Result<Option<Flaw>, Obstacle> {
        let mut x = vec![Integer::ZERO; equation.cell.dimension()];
        for ray in equation.cell.rays() {
            let weight = self.random.random_range(1..=largest);
            x.iter_mut().zip(ray).for_each(|(x, entry)| *x += entry * weight);
        }
        self.last = Point::new(equation.node, x);
        let (Some(value), Some(transferred)) =
            (self.total(&equation.here)?, self.total(&equation.transferred)?)
        else {
            return Ok(Some(Flaw::Undefined));
        };
        if value < Rational::ZERO {
            return Ok(Some(Flaw::Negative(value)));
        } else if value != transferred {
            return Ok(Some(Flaw::Unequal { value, transferred }));
        }
        self.points += 1;
        self.positive |= !value.is_zero();
        Ok(None)
    }

    fn total(&mut self, summands: &[Summand]) -> Result<Option<Rational>, Obstacle> {
        let mut values = Vec::new();
        for Summand { formula, matrix, weight } in summands {
            self.sampling.spend(4 * matrix.dimension().pow(2))?;
            let x = matrix.apply(&self.last.x);
            let Some(value) = value(&self.formulas[*formula], &x, &mut self.sampling)? else {
                return Ok(None);
            };
            values.push(value * weight);
        }
        combine(values, Rational::ZERO, |a, b| a + b, &mut self.sampling).map(Some)
    }

    /// Whether the equation is an identity, if that can be worked out.
    fn expand(&mut self, equation: &Equation) -> Result<Option<bool>, Obstacle> {
        let Some(budget) = &mut self.expanding else { return Ok(None) };
        let mut difference = || {
            let d = equation.cell.dimension();
            let mut sides = Vec::new();
            for (summands, sign) in [(&equation.here, 1), (&equation.transferred, -1)] {
                let mut terms = Vec::new();
                for Summand { formula, matrix, weight } in summands {
                    let x = matrix.rows().iter().map(|row| Fraction::linear(row)).collect_vec();
                    let Some(term) = Fraction::of(&self.formulas[*formula], &x, budget)? else {
                        return Ok(false);
                    };
                    terms.push(term.times((weight * Integer::from(sign)).into()));
                }
                sides.push(Fraction::sum(&terms, d, budget)?);
            }
            Ok(Fraction::sum(&sides, d, budget)?.is_zero())
        };
        optional(difference())
    }
}

/// The value of a formula, unless it divides by 0.
pub(super) fn value(
    formula: &Formula,
    x: &[Rational],
    budget: &mut Budget,
) -> Result<Option<Rational>, Obstacle> {
    let mut each = |parts: &[Formula]| -> Result<Option<Vec<_>>, Obstacle> {
        parts.iter().map(|part| value(part, x, budget)).collect()
    };
    match formula {
        Formula::Number(number) => Ok(Some(number.clone())),
        Formula::Coordinate(k) => Ok(Some(x[*k].clone())),
        Formula::Sum(terms) => {
            each(terms)?.map(|all| combine(all, Rational::ZERO, |a, b| a + b, budget)).transpose()
        }
        Formula::Product(factors) => {
            each(factors)?.map(|all| combine(all, Rational::ONE, |a, b| a * b, budget)).transpose()
        }
        Formula::Power(base, exponent) => {
            let times = i16::try_from(exponent.numerator()).map_err(|_| Obstacle::Budget)?;
            let base = value(base, x, budget)?.filter(|base| times >= 0 || !base.is_zero());
            let Some(base) = base else { return Ok(None) };
            budget.spend(cost(words(&base) * usize::from(times.unsigned_abs())))?;
            Ok(Some(base.pow(times.into())))
        }
        Formula::Pi | Formula::Root(_) | Formula::Call(..) => Ok(None),
    }
}

fn combine(
    values: Vec<Rational>,
    neutral: Rational,
    operation: impl Fn(Rational, Rational) -> Rational,
    budget: &mut Budget,
) -> Result<Rational, Obstacle> {
    let step = |a: Result<Rational, Obstacle>, b: Result<Rational, Obstacle>| {
        let (a, b) = (a?, b?);
        budget.spend(cost(words(&a) + words(&b)))?;
        Ok(operation(a, b))
    };
    values.into_iter().map(Ok).tree_reduce(step).unwrap_or(Ok(neutral))
}

fn words(value: &Rational) -> usize {
    1 + (value.numerator().bit_len() + value.denominator().bit_len()) / 64
}

/// Reducing a fraction takes quadratic time.
fn cost(words: usize) -> usize {
    words.saturating_mul(2 + words / 16)
}
