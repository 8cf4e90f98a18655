//! The operators, which keep expressions linear and homogeneous or say why they cannot.

use super::fault::{Evaluated, fail};
use super::formula::built;
use super::operations::Operations;
use super::value::{Floor, Value};
use crate::base::limits::CONSTANT_BITS;
use crate::base::number::{Rational, bits};
use crate::base::source::Span;
use crate::language::diagnostic::Code;
use crate::language::syntax::tree::Operator;
use crate::model::map::{Condition, Form};
use crate::model::orbit::formula::Formula;

/// A value with the place that it was written.
pub(super) type Operand = (Value, Span);

pub(super) fn apply(
    operator: Operator,
    left: Operand,
    right: Operand,
    operations: &mut Operations,
) -> Evaluated<Value> {
    let span = left.1.join(right.1);
    let (left, right) = ((left.0.single(), left.1), (right.0.single(), right.1));
    let divides = matches!(operator, Operator::Over | Operator::Modulo);
    match &right.0 {
        Value::Constant(divisor) if divides && divisor.is_zero() => {
            return divides_by_zero(right.1);
        }
        Value::Form(divisor) if divides && divisor.is_zero() => return divides_by_zero(right.1),
        _ => {}
    }
    let value = match operator {
        Operator::Plus => add(left, right),
        Operator::Minus => match (left.0, right.0) {
            (Value::Constant(a), Value::Constant(b)) => Ok(Value::Constant(a - b)),
            (a @ Value::Form(_), b @ Value::Constant(_)) => {
                Ok(Value::Form(&a.form(left.1)? - &b.form(right.1)?))
            }
            (a, b) => add((a, left.1), (scale(b, &Rational::NEG_ONE, right.1)?, right.1)),
        },
        Operator::Times => multiply(left, right, operations),
        Operator::Over => match right.0 {
            Value::Constant(divisor) => scale(left.0, &(Rational::ONE / divisor), left.1),
            _ if matches!(left.0, Value::Constant(_)) => {
                fail(Code::NonLinear, span, "a quotient is not linear in x")
            }
            divisor => Ok(Value::Ratio(Box::new([left.0.form(left.1)?, divisor.form(right.1)?]))),
        },
        Operator::Modulo => match (left.0, right.0) {
            (Value::Constant(a), Value::Constant(b)) => {
                Ok(Value::Constant(&a - Rational::from((&a / &b).floor()) * b))
            }
            (a, b) => {
                let (dividend, divisor) = (a.form(left.1)?, b.form(right.1)?);
                operations.name_digit(&dividend, &divisor, false, span);
                operations.remainder(dividend, divisor, span).map(Value::Form)
            }
        },
        _ => power(left, right),
    }?;
    bounded(value, span)
}

pub(super) fn bounded(value: Value, span: Span) -> Evaluated<Value> {
    let widest = |form: &Form| {
        form.terms().iter().map(|(_, coefficient)| bits(coefficient)).max().unwrap_or(0)
    };
    let largest = match &value {
        Value::Constant(constant) => bits(constant),
        Value::Form(form) => widest(form),
        Value::Floor(floor) => bits(&floor.scale).max(bits(&floor.shift)),
        Value::Ratio(pair) => widest(&pair[0]).max(widest(&pair[1])),
        _ => 0,
    };
    if largest > CONSTANT_BITS { too_large(span) } else { Ok(value) }
}

fn too_large<T>(span: Span) -> Evaluated<T> {
    fail(Code::TooLarge, span, format!("this number has more than {CONSTANT_BITS} bits"))
}

pub(super) fn divides_by_zero<T>(span: Span) -> Evaluated<T> {
    fail(Code::Arithmetic, span, "this divides by 0")
}

pub(super) fn scale(value: Value, factor: &Rational, span: Span) -> Evaluated<Value> {
    Ok(match value.single() {
        Value::Constant(constant) => Value::Constant(constant * factor),
        Value::Ratio(pair) => Value::Ratio(Box::new([pair[0].scaled(factor), pair[1].clone()])),
        Value::Floor(floor) => Value::Floor(Box::new(Floor {
            scale: floor.scale * factor,
            shift: floor.shift * factor,
            ..*floor
        })),
        Value::Formula(formula) => {
            built(Formula::product(vec![Formula::Number(factor.clone()), formula]), span)?
        }
        other => Value::Form(other.form(span)?.scaled(factor)),
    })
}

fn add(left: Operand, right: Operand) -> Evaluated<Value> {
    Ok(match (left.0, right.0) {
        (Value::Constant(a), Value::Constant(b)) => Value::Constant(a + b),
        (Value::Ratio(pair), Value::Constant(shift))
        | (Value::Constant(shift), Value::Ratio(pair)) => {
            let [dividend, divisor] = *pair;
            Value::Ratio(Box::new([&dividend + &divisor.scaled(&shift), divisor]))
        }
        (Value::Floor(floor), Value::Constant(shift))
        | (Value::Constant(shift), Value::Floor(floor)) => {
            Value::Floor(Box::new(Floor { shift: floor.shift + shift, ..*floor }))
        }
        (a, b) => Value::Form(&a.form(left.1)? + &b.form(right.1)?),
    })
}

fn multiply(left: Operand, right: Operand, operations: &mut Operations) -> Evaluated<Value> {
    let span = left.1.join(right.1);
    match (left.0, right.0) {
        (Value::Constant(factor), other) => scale(other, &factor, right.1),
        (other, Value::Constant(factor)) => scale(other, &factor, left.1),
        (Value::Floor(floor), Value::Form(form)) | (Value::Form(form), Value::Floor(floor)) => {
            let Floor { dividend, divisor, scale, shift } = *floor;
            let Some(ratio) = form.proportion(&divisor) else {
                return fail(Code::NonLinear, span, "`floor(a / b)` can be multiplied by b alone");
            };
            let multiple = &dividend - &operations.remainder(dividend.clone(), divisor, span)?;
            Ok(Value::Form(&multiple.scaled(&(scale * ratio)) + &form.scaled(&shift)))
        }
        (a, b) => {
            a.form(left.1)?;
            b.form(right.1)?;
            fail(Code::NonLinear, span, "a product of coordinates is not linear in x")
        }
    }
}

fn power(base: Operand, exponent: Operand) -> Evaluated<Value> {
    let span = base.1.join(exponent.1);
    let (Value::Constant(factor), Value::Constant(_)) = (&base.0, &exponent.0) else {
        return fail(Code::NonLinear, span, "a power is not linear in x");
    };
    let exponent = exponent.0.integer(exponent.1)?;
    if factor.is_zero() && exponent < 0 {
        return divides_by_zero(base.1);
    }
    let (mut value, size) = (Rational::ONE, exponent.unsigned_abs());
    for bit in (0..u64::BITS - size.leading_zeros()).rev() {
        value = if size >> bit & 1 == 1 { &value * &value * factor } else { &value * &value };
        if bits(&value) > CONSTANT_BITS {
            return too_large(span);
        }
    }
    Ok(Value::Constant(if exponent < 0 { Rational::ONE / value } else { value }))
}

pub(super) fn floor(value: Value, span: Span) -> Evaluated<Value> {
    match value.single() {
        Value::Constant(constant) => Ok(Value::Constant(constant.floor().into())),
        Value::Ratio(pair) => {
            let [dividend, divisor] = *pair;
            Ok(Value::Floor(Box::new(Floor {
                dividend,
                divisor,
                scale: Rational::ONE,
                shift: Rational::ZERO,
            })))
        }
        Value::Form(_) | Value::Floor(_) => fail(
            Code::NonHomogeneous,
            span,
            "this is not homogeneous: only a quotient of coordinates can be rounded",
        ),
        other => other.mismatch("a quotient", span),
    }
}

pub(super) fn compare(operator: Operator, left: Operand, right: Operand) -> Evaluated<Condition> {
    let (a, b) = (left.0.single(), right.0.single());
    let constant = |holds| if holds { Condition::ALWAYS } else { Condition::ALWAYS.negated() };
    let above = |strict: bool| -> Evaluated<Condition> {
        Ok(match (&a, &b) {
            (Value::Constant(a), Value::Constant(b)) => constant(a > b || !strict && a == b),
            _ => match &a.clone().form(left.1)? - &b.clone().form(right.1)? {
                form if form.is_zero() => constant(!strict),
                form => Condition::Positive { form, strict },
            },
        })
    };
    Ok(match operator {
        Operator::Greater => above(true)?,
        Operator::AtLeast => above(false)?,
        Operator::Less => above(false)?.negated(),
        Operator::AtMost => above(true)?.negated(),
        Operator::Equal => Condition::All(vec![above(false)?, above(true)?.negated()]),
        _ => Condition::Any(vec![above(true)?, above(false)?.negated()]),
    })
}
