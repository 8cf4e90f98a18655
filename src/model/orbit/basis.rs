//! The real numbers of a start, and certain answers about their rational combinations.
//!
//! Every coordinate along an orbit is such a combination, with exact coefficients. So rounding
//! errors never build up, and the precision can be raised at any step without starting again.

use std::cmp::Ordering;

use dashu_base::Abs;
use dashu_float::round::mode::HalfEven;
use dashu_ratio::Relaxed;

use super::formula::Formula;
use super::interval::{EnclosureError, Interval, Precision};
use super::separation::separation_bits;
use crate::base::number::{Integer, Rational};

const FIRST_BITS: usize = 256;

/// The relative accuracy of an approximate value, in bits.
const VALUE_BITS: usize = 72;

/// The largest precision allowed does not settle a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Undecided;

/// The number 1, then the irrational terms of a start. A combination has a coefficient for each.
pub(super) struct Basis {
    irrationals: Vec<Formula>,
    enclosures: Vec<Interval>,
    bits: usize,
    most_bits: usize,
}

impl Basis {
    /// The basis of a rational point.
    pub(super) fn rational() -> Self {
        Self { irrationals: Vec::new(), enclosures: Vec::new(), bits: 0, most_bits: 0 }
    }

    /// Encloses each number, or gives the index of one that has no value.
    pub(super) fn new(
        irrationals: Vec<Formula>,
        most_bits: usize,
    ) -> Result<Self, (usize, EnclosureError)> {
        let mut basis = Self { irrationals, most_bits, ..Self::rational() };
        let mut bits = FIRST_BITS;
        loop {
            match basis.enclose_all(bits) {
                Err((_, EnclosureError::NeedsPrecision)) if bits < most_bits => {
                    bits = most_bits.min(2 * bits)
                }
                outcome => return outcome.map(|()| basis),
            }
        }
    }

    /// The precision reached, unless every number is rational.
    pub(super) fn bits(&self) -> Option<usize> {
        (!self.irrationals.is_empty()).then_some(self.bits)
    }

    fn enclose_all(&mut self, bits: usize) -> Result<(), (usize, EnclosureError)> {
        let enclose = |(k, number)| Precision(bits).enclose(number).map_err(|error| (k, error));
        self.enclosures =
            self.irrationals.iter().enumerate().map(enclose).collect::<Result<_, _>>()?;
        self.bits = bits;
        Ok(())
    }

    fn refine(&mut self) -> Result<(), Undecided> {
        if self.bits >= self.most_bits {
            return Err(Undecided);
        }
        self.enclose_all(self.most_bits.min(2 * self.bits)).map_err(|_| Undecided)
    }

    /// Bounds on a combination, times 2^bits.
    fn bounds(&self, combination: &[Rational]) -> [Relaxed; 2] {
        let mut least = combination[0].as_relaxed() * (Integer::ONE << self.bits);
        // The widths are short numbers, so this takes one long product for each term, not two.
        let mut width = Relaxed::ZERO;
        for (coefficient, Interval { low, high }) in combination[1..].iter().zip(&self.enclosures) {
            least +=
                coefficient.as_relaxed() * if *coefficient < Rational::ZERO { high } else { low };
            width += (coefficient.as_relaxed() * (high - low)).abs();
        }
        let most = &least + width;
        [least, most]
    }

    pub(super) fn sign(&mut self, combination: &[Rational]) -> Result<Ordering, Undecided> {
        if let Some(value) = rational(combination) {
            return Ok(value.cmp(&Rational::ZERO));
        }
        loop {
            let [low, high] = self.bounds(combination);
            if low > Relaxed::ZERO {
                return Ok(Ordering::Greater);
            } else if high < Relaxed::ZERO {
                return Ok(Ordering::Less);
            }
            let gap = separation_bits(&self.formula(combination));
            if let Some(spare) = gap.and_then(|gap| self.bits.checked_sub(gap))
                && high - low < Relaxed::from(Integer::ONE << spare)
            {
                return Ok(Ordering::Equal);
            }
            self.refine()?;
        }
    }

    fn formula(&self, combination: &[Rational]) -> Formula {
        let number = |value: &Rational| Formula::Number(value.clone());
        let terms = (combination[1..].iter().zip(&self.irrationals))
            .filter(|(coefficient, _)| !coefficient.is_zero())
            .map(|(coefficient, term)| Formula::Product(vec![number(coefficient), term.clone()]));
        Formula::Sum(terms.chain([number(&combination[0])]).collect())
    }

    /// Whether the sum of `weight(a, b)` times numbers a and b of the basis is proved to be 0.
    pub(super) fn vanishes(&self, weight: impl Fn(usize, usize) -> Rational) -> bool {
        let count = 1 + self.irrationals.len();
        let term = |(a, b): (usize, usize)| {
            let weight = if a == b { weight(a, a) } else { weight(a, b) + weight(b, a) };
            let factors = [a, b]
                .into_iter()
                .filter_map(|k| Some(self.irrationals[k.checked_sub(1)?].clone()));
            (!weight.is_zero())
                .then(|| Formula::Product(factors.chain([Formula::Number(weight)]).collect()))
        };
        let terms: Vec<_> =
            (0..count).flat_map(|a| (a..count).map(move |b| (a, b))).filter_map(term).collect();
        if terms.is_empty() {
            return true;
        }
        let sum = Formula::Sum(terms);
        let sign = |mut basis: Self| basis.sign(&[Rational::ZERO, Rational::ONE]).ok();
        separation_bits(&sum).is_some()
            && Self::new(vec![sum], self.most_bits.max(FIRST_BITS)).ok().and_then(sign)
                == Some(Ordering::Equal)
    }

    /// The floor of a quotient, or `None` if the divisor is 0.
    pub(super) fn quotient(
        &mut self,
        dividend: &[Rational],
        divisor: &[Rational],
    ) -> Result<Option<Integer>, Undecided> {
        let sign = self.sign(divisor)?;
        if sign.is_eq() {
            return Ok(None);
        }
        if let (Some(a), Some(b)) = (rational(dividend), rational(divisor)) {
            return Ok(Some((a.as_relaxed() / b.as_relaxed()).floor()));
        }
        loop {
            let ([a, b], [c, d]) = (self.bounds(dividend), self.bounds(divisor));
            if c.sign() == d.sign() && !c.is_zero() && !d.is_zero() {
                let mut floors = [&a / &c, &a / &d, &b / &c, &b / &d].map(|ratio| ratio.floor());
                floors.sort();
                let [least, _, _, most] = floors;
                if least == most {
                    return Ok(Some(least));
                } else if &least + 1 == most {
                    let rest: Vec<_> =
                        dividend.iter().zip(divisor).map(|(a, b)| a - b * &most).collect();
                    let short = self.sign(&rest)? == sign.reverse();
                    return Ok(Some(if short { least } else { most }));
                }
            }
            self.refine()?;
        }
    }

    /// The value of a combination: exact if it is rational, and otherwise right to 20 digits.
    pub(super) fn value(&mut self, combination: &[Rational]) -> Result<Rational, Undecided> {
        if let Some(value) = rational(combination) {
            return Ok(value.clone());
        }
        loop {
            let [low, high] = self.bounds(combination);
            if low <= Relaxed::ZERO && high >= Relaxed::ZERO {
                // Settling the sign raises the precision, unless the value is 0.
                if self.sign(combination)?.is_eq() {
                    return Ok(Rational::ZERO);
                }
                continue;
            } else if (high - &low) * (Integer::ONE << VALUE_BITS) <= low.clone().abs() {
                let value = low.to_float::<HalfEven, 2>(VALUE_BITS).value() >> self.bits as isize;
                return Ok(Rational::try_from(value).expect("the value is finite"));
            }
            self.refine()?;
        }
    }
}

fn rational(combination: &[Rational]) -> Option<&Rational> {
    combination[1..].iter().all(Rational::is_zero).then(|| &combination[0])
}
