//! Quotients of linear forms: every value of a chart, and what is inside `floor` anywhere.
//!
//! In a chart a denominator is never negative, since a case is cut where it would change sign.

use super::arithmetic::{self, Operand, bounded, divides_by_zero};
use super::fault::{Evaluated, fail};
use super::scope::Scope;
use super::value::{Floor, Value};
use crate::base::number::Rational;
use crate::base::source::Span;
use crate::language::diagnostic::{Code, Draft};
use crate::language::syntax::tree::Operator;
use crate::model::map::{Condition, Form};

/// A number times some forms, over some forms.
struct Product {
    factor: Rational,
    above: Vec<Form>,
    below: Vec<Form>,
}

fn is_quotient(value: &Value) -> bool {
    matches!(value, Value::Ratio(_) | Value::Floor(_))
}

impl Scope<'_> {
    /// An arithmetic operator, on operands that are not lists of one.
    pub(super) fn apply(
        &mut self,
        operator: Operator,
        left: Operand,
        right: Operand,
    ) -> Evaluated<Value> {
        use {Operator::*, Value::*};
        let span = left.1.join(right.1);
        let digit = [&left.0, &right.0].into_iter().any(|value| matches!(value, Floor(_)));
        let value = match (operator, &left.0, &right.0) {
            (Over | Modulo, _, Constant(zero)) if zero.is_zero() => divides_by_zero(right.1),
            // As papers write the step of a chart: `(y, 1 - x) / x`.
            (Times | Over, List(items), other)
                if self.spelling.chart && !matches!(other, List(_)) =>
            {
                let each =
                    |item: &Value| self.apply(operator, (item.clone(), left.1), right.clone());
                items.iter().map(each).collect::<Evaluated<_>>().map(List)
            }
            (Times, other, List(_)) if self.spelling.chart && !matches!(other, List(_)) => {
                self.apply(Times, right, left)
            }
            (Plus | Minus, a, b) if is_quotient(a) && is_quotient(b) => {
                let (forms, below) = self.over_one(vec![left.0, right.0], span)?;
                let above =
                    if operator == Plus { &forms[0] + &forms[1] } else { &forms[0] - &forms[1] };
                Ok(above
                    .proportion(&below)
                    .map_or_else(|| Ratio(Box::new([above, below])), Constant))
            }
            (Times, Ratio(_) | Floor(_), Ratio(_) | Floor(_))
            | (Times, Ratio(_), Form(_))
            | (Times, Form(_), Ratio(_))
            | (Over, _, Ratio(_) | Floor(_)) => {
                let (a, mut b) = (self.product(left)?, self.product(right.clone())?);
                if operator == Over {
                    if b.above.iter().any(crate::model::map::Form::is_zero) {
                        return divides_by_zero(right.1);
                    }
                    std::mem::swap(&mut b.above, &mut b.below);
                }
                let (above, below) = ([a.above, b.above].concat(), [a.below, b.below].concat());
                self.cancelled(Product { factor: a.factor * b.factor, above, below }, digit, span)
            }
            (Power, a, Constant(exponent)) if is_quotient(a) && *exponent == Rational::NEG_ONE => {
                self.apply(Over, (Constant(Rational::ONE), right.1), left)
            }
            (Power, a, _) if is_quotient(a) => self.not_projective(false, span),
            (Modulo, Floor(floor), Constant(modulus))
                if modulus.is_int() && *modulus > Rational::ZERO && floor.is_whole() =>
            {
                self.residue(floor, modulus, span)
            }
            (Modulo, a, b) if is_quotient(a) || is_quotient(b) => {
                self.modulo(left.0, right.0, span)
            }
            _ => arithmetic::apply(operator, left, right, &mut self.operations),
        };
        bounded(value?, span)
    }

    fn product(&mut self, (value, span): Operand) -> Evaluated<Product> {
        let (mut factor, mut above, mut below) = (Rational::ONE, Vec::new(), Vec::new());
        match value {
            Value::Constant(constant) => factor = constant,
            Value::Ratio(_) | Value::Floor(_) => {
                [above, below] = self.ratio(value, span)?.map(|form| vec![form])
            }
            other => above.push(other.form(span)?),
        }
        Ok(Product { factor, above, below })
    }

    /// The value of a product, if at most one form stays on either side.
    fn cancelled(&mut self, product: Product, digit: bool, span: Span) -> Evaluated<Value> {
        let Product { mut factor, mut above, mut below } = product;
        above.retain(|form| {
            let shared =
                below.iter().enumerate().find_map(|(k, unit)| Some((k, form.proportion(unit)?)));
            shared.map(|(k, ratio)| (below.remove(k), factor *= ratio)).is_none()
        });
        match (&above[..], &below[..]) {
            _ if factor.is_zero() => Ok(Value::Constant(factor)),
            ([], []) => Ok(Value::Constant(factor)),
            ([above], []) => Ok(Value::Form(above.scaled(&factor))),
            ([above], [below]) => {
                let sign = if self.spelling.chart {
                    self.denominator(below, span)?
                } else {
                    Rational::ONE
                };
                Ok(Value::Ratio(Box::new([above.scaled(&(factor * &sign)), below.scaled(&sign)])))
            }
            _ => self.not_projective(digit, span),
        }
    }

    fn not_projective<T>(&self, digit: bool, span: Span) -> Evaluated<T> {
        if !self.spelling.chart {
            return fail(Code::NonLinear, span, "this is not linear in x");
        }
        let draft = match digit {
            true => Draft::error(
                Code::NotProjective,
                "this digit multiplies what cannot be validated",
            )
            .help(
                "`floor(a / b)` can be multiplied by b, or by b over the denominator of the step",
            ),
            false => Draft::error(Code::NotProjective, "this is not projective")
                .help("each piece of a chart is linear functions over one linear denominator"),
        };
        Err(draft.at(span).into())
    }

    /// The numerator and the denominator.
    fn ratio(&mut self, value: Value, span: Span) -> Evaluated<[Form; 2]> {
        match value {
            Value::Ratio(pair) => Ok(*pair),
            Value::Floor(floor) => {
                let Floor { dividend, divisor, scale, shift } = *floor;
                let multiple = &dividend
                    - &self.operations.remainder(dividend.clone(), divisor.clone(), span)?;
                Ok([&multiple.scaled(&scale) + &divisor.scaled(&shift), divisor])
            }
            other => other.mismatch("a number or a quotient", span),
        }
    }

    /// The numerators of some numbers and quotients, and the one denominator that they share.
    pub(super) fn over_one(
        &mut self,
        values: Vec<Value>,
        span: Span,
    ) -> Evaluated<(Vec<Form>, Form)> {
        let mut denominators = values.iter().filter_map(|value| match value {
            Value::Ratio(pair) => Some(pair[1].clone()),
            Value::Floor(floor) => Some(floor.divisor.clone()),
            _ => None,
        });
        let below = denominators.next().unwrap_or(Form::coordinate(self.coordinates.unwrap_or(0)));
        let mut numerators = Vec::new();
        for value in values {
            let [above, own] = match value {
                Value::Constant(constant) => [below.scaled(&constant), below.clone()],
                other => self.ratio(other, span)?,
            };
            numerators.push(match (below.proportion(&own), above.proportion(&own)) {
                (Some(factor), _) => above.scaled(&factor),
                (_, Some(constant)) => below.scaled(&constant),
                _ if !self.spelling.chart => return self.not_projective(false, span),
                _ => {
                    let [one, other] = [&below, &own].map(|form| self.spell(form));
                    let draft = Draft::error(
                        Code::NotProjective,
                        "this is not projective: it has two denominators",
                    );
                    let draft =
                        draft.label(span, format!("one part is over {one}, and one over {other}"));
                    return Err(draft
                        .help(
                            "each piece of a chart is linear functions over one linear denominator",
                        )
                        .into());
                }
            });
        }
        Ok((numerators, below))
    }

    fn spell(&self, form: &Form) -> String {
        let row = form.coefficients(self.coordinates.unwrap_or(0) + 1);
        row.map_or("a digit or a sorted value".into(), |row| self.spelling.linear(&row))
    }

    fn modulo(&mut self, left: Value, right: Value, span: Span) -> Evaluated<Value> {
        let (forms, below) = self.over_one(vec![left, right], span)?;
        let sign = match forms[1].proportion(&below) {
            Some(zero) if zero.is_zero() => return divides_by_zero(span),
            Some(constant) => Rational::from(constant.numerator().signum()),
            None if self.spelling.chart => self.denominator(&forms[1], span)?,
            None => Rational::ONE,
        };
        let (dividend, divisor) = (forms[0].scaled(&sign), forms[1].scaled(&sign));
        self.operations.name_digit(&dividend, &divisor, false, span);
        let rest = self.operations.remainder(dividend, divisor, span)?;
        Ok(Value::Ratio(Box::new([rest.scaled(&sign), below])))
    }

    /// ⌊a / b⌋ mod m is ⌊(a mod m·b) / b⌋.
    fn residue(&mut self, floor: &Floor, modulus: &Rational, span: Span) -> Evaluated<Value> {
        let Floor { dividend, divisor, scale, shift } = floor;
        let dividend = match scale.is_one() {
            true => dividend + &divisor.scaled(shift),
            // Half a unit keeps an exact multiple from being a tie.
            false => {
                let [multiple, _] = self.ratio(Value::Floor(Box::new(floor.clone())), span)?;
                &multiple + &divisor.scaled(&(Rational::ONE / Rational::from(2)))
            }
        };
        let dividend = self.operations.remainder(dividend, divisor.scaled(modulus), span)?;
        arithmetic::floor(Value::Ratio(Box::new([dividend, divisor.clone()])), span)
    }

    /// `floor`, as a digit of the step. A ceiling is minus the floor of minus its argument.
    pub(super) fn floor(&mut self, value: Value, negated: bool, span: Span) -> Evaluated<Value> {
        let value = match value.single() {
            digit @ Value::Floor(_) if self.spelling.chart => {
                Value::Ratio(Box::new(self.ratio(digit, span)?))
            }
            other => other,
        };
        if let Value::Ratio(pair) = &value {
            self.operations.name_digit(&pair[0], &pair[1], negated, span);
        }
        arithmetic::floor(value, span)
    }

    pub(super) fn compare(
        &mut self,
        operator: Operator,
        left: Operand,
        right: Operand,
    ) -> Evaluated<Condition> {
        let span = left.1.join(right.1);
        let zero = || (Value::Constant(Rational::ZERO), span);
        match (left.0.single(), right.0.single()) {
            (Value::Floor(floor), Value::Constant(bound)) if !floor.scale.is_zero() => {
                self.compare_digit(operator, *floor, bound, span)
            }
            (Value::Constant(bound), Value::Floor(floor)) if !floor.scale.is_zero() => {
                self.compare_digit(operator.reversed(), *floor, bound, span)
            }
            // a/b − c/d has the sign of a·(d − b), if a and c are the same.
            (Value::Ratio(a), Value::Ratio(b))
                if self.spelling.chart
                    && a[1].proportion(&b[1]).is_none()
                    && let Some(factor) = b[0].proportion(&a[0]) =>
            {
                let excess = (&b[1] - &a[1].scaled(&factor)).scaled(&self.sign(&a[0], span)?);
                arithmetic::compare(operator, (Value::Form(excess), span), zero())
            }
            (a, b) if self.spelling.chart && (is_quotient(&a) || is_quotient(&b)) => {
                let (forms, _) = self.over_one(vec![a, b], span)?;
                arithmetic::compare(operator, (Value::Form(&forms[0] - &forms[1]), span), zero())
            }
            (a, b) => arithmetic::compare(operator, (a, left.1), (b, right.1)),
        }
    }

    /// ⌊a / b⌋ ≥ k is a ≥ k·b, which needs no remainder.
    fn compare_digit(
        &mut self,
        operator: Operator,
        floor: Floor,
        bound: Rational,
        span: Span,
    ) -> Evaluated<Condition> {
        let Floor { dividend, divisor, scale, shift } = floor;
        let sign =
            if self.spelling.chart { Rational::ONE } else { self.denominator(&divisor, span)? };
        let operator = if scale < Rational::ZERO { operator.reversed() } else { operator };
        let bound = (bound - shift) / scale;
        let [reaches, exceeds] =
            [bound.ceil(), bound.floor() + 1].map(|least| Condition::Positive {
                form: (&dividend - &divisor.scaled(&least.into())).scaled(&sign),
                strict: false,
            });
        Ok(match operator {
            Operator::AtLeast => reaches,
            Operator::Greater => exceeds,
            Operator::Less => reaches.negated(),
            Operator::AtMost => exceeds.negated(),
            Operator::Equal => Condition::All(vec![reaches, exceeds.negated()]),
            _ => Condition::Any(vec![reaches.negated(), exceeds]),
        })
    }

    /// The form with the sign of a value, and the denominator that goes with it.
    fn signed_part(&mut self, value: Value, span: Span) -> Evaluated<(Form, Option<Form>)> {
        match value {
            quotient if self.spelling.chart => {
                self.ratio(quotient, span).map(|[a, b]| (a, Some(b)))
            }
            other => Ok((other.form(span)?, None)),
        }
    }

    pub(super) fn absolute(&mut self, value: Value, span: Span) -> Evaluated<Value> {
        let (form, below) = match value.single() {
            Value::Constant(constant) => {
                return Ok(Value::Constant(dashu_base::Abs::abs(constant)));
            }
            other => self.signed_part(other, span)?,
        };
        let size = match self.cheap_sign(&form, span)? {
            Some(sign) => form.scaled(&sign),
            None => self.operations.sort(vec![-&form, form], span)?.remove(1),
        };
        Ok(match below {
            Some(below) => Value::Ratio(Box::new([size, below])),
            None => Value::Form(size),
        })
    }

    /// −1 for a negative value, and 1 for any other.
    pub(super) fn signum(&mut self, value: Value, span: Span) -> Evaluated<Value> {
        Ok(Value::Constant(match value.single() {
            Value::Constant(constant) if constant < Rational::ZERO => Rational::NEG_ONE,
            Value::Constant(_) => Rational::ONE,
            other => {
                let (form, _) = self.signed_part(other, span)?;
                self.exact_sign(&form, span)?
            }
        }))
    }
}
