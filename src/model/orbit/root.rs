//! A real root of a polynomial with rational coefficients.

use dashu_base::{Abs, BitTest, Gcd, UnsignedAbs};
use itertools::Itertools;

use super::formula::Formula;
use super::interval::Interval;
use crate::base::budget::Budget;
use crate::base::number::{Integer, Rational, bits};
use crate::base::polynomial::Polynomial;

const MOST_DEGREE: usize = 24;
/// The most bits of a coefficient, times the degree. Isolating a root takes time in both.
const MOST_SIZE: usize = 256 * MOST_DEGREE;
const TOO_LONG: &str = "a coefficient of this polynomial is too long: `root` takes 256 bits at \
                        degree 24, and 6144/n bits at degree n";
const NO_POLYNOMIAL: &str =
    "`root` takes a polynomial in x with rational coefficients, of degree 1 to 24";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Root {
    /// In one variable, primitive, and with no root repeated.
    polynomial: Polynomial,
    /// This is the only root above `ends[0] / 2^shift` and up to `ends[1] / 2^shift`.
    ends: [Integer; 2],
    shift: usize,
}

impl Root {
    /// A real root of a polynomial in the first coordinate: the one at `place`, where 1 is the
    /// smallest. Without a place, the largest.
    pub(crate) fn of(formula: &Formula, place: Option<i64>) -> Result<Formula, &'static str> {
        let (mut given, denominator) = expanded(formula)?;
        let degree = given.leading().0;
        if degree == 0 {
            return Err(NO_POLYNOMIAL);
        } else if longest(&given, &denominator) * degree > MOST_SIZE {
            return Err(TOO_LONG);
        }
        given.take_content();
        let mut repeated = sturm(&given).pop().expect("there is a divisor");
        repeated.take_content();
        let polynomial = given.over(&repeated, &mut unlimited()).ok().flatten();
        let polynomial = polynomial.expect("it divides the polynomial");
        let chain = sturm(&polynomial);
        let changes = |x: &Integer, shift| {
            let signs = chain
                .iter()
                .map(|own| value(own, x, shift).signum())
                .filter(|sign| !sign.is_zero());
            signs.dedup().count() as i64
        };
        let bound = Integer::ONE << (1 + height(&polynomial));
        let (mut ends, mut shift) = ([-&bound, bound], 0);
        let mut counts = ends.each_ref().map(|end| changes(end, 0));
        let wanted = counts[0] - place.unwrap_or(counts[0] - counts[1]).clamp(0, 1 << 10);
        if counts[0] == counts[1] {
            return Err("this polynomial has no real root");
        } else if !(counts[1]..counts[0]).contains(&wanted) {
            return Err("this polynomial has no such real root: they count from 1, the smallest");
        }
        while counts[0] - counts[1] > 1 {
            let middle = &ends[0] + &ends[1];
            (ends, shift) = (ends.map(|end| end << 1), shift + 1);
            let count = changes(&middle, shift);
            let side = usize::from(count <= wanted);
            (ends[side], counts[side]) = (middle, count);
        }
        Ok(match polynomial.leading() {
            (1, slope) => Formula::Number(-polynomial.value(&[Rational::ZERO]) / slope),
            _ => Formula::Root(Box::new(Self { polynomial, ends, shift })),
        })
    }

    pub(super) fn degree(&self) -> usize {
        self.polynomial.leading().0
    }

    /// With a for the leading coefficient: bounds on the bits of a times any conjugate, which is an
    /// algebraic integer, and on the bits of a.
    pub(super) fn heights(&self) -> (usize, usize) {
        let leading = self.polynomial.leading().1.abs() - 1u8;
        (1 + height(&self.polynomial), leading.bit_len())
    }

    /// Newton's method proposes each enclosure, and a change of sign proves it.
    pub(super) fn enclose(&self, bits: usize) -> Interval {
        if bits < self.shift {
            let Interval { low, high } = self.enclose(self.shift);
            return Interval {
                low: low >> (self.shift - bits),
                high: (high >> (self.shift - bits)) + 1,
            };
        }
        let sign = |x: &Integer| value(&self.polynomial, x, bits).signum();
        let (rough, spare) = (bits / 2 + 64, bits - self.shift);
        let [mut low, mut high] = self.ends.clone().map(|end| end << spare);
        let above = sign(&high);
        if rough > self.shift && rough < bits {
            let coarse = self.enclose(rough);
            (low, high) = (coarse.low << (bits - rough), coarse.high << (bits - rough));
            let slope = value(&self.polynomial.derivative(&[Integer::ONE]), &high, bits);
            if !slope.is_zero() {
                let guess = &high - value(&self.polynomial, &high, bits) / slope;
                let (a, b) = ((&guess - 2u8).max(low.clone()), (guess + 2u8).min(high.clone()));
                if a < b && sign(&a) == -&above && sign(&b) == above {
                    (low, high) = (a, b);
                }
            }
        }
        if above.is_zero() {
            return Interval { low: high.clone(), high };
        }
        while &high - &low > Integer::ONE {
            let middle = (&low + &high) >> 1;
            if sign(&middle) == -&above { low = middle } else { high = middle }
        }
        Interval { low, high }
    }
}

/// The limits on the degree and on the coefficients bound the work already.
fn unlimited() -> Budget {
    Budget::new(u64::MAX)
}

/// The most bits of a coefficient.
fn height(polynomial: &Polynomial) -> usize {
    polynomial.terms().map(|(_, own)| own.unsigned_abs().bit_len()).max().unwrap_or(0)
}

/// The most bits of a coefficient of `polynomial` / `denominator`, in lowest terms.
fn longest(polynomial: &Polynomial, denominator: &Integer) -> usize {
    let lengths =
        polynomial.terms().map(|(_, own)| bits(&(Rational::from(own.clone()) / denominator)));
    lengths.max().unwrap_or(0)
}

/// The value at `x / 2^shift`, times 2^shift to the power of the degree.
fn value(polynomial: &Polynomial, x: &Integer, shift: usize) -> Integer {
    let (degree, mut terms) = (polynomial.leading().0, polynomial.terms().peekable());
    (0..=degree).fold(Integer::ZERO, |sum, k| {
        let term = terms.next_if(|(monomial, _)| usize::from(monomial[0]) == degree - k);
        sum * x + term.map_or(Integer::ZERO, |(_, own)| own << (k * shift))
    })
}

/// Sturm's chain. Its last member divides the polynomial and its derivative.
fn sturm(polynomial: &Polynomial) -> Vec<Polynomial> {
    let mut chain = vec![polynomial.clone(), polynomial.derivative(&[Integer::ONE])];
    loop {
        let rest = chain[chain.len() - 2].remainder(&chain[chain.len() - 1], &mut unlimited());
        let mut rest = rest.expect("the budget is unlimited");
        if rest.is_zero() {
            return chain;
        }
        let sign = rest.take_content().signum();
        chain.push(rest.scaled(&-sign));
    }
}

/// A polynomial with whole coefficients, and a positive number to divide it by.
type Expanded = (Polynomial, Integer);

fn expanded(formula: &Formula) -> Result<Expanded, &'static str> {
    let number = |value: &Rational| {
        (Polynomial::constant(value.numerator().clone(), 1), value.denominator().clone().into())
    };
    let times = |a: Expanded, b: &Expanded| {
        let product = a.0.times(&b.0, &mut unlimited()).map_err(|_| NO_POLYNOMIAL)?;
        match reduced(product, a.1 * &b.1) {
            (product, _) if product.leading().0 > MOST_DEGREE => Err(NO_POLYNOMIAL),
            (product, below) if longest(&product, &below) > MOST_SIZE => Err(TOO_LONG),
            product => Ok(product),
        }
    };
    match formula {
        Formula::Number(value) => Ok(number(value)),
        Formula::Coordinate(_) => Ok((Polynomial::linear(&[Integer::ONE]), Integer::ONE)),
        Formula::Sum(terms) => terms.iter().try_fold(number(&Rational::ZERO), |a, term| {
            let b = expanded(term)?;
            Ok(reduced(a.0.scaled(&b.1).plus(b.0.scaled(&a.1)), a.1 * b.1))
        }),
        Formula::Product(factors) => factors
            .iter()
            .try_fold(number(&Rational::ONE), |product, factor| times(product, &expanded(factor)?)),
        Formula::Power(base, exponent) if exponent.is_int() => {
            let count = usize::try_from(exponent.numerator()).ok();
            let count = count.filter(|&count| count <= MOST_DEGREE).ok_or(NO_POLYNOMIAL)?;
            let base = expanded(base)?;
            (0..count).try_fold(number(&Rational::ONE), |power, _| times(power, &base))
        }
        _ => Err(NO_POLYNOMIAL),
    }
}

/// In lowest terms.
fn reduced(mut polynomial: Polynomial, denominator: Integer) -> Expanded {
    let content = polynomial.take_content();
    let common = Integer::from((&content).gcd(&denominator));
    (polynomial.scaled(&(content / &common)), denominator / common)
}
