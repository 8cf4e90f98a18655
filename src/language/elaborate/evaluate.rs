//! The value of an expression.

use super::arithmetic::{self, Operand};
use super::fault::{Evaluated, Fault, fail};
use super::formula::Vocabulary;
use super::scope::Scope;
use super::value::{Value, settled};
use crate::base::limits;
use crate::base::number::{Rational, whole};
use crate::base::source::Span;
use crate::language::diagnostic::{Code, Draft};
use crate::language::syntax::tree::{
    Expression, ExpressionKind as Kind, Name, Operator, Precedence,
};
use crate::model::map::{Condition, Form, Map};
use crate::model::orbit::formula::Formula;

pub(crate) const CONES: [&str; 2] = ["sorted", "positive"];
pub(crate) const FUNCTIONS: [&str; 12] = [
    "sum", "prod", "sort", "min", "max", "floor", "ceil", "round", "frac", "abs", "sign", "reverse",
];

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

    pub(super) fn value(&mut self, expression: &'a Expression) -> Evaluated<Value> {
        self.depth += 1;
        let value = self.evaluate(expression);
        self.depth -= 1;
        value
    }

    fn evaluate(&mut self, expression: &'a Expression) -> Evaluated<Value> {
        let span = expression.span;
        self.spend(0, span)?;
        let value = match &expression.kind {
            Kind::Broken => return Err(Fault::Reported),
            Kind::Matrix(_) | Kind::Rows(_) => {
                return fail(Code::WrongType, span, "expected an expression");
            }
            Kind::Integer(value) => Value::Constant((*value).into()),
            Kind::Decimal(decimal) => Value::Constant(decimal.0.clone()),
            Kind::Name(name) => self.name(name, span)?,
            Kind::Tuple(items) | Kind::Items(items) => Value::List(self.items(items)?),
            Kind::Call(name, arguments) => self.call(name, arguments, span)?,
            Kind::Index(list, index) => match &list.kind {
                // As Mathematica prints `Sqrt[2]`.
                Kind::Name(text) if self.vocabulary.is_some() && text != self.point => {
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
        if let Some(value) = self.defined(name, span)? {
            return Ok(value);
        }
        Ok(match (self.lookup(name), name, self.coordinates) {
            (Some(value), ..) => Value::Constant(value.ok_or(Fault::Reported)?),
            (.., Some(_)) if let Some(k) = self.named(name) => self.coordinate(k),
            (.., Some(d)) if name == self.point => {
                Value::List((0..d).map(|k| self.coordinate(k)).collect())
            }
            (.., Some(d)) if let Some(k) = self.subscript(name) => {
                self.coordinate(place(k, d, span)?)
            }
            _ if self.vocabulary.is_some() => self.constant(name, span)?,
            (_, "positive", Some(_)) if !self.is_signed => Value::Condition(Condition::ALWAYS),
            (_, "positive", Some(d)) => {
                let positive = |k| Condition::Positive { form: Form::coordinate(k), strict: false };
                Value::Condition(Condition::All((0..d).map(positive).collect()))
            }
            (_, "sorted", Some(d)) => {
                self.spend(d * d, span)?;
                let rise = |row: Vec<Rational>| Condition::Positive {
                    form: Form::linear(&row),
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
        let rest = name.strip_prefix(self.point)?;
        let lowered = rest.strip_prefix('_');
        lowered.unwrap_or(rest).parse().ok().or_else(|| whole(&self.lookup(lowered?)??))
    }

    fn coordinate(&self, k: usize) -> Value {
        match self.vocabulary {
            Some(_) => Value::Formula(Formula::Coordinate(k)),
            None if let Some(last) = self.coordinates.filter(|_| self.spelling.chart) => {
                Value::Ratio(Box::new([k, last].map(Form::coordinate)))
            }
            None => Value::Form(Form::coordinate(k)),
        }
    }

    fn index(&mut self, list: &'a Expression, index: &'a Expression) -> Evaluated<Value> {
        let point = self
            .coordinates
            .filter(|_| matches!(&list.kind, Kind::Name(name) if name == self.point));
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
        if self.vocabulary == Some(Vocabulary::Real) && function == "root" {
            return self.root(arguments, span);
        }
        if self.vocabulary.is_some() && !["sort", "min", "max", "reverse"].contains(&function) {
            let items = self.items(arguments)?;
            return self.function(name, items, span);
        } else if !FUNCTIONS.contains(&function) {
            let draft =
                Draft::error(Code::UnknownName, format!("there is no function `{function}`"))
                    .at(name.span);
            let help = match function {
                "x" if self.named("x").is_none() => "a coordinate is written `x[k]`".to_owned(),
                "sqrt" | "cbrt" | "exp" | "log" | "ln" | "sin" | "cos" | "tan" | "pow" => {
                    "a spec is linear in x with rational coefficients; roots and other real numbers can stand in the start of `mcfc run`".to_owned()
                }
                "permutations" => "it stands in a loop: `for (i, j, k) in permutations(1..3)`".to_owned(),
                _ if self.named(function).is_some() => format!("for a product, write `{function} * (…)`"),
                _ => return Err(draft.misspelt(function, FUNCTIONS.iter()).into()),
            };
            return Err(draft.help(help).into());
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
            "floor" => self.floor(Value::List(items), false, span),
            "ceil" => negated(self.floor(negated(Value::List(items))?, true, span)?),
            "round" => {
                let half = Value::Constant(Rational::ONE / Rational::from(2));
                let raised =
                    self.arithmetic(Operator::Plus, (Value::List(items), span), (half, span))?;
                self.floor(raised, false, span)
            }
            "frac" => self.arithmetic(
                Operator::Modulo,
                (Value::List(items), span),
                (Value::Constant(Rational::ONE), span),
            ),
            "abs" => self.absolute(Value::List(items), span),
            "sign" => self.signum(Value::List(items), span),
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
        if let Some(signs) = self.signs {
            return self.sort_formulas(signs, items, span);
        } else if self.spelling.chart {
            let (forms, below) = self.over_one(items, span)?;
            let ratio = |form| Value::Ratio(Box::new([form, below.clone()]));
            return Ok(self.operations.sort(forms, span)?.into_iter().map(ratio).collect());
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
        self.apply(operator, (left.0.single(), left.1), (right.0.single(), right.1))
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
                    parts.push(Value::Condition(match self.signs {
                        Some(signs) => {
                            self.compare_formulas(signs, *operator, (left, right.clone()))?
                        }
                        None => self.compare(*operator, left, right.clone())?,
                    }));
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
