//! Certified enclosures of real numbers, in fixed point.
//!
//! Arithmetic rounds outward. The transcendental functions are dashu's, which are correctly
//! rounded, and their results are widened by more than that rounding.

use dashu_base::{Abs, BitTest, DivRemEuclid, UnsignedAbs};
use dashu_float::round::mode::HalfEven;
use dashu_float::{Context, FBig, Repr};

use super::formula::{Formula, Function};
use crate::base::number::{Integer, Rational};

type Float = FBig<HalfEven, 2>;

/// The bits of a real number before the point.
const LARGEST_BITS: usize = 1 << 16;

/// Why a formula has no enclosure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EnclosureError {
    /// More bits may help.
    NeedsPrecision,
    Undefined(&'static str),
}

impl EnclosureError {
    pub(super) fn cause(self) -> &'static str {
        match self {
            Self::Undefined(why) => why,
            Self::NeedsPrecision => {
                "a divisor, or what is under a root or log, cannot be told from 0"
            }
        }
    }
}

const TOO_LARGE: EnclosureError =
    EnclosureError::Undefined("an irrational number must stay below 10^19000");

/// The number lies between `low / 2^bits` and `high / 2^bits`.
#[derive(Clone, Debug)]
pub(super) struct Interval {
    pub(super) low: Integer,
    pub(super) high: Integer,
}

type Enclosed = Result<Interval, EnclosureError>;

/// Interval arithmetic with this many bits after the point.
#[derive(Clone, Copy)]
pub(super) struct Precision(pub(super) usize);

impl Precision {
    pub(super) fn enclose(self, formula: &Formula) -> Enclosed {
        match formula {
            Formula::Number(value) => {
                Ok(divided(value.numerator() << self.0, &value.denominator().clone().into()))
            }
            Formula::Root(root) => Ok(root.enclose(self.0)),
            Formula::Pi => Ok(self.around(&Float::pi(self.0))),
            Formula::Coordinate(_) => {
                Err(EnclosureError::Undefined("a coordinate is not a number"))
            }
            Formula::Sum(terms) => terms.iter().try_fold(self.whole(0), |sum, term| {
                let term = self.enclose(term)?;
                Ok(Interval { low: sum.low + term.low, high: sum.high + term.high })
            }),
            Formula::Product(factors) => factors
                .iter()
                .try_fold(self.whole(1), |product, f| self.times(&product, &self.enclose(f)?)),
            Formula::Power(base, exponent) => self.power(self.enclose(base)?, exponent),
            Formula::Call(function, argument) => self.call(*function, &self.enclose(argument)?),
        }
    }

    fn whole(self, value: u8) -> Interval {
        let value = Integer::from(value) << self.0;
        Interval { low: value.clone(), high: value }
    }

    fn times(self, a: &Interval, b: &Interval) -> Enclosed {
        let mut corners = [&a.low * &b.low, &a.low * &b.high, &a.high * &b.low, &a.high * &b.high];
        corners.sort();
        let [low, _, _, high] = corners;
        let product = Interval { low: low >> self.0, high: -(-high >> self.0) };
        match [&product.low, &product.high].map(|end| size(end) > self.0 + LARGEST_BITS) {
            [false, false] => Ok(product),
            _ if product.holds_zero() => Err(EnclosureError::NeedsPrecision),
            _ => Err(TOO_LARGE),
        }
    }

    fn power(self, base: Interval, exponent: &Rational) -> Enclosed {
        let mut factor = self.root(base, &exponent.denominator().clone().into())?;
        if *exponent < Rational::ZERO {
            if factor.holds_zero() {
                return Err(EnclosureError::NeedsPrecision);
            }
            let over = |end| divided(Integer::ONE << (2 * self.0), end);
            factor = Interval { low: over(&factor.high).low, high: over(&factor.low).high };
        }
        let times = exponent.numerator().unsigned_abs();
        if times.bit_len() > 256 {
            return Err(EnclosureError::Undefined("this exponent has too many digits"));
        }
        (0..times.bit_len()).rev().try_fold(self.whole(1), |power, bit| {
            let square = self.times(&power, &power)?;
            if times.bit(bit) { self.times(&square, &factor) } else { Ok(square) }
        })
    }

    fn root(self, base: Interval, degree: &Integer) -> Enclosed {
        if degree.is_one() {
            return Ok(base);
        }
        if base.high < Integer::ZERO {
            if !degree.bit(0) {
                return Err(EnclosureError::Undefined(
                    "an even root of a negative number is not real",
                ));
            }
            return Ok(self.root(base.negated(), degree)?.negated());
        }
        if base.holds_zero() {
            return Err(EnclosureError::NeedsPrecision);
        }
        if let Ok(degree @ ..=8) = usize::try_from(degree) {
            let root = |end: Integer| (end << (self.0 * (degree - 1))).nth_root(degree);
            return Ok(Interval { low: root(base.low), high: root(base.high) + 1 });
        }
        let Interval { low, high } = self.call(Function::Log, &base)?;
        let part = Interval { low: divided(low, degree).low, high: divided(high, degree).high };
        self.call(Function::Exp, &part)
    }

    fn call(self, function: Function, x: &Interval) -> Enclosed {
        let at = |end: &Integer| {
            let context = Context::<HalfEven>::new(self.0);
            let end = Repr::<2>::new(end.clone(), -(self.0 as isize));
            let value = match function {
                Function::Exp => context.exp(&end, None),
                Function::Log => context.ln(&end, None),
                Function::Sin => context.sin(&end, None),
                Function::Cos => context.cos(&end, None),
            };
            value
                .map(|value| self.around(&value.value()))
                .map_err(|_| EnclosureError::NeedsPrecision)
        };
        let whole_bits = size(&x.low).max(size(&x.high)).saturating_sub(self.0);
        let too_far = whole_bits > if function == Function::Exp { 15 } else { 1024 };
        match function {
            Function::Log if x.high <= Integer::ZERO => Err(EnclosureError::Undefined(
                "only a positive number has a logarithm or a real power",
            )),
            Function::Log if x.holds_zero() => Err(EnclosureError::NeedsPrecision),
            Function::Exp | Function::Sin | Function::Cos if too_far => {
                Err(EnclosureError::Undefined("the argument of this function is too large"))
            }
            Function::Exp | Function::Log => {
                Ok(Interval { low: at(&x.low)?.low, high: at(&x.high)?.high })
            }
            // Their slopes are at most 1.
            Function::Sin | Function::Cos => {
                let (value, width) = (at(&x.low)?, &x.high - &x.low);
                Ok(Interval { low: value.low - &width, high: value.high + width })
            }
        }
    }

    /// Encloses every number that rounds to `value`, a float of `self.0` bits.
    fn around(self, value: &Float) -> Interval {
        let significand = value.repr().significand();
        let shift = value.repr().exponent().saturating_add(self.0 as isize);
        let middle = match usize::try_from(shift) {
            Ok(left) => significand << left,
            Err(_) => significand >> shift.unsigned_abs(),
        };
        let error = (middle.clone().abs() >> (self.0 - 2)) + 2;
        Interval { low: &middle - &error, high: middle + error }
    }
}

impl Interval {
    fn holds_zero(&self) -> bool {
        self.low <= Integer::ZERO && self.high >= Integer::ZERO
    }

    fn negated(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

fn size(value: &Integer) -> usize {
    value.unsigned_abs().bit_len()
}

/// The floor and the ceiling of a quotient.
fn divided(dividend: Integer, divisor: &Integer) -> Interval {
    let (quotient, rest) = dividend.div_rem_euclid(divisor.clone().abs());
    let around = Interval { high: &quotient + u8::from(!rest.is_zero()), low: quotient };
    if *divisor < Integer::ZERO { around.negated() } else { around }
}
