//! From text to formulas, through `grammar/formula.pest`.

use std::ops::Range;

use pest::Parser;
use pest::error::InputLocation;

use super::separators;
use super::tree::{Formula, Function};
use crate::base::number::{Rational, bits, parse_decimal};
use crate::{base::limits, base::spelling, language::latex_math};
use grammar::{Grammar, Rule};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar/formula.pest"]
    pub(super) struct Grammar;
}

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

/// Operands of all the formulas of a text, after `for` has repeated them. A long number counts
/// as one for each of its machine words.
const OPERANDS: usize = 1 << 18;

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

/// What a formula may name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Vocabulary {
    /// Constants and functions, but no coordinates.
    Real,
    /// The coordinates and their number `d`, under sums, products and whole powers alone.
    RationalFunction { dimension: usize },
}

type Formulas = Vec<(Formula, Range<usize>)>;

/// The formulas of a list, each with its place in `text`.
pub(crate) fn read(text: &str, vocabulary: Vocabulary) -> Result<Formulas, FormulaError> {
    let plain = latex_math::respell(text).map_err(|unread| {
        FormulaError::new(unread.span, format!("{}: {}", unread.message, unread.help))
    })?;
    let Some(plain) = plain else { return read_plain(text, vocabulary) };
    let place = |span: Range<usize>| plain.origins[span.start]..plain.origins[span.end];
    match read_plain(&plain.text, vocabulary) {
        Ok(formulas) => Ok(formulas.into_iter().map(|(it, span)| (it, place(span))).collect()),
        Err(error) => Err(FormulaError::new(place(error.span), error.message)),
    }
}

fn read_plain(text: &str, vocabulary: Vocabulary) -> Result<Formulas, FormulaError> {
    check_brackets(text)?;
    if vocabulary == Vocabulary::Real {
        separators::check(text)?;
    }
    let pairs = Grammar::parse(Rule::formulas, text).map_err(|error| {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        match text[at..].chars().next() {
            None => FormulaError::new(at..at, "the formula ends too soon"),
            Some(c) => {
                let advice = if c.is_ascii_digit() { ": is a comma or a `*` missing?" } else { "" };
                FormulaError::new(at..at + c.len_utf8(), format!("unexpected `{c}`{advice}"))
            }
        }
    })?;
    let mut reader = Reader { vocabulary, variables: Vec::new(), operands: 0, depth: 0 };
    pairs
        .filter(|pair| matches!(pair.as_rule(), Rule::sum | Rule::entry))
        .map(|pair| Ok((reader.formula(pair.clone())?, span(&pair))))
        .collect()
}

fn check_brackets(text: &str) -> Result<(), FormulaError> {
    let mut open = Vec::new();
    for (at, c) in text.char_indices() {
        let problem = match c {
            '(' | '[' if open.len() == limits::NESTING => too_deep(),
            '(' | '[' => {
                open.push(at);
                continue;
            }
            ')' | ']' if open.pop().is_none() => format!("this `{c}` closes nothing"),
            _ => continue,
        };
        return Err(FormulaError::new(at..at + 1, problem));
    }
    open.pop().map_or(Ok(()), |at| Err(FormulaError::new(at..at + 1, "this bracket is not closed")))
}

fn too_deep() -> String {
    format!("the formula nests more than {} deep", limits::NESTING)
}

fn span(pair: &Pair) -> Range<usize> {
    let start = pair.as_span().start();
    start..start + pair.as_str().trim_end().len()
}

fn fail<T>(pair: &Pair, message: impl Into<String>) -> Result<T, FormulaError> {
    Err(FormulaError::new(span(pair), message))
}

/// Reads digits that may be raised or lowered.
fn small_print(pair: &Pair) -> Result<i64, FormulaError> {
    let plain = |c| {
        let place = |row: &str| row.chars().position(|small| small == c);
        let place = place("⁰¹²³⁴⁵⁶⁷⁸⁹⁻").or(place("₀₁₂₃₄₅₆₇₈₉"));
        place.map_or(c, |place| b"0123456789-"[place].into())
    };
    let text: String = pair.as_str().chars().map(plain).collect();
    text.parse().or_else(|_| fail(pair, "this number is too large"))
}

struct Reader<'a> {
    vocabulary: Vocabulary,
    /// The variables of the `for`s around the current place.
    variables: Vec<(&'a str, i64)>,
    operands: usize,
    /// The brackets, roots and powers around the current place.
    depth: usize,
}

type Read = Result<Formula, FormulaError>;

impl<'a> Reader<'a> {
    fn formula(&mut self, pair: Pair<'a>) -> Read {
        let inner: Vec<Pair> = pair.clone().into_inner().collect();
        let located = |built: Result<Formula, &str>| built.or_else(|why| fail(&pair, why));
        match pair.as_rule() {
            Rule::sum | Rule::bound | Rule::signed => located(Formula::sum(self.terms(inner)?)),
            Rule::product | Rule::entry => located(Formula::product(self.factors(inner)?)),
            Rule::power => {
                let value = self.tower(&pair, &inner)?;
                if let Formula::Number(number) = &value {
                    self.spend(&pair, bits(number) / 64)?;
                }
                Ok(value)
            }
            Rule::operand => self.operand(&pair, &inner),
            Rule::number => {
                match parse_decimal(&pair.as_str().replace(['_', ' '], "").replace("*^", "e")) {
                    Some(value) => Ok(Formula::Number(value)),
                    None => fail(&pair, "the exponent of this number is too large"),
                }
            }
            Rule::superscript | Rule::index => Ok(Formula::integer(small_print(&pair)?)),
            Rule::short => self.formula(inner[0].clone()),
            Rule::coordinate => {
                let index = self.whole(&inner[0])?;
                self.coordinate(&pair, index)
            }
            Rule::every | Rule::fold => {
                let parts = self.folded(&pair, &inner[1..])?;
                let adds = matches!(inner[0].as_str(), "sum" | "∑" | "Σ");
                located(if adds { Formula::sum(parts) } else { Formula::product(parts) })
            }
            Rule::call => self.call(&pair, &inner),
            _ => self.name(&pair),
        }
    }

    fn terms(&mut self, pairs: Vec<Pair<'a>>) -> Result<Vec<Formula>, FormulaError> {
        let (mut terms, mut negative) = (Vec::new(), false);
        for pair in pairs {
            match pair.as_rule() {
                Rule::plus => {}
                Rule::minus => negative = !negative,
                _ if std::mem::take(&mut negative) => {
                    let term = self.formula(pair.clone())?;
                    terms.push(term.negated().or_else(|why| fail(&pair, why))?);
                }
                _ => terms.push(self.formula(pair)?),
            }
        }
        Ok(terms)
    }

    fn factors(&mut self, pairs: Vec<Pair<'a>>) -> Result<Vec<Formula>, FormulaError> {
        let (mut factors, mut divides) = (Vec::new(), false);
        for pair in pairs {
            match pair.as_rule() {
                Rule::times | Rule::over => divides = pair.as_rule() == Rule::over,
                Rule::power if divides => {
                    let advice = "write `a / (b c)` or `a / b * c`";
                    return fail(&pair, format!("is this above or below the line? {advice}"));
                }
                _ => {
                    let factor = self.formula(pair.clone())?;
                    let exponent = Formula::integer(if divides { -1 } else { 1 });
                    factors.push(self.raise(&pair, factor, exponent)?);
                }
            }
        }
        Ok(factors)
    }

    /// `a ^ b ^ c`, from the right.
    fn tower(&mut self, whole: &Pair, pairs: &[Pair<'a>]) -> Read {
        let raised = |pair: &&Pair| matches!(pair.as_rule(), Rule::caret | Rule::superscript);
        let height = pairs.iter().filter(raised).count();
        self.deeper(whole, height, |reader| {
            let mut top = Formula::integer(1);
            for pair in pairs.iter().rev() {
                top = match pair.as_rule() {
                    Rule::caret | Rule::plus => top,
                    Rule::minus => top.negated().or_else(|why| fail(whole, why))?,
                    _ => {
                        let base = reader.formula(pair.clone())?;
                        reader.raise(whole, base, top)?
                    }
                };
            }
            Ok(top)
        })
    }

    fn operand(&mut self, whole: &Pair, pairs: &[Pair<'a>]) -> Read {
        self.spend(whole, 1)?;
        let (inner, radicals) = pairs.split_last().expect("an operand is not empty");
        let mut value = self.deeper(whole, pairs.len(), |reader| reader.formula(inner.clone()))?;
        for radical in radicals.iter().rev() {
            let degree = 2 + ["√", "∛"].iter().take_while(|&&r| r != radical.as_str()).count();
            value = self.raise(whole, value, reciprocal(degree))?;
        }
        Ok(value)
    }

    fn deeper(&mut self, at: &Pair, levels: usize, read: impl FnOnce(&mut Self) -> Read) -> Read {
        self.depth += levels;
        let read = if self.depth > limits::NESTING + 1 { fail(at, too_deep()) } else { read(self) };
        self.depth -= levels;
        read
    }

    fn spend(&mut self, at: &Pair, operands: usize) -> Result<(), FormulaError> {
        self.operands += operands;
        if self.operands > OPERANDS {
            return fail(
                at,
                format!("the formula has more than {OPERANDS} terms, or too many long numbers"),
            );
        }
        Ok(())
    }

    fn raise(&self, at: &Pair, base: Formula, exponent: Formula) -> Read {
        if !matches!(&exponent, Formula::Number(value) if value.is_int()) {
            self.allow_real(at)?;
        }
        base.power(exponent).or_else(|why| fail(at, why))
    }

    fn allow_real(&self, at: &Pair) -> Result<(), FormulaError> {
        if self.vocabulary == Vocabulary::Real {
            return Ok(());
        }
        let advice = "a constant factor makes no difference, so leave it out";
        fail(
            at,
            format!("a density must be a rational function of x to be tested exactly; {advice}"),
        )
    }

    fn call(&mut self, whole: &Pair, pairs: &[Pair<'a>]) -> Read {
        self.allow_real(whole)?;
        let argument = self.formula(pairs[1].clone())?;
        let function = match pairs[0].as_str().to_lowercase().as_str() {
            "sqrt" => return self.raise(whole, argument, reciprocal(2)),
            "cbrt" => return self.raise(whole, argument, reciprocal(3)),
            "tan" => {
                // The argument is kept twice.
                self.spend(whole, argument.parts().len())?;
                let cosine = argument.clone().call(Function::Cos);
                let secant = self.raise(whole, cosine, Formula::integer(-1))?;
                let factors = vec![argument.call(Function::Sin), secant];
                return Formula::product(factors).or_else(|why| fail(whole, why));
            }
            "exp" => Function::Exp,
            "sin" => Function::Sin,
            "cos" => Function::Cos,
            _ => Function::Log,
        };
        Ok(argument.call(function))
    }

    fn name(&mut self, pair: &Pair) -> Read {
        let name = pair.as_str();
        if let Some(&(_, value)) = self.variables.iter().rev().find(|(known, _)| *known == name) {
            return Ok(Formula::integer(value));
        }
        let constant = match (name, self.vocabulary) {
            ("d", Vocabulary::RationalFunction { dimension }) => {
                return Ok(Formula::integer(dimension as i64));
            }
            ("pi" | "Pi" | "π", _) => Formula::Pi,
            ("e" | "E", _) => Formula::integer(1).call(Function::Exp),
            ("phi" | "φ" | "ϕ" | "golden_ratio" | "GoldenRatio", _) => {
                read("(1 + √5) / 2", Vocabulary::Real)?.remove(0).0
            }
            (_, Vocabulary::Real) => {
                let known = ["pi", "e", "phi", "sqrt", "cbrt", "exp", "log", "sin", "cos", "tan"];
                let hint = match name {
                    // Each is one letter from a function that is known, and is another function.
                    "sinh" | "cosh" | "tanh" | "asin" | "acos" | "atan" | "cot" | "csc" | "sec"
                    | "log2" | "log10" | "i" | "I" => {
                        format!("the choices are {}", known.join(", "))
                    }
                    _ => spelling::hint(name, known.into_iter()),
                };
                return fail(pair, format!("`{name}` is not known: {hint}"));
            }
            _ => return fail(pair, format!("`{name}` is not known: write x[1], x[2], … x[d]")),
        };
        self.allow_real(pair)?;
        Ok(constant)
    }

    fn whole(&mut self, pair: &Pair<'a>) -> Result<i64, FormulaError> {
        match self.formula(pair.clone())? {
            Formula::Number(value) if value.is_int() => {
                i64::try_from(value.numerator()).or_else(|_| fail(pair, "this number is too large"))
            }
            _ => fail(pair, "expected a whole number"),
        }
    }

    fn coordinate(&self, at: &Pair, index: i64) -> Read {
        match self.vocabulary {
            Vocabulary::Real => fail(at, "a start is made of numbers, and cannot name x"),
            Vocabulary::RationalFunction { dimension } => match usize::try_from(index) {
                Ok(k) if (1..=dimension).contains(&k) => Ok(Formula::Coordinate(k - 1)),
                _ => fail(at, format!("there is no x[{index}]: the last is x[{dimension}]")),
            },
        }
    }

    /// The terms of a `sum` or the factors of a `prod`.
    fn folded(&mut self, whole: &Pair, pairs: &[Pair<'a>]) -> Result<Vec<Formula>, FormulaError> {
        let bounds: Vec<Pair> = match pairs {
            [_, _, bounds @ ..] => bounds.to_vec(),
            slice => slice.iter().flat_map(|slice| slice.clone().into_inner()).collect(),
        };
        let range = match (&bounds[..], self.vocabulary) {
            ([first, last], _) => self.whole(first)?..=self.whole(last)?,
            (_, Vocabulary::RationalFunction { dimension }) => 1..=dimension as i64,
            (_, Vocabulary::Real) => 1..=1,
        };
        let part = |k| {
            self.spend(whole, 1)?;
            let [body, variable, ..] = pairs else { return self.coordinate(whole, k) };
            self.variables.push((variable.as_str(), k));
            let part = self.formula(body.clone());
            self.variables.pop();
            part
        };
        range.map(part).collect()
    }
}

fn reciprocal(degree: usize) -> Formula {
    Formula::Number(Rational::ONE / Rational::from(degree))
}
