//! The one test that found and claimed densities both go through.
//!
//! Each equation is tried at a few small points, which make readable witnesses, and at points with
//! 64-bit weights, where two different rational functions agree with negligible probability. Then
//! it is expanded, as far as the budget allows, to make the pass a proof.
//!
//! Series are summed first if they telescope. If not, they are enclosed at some points.

use std::ops::RangeInclusive;

use dashu_base::{Abs, BitTest};
use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::enclosure::{Sum, enclose};
use super::equation::{Equation, Summand};
use super::fraction::Fraction;
use super::options::{Obstacle, Options, optional};
use super::telescope;
use super::verdict::{Counterexample, Evidence, Flaw, Verdict};
use crate::Algorithm;
use crate::base::budget::Budget;
use crate::base::matrix::{Matrix, dot};
use crate::base::number::{Integer, Rational};
use crate::model::cone::fractions;
use crate::model::orbit::Point;
use crate::model::orbit::formula::Formula;

/// The largest weights of the rays in the small points.
const SMALL: [u64; 4] = [2, 4, 9, 99];

/// Large points in all, unless that leaves an equation with none.
const LARGE_POINTS: usize = 8;

/// The weights of the points at which a series is enclosed. Its poles are then near its start.
const BALANCED: RangeInclusive<u64> = 100..=300;

/// An enclosure that is wider than this tests nothing.
const FEWEST_DIGITS: usize = 6;

pub(super) fn judge(
    algorithm: &Algorithm,
    equations: impl ExactSizeIterator<Item = Equation>,
    formulas: &[Formula],
    options: &Options,
) -> Result<Verdict, Obstacle> {
    let mut trial = Trial::new(formulas, equations.len(), options);
    let mut flaws = equations.map(|equation| trial.examine(equation));
    let flaw = flaws.find_map(Result::transpose).transpose()?;
    let (points, seed) = (trial.points, options.seed);
    Ok(match (flaw.or((!trial.positive).then_some(Flaw::Zero)), trial.digits) {
        (Some(flaw), _) => trial.failure(algorithm, flaw),
        (None, Some(digits)) => Verdict::Holds(Evidence::Enclosure { points, digits, seed }),
        _ if trial.expanding.is_some() => Verdict::Holds(Evidence::Identity),
        _ => Verdict::Holds(Evidence::RandomPoints { points, seed }),
    })
}

/// For equations that lack some branches: a failure, if those that they have give too much already.
pub(super) fn refute(
    algorithm: &Algorithm,
    equations: impl ExactSizeIterator<Item = Equation>,
    formulas: &[Formula],
    options: &Options,
) -> Result<Option<Verdict>, Obstacle> {
    let mut trial = Trial::new(formulas, equations.len(), options);
    for equation in equations {
        for largest in SMALL.into_iter().cycle().take(64) {
            match trial.sample(&equation, largest)? {
                Some(Flaw::Unequal { value, transferred: low }) if low > value => {
                    return Ok(Some(
                        trial.failure(algorithm, Flaw::Outside { value, low, high: None }),
                    ));
                }
                Some(flaw @ Flaw::Negative(_)) => return Ok(Some(trial.failure(algorithm, flaw))),
                _ => {}
            }
        }
    }
    Ok(None)
}

struct Trial {
    /// The formulas of the density, and then the sums of series.
    formulas: Vec<Formula>,
    large_points: usize,
    random: Xoshiro256PlusPlus,
    sampling: Budget,
    summing: Budget,
    /// `None` once an equation has been too large to expand.
    expanding: Option<Budget>,
    /// The fewest digits of an enclosure, if one was needed.
    digits: Option<usize>,
    /// How many points have passed, and whether the density was positive at one of them.
    points: usize,
    positive: bool,
    /// The point at which a flaw is reported.
    last: Point,
}

impl Trial {
    fn new(formulas: &[Formula], equations: usize, options: &Options) -> Self {
        Self {
            formulas: formulas.to_vec(),
            large_points: LARGE_POINTS.div_ceil(equations),
            random: Xoshiro256PlusPlus::seed_from_u64(options.seed),
            sampling: options.share(1),
            summing: options.share(4),
            expanding: Some(options.share(4)),
            digits: None,
            points: 0,
            positive: false,
            last: Point::new(0, [0; 0]),
        }
    }

    fn failure(self, algorithm: &Algorithm, flaw: Flaw) -> Verdict {
        let label = algorithm.label(self.last.node);
        Verdict::Fails(Counterexample { point: self.last, label, flaw, degree: None })
    }

    fn examine(&mut self, mut equation: Equation) -> Result<Option<Flaw>, Obstacle> {
        let series = equation.transferred.iter().filter_map(|own| Some((own, own.run.as_ref()?)));
        let series = series.collect_vec();
        if !series.is_empty() {
            let sum = optional(telescope::sum(&series, &self.formulas, &mut self.summing))?;
            let Some(sum) = sum.flatten() else { return self.examine_bounds(&equation) };
            let (formula, matrix) =
                (self.formulas.len(), Matrix::identity(equation.cell.dimension()));
            self.formulas.push(sum.formula());
            equation.transferred.retain(|summand| summand.run.is_none());
            equation.transferred.push(Summand {
                formula,
                matrix,
                weight: Rational::ONE,
                run: None,
            });
        }
        self.examine_exactly(&equation)
    }

    fn examine_bounds(&mut self, equation: &Equation) -> Result<Option<Flaw>, Obstacle> {
        let (mut passed, mut undefined) = (0, 0);
        while passed < self.large_points {
            self.draw(equation, BALANCED);
            match self.bound(equation)? {
                None => passed += 1,
                Some(Flaw::Undefined) if undefined < LARGE_POINTS => undefined += 1,
                flaw => return Ok(flaw),
            }
        }
        Ok(None)
    }

    /// Compares the two sides at the last point.
    fn bound(&mut self, equation: &Equation) -> Result<Option<Flaw>, Obstacle> {
        let (Some(value), Some(mut middle)) =
            (self.total(&equation.here)?, self.total(&equation.transferred)?)
        else {
            return Ok(Some(Flaw::Undefined));
        };
        if value < Rational::ZERO {
            return Ok(Some(Flaw::Negative(value)));
        }
        let mut radius = Rational::ZERO;
        for Summand { formula, matrix, weight, run } in &equation.transferred {
            let Some(run) = run else { continue };
            let (start, rate) = (matrix.apply(&self.last.x), dot(&run.rate, &self.last.x));
            let step = fractions(&run.direction).iter().map(|entry| entry * &rate).collect_vec();
            match enclose(&self.formulas[*formula], (&start, &step), &mut self.sampling)? {
                Sum::Within(sum, error) => {
                    (middle, radius) = (middle + sum * weight, radius + error * weight)
                }
                Sum::Diverges => return Ok(Some(Flaw::Diverges)),
                Sum::Undefined => return Ok(Some(Flaw::Undefined)),
            }
        }
        if (&value - &middle).abs() > radius {
            return Ok(Some(Flaw::Outside {
                value,
                low: &middle - &radius,
                high: Some(middle + radius),
            }));
        }
        let is_within = |digits: &usize| {
            &radius * Rational::from(10).pow(*digits as isize) * Rational::from(2) <= value
        };
        let digits = (1..=30).take_while(is_within).count();
        if digits < FEWEST_DIGITS {
            return Err(Obstacle::Budget);
        }
        self.digits = Some(self.digits.map_or(digits, |fewest| fewest.min(digits)));
        self.points += 1;
        self.positive |= !value.is_zero();
        Ok(None)
    }

    fn examine_exactly(&mut self, equation: &Equation) -> Result<Option<Flaw>, Obstacle> {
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

    fn draw(&mut self, equation: &Equation, weights: RangeInclusive<u64>) {
        let mut x = vec![Integer::ZERO; equation.cell.dimension()];
        for ray in equation.cell.rays() {
            let weight = self.random.random_range(weights.clone());
            x.iter_mut().zip(ray).for_each(|(x, entry)| *x += entry * weight);
        }
        self.last = Point::new(equation.node, x);
    }

    fn sample(&mut self, equation: &Equation, largest: u64) -> Result<Option<Flaw>, Obstacle> {
        self.draw(equation, 1..=largest);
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

    /// The sum of the summands that are no series, at the last point.
    fn total(&mut self, summands: &[Summand]) -> Result<Option<Rational>, Obstacle> {
        let mut values = Vec::new();
        for Summand { formula, matrix, weight, .. } in summands.iter().filter(|s| s.run.is_none()) {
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
                for Summand { formula, matrix, weight, .. } in summands {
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

pub(super) fn combine(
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
