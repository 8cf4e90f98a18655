//! The value of an expression.

use std::ops::RangeInclusive;

use itertools::Either;

use super::arithmetic::{self, Operand};
use super::fault::{Evaluated, Fault, fail};
use super::scope::Scope;
use super::value::{Value, settled};
use crate::base::number::Rational;
use crate::base::source::Span;
use crate::language::diagnostic::{Code, Draft};
use crate::language::syntax::tree::{
    Binder, Expression, ExpressionKind as Kind, Name, Operator, Precedence,
};
use crate::model::map::{Atom, Condition, Form, Map};
use crate::model::orbit::formula::Formula;
use crate::{base::limits, base::spelling, language::syntax};

const FUNCTIONS: [&str; 8] = ["sum", "prod", "sort", "min", "max", "floor", "ceil", "reverse"];

/// The values that a loop variable takes. A range is not written out.
pub(super) type Rounds = Either<RangeInclusive<i64>, std::vec::IntoIter<i64>>;

impl<'a> Scope<'a> {
    pub(super) fn integer(&mut self, expression: &'a Expression) -> Evaluated<i64> {
        match expression.kind {
            Kind::Integer(value) => Ok(value),
            _ => self.value(expression)?.integer(expression.span),
        }
    }

    pub(super) fn integers(&mut self, expression: &'a Expression) -> Evaluated<Vec<i64>> {
        self.value(expression)?
            .into_items()
            .into_iter()
            .map(|item| item.integer(expression.span))
            .collect()
    }

    pub(super) fn condition(&mut self, expression: &'a Expression) -> Evaluated<Condition> {
        self.value(expression)?.condition(expression.span)
    }

    /// Whether an `if` lets this round through.
    pub(super) fn passes(&mut self, guard: Option<&'a Expression>) -> Evaluated<bool> {
        let Some(guard) = guard else { return Ok(true) };
        settled(&self.condition(guard)?).map_or_else(
            || fail(Code::WrongType, guard.span, "the condition of an `if` cannot depend on x"),
            Ok,
        )
    }

    pub(super) fn rounds(&mut self, binder: &'a Binder) -> Evaluated<Rounds> {
        if binder.name.text == "x" {
            return fail(
                Code::Duplicate,
                binder.name.span,
                "x is the point, and cannot be a loop variable",
            );
        }
        if self.variables.len() == limits::NESTING {
            return Err(syntax::too_deep(binder.name.span).into());
        }
        match &binder.values.kind {
            Kind::Chain(first, rest) if rest[0].0 == Operator::To => {
                Ok(Either::Left(self.integer(first)?..=self.integer(&rest[0].1)?))
            }
            _ => Ok(Either::Right(self.integers(&binder.values)?.into_iter())),
        }
    }

    /// Calls `body` in each round of the nested loops, up to the first that fails.
    pub(super) fn repeat(
        &mut self,
        binders: &'a [Binder],
        body: &mut dyn FnMut(&mut Self) -> Evaluated<()>,
    ) -> Evaluated<()> {
        let Some((binder, inner)) = binders.split_first() else { return body(self) };
        let rounds = self.rounds(binder)?;
        self.spend(rounds.size_hint().0, binder.values.span)?;
        for value in rounds {
            self.variables.push((&binder.name.text, value));
            let round = self.passes(binder.guard.as_ref()).and_then(|passes| match passes {
                true => self.repeat(inner, body),
                false => Ok(()),
            });
            // Logged here, where the round is known.
            let kept = self.keep(round);
            self.variables.pop();
            kept.ok_or(Fault::Reported)?;
        }
        Ok(())
    }

    pub(super) fn value(&mut self, expression: &'a Expression) -> Evaluated<Value> {
        let span = expression.span;
        self.spend(0, span)?;
        let value = match &expression.kind {
            Kind::Broken => return Err(Fault::Reported),
            Kind::Integer(value) => Value::Constant((*value).into()),
            Kind::Decimal(decimal) => Value::Constant(decimal.0.clone()),
            Kind::Name(name) => self.name(name, span)?,
            Kind::Tuple(items) | Kind::Items(items) => Value::List(self.items(items)?),
            Kind::Call(name, arguments) => self.call(name, arguments, span)?,
            Kind::Index(list, index) => match &list.kind {
                // As Mathematica prints `Sqrt[2]`.
                Kind::Name(text) if self.vocabulary.is_some() && text != "x" => {
                    let name = Name { span: list.span, text: text.clone() };
                    self.call(&name, std::slice::from_ref(index), span)?
                }
                _ => self.index(list, index)?,
            },
            Kind::Negate(operand) => {
                arithmetic::scale(self.value(operand)?, &Rational::NEG_ONE, operand.span)?
            }
            Kind::Not(operand) => Value::Condition(self.condition(operand)?.negated()),
            Kind::Chain(first, rest) => self.chain(first, rest, span)?,
            Kind::Comprehension(body, binders) => {
                let mut items = Vec::new();
                self.repeat(binders, &mut |scope| extend(&mut items, scope.value(body)?, span))?;
                Value::List(items)
            }
        };
        self.spend(value.weight(), span)?;
        Ok(value)
    }

    /// Every item's error is logged, not just the first.
    fn items(&mut self, expressions: &'a [Expression]) -> Evaluated<Vec<Value>> {
        let (mut items, mut whole) = (Vec::new(), true);
        for expression in expressions {
            let value = self.value(expression);
            match self.keep(value) {
                Some(value) => extend(&mut items, value, expression.span)?,
                None => whole = false,
            }
        }
        if whole { Ok(items) } else { Err(Fault::Reported) }
    }

    fn name(&mut self, name: &str, span: Span) -> Evaluated<Value> {
        Ok(match (self.lookup(name), name, self.coordinates) {
            (Some(value), ..) => Value::Constant(value.ok_or(Fault::Reported)?.into()),
            (_, "x", Some(d)) => Value::List((0..d).map(|k| self.coordinate(k)).collect()),
            (.., Some(d)) if let Some(k) = self.subscript(name) => {
                self.coordinate(place(k, d, span)?)
            }
            _ if self.vocabulary.is_some() => self.constant(name, span)?,
            (_, "positive", Some(_)) => Value::Condition(Condition::ALWAYS),
            (_, "sorted", Some(d)) => {
                self.spend(d * d, span)?;
                let rise = |row: Vec<Rational>| Condition::Positive {
                    form: Form::from_terms((0..d).map(Atom::Coordinate).zip(row)),
                    strict: false,
                };
                Value::Condition(Condition::All(
                    Map::sorted_domain(d).into_iter().map(rise).collect(),
                ))
            }
            _ => return Err(self.unknown_name(name, span)),
        })
    }

    /// The index in `x1`, `x_1` or `x_k`.
    fn subscript(&self, name: &str) -> Option<i64> {
        let (rest, lowered) = (name.strip_prefix('x')?, name.strip_prefix("x_"));
        lowered.unwrap_or(rest).parse().ok().or_else(|| self.lookup(lowered?)?)
    }

    fn coordinate(&self, k: usize) -> Value {
        match self.vocabulary {
            Some(_) => Value::Formula(Formula::Coordinate(k)),
            None => Value::Form(Form::coordinate(k)),
        }
    }

    fn index(&mut self, list: &'a Expression, index: &'a Expression) -> Evaluated<Value> {
        let point =
            self.coordinates.filter(|_| matches!(&list.kind, Kind::Name(name) if name == "x"));
        let items = if point.is_some() { Vec::new() } else { self.value(list)?.into_items() };
        let (length, indices) = (point.unwrap_or(items.len()), self.integers(index)?);
        let pick = |k| {
            let k = place(k, length, index.span)?;
            Ok(items.get(k).map_or_else(|| self.coordinate(k), Value::clone))
        };
        indices.into_iter().map(pick).collect::<Evaluated<_>>().map(Value::List)
    }

    fn call(&mut self, name: &Name, arguments: &'a [Expression], span: Span) -> Evaluated<Value> {
        let function = name.text.as_str();
        if self.vocabulary.is_some() && !["sort", "min", "max", "reverse"].contains(&function) {
            let items = self.items(arguments)?;
            return self.function(name, items, span);
        } else if !FUNCTIONS.contains(&function) {
            let help = match function {
                "x" => "a coordinate is written `x[k]`".to_owned(),
                "sqrt" | "cbrt" | "exp" | "log" | "ln" | "sin" | "cos" | "tan" | "pow" => {
                    "a spec is linear in x with rational coefficients; roots and other real numbers can stand in the start of `mcfc run`".to_owned()
                }
                "abs" => "the absolute value of a is `max(a, -a)`".to_owned(),
                "round" => "the multiple of b nearest to a is `floor(a / b + 1/2) * b`".to_owned(),
                _ => spelling::hint(function, FUNCTIONS.iter()),
            };
            let draft =
                Draft::error(Code::UnknownName, format!("there is no function `{function}`"));
            return Err(draft.at(name.span).help(help).into());
        }
        let items = self.items(arguments)?;
        let negated = |value| arithmetic::scale(value, &Rational::NEG_ONE, span);
        let extreme = |value: Option<Value>| {
            value.map_or_else(
                || fail(Code::Arithmetic, span, format!("an empty list has no `{function}`")),
                Ok,
            )
        };
        match function {
            "floor" => arithmetic::floor(Value::List(items), span),
            "ceil" => negated(arithmetic::floor(negated(Value::List(items))?, span)?),
            "reverse" => Ok(Value::List(items.into_iter().rev().collect())),
            "sum" => items.into_iter().try_fold(Value::Constant(Rational::ZERO), |sum, item| {
                self.arithmetic(Operator::Plus, (sum, span), (item, span))
            }),
            "prod" => {
                items.into_iter().try_fold(Value::Constant(Rational::ONE), |product, item| {
                    self.arithmetic(Operator::Times, (product, span), (item, span))
                })
            }
            "sort" => self.sort(items, span).map(Value::List),
            "min" => extreme(self.sort(items, span)?.into_iter().next()),
            _ => extreme(self.sort(items, span)?.pop()),
        }
    }

    fn sort(&mut self, items: Vec<Value>, span: Span) -> Evaluated<Vec<Value>> {
        if items.iter().all(|item| matches!(item, Value::Constant(_))) {
            let mut constants =
                items.into_iter().map(|item| item.constant(span)).collect::<Evaluated<Vec<_>>>()?;
            constants.sort();
            return Ok(constants.into_iter().map(Value::Constant).collect());
        }
        let forms = items.into_iter().map(|item| item.form(span)).collect::<Evaluated<_>>()?;
        Ok(self.operations.sort(forms, span)?.into_iter().map(Value::Form).collect())
    }

    fn arithmetic(
        &mut self,
        operator: Operator,
        left: Operand,
        right: Operand,
    ) -> Evaluated<Value> {
        self.spend(left.0.weight(), right.1)?;
        arithmetic::apply(operator, left, right, &mut self.operations)
    }

    fn chain(
        &mut self,
        first: &'a Expression,
        rest: &'a [(Operator, Expression)],
        span: Span,
    ) -> Evaluated<Value> {
        match rest[0].0.precedence() {
            Precedence::Range => {
                let range = self.integer(first)?..=self.integer(&rest[0].1)?;
                if range.size_hint().0 > limits::LIST_LENGTH {
                    return too_long(span);
                }
                Ok(Value::List(range.map(|k| Value::Constant(k.into())).collect()))
            }
            precedence @ (Precedence::And | Precedence::Or) => {
                let decisive = precedence == Precedence::Or;
                let mut parts = Vec::new();
                for part in std::iter::once(first).chain(rest.iter().map(|(_, part)| part)) {
                    let part = self.condition(part)?;
                    // So that `k < d and x[k+1] > …` never names x[d+1].
                    match settled(&part) {
                        Some(truth) if truth == decisive => return Ok(Value::Condition(part)),
                        Some(_) => {}
                        None => parts.push(part),
                    }
                }
                Ok(Value::Condition(if decisive {
                    Condition::Any(parts)
                } else {
                    Condition::All(parts)
                }))
            }
            Precedence::Comparison => {
                let (mut left, mut parts) = ((self.value(first)?, first.span), Vec::new());
                for (operator, next) in rest {
                    let right = (self.value(next)?, next.span);
                    parts.push(Value::Condition(arithmetic::compare(
                        *operator,
                        left,
                        right.clone(),
                    )?));
                    left = right;
                }
                Value::List(parts).condition(span).map(Value::Condition)
            }
            _ if self.vocabulary.is_some() => self.operate(first, rest, span),
            _ => {
                let mut left = (self.value(first)?, first.span);
                for (operator, next) in rest {
                    let right = (self.value(next)?, next.span);
                    left = (self.arithmetic(*operator, left, right)?, first.span.join(next.span));
                }
                Ok(left.0)
            }
        }
    }
}

/// From 0, for an index that counts from 1.
fn place(index: i64, length: usize, span: Span) -> Evaluated<usize> {
    let place = usize::try_from(index).ok().filter(|k| (1..=length).contains(k));
    let message = || format!("index {index} is out of range: indices run from 1 to {length}");
    place.map_or_else(|| fail(Code::BadIndex, span, message()), |k| Ok(k - 1))
}

fn too_long<T>(span: Span) -> Evaluated<T> {
    fail(Code::TooLarge, span, format!("this list has more than {} items", limits::LIST_LENGTH))
}

fn extend(items: &mut Vec<Value>, value: Value, span: Span) -> Evaluated<()> {
    match value {
        Value::List(more) => items.extend(more),
        item => items.push(item),
    }
    if items.len() > limits::LIST_LENGTH { too_long(span) } else { Ok(()) }
}
