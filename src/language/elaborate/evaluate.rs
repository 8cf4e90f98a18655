//! The value of an expression.

use super::arithmetic::{self, Operand};
use super::fault::{Evaluated, Fault, fail};
use super::scope::{Context, Scope, SetFractions};
use super::value::{Value, settled};
use crate::base::number::Rational;
use crate::base::source::Span;
use crate::base::{limits, spelling};
use crate::language::diagnostic::{Code, Draft};
use crate::language::syntax::tree::{
    Expression, ExpressionKind as Kind, Name, Operator, Precedence,
};
use crate::model::map::Condition;

pub(crate) const CONES: [&str; 2] = ["sorted", "positive"];
pub(crate) const FUNCTIONS: [&str; 12] = [
    "sum", "prod", "sort", "min", "max", "floor", "ceil", "round", "frac", "abs", "sign", "reverse",
];

impl<'a> Scope<'a> {
    pub(super) fn integer(&mut self, expression: &'a Expression) -> Evaluated<i64> {
        if let Kind::Integer(value) = expression.kind {
            return Ok(value);
        }
        let (value, causes) = self.with_causes(|scope| scope.value(expression));
        self.as_integer(value?, &causes, expression.span)
    }

    pub(super) fn integers(&mut self, expression: &'a Expression) -> Evaluated<Vec<i64>> {
        let (value, causes) = self.with_causes(|scope| scope.value(expression));
        let items = value?.into_items().into_iter();
        items.map(|item| self.as_integer(item, &causes, expression.span)).collect()
    }

    /// The result of `evaluate`, with the fractions set from outside that keep it from being an integer.
    pub(super) fn with_causes<T>(
        &mut self,
        evaluate: impl FnOnce(&mut Self) -> T,
    ) -> (T, SetFractions<'a>) {
        let outer = std::mem::take(&mut self.causes_so_far);
        let result = evaluate(self);
        (result, std::mem::replace(&mut self.causes_so_far, outer))
    }

    /// A fraction that comes from a value set from outside is a fault of the call, not of the spec.
    pub(super) fn as_integer(
        &self,
        value: Value,
        causes: &SetFractions,
        span: Span,
    ) -> Evaluated<i64> {
        let value = value.single();
        let is_fraction = matches!(&value, Value::Constant(number) if !number.is_int());
        let mut integer = value.integer(span);
        if let Err(Fault::New(draft)) = &mut integer
            && is_fraction
        {
            for (name, value) in
                causes.iter().filter_map(|name| Some((name, self.params[name].as_ref()?)))
            {
                draft.code = Code::UnknownParameter;
                draft.notes.push(format!("{name} is set to {value}"));
            }
        }
        integer
    }

    pub(super) fn condition(&mut self, expression: &'a Expression) -> Evaluated<Condition> {
        self.value(expression)?.condition(expression.span)
    }

    /// Whether the `if` of a loop holds for the current values of its variables.
    pub(super) fn passes(&mut self, guard: Option<&'a Expression>) -> Evaluated<bool> {
        let Some(guard) = guard else { return Ok(true) };
        settled(&self.condition(guard)?).map_or_else(
            || fail(Code::WrongType, guard.span, "the condition of an `if` cannot depend on x"),
            Ok,
        )
    }

    pub(super) fn value(&mut self, expression: &'a Expression) -> Evaluated<Value> {
        self.depth += 1;
        let value = if self.causes.is_empty() {
            self.evaluate(expression)
        } else {
            let (value, causes) = self.with_causes(|scope| scope.evaluate(expression));
            if !value.as_ref().is_ok_and(Value::is_whole) {
                self.causes_so_far.extend(causes);
            }
            value
        };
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
            Kind::Index(list, index) => self.index(list, index)?,
            Kind::Subscript(list, index) => self.subscript(list, index)?,
            Kind::Braces(inner) => self.braces(inner, true, span)?,
            Kind::Group(inner) => self.braces(inner, false, span)?,
            Kind::Membership(membership) => {
                let element = (self.value(&membership.element)?, membership.element.span);
                self.is_in(element, membership)?
            }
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
        // In `x, y in [0, 1]` the interval also holds the names before the last.
        let mut sets = vec![None; expressions.len()];
        for k in (1..expressions.len()).rev() {
            if let Kind::Name(_) = expressions[k - 1].kind {
                sets[k - 1] = match &expressions[k].kind {
                    Kind::Membership(membership) => Some(&**membership),
                    _ => sets[k],
                };
            }
        }
        for (expression, set) in expressions.iter().zip(sets) {
            let value = match (self.value(expression), set) {
                (Ok(value), Some(set)) if value.clone().condition(expression.span).is_err() => {
                    self.is_in((value, expression.span), set)
                }
                (value, _) => value,
            };
            match self.keep(value) {
                Some(value) => extend(&mut items, value, expression.span)?,
                None => whole = false,
            }
        }
        if whole { Ok(items) } else { Err(Fault::Reported) }
    }

    /// `\{t\}` or `{t}`. A linear form, a list or a condition has no fractional part, and is only grouped.
    fn braces(&mut self, inner: &'a Expression, is_latex: bool, span: Span) -> Evaluated<Value> {
        match self.value(inner)?.single() {
            value @ (Value::Form(_) | Value::List(_) | Value::Condition(_)) => Ok(value),
            value if matches!(self.context, Context::Claim(_)) && !self.spelling.chart => Ok(value),
            value if is_latex => {
                self.function_of(&Name { span, text: "frac".into() }, vec![value], span)
            }
            Value::Constant(number) if number.is_int() || number.floor().is_zero() => {
                Ok(Value::Constant(number))
            }
            _ => {
                let message = "these braces could be the fractional part, or parentheses";
                let draft = Draft::error(Code::Syntax, message).at(span);
                Err(draft.help("write `frac(t)` or `(t)`").into())
            }
        }
    }

    pub(super) fn call(
        &mut self,
        name: &Name,
        arguments: &'a [Expression],
        span: Span,
    ) -> Evaluated<Value> {
        let function = &*spelling::upright(&name.text);
        if matches!(self.context, Context::Start) && function == "root" {
            return self.root(arguments, span);
        } else if !self.is_formula() && !FUNCTIONS.contains(&function) {
            let draft =
                Draft::error(Code::UnknownName, format!("there is no function `{function}`"))
                    .at(name.span);
            let help = match function {
                "x" if self.named("x").is_none() => "a coordinate is written `x[k]`".to_owned(),
                "sqrt" | "cbrt" | "exp" | "log" | "ln" | "sin" | "cos" | "tan" | "pow" => {
                    "a spec is linear in x with rational coefficients; roots and other real numbers can stand in the start of `mcfc run`".to_owned()
                }
                "permutations" => "it stands in a loop: `for (i, j, k) in permutations(1..3)`".to_owned(),
                _ if self.named(function).is_some() || self.lookup(function).is_some() => format!("for a product, write `{function} * (…)`"),
                _ => return Err(draft.misspelt(function, FUNCTIONS.iter()).into()),
            };
            return Err(draft.help(help).into());
        }
        let items = self.items(arguments)?;
        self.function_of(name, items, span)
    }

    fn function_of(&mut self, name: &Name, items: Vec<Value>, span: Span) -> Evaluated<Value> {
        let function = &*spelling::upright(&name.text);
        if self.is_formula() && !["sort", "min", "max", "reverse"].contains(&function) {
            return self.function(name, items, span);
        }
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
        if let Context::Claim(signs) = self.context {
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

    pub(super) fn comparison(
        &mut self,
        operator: Operator,
        left: Operand,
        right: Operand,
    ) -> Evaluated<Condition> {
        match self.context {
            Context::Claim(signs) => self.compare_formulas(signs, operator, (left, right)),
            _ => self.compare(operator, left, right),
        }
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
                    parts.push(Value::Condition(self.comparison(
                        *operator,
                        left,
                        right.clone(),
                    )?));
                    left = right;
                }
                Value::List(parts).condition(span).map(Value::Condition)
            }
            _ if self.is_formula() => self.operate(first, rest, span),
            Precedence::Power => {
                let (base, exponent) = ((self.value(first)?, first.span), &rest[0].1);
                let (power, causes) = self.with_causes(|scope| scope.value(exponent));
                let power = power?.single();
                if matches!((&base.0, &power), (Value::Constant(_), Value::Constant(_))) {
                    self.as_integer(power.clone(), &causes, exponent.span)?;
                }
                self.arithmetic(Operator::Power, base, (power, exponent.span))
            }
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
