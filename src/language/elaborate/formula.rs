//! Starts and claims. They are expressions as in a spec, but need not be linear.

use std::cmp::Ordering;
use std::ops::Range;

use itertools::Itertools;

use super::arithmetic::{self, Operand};
use super::fault::{Evaluated, Fault, fail};
use super::scope::{Context, Scope};
use super::value::{Value, settled};
use crate::base::{insertion::insert, source::Span, spelling};
use crate::language::diagnostic::{Code, Draft, Log};
use crate::language::syntax::tree::{Expression, ExpressionKind, Name, Operator, Precedence};
use crate::model::map::{Condition, Spelling};
use crate::model::orbit::formula::{Formula, FormulaError, Function};
use crate::model::orbit::root::Root;
use crate::model::orbit::{Start, StartError};
use crate::{Rational, language::syntax};

/// Gives the sign of a formula on the cone where a claim is being read, or why there is none.
pub(crate) type SignOracle<'a> = &'a dyn Fn(&Formula) -> Result<Ordering, &'static str>;

type Formulas = Result<Vec<(Formula, Range<usize>)>, FormulaError>;

impl Start {
    /// Reads coordinates such as `12, 18`, `0.1, 2/3` or `1, 2^(1/3), pi`, bare or as a computer
    /// algebra system prints them. A list that reads in two ways, such as `1,000, 7`, is refused.
    pub fn parse(text: &str) -> Result<Self, StartError> {
        /// The most roots, functions and constants in a start. Each is costly at a high precision.
        const MOST: usize = 512;
        let coordinates = read(text, None)?;
        let parts = coordinates.iter().flat_map(|(formula, _)| formula.parts());
        if parts.filter(|part| part.is_costly()).count() > MOST {
            let message = format!("the start has more than {MOST} roots, functions and constants");
            return Err(FormulaError::new(0..text.len(), message).into());
        }
        Ok(Self { coordinates, node: 0 })
    }
}

/// The value of a parameter: one rational number, in any spelling that a start allows.
pub(crate) fn read_number(text: &str) -> Result<Rational, FormulaError> {
    match read(text, None)?.as_slice() {
        [(Formula::Number(number), _)] => Ok(number.clone()),
        _ => Err(FormulaError::new(0..text.len(), "this is not one rational number")),
    }
}

/// The rational functions of a list, in so many coordinates, on the cone that `signs` knows.
pub(crate) fn read_claim(
    text: &str,
    count: usize,
    spelling: &Spelling,
    signs: SignOracle,
) -> Formulas {
    read(text, Some((count, spelling, signs)))
}

/// The formulas of a list, each with its place in `text`.
fn read(text: &str, claim: Option<(usize, &Spelling, SignOracle)>) -> Formulas {
    let error = |Draft { message, labels, advice, .. }| {
        let span = labels.first().map_or(0..text.len(), |(span, _): &(Span, _)| span.range());
        FormulaError::new(span, std::iter::once(message).chain(advice).take(2).join(": "))
    };
    let items = syntax::formulas(text, claim.is_some()).map_err(error)?;
    let (mut log, mut formulas) = (Log::default(), Vec::new());
    let mut scope = Scope::new(&mut log, text.len());
    scope.context = Context::Start;
    if let Some((count, spelling, signs)) = claim {
        (scope.coordinates, scope.spelling, scope.context) =
            (Some(count), spelling.clone(), Context::Claim(signs));
        let list = spelling.names.first().and_then(|name| name.strip_suffix("[1]"));
        scope.point = list.unwrap_or(scope.point);
    }
    let outcome = items.iter().try_for_each(|item| {
        let value = scope.value(item)?;
        let is_list = matches!(item.kind, ExpressionKind::Comprehension(..));
        for value in if is_list { value.into_items() } else { vec![value] } {
            formulas.push((value.formula(item.span)?, item.span.range()));
        }
        Ok::<_, Fault>(())
    });
    scope.keep(outcome);
    log.into_first().map_or(Ok(formulas), |draft| Err(error(draft)))
}

/// |t|, for a real number t.
fn absolute(t: Formula) -> Result<Formula, &'static str> {
    // t / (1 + t²) lies between −1 and 1, so its floor is −1 if t is negative and otherwise 0.
    let below = Formula::sum(vec![Formula::integer(1), t.clone().power(Formula::integer(2))?])?;
    if t.clone().over(below)?.floor()? == Formula::integer(0) { Ok(t) } else { t.negated() }
}

pub(super) fn built(formula: Result<Formula, &str>, span: Span) -> Evaluated<Value> {
    match formula {
        Ok(Formula::Number(number)) => Ok(Value::Constant(number)),
        Ok(formula) => Ok(Value::Formula(formula)),
        Err(why) => fail(Code::Arithmetic, span, why),
    }
}

impl Value {
    fn formula(self, span: Span) -> Evaluated<Formula> {
        match self.single() {
            Self::Formula(formula) => Ok(formula),
            // As a factor, a comparison selects a case.
            Self::Condition(condition) if let Some(holds) = settled(&condition) => {
                Ok(Formula::integer(holds.into()))
            }
            other => other.constant(span).map(Formula::Number),
        }
    }
}

impl<'a> Scope<'a> {
    fn allow_real(&self, span: Span) -> Evaluated<()> {
        let message = "a density must be a rational function of x to be tested exactly; \
                       a constant factor makes no difference, so leave it out";
        if matches!(self.context, Context::Start) {
            Ok(())
        } else {
            fail(Code::NonLinear, span, message)
        }
    }

    pub(super) fn constant(&self, name: &str, span: Span) -> Evaluated<Value> {
        let constant = match (&*spelling::upright(name), self.coordinates) {
            ("d", Some(dimension)) => return Ok(Value::Constant(dimension.into())),
            ("pi" | "Pi" | "π", _) => Formula::Pi,
            ("e" | "E", _) => Formula::integer(1).call(Function::Exp),
            ("phi" | "φ" | "golden_ratio" | "GoldenRatio", _) => {
                read("(1 + √5) / 2", None).expect("it is a formula").remove(0).0
            }
            ("x", None) => {
                return fail(
                    Code::UnknownName,
                    span,
                    "a start is made of numbers, and cannot name x",
                );
            }
            _ => return Err(self.not_known(name, span)),
        };
        self.allow_real(span).map(|()| Value::Formula(constant))
    }

    fn not_known(&self, name: &str, span: Span) -> Fault {
        let known = [
            "pi", "e", "phi", "sqrt", "cbrt", "exp", "log", "sin", "cos", "tan", "floor", "frac",
            "root",
        ];
        // Each is one letter from a function that is known, and is another function.
        let others =
            "sinh cosh tanh asin acos atan cot csc sec log2 log10 log_2 log_10 log₂ log₁₀ i I";
        let help = match self.coordinates {
            Some(_) if !self.spelling.names.is_empty() => {
                format!("the coordinates are {}", self.spelling.names.join(", "))
            }
            Some(_) => "write x[1], x[2], … x[d]".into(),
            None if others.split(' ').any(|other| other == name) => {
                format!("the choices are {}", known.join(", "))
            }
            None => spelling::hint(name, known.into_iter()),
        };
        Draft::error(Code::UnknownName, format!("`{name}` is not known")).at(span).help(help).into()
    }

    /// How `left` compares with `right` where a claim is being read.
    fn order(
        &mut self,
        signs: SignOracle,
        left: Value,
        right: Value,
        span: Span,
    ) -> Evaluated<Ordering> {
        let (left, right) = (left.formula(span)?, right.formula(span)?);
        self.spend(100 + left.parts().len() + right.parts().len(), span)?;
        let difference = right.negated().and_then(|right| Formula::sum(vec![left, right]));
        difference.and_then(|it| signs(&it)).or_else(|why| fail(Code::Arithmetic, span, why))
    }

    pub(super) fn compare_formulas(
        &mut self,
        signs: SignOracle,
        operator: Operator,
        (left, right): (Operand, Operand),
    ) -> Evaluated<Condition> {
        let span = left.1.join(right.1);
        let sign = self.order(signs, left.0, right.0, span)? as i8;
        let [left, right] = [sign, 0].map(|number| (Value::Constant(number.into()), span));
        arithmetic::compare(operator, left, right)
    }

    pub(super) fn sort_formulas(
        &mut self,
        signs: SignOracle,
        items: Vec<Value>,
        span: Span,
    ) -> Evaluated<Vec<Value>> {
        let mut sorted: Vec<Value> = Vec::new();
        for item in items {
            insert(&mut sorted, item, |item, other| {
                self.order(signs, item.clone(), other.clone(), span).map(Ordering::is_lt)
            })?;
        }
        Ok(sorted)
    }

    /// A sum, a product or a power. All its operands are taken at once, as there may be many.
    pub(super) fn operate(
        &mut self,
        first: &'a Expression,
        rest: &'a [(Operator, Expression)],
        span: Span,
    ) -> Evaluated<Value> {
        let checked = |formula: Result<Formula, &str>, span| built(formula, span)?.formula(span);
        let mut parts = vec![self.value(first)?.formula(first.span)?];
        for (operator, next) in rest {
            let part = self.value(next)?.formula(next.span)?;
            let part = match operator {
                Operator::Minus => part.negated(),
                Operator::Over => part.power(Formula::integer(-1)),
                Operator::Modulo => {
                    self.allow_real(span)?;
                    let dividend = Formula::product(std::mem::take(&mut parts));
                    self.spend(10_000, span)?;
                    dividend.and_then(|dividend| dividend.remainder(part))
                }
                Operator::Power => {
                    if !matches!(&part, Formula::Number(exponent) if exponent.is_int()) {
                        self.allow_real(span)?;
                    }
                    return built(parts.remove(0).power(part), span);
                }
                _ => Ok(part),
            };
            parts.push(checked(part, next.span)?);
        }
        let adds = rest[0].0.precedence() == Precedence::Sum;
        built(if adds { Formula::sum(parts) } else { Formula::product(parts) }, span)
    }

    /// `root(x^3 - x - 1)`, or with the place of the root among the real ones.
    pub(super) fn root(&mut self, arguments: &'a [Expression], span: Span) -> Evaluated<Value> {
        let (polynomial, place) = match arguments {
            [polynomial] => (polynomial, None),
            [polynomial, place] => (polynomial, Some(self.integer(place)?)),
            _ => {
                return fail(
                    Code::WrongType,
                    span,
                    "write `root(x^3 - x - 1)` for the largest real root, or `root(x^2 - 2, 1)` for the smallest",
                );
            }
        };
        self.spend(200_000, span)?;
        let outside = self.coordinates.replace(1);
        let value = self.value(polynomial);
        self.coordinates = outside;
        built(Root::of(&value?.formula(polynomial.span)?, place), span)
    }

    pub(super) fn function(
        &mut self,
        name: &Name,
        items: Vec<Value>,
        span: Span,
    ) -> Evaluated<Value> {
        let each = |items: Vec<Value>| {
            items.into_iter().map(|item| item.formula(span)).collect::<Evaluated<_>>()
        };
        let function = spelling::upright(&name.text);
        match &*function {
            "sum" | "∑" | "Σ" => return built(Formula::sum(each(items)?), span),
            "prod" | "product" | "∏" | "Π" => {
                return built(Formula::product(each(items)?), span);
            }
            "abs" if let Context::Claim(signs) = self.context => {
                let (value, zero) = (Value::List(items), Value::Constant(Rational::ZERO));
                let sign = self.order(signs, value.clone(), zero, span)? as i64;
                return built(
                    Formula::product(vec![Formula::integer(sign), value.formula(span)?]),
                    span,
                );
            }
            _ => self.allow_real(span)?,
        }
        let argument = Value::List(items).formula(span)?;
        // `tan` keeps its argument twice, and `floor` encloses it.
        self.spend(1000 + 40 * argument.parts().len(), span)?;
        let root = |degree: u8| Formula::Number(Rational::ONE / Rational::from(degree));
        let formula = match function.to_lowercase().as_str() {
            "sqrt" => argument.power(root(2)),
            "cbrt" => argument.power(root(3)),
            "exp" => Ok(argument.call(Function::Exp)),
            "log" | "ln" => Ok(argument.call(Function::Log)),
            "sin" => Ok(argument.call(Function::Sin)),
            "cos" => Ok(argument.call(Function::Cos)),
            "tan" => argument.clone().call(Function::Sin).over(argument.call(Function::Cos)),
            "abs" => absolute(argument),
            "floor" => argument.floor(),
            "frac" => argument.remainder(Formula::integer(1)),
            "round" => Formula::sum(vec![argument, root(2)]).and_then(Formula::floor),
            "ceil" => argument.negated().and_then(Formula::floor).and_then(Formula::negated),
            _ => return Err(self.not_known(&name.text, name.span)),
        };
        built(formula, span)
    }
}
