//! A real root of a polynomial with rational coefficients.

use dashu_base::{Abs, BitTest, UnsignedAbs};
use itertools::Itertools;

use super::formula::Formula;
use super::interval::Interval;
use crate::base::matrix::add_multiple;
use crate::base::number::{Integer, Rational, bits, primitive};

const MOST_DEGREE: usize = 24;
/// The most bits of a coefficient, times the degree. Isolating a root takes time in both.
const MOST_SIZE: usize = 256 * MOST_DEGREE;
const TOO_LONG: &str = "a coefficient of this polynomial is too long: `root` takes 256 bits at \
                        degree 24, and 6144/n bits at degree n";
const NO_POLYNOMIAL: &str =
    "`root` takes a polynomial in x with rational coefficients, of degree 1 to 24";

/// From the constant term up, with no zero at the end.
type Polynomial = Vec<Rational>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Root {
    /// From the constant term up. No root is repeated.
    coefficients: Vec<Integer>,
    /// This is the only root above `ends[0] / 2^shift` and up to `ends[1] / 2^shift`.
    ends: [Integer; 2],
    shift: usize,
}

impl Root {
    /// A real root of a polynomial in the first coordinate: the one at `place`, where 1 is the
    /// smallest. Without a place, the largest.
    pub(crate) fn of(formula: &Formula, place: Option<i64>) -> Result<Formula, &'static str> {
        let given = expanded(formula)?;
        if given.len() < 2 {
            return Err(NO_POLYNOMIAL);
        } else if given.iter().any(|coefficient| bits(coefficient) * (given.len() - 1) > MOST_SIZE)
        {
            return Err(TOO_LONG);
        }
        let simple = divided(&given, sturm(&given).last().expect("there is a divisor")).0;
        let (chain, coefficients) = (sturm(&simple), primitive(&simple));
        let chain = chain.iter().map(|polynomial| primitive(polynomial)).collect_vec();
        let changes = |x: &Integer, shift| {
            let signs = chain
                .iter()
                .map(|own| value(own, x, shift).signum())
                .filter(|sign| !sign.is_zero());
            signs.dedup().count() as i64
        };
        let bound = Integer::ONE << (1 + height(&coefficients));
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
        Ok(match &coefficients[..] {
            [constant, slope] => {
                Formula::Number(-Rational::from(constant.clone()) / Rational::from(slope.clone()))
            }
            _ => Formula::Root(Box::new(Self { coefficients, ends, shift })),
        })
    }

    pub(super) fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// With a for the leading coefficient: bounds on the bits of a times any conjugate, which is an
    /// algebraic integer, and on the bits of a.
    pub(super) fn heights(&self) -> (usize, usize) {
        let leading = self.coefficients[self.degree()].clone().abs() - 1u8;
        (1 + height(&self.coefficients), leading.bit_len())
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
        let sign = |x: &Integer| value(&self.coefficients, x, bits).signum();
        let (rough, spare) = (bits / 2 + 64, bits - self.shift);
        let [mut low, mut high] = self.ends.clone().map(|end| end << spare);
        let above = sign(&high);
        if rough > self.shift && rough < bits {
            let coarse = self.enclose(rough);
            (low, high) = (coarse.low << (bits - rough), coarse.high << (bits - rough));
            let slope = value(&derivative(&self.coefficients), &high, bits);
            if !slope.is_zero() {
                let guess = &high - value(&self.coefficients, &high, bits) / slope;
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

fn height(coefficients: &[Integer]) -> usize {
    coefficients.iter().map(|coefficient| coefficient.unsigned_abs().bit_len()).max().unwrap_or(0)
}

/// The value at `x / 2^shift`, times 2^shift to the power of the degree.
fn value(coefficients: &[Integer], x: &Integer, shift: usize) -> Integer {
    let terms = coefficients.iter().rev().enumerate();
    terms.fold(Integer::ZERO, |sum, (k, coefficient)| sum * x + (coefficient << (k * shift)))
}

fn derivative(coefficients: &[Integer]) -> Vec<Integer> {
    coefficients.iter().enumerate().skip(1).map(|(k, coefficient)| coefficient * k).collect()
}

/// Sturm's chain. Its last member divides the polynomial and its derivative.
fn sturm(polynomial: &Polynomial) -> Vec<Polynomial> {
    let whole = |integers: Vec<Integer>| integers.into_iter().map(Rational::from).collect_vec();
    let mut chain = vec![polynomial.clone(), whole(derivative(&primitive(polynomial)))];
    loop {
        let rest = divided(&chain[chain.len() - 2], &chain[chain.len() - 1]).1;
        if rest.is_empty() {
            return chain;
        }
        chain.push(whole(primitive(&rest).iter().map(|coefficient| -coefficient).collect()));
    }
}

/// The quotient and the remainder.
fn divided(dividend: &Polynomial, divisor: &Polynomial) -> (Polynomial, Polynomial) {
    let (mut rest, degree) = (dividend.clone(), divisor.len() - 1);
    let mut quotient = vec![Rational::ZERO; rest.len().saturating_sub(degree)];
    for (k, share) in quotient.iter_mut().enumerate().rev() {
        *share = &rest[k + degree] / &divisor[degree];
        add_multiple(&mut rest[k..], &-&*share, divisor);
    }
    (quotient, trimmed(rest))
}

fn trimmed(mut polynomial: Polynomial) -> Polynomial {
    while polynomial.pop_if(|last| last.is_zero()).is_some() {}
    polynomial
}

fn expanded(formula: &Formula) -> Result<Polynomial, &'static str> {
    let times = |a: Polynomial, b: &Polynomial| {
        let mut product = vec![Rational::ZERO; a.len() + b.len()];
        a.iter().enumerate().for_each(|(k, a)| add_multiple(&mut product[k..], a, b));
        match trimmed(product) {
            product if product.len() > MOST_DEGREE + 1 => Err(NO_POLYNOMIAL),
            product if product.iter().any(|c| bits(c) > MOST_SIZE) => Err(TOO_LONG),
            product => Ok(product),
        }
    };
    match formula {
        Formula::Number(number) => Ok(trimmed(vec![number.clone()])),
        Formula::Coordinate(_) => Ok(vec![Rational::ZERO, Rational::ONE]),
        Formula::Sum(terms) => terms.iter().try_fold(Vec::new(), |mut sum: Polynomial, term| {
            sum.resize(MOST_DEGREE + 1, Rational::ZERO);
            add_multiple(&mut sum, &Rational::ONE, &expanded(term)?);
            Ok(trimmed(sum))
        }),
        Formula::Product(factors) => factors
            .iter()
            .try_fold(vec![Rational::ONE], |product, factor| times(product, &expanded(factor)?)),
        Formula::Power(base, exponent) if exponent.is_int() => {
            let count = usize::try_from(exponent.numerator()).ok();
            let count = count.filter(|&count| count <= MOST_DEGREE).ok_or(NO_POLYNOMIAL)?;
            let base = expanded(base)?;
            (0..count).try_fold(vec![Rational::ONE], |power, _| times(power, &base))
        }
        _ => Err(NO_POLYNOMIAL),
    }
}
