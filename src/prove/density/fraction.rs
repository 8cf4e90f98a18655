//! Rational functions, kept as products so that common denominators stay small.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::options::Obstacle;
use crate::base::budget::Budget;
use crate::base::number::{Integer, Rational, primitive};
use crate::base::polynomial::Polynomial;
use crate::model::cone::fractions;
use crate::model::orbit::formula::Formula;

/// A number times powers of primitive polynomials. No exponent is 0, and 0 has no factors.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Fraction {
    pub(super) coefficient: Rational,
    pub(super) factors: BTreeMap<Polynomial, i64>,
}

impl From<Rational> for Fraction {
    fn from(coefficient: Rational) -> Self {
        Self { coefficient, factors: BTreeMap::new() }
    }
}

impl From<Polynomial> for Fraction {
    fn from(mut polynomial: Polynomial) -> Self {
        let coefficient = polynomial.take_content().into();
        let factors = (!polynomial.is_constant()).then_some((polynomial, 1));
        Self { coefficient, factors: factors.into_iter().collect() }
    }
}

impl Fraction {
    /// ⟨row, x⟩.
    pub(super) fn linear(row: &[Rational]) -> Self {
        let whole = primitive(row);
        let first = row.iter().zip(&whole).find(|(entry, _)| !entry.is_zero());
        let scale = first.map_or(Rational::ZERO, |(entry, whole)| entry / whole);
        Self::from(Polynomial::linear(&whole)).times(scale.into())
    }

    /// A formula with these functions for its coordinates, unless it divides by 0.
    pub(super) fn of(
        formula: &Formula,
        x: &[Self],
        budget: &mut Budget,
    ) -> Result<Option<Self>, Obstacle> {
        Self::within(formula, x, x.len(), budget)
    }

    /// The same, where those are functions of `d` variables.
    pub(super) fn within(
        formula: &Formula,
        x: &[Self],
        d: usize,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Obstacle> {
        budget.spend(8 * d)?;
        let mut each = |parts: &[Formula]| -> Result<Option<Vec<Self>>, Obstacle> {
            parts.iter().map(|part| Self::within(part, x, d, budget)).collect()
        };
        Ok(match formula {
            Formula::Number(value) => Some(value.clone().into()),
            Formula::Coordinate(k) => Some(x[*k].clone()),
            Formula::Sum(terms) => each(terms)?.map(|t| Self::sum(&t, d, budget)).transpose()?,
            Formula::Product(factors) => {
                each(factors)?.map(|all| all.into_iter().fold(Rational::ONE.into(), Self::times))
            }
            Formula::Power(base, exponent) => {
                let exponent = i16::try_from(exponent.numerator()).map_err(|_| Obstacle::Budget)?;
                Self::within(base, x, d, budget)?.and_then(|base| base.power(exponent))
            }
            Formula::Pi | Formula::Root(_) | Formula::Call(..) => None,
        })
    }

    pub(super) fn is_zero(&self) -> bool {
        self.coefficient.is_zero()
    }

    pub(super) fn times(mut self, other: Self) -> Self {
        self.coefficient *= other.coefficient;
        for (factor, exponent) in other.factors {
            *self.factors.entry(factor).or_insert(0) += exponent;
        }
        self.factors.retain(|_, exponent| *exponent != 0 && !self.coefficient.is_zero());
        self
    }

    pub(super) fn power(mut self, exponent: i16) -> Option<Self> {
        if self.is_zero() && exponent < 0 {
            return None;
        }
        self.factors.values_mut().for_each(|own| *own *= i64::from(exponent));
        self.factors.retain(|_, own| *own != 0);
        Some(Self { coefficient: self.coefficient.pow(exponent.into()), ..self })
    }

    /// Adds by halves: neighbours tend to share poles that cancel, which keeps the degrees low.
    pub(super) fn sum(terms: &[Self], d: usize, budget: &mut Budget) -> Result<Self, Obstacle> {
        match terms {
            [] => Ok(Rational::ZERO.into()),
            [term] => Ok(term.clone()),
            _ => {
                let (left, right) = terms.split_at(terms.len() / 2);
                Self::sum(left, d, budget)?.plus(Self::sum(right, d, budget)?, d, budget)
            }
        }
    }

    fn plus(self, other: Self, d: usize, budget: &mut Budget) -> Result<Self, Obstacle> {
        if self.is_zero() || other.is_zero() {
            return Ok(if self.is_zero() { other } else { self });
        }
        let mut common = BTreeMap::new();
        for factor in self.factors.keys().chain(other.factors.keys()) {
            common.insert(factor.clone(), self.exponent(factor).min(other.exponent(factor)));
        }
        let denominator = self.coefficient.denominator() * other.coefficient.denominator();
        let mut numerator = Polynomial::default();
        for side in [&self, &other] {
            let whole = (&side.coefficient * &denominator).numerator().clone();
            let mut expanded = Polynomial::constant(whole, d);
            for (factor, shared) in &common {
                for _ in *shared..side.exponent(factor) {
                    expanded = expanded.times(factor, budget)?;
                }
            }
            numerator = numerator.plus(expanded);
        }
        // Only a pole of the same order on both sides can cancel.
        for (factor, shared) in &mut common {
            while *shared < 0
                && self.exponent(factor) == other.exponent(factor)
                && let Some(quotient) = numerator.over(factor, budget)?
            {
                (numerator, *shared) = (quotient, *shared + 1);
            }
        }
        let coefficient = Rational::from_parts(Integer::ONE, denominator);
        Ok(Self { coefficient, factors: common }.times(numerator.into()))
    }

    pub(super) fn derivative(
        &self,
        direction: &[Integer],
        budget: &mut Budget,
    ) -> Result<Self, Obstacle> {
        let term = |(factor, &exponent): (&Polynomial, &i64)| {
            let factors = BTreeMap::from([(factor.clone(), -1)]);
            let lowered = self.clone().times(Self { coefficient: exponent.into(), factors });
            lowered.times(factor.derivative(direction).into())
        };
        Self::sum(&self.factors.iter().map(term).collect_vec(), direction.len(), budget)
    }

    /// The same function, with the small linear factors of its denominator set apart.
    pub(super) fn split(mut self, d: usize, budget: &mut Budget) -> Result<Self, Obstacle> {
        /// About as many forms are tried.
        const FORMS: usize = 40_000;
        let height = (1..)
            .take_while(|h: &usize| (2 * h + 1).saturating_pow(d as u32) <= FORMS)
            .count() as i32;
        // A factor's value divides the polynomial's, which rules out nearly all forms at once.
        let x = (0..d).map(|k| Integer::from(1_000_003u32).pow(k + 1) + 7 * k * k).collect_vec();
        for (mut rest, exponent) in std::mem::take(&mut self.factors) {
            let mut factors = Vec::new();
            if exponent < 0 && rest.as_linear().is_none() {
                budget.spend(8 * FORMS)?;
                let value = rest.value(&fractions(&x)).floor();
                let rows = (0..d).map(|_| -height..=height).multi_cartesian_product();
                for row in rows.filter(|row| {
                    row.iter().find(|&&entry| entry != 0).is_some_and(|&lead| lead > 0)
                }) {
                    let own: Integer = row.iter().zip(&x).map(|(entry, x)| x * entry).sum();
                    if !own.is_zero() && (&value % own).is_zero() {
                        let mut form =
                            Polynomial::linear(&row.into_iter().map(Integer::from).collect_vec());
                        form.take_content();
                        while let Some(quotient) = rest.over(&form, budget)? {
                            factors.push(form.clone());
                            rest = quotient;
                        }
                    }
                }
            }
            // Primitive factors with positive leading terms leave another such, or 1.
            for factor in factors.into_iter().chain([rest]).filter(|factor| !factor.is_constant()) {
                self = self.times(Self {
                    coefficient: Rational::ONE,
                    factors: [(factor, exponent)].into(),
                });
            }
        }
        Ok(self)
    }

    /// For showing only: each sum with the sign that it has at `point`. A lone coordinate keeps its
    /// sign, since it is written without parentheses.
    pub(super) fn oriented(self, point: &[Rational]) -> Self {
        let mut oriented = Self::from(self.coefficient);
        for (factor, exponent) in self.factors {
            let is_negative = factor.terms().len() > 1 && factor.value(point) < Rational::ZERO;
            if is_negative && exponent % 2 != 0 {
                oriented.coefficient *= Rational::NEG_ONE;
            }
            oriented.factors.insert(if is_negative { factor.negated() } else { factor }, exponent);
        }
        oriented
    }

    fn exponent(&self, factor: &Polynomial) -> i64 {
        self.factors.get(factor).copied().unwrap_or(0)
    }

    pub(super) fn formula(&self) -> Formula {
        let raised = |base: Formula, exponent: i64| match exponent {
            1 => base,
            _ => Formula::Power(base.into(), exponent.into()),
        };
        let factors = self.factors.iter().map(|(polynomial, &exponent)| {
            let terms = polynomial.terms().map(|(monomial, coefficient)| {
                let powers = monomial.iter().positions(|&exponent| exponent > 0);
                let powers = powers.map(|k| raised(Formula::Coordinate(k), monomial[k].into()));
                let number = Formula::Number(coefficient.clone().into());
                let parts = (!coefficient.is_one()).then_some(number).into_iter().chain(powers);
                parts.exactly_one().unwrap_or_else(|parts| Formula::Product(parts.collect()))
            });
            raised(Formula::Sum(terms.collect()), exponent)
        });
        let coefficient = Formula::Number(self.coefficient.clone());
        Formula::Product([coefficient].into_iter().chain(factors).collect())
    }
}
