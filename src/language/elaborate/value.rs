//! What an expression can stand for.

use dashu_base::BitTest;

use super::fault::{Evaluated, fail};
use crate::base::number::Rational;
use crate::base::source::Span;
use crate::language::diagnostic::{Code, Draft};
use crate::model::map::{Condition, Form};
use crate::model::orbit::formula::Formula;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Constant(Rational),
    Form(Form),
    /// `a / b`.
    Ratio(Box<[Form; 2]>),
    Floor(Box<Floor>),
    /// Flat: no item is a list.
    List(Vec<Value>),
    Condition(Condition),
    /// In a start or a claim, anything but a rational number.
    Formula(Formula),
}

/// `scale · floor(dividend / divisor) + shift`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Floor {
    pub(super) dividend: Form,
    pub(super) divisor: Form,
    pub(super) scale: Rational,
    pub(super) shift: Rational,
}

impl Floor {
    /// Whether all its values are integers.
    pub(super) fn is_whole(&self) -> bool {
        self.scale.is_int() && self.shift.is_int()
    }
}

impl Value {
    /// Roughly the work of computing with it.
    pub(super) fn weight(&self) -> usize {
        match self {
            Self::Constant(constant) => weight(constant),
            Self::Form(form) => {
                1 + form.terms().iter().map(|(_, factor)| weight(factor)).sum::<usize>()
            }
            Self::List(items) => items.iter().map(Self::weight).sum(),
            _ => 8,
        }
    }

    /// Whether it is an integer at every point.
    pub(super) fn is_whole(&self) -> bool {
        match self {
            Self::Constant(constant) => constant.is_int(),
            Self::Floor(floor) => floor.is_whole(),
            Self::List(items) => items.iter().all(Self::is_whole),
            _ => false,
        }
    }

    pub(super) fn into_items(self) -> Vec<Self> {
        match self {
            Self::List(items) => items,
            item => vec![item],
        }
    }

    /// A list of one item is that item wherever one item is needed.
    pub(super) fn single(self) -> Self {
        match self {
            Self::List(mut items) if items.len() == 1 => items.remove(0),
            other => other,
        }
    }

    pub(super) fn mismatch<T>(&self, wanted: &str, span: Span) -> Evaluated<T> {
        let found = match self {
            Self::Constant(constant) => format!("the number {constant}"),
            Self::Form(_) | Self::Ratio(_) | Self::Floor(_) => "an expression in x".to_owned(),
            Self::List(items) => format!("a list of {}", items.len()),
            Self::Formula(_) => "a formula".to_owned(),
            Self::Condition(_) => "a condition".to_owned(),
        };
        fail(Code::WrongType, span, format!("expected {wanted}, found {found}"))
    }

    pub(super) fn constant(self, span: Span) -> Evaluated<Rational> {
        match self.single() {
            Self::Constant(constant) => Ok(constant),
            other => other.mismatch("a number", span),
        }
    }

    pub(super) fn integer(self, span: Span) -> Evaluated<i64> {
        match self.single() {
            Self::Constant(constant) if constant.is_int() => i64::try_from(constant.numerator())
                .or_else(|_| fail(Code::TooLarge, span, "this integer does not fit in 64 bits")),
            other => other.mismatch("an integer", span),
        }
    }

    pub(super) fn form(self, span: Span) -> Evaluated<Form> {
        let refuse = |code, message: &str, help: &str| {
            Err(Draft::error(code, message).at(span).help(help).into())
        };
        match self.single() {
            Self::Form(form) => Ok(form),
            Self::Constant(constant) if constant.is_zero() => Ok(Form::default()),
            Self::Constant(constant) => refuse(
                Code::NonHomogeneous,
                &format!(
                    "the constant {constant} does not scale with x, so this is not homogeneous"
                ),
                "every term needs a coordinate; only 0 may stand alone",
            ),
            Self::Ratio(_) => refuse(
                Code::NonLinear,
                "a quotient is not linear in x",
                "multiply through, or write `floor(a / b) * b`; for a map of an interval or a polygon, use `chart`",
            ),
            Self::Floor(_) => refuse(
                Code::NonLinear,
                "`floor(a / b)` alone is not linear in x",
                "multiply it by b",
            ),
            other => other.mismatch("an expression in x", span),
        }
    }

    /// A list of conditions means all of them.
    pub(super) fn condition(self, span: Span) -> Evaluated<Condition> {
        match self.single() {
            Self::Condition(condition) => Ok(condition),
            Self::List(items) => Ok(Condition::All(
                items.into_iter().map(|item| item.condition(span)).collect::<Evaluated<_>>()?,
            )),
            other => other.mismatch("a condition", span),
        }
    }
}

/// The truth of a condition that does not depend on x.
pub(super) fn settled(condition: &Condition) -> Option<bool> {
    let (parts, decisive) = match condition {
        Condition::Positive { .. } => return None,
        Condition::All(parts) => (parts, false),
        Condition::Any(parts) => (parts, true),
    };
    let mut truth = Some(!decisive);
    for part in parts {
        match settled(part) {
            Some(value) if value == decisive => return Some(decisive),
            Some(_) => {}
            None => truth = None,
        }
    }
    truth
}

/// Roughly the work of computing with a number.
fn weight(constant: &Rational) -> usize {
    1 + (constant.numerator().bit_len() + constant.denominator().bit_len()) / 32
}
