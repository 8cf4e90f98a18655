//! Polynomials in the coordinates, with whole coefficients.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use dashu_base::{BitTest, DivRem, Gcd};
use smallvec::{SmallVec, smallvec};

use crate::base::budget::{Budget, Spent};
use crate::base::number::{Integer, Rational};

/// The exponent of each coordinate.
pub(crate) type Monomial = SmallVec<[u16; 12]>;

/// What one product of two terms costs, in the budget's operations.
const TERM_COST: usize = 12;

/// No coefficient is 0. The leading term comes first: the one with the most of `x[1]`, and so on.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Polynomial(BTreeMap<Reverse<Monomial>, Integer>);

impl Polynomial {
    pub(crate) fn constant(value: Integer, dimension: usize) -> Self {
        let mut constant = Self::default();
        constant.add_term(smallvec![0; dimension], value);
        constant
    }

    pub(crate) fn linear(row: &[Integer]) -> Self {
        let mut form = Self::default();
        for (k, coefficient) in row.iter().enumerate().filter(|(_, c)| !c.is_zero()) {
            form.add_term((0..row.len()).map(|j| u16::from(j == k)).collect(), coefficient.clone());
        }
        form
    }

    pub(crate) fn terms(&self) -> impl ExactSizeIterator<Item = (&Monomial, &Integer)> + Clone {
        self.0.iter().map(|(monomial, coefficient)| (&monomial.0, coefficient))
    }

    /// The degree in the first coordinate, with the leading coefficient. Both are 0 for 0.
    pub(crate) fn leading(&self) -> (usize, Integer) {
        let first = self.terms().next();
        first.map(|(monomial, own)| (monomial[0].into(), own.clone())).unwrap_or_default()
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.terms().take(1).all(|(monomial, _)| monomial.iter().all(|&exponent| exponent == 0))
    }

    /// The coefficients, if it is a linear form.
    pub(crate) fn as_linear(&self) -> Option<Vec<Integer>> {
        let mut row = vec![Integer::ZERO; self.terms().next()?.0.len()];
        for (monomial, coefficient) in self.terms() {
            let k = monomial.iter().position(|&exponent| exponent == 1)?;
            row[k] = monomial
                .iter()
                .filter(|&&e| e > 0)
                .nth(1)
                .is_none()
                .then(|| coefficient.clone())?;
        }
        Some(row)
    }

    pub(crate) fn value(&self, x: &[Rational]) -> Rational {
        let term = |(monomial, coefficient): (&Monomial, &Integer)| {
            let powers = x.iter().zip(monomial).map(|(x, &exponent)| x.pow(exponent as isize));
            powers.fold(coefficient.clone().into(), |product: Rational, power| product * power)
        };
        self.terms().map(term).fold(Rational::ZERO, |sum, term| sum + term)
    }

    pub(crate) fn negated(mut self) -> Self {
        self.0.values_mut().for_each(|coefficient| *coefficient *= -1);
        self
    }

    /// The multiple by a number that is not 0.
    pub(crate) fn scaled(mut self, factor: &Integer) -> Self {
        self.0.values_mut().for_each(|coefficient| *coefficient *= factor);
        self
    }

    pub(crate) fn derivative(&self, direction: &[Integer]) -> Self {
        let mut derivative = Self::default();
        for (monomial, coefficient) in self.terms() {
            for k in (0..direction.len()).filter(|&k| monomial[k] > 0) {
                let mut lower = monomial.clone();
                lower[k] -= 1;
                derivative.add_term(lower, coefficient * &direction[k] * monomial[k]);
            }
        }
        derivative
    }

    /// Its degree on a general line in this direction.
    pub(crate) fn degree_along(&self, direction: &[Integer]) -> i64 {
        let next = |last: &Self| Some(last.derivative(direction)).filter(|next| !next.0.is_empty());
        std::iter::successors(next(self), next).count() as i64
    }

    fn add_term(&mut self, monomial: Monomial, coefficient: Integer) {
        match self.0.entry(Reverse(monomial)) {
            Entry::Vacant(_) if coefficient.is_zero() => {}
            Entry::Vacant(entry) => drop(entry.insert(coefficient)),
            Entry::Occupied(mut entry) => {
                *entry.get_mut() += coefficient;
                if entry.get().is_zero() {
                    entry.remove();
                }
            }
        }
    }

    /// Adds `other` times one term.
    fn add_multiple(
        &mut self,
        (monomial, coefficient): (&Monomial, &Integer),
        other: &Self,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        let words = |value: &Integer| 1 + value.bit_len() / 256;
        for (exponents, factor) in other.terms() {
            budget.spend((TERM_COST + monomial.len()) * words(coefficient) * words(factor))?;
            let product = monomial.iter().zip(exponents).map(|(a, b)| a.checked_add(*b));
            self.add_term(product.collect::<Option<_>>().ok_or(Spent)?, coefficient * factor);
        }
        Ok(())
    }

    pub(crate) fn plus(mut self, other: Self) -> Self {
        other.0.into_iter().for_each(|(monomial, value)| self.add_term(monomial.0, value));
        self
    }

    pub(crate) fn times(&self, other: &Self, budget: &mut Budget) -> Result<Self, Spent> {
        let mut product = Self::default();
        other.terms().try_for_each(|term| product.add_multiple(term, self, budget))?;
        Ok(product)
    }

    /// The quotient by a primitive polynomial, if there is no remainder.
    pub(crate) fn over(&self, divisor: &Self, budget: &mut Budget) -> Result<Option<Self>, Spent> {
        let Some((lead, lead_coefficient)) = divisor.terms().next() else { return Ok(None) };
        budget.spend(self.0.len())?;
        let (mut rest, mut quotient) = (self.clone(), Self::default());
        while let Some((Reverse(top), coefficient)) = rest.0.first_key_value() {
            let monomial: Option<Monomial> =
                top.iter().zip(lead).map(|(a, b)| a.checked_sub(*b)).collect();
            let (times, left) = coefficient.div_rem(lead_coefficient);
            let Some(monomial) = monomial.filter(|_| left.is_zero()) else { return Ok(None) };
            rest.add_multiple((&monomial, &-&times), divisor, budget)?;
            quotient.add_term(monomial, times);
        }
        Ok(Some(quotient))
    }

    /// In one variable, a positive multiple of the remainder by a polynomial that is not 0.
    pub(crate) fn remainder(&self, divisor: &Self, budget: &mut Budget) -> Result<Self, Spent> {
        let (mut rest, (degree, lead)) = (self.clone(), divisor.leading());
        while let (top, coefficient) = rest.leading()
            && top >= degree
            && !rest.is_zero()
        {
            rest = rest.scaled(&(&lead * lead.signum()));
            let term = (&smallvec![(top - degree) as u16], &(-coefficient * lead.signum()));
            rest.add_multiple(term, divisor, budget)?;
        }
        Ok(rest)
    }

    /// Takes out the number that leaves coprime coefficients, the leading one positive.
    pub(crate) fn take_content(&mut self) -> Integer {
        let Some(lead) = self.0.values().next() else { return Integer::ZERO };
        let size = self.0.values().fold(lead.clone(), |common, c| (&common).gcd(c).into());
        let content = size * lead.signum();
        self.0.values_mut().for_each(|coefficient| *coefficient /= &content);
        content
    }
}
