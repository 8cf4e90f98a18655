//! A real number or a rational function of x, with its rational parts worked out.

use std::ops::Range;

use super::basis::Basis;
use super::root::Root;
use crate::base::number::{Rational, bits};

/// The size of the largest number that a formula may produce: about 300,000 digits.
const LARGEST_BITS: usize = 1 << 20;

const DIVISION_BY_ZERO: &str = "division by zero";
const TOO_LARGE: &str = "this number has more than 300,000 digits";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Exp,
    Log,
    Sin,
    Cos,
}

/// A difference is a sum with a factor −1, and a quotient is a product with a power −1.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Formula {
    Number(Rational),
    Pi,
    Root(Box<Root>),
    /// `x[k]`, from 0.
    Coordinate(usize),
    Sum(Vec<Formula>),
    /// At most one factor is a number, and it comes first.
    Product(Vec<Formula>),
    Power(Box<Formula>, Rational),
    Call(Function, Box<Formula>),
}

type Built = Result<Formula, &'static str>;

impl Formula {
    pub(crate) fn integer(value: i64) -> Self {
        Self::Number(value.into())
    }

    pub(crate) fn sum(terms: Vec<Self>) -> Built {
        let (mut constant, mut rest) = (Rational::ZERO, Vec::new());
        for term in terms {
            match term {
                Self::Number(value) => constant = bounded(constant + value)?,
                other => rest.push(other),
            }
        }
        if !constant.is_zero() || rest.is_empty() {
            rest.push(Self::Number(constant));
        }
        Ok(if rest.len() == 1 { rest.remove(0) } else { Self::Sum(rest) })
    }

    pub(crate) fn product(factors: Vec<Self>) -> Built {
        let (mut constant, mut rest) = (Rational::ONE, Vec::new());
        let flattened = factors.into_iter().flat_map(|factor| match factor {
            Self::Product(inner) => inner,
            other => vec![other],
        });
        for factor in flattened {
            match factor {
                Self::Number(value) => constant = bounded(constant * value)?,
                other => rest.push(other),
            }
        }
        if !constant.is_one() || rest.is_empty() {
            rest.insert(0, Self::Number(constant));
        }
        Ok(if rest.len() == 1 { rest.remove(0) } else { Self::Product(rest) })
    }

    pub(crate) fn negated(self) -> Built {
        Self::product(vec![Self::integer(-1), self])
    }

    pub(crate) fn call(self, function: Function) -> Self {
        match (function, self) {
            (Function::Exp | Function::Cos, Self::Number(x)) if x.is_zero() => Self::integer(1),
            (Function::Sin, Self::Number(x)) if x.is_zero() => Self::integer(0),
            (Function::Log, Self::Number(x)) if x.is_one() => Self::integer(0),
            (_, argument) => Self::Call(function, argument.into()),
        }
    }

    pub(crate) fn power(self, exponent: Self) -> Built {
        let Self::Number(exponent) = exponent else {
            let logarithm = self.call(Function::Log);
            return Ok(Self::product(vec![exponent, logarithm])?.call(Function::Exp));
        };
        if let Self::Number(base) = &self
            && let Some(root) = exact_root(base, &exponent)
        {
            if root.is_zero() && exponent < Rational::ZERO {
                return Err(DIVISION_BY_ZERO);
            }
            let times = isize::try_from(exponent.numerator()).map_err(|_| TOO_LARGE)?;
            if (bits(&root) - 1).saturating_mul(times.unsigned_abs()) > LARGEST_BITS {
                return Err(TOO_LARGE);
            }
            return Ok(Self::Number(bounded(root.pow(times))?));
        }
        Ok(if exponent.is_one() { self } else { Self::Power(self.into(), exponent) })
    }

    pub(crate) fn over(self, divisor: Self) -> Built {
        Self::product(vec![self, divisor.power(Self::integer(-1))?])
    }

    pub(crate) fn remainder(self, divisor: Self) -> Built {
        let quotient = self.clone().over(divisor.clone())?.floor()?;
        Self::sum(vec![self, Self::product(vec![quotient.negated()?, divisor])?])
    }

    /// Whether it is a constant, a root or a function, not counting what is inside.
    pub(crate) fn is_costly(&self) -> bool {
        matches!(self, Self::Pi | Self::Root(_) | Self::Power(..) | Self::Call(..))
    }

    /// The greatest integer that is at most this real number.
    pub(crate) fn floor(self) -> Built {
        if let Self::Number(number) = self {
            return Ok(Self::Number(number.floor().into()));
        }
        let [one, zero] = [1, 0].map(Rational::from);
        let mut basis = Basis::new(vec![self], 1 << 15).map_err(|(_, trouble)| trouble.cause())?;
        let floor = basis.quotient(&[zero.clone(), one.clone()], &[one, zero]).ok().flatten();
        floor.map(|floor| Self::Number(floor.into())).ok_or("this cannot be told from an integer")
    }

    /// This formula and every formula inside it.
    pub(crate) fn parts(&self) -> Vec<&Self> {
        let mut parts = vec![self];
        let mut next = 0;
        while let Some(&part) = parts.get(next) {
            match part {
                Self::Sum(inner) | Self::Product(inner) => parts.extend(inner),
                Self::Power(inner, _) | Self::Call(_, inner) => parts.push(inner),
                Self::Number(_) | Self::Pi | Self::Root(_) | Self::Coordinate(_) => {}
            }
            next += 1;
        }
        parts
    }
}

fn bounded(value: Rational) -> Result<Rational, &'static str> {
    if bits(&value) > LARGEST_BITS { Err(TOO_LARGE) } else { Ok(value) }
}

/// The root of `base` that the denominator of `exponent` asks for, if it is seen to be rational.
fn exact_root(base: &Rational, exponent: &Rational) -> Option<Rational> {
    if exponent.is_int() || base.is_zero() || base.is_one() {
        return Some(base.clone());
    }
    let degree = usize::try_from(exponent.denominator()).ok().filter(|&degree| degree <= 64)?;
    if *base < Rational::ZERO && degree.is_multiple_of(2) || bits(base) > 1 << 14 {
        return None;
    }
    let root = Rational::from_parts(
        base.numerator().nth_root(degree),
        base.denominator().nth_root(degree),
    );
    (root.pow(degree as isize) == *base).then_some(root)
}

/// What is wrong with a formula, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct FormulaError {
    /// What is wrong.
    pub message: String,
    /// The bytes of the text that it is about.
    pub span: Range<usize>,
}

impl FormulaError {
    pub(crate) fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { message: message.into(), span }
    }

    /// The message with the place in `text` that it is about, on one line.
    pub fn located(&self, text: &str) -> String {
        const QUOTED: usize = 40;
        let column = 1 + text.get(..self.span.start).map_or(0, |before| before.chars().count());
        match text.get(self.span.clone()).unwrap_or_default() {
            part if part.is_empty()
                || part.len() > QUOTED
                || self.message.contains(&format!("`{part}`")) =>
            {
                format!("at column {column}: {self}")
            }
            part => format!("in `{part}` at column {column}: {self}"),
        }
    }
}
