//! What a spec says that `check` must find.

use std::str::FromStr;

use rustc_hash::FxHashMap;

use super::fault::{Evaluated, Fault, fail};
use super::scope::Scope;
use crate::base::property::{Property, Status};
use crate::base::source::Span;
use crate::base::spelling;
use crate::language::diagnostic::{Code, Draft};
use crate::language::syntax::tree::{Expect, Expected, Expression, ExpressionKind, Name};

#[derive(Clone, Debug)]
pub(crate) struct Expectation {
    /// `None` for what is expected of a graph that states nothing.
    pub(crate) span: Option<Span>,
    pub(crate) claim: Claim,
}

#[derive(Clone, Debug)]
pub(crate) enum Claim {
    Status(Property, Status),
    Nodes(i64),
    Density(Name),
    Warning(Code),
    Estimate { quantity: Quantity, value: f64, within: f64 },
}

/// Something that `analyze` measures. Exponents count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Theta(usize),
    Ratio(usize),
    ApproximationExponent,
}

impl Quantity {
    fn named(name: &str) -> Option<Self> {
        let numbered = |prefix| name.strip_prefix(prefix)?.parse().ok();
        let other = (name == "approximation_exponent").then_some(Self::ApproximationExponent);
        other.or(numbered("theta").map(Self::Theta)).or(numbered("ratio").map(Self::Ratio))
    }

    /// How many exponents must be measured to know it.
    pub(crate) fn exponents(self) -> usize {
        match self {
            Self::Theta(k) | Self::Ratio(k) => k,
            Self::ApproximationExponent => 2,
        }
    }
}

pub(super) fn expectations<'a>(
    scope: &mut Scope<'a>,
    written: &[(&'a Expect, Span)],
    dimension: Option<usize>,
) -> Vec<Expectation> {
    let mut stated = FxHashMap::default();
    let read = |&(expect, span): &(&'a Expect, Span)| {
        let applies = scope.passes(expect.guard.as_ref());
        let applies = scope.keep(applies)?;
        let claim = claim(scope, expect, dimension.filter(|_| applies));
        let claim = scope.keep(claim).filter(|_| applies)?;
        let warning = if let Claim::Warning(code) = claim { Some(code) } else { None };
        if let Some(first) = stated.insert((expect.subject.text.replace('-', "_"), warning), span) {
            let message = format!("`{}` is expected twice", expect.subject.text);
            scope.log.push(
                Draft::error(Code::Duplicate, message).at(span).label(first, "first expected here"),
            );
        }
        Some(Expectation { span: Some(span), claim })
    };
    written.iter().filter_map(read).collect()
}

fn claim<'a>(
    scope: &mut Scope<'a>,
    expect: &'a Expect,
    dimension: Option<usize>,
) -> Evaluated<Claim> {
    let Name { span, text: subject } = &expect.subject;
    let quantity = Quantity::named(&subject.replace('-', "_"));
    if let (Some(tolerance), None) = (&expect.tolerance, quantity) {
        return fail(Code::Misplaced, tolerance.span, "only an exponent has a tolerance");
    }
    let value = match &expect.value {
        Expected::Formula(code) if subject == "warning" => {
            let known = Code::ALL.iter().map(|code| code.name());
            return named(&code.text, code.span, known).map(Claim::Warning);
        }
        Expected::Formula(formula) => return Ok(Claim::Density(formula.clone())),
        Expected::Expression(value) => value,
    };
    match (subject.as_str(), quantity, subject.parse()) {
        ("density" | "warning", ..) => {
            fail(Code::WrongType, value.span, format!("a {subject} is written in quotes"))
        }
        ("nodes", ..) => scope.integer(value).map(Claim::Nodes),
        (.., Ok(property)) => Ok(Claim::Status(property, status(value)?)),
        (_, Some(quantity), _) => {
            if let Some(d) = dimension.filter(|&d| !(1..=d).contains(&quantity.exponents())) {
                return fail(
                    Code::BadIndex,
                    *span,
                    format!("the exponents are numbered from 1 to {d}"),
                );
            }
            let Some(tolerance) = &expect.tolerance else {
                return fail(
                    Code::Missing,
                    value.span,
                    "an exponent is expected `within` a tolerance",
                );
            };
            let [value, within] =
                [value, tolerance].map(|number| scope.value(number)?.constant(number.span));
            let (value, within) = (value?.to_f64().value(), within?.to_f64().value());
            if within <= 0.0 {
                return fail(Code::WrongType, tolerance.span, "a tolerance must be positive");
            }
            Ok(Claim::Estimate { quantity, value, within })
        }
        _ => {
            let draft = Draft::error(
                Code::UnknownKey,
                format!("`{subject}` is not something that can be expected"),
            );
            Err(draft.at(*span).misspelt(subject, subjects()).into())
        }
    }
}

/// What can be expected. `theta1` and `ratio2` stand for `thetaK` and `ratioK` with any K.
pub(crate) fn subjects() -> impl Iterator<Item = &'static str> + Clone {
    let measures = ["nodes", "density", "warning", "theta1", "ratio2", "approximation_exponent"];
    Property::ALL.iter().map(|property| property.name()).chain(measures)
}

/// The thing of this `name`, which should be one of `known`.
fn named<T: FromStr<Err = String>>(
    name: &str,
    span: Span,
    known: impl Iterator<Item = &'static str>,
) -> Evaluated<T> {
    name.parse().map_err(|message| {
        Draft::error(Code::UnknownName, message)
            .at(span)
            .meant(spelling::nearest(name, known))
            .into()
    })
}

fn status(value: &Expression) -> Evaluated<Status> {
    match &value.kind {
        ExpressionKind::Broken => Err(Fault::Reported),
        ExpressionKind::Name(name) => {
            named(name, value.span, Status::ALL.iter().map(|status| status.name()))
        }
        _ => fail(Code::WrongType, value.span, "expected `holds`, `fails` or `unknown`"),
    }
}
