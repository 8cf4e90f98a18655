//! From a tree of statements to an algorithm: parameters, loops, names and Rauzy classes.

mod arithmetic;
mod cases;
mod coordinates;
mod cut;
mod defects;
mod domain;
mod evaluate;
mod expectation;
mod fault;
mod formula;
mod header;
mod labels;
mod matrices;
mod membership;
mod names;
mod nodes;
mod operations;
mod origins;
mod params;
mod permutation;
mod quotient;
mod scope;
mod signs;
mod states;
mod unroll;
mod value;

use std::path::Path;

pub(crate) use evaluate::{CONES, FUNCTIONS};
pub(crate) use expectation::{Claim, Expectation, Quantity, subjects};
use fault::{Evaluated, Fault, fail};
pub(crate) use formula::{SignOracle, read_claim, read_number};
use header::{Family, Header};
pub(crate) use origins::Origins;
pub(crate) use params::{Overrides, Params};
use scope::Scope;

use crate::base::budget::Budget;
use crate::base::source::Source;
use crate::language::diagnostic::{Code, Draft, Log};
use crate::language::syntax::tree::{Document, ExpressionKind};
use crate::{Algorithm, Property, Status, base::limits};

/// The version of the spec format.
pub(crate) const FORMAT: i64 = 1;

#[derive(Debug)]
pub(crate) struct Elaborated {
    pub(crate) name: String,
    pub(crate) params: Params,
    pub(crate) algorithm: Algorithm,
    pub(crate) origins: Origins,
    pub(crate) expectations: Vec<Expectation>,
}

/// The algorithm that `document` describes. If there is none, `log` has an error.
pub(crate) fn elaborate(
    document: &Document,
    source: &Source,
    overrides: &Overrides<'_>,
    budget: &Budget,
    log: &mut Log,
) -> Option<Elaborated> {
    let mut header = Header::read(&document.statements, source.text(), log);
    if !is_readable(&header, source, log) {
        return None;
    }
    let mut scope = Scope::new(log, source.text().len());
    scope.unread = header.unread.take();
    let params = params::bind(&mut scope, &header, overrides);
    let name = scope.keep(name(&header, source));
    let mut origins = Origins::default();
    scope.budget = budget.clone();
    scope.define(&document.statements);
    let dimension = coordinates::dimension(&mut scope, &header);
    let dimension = scope.keep(dimension).flatten();
    let algorithm = algorithm(&mut scope, document, &header, dimension, &mut origins);
    let algorithm = scope.keep(algorithm);
    let dimension = algorithm.as_ref().map(Algorithm::dimension);
    let mut expectations = expectation::expectations(&mut scope, &header.expectations, dimension);
    match algorithm.as_ref()? {
        Algorithm::Graph(_) if header.expectations.is_empty() => {
            expectations.push(Expectation {
                span: None,
                claim: Claim::Status(Property::RauzyType, Status::Holds),
            });
        }
        // A generated map, such as a Rauzy class with flips, needs no validation.
        Algorithm::Map(map) if !origins.cases.is_empty() => {
            defects::report(map, &origins, budget, log)
        }
        _ => {}
    }
    let elaborated =
        Elaborated { name: name?, params, algorithm: algorithm?, origins, expectations };
    (!log.has_errors()).then_some(elaborated)
}

/// Whether the spec is in a format that this version knows.
fn is_readable(header: &Header<'_>, source: &Source, log: &mut Log) -> bool {
    let Some(version) = header.format else { return true };
    if matches!(version.kind, ExpressionKind::Integer(FORMAT) | ExpressionKind::Broken) {
        return true;
    }
    // What another format means by the rest is not known, so the rest has no errors.
    *log = Log::default();
    let written = source.text().get(version.span.range()).unwrap_or_default();
    let draft = Draft::error(
        Code::FormatVersion,
        format!("this version of mcfc reads format {FORMAT}, not {written:.20}"),
    );
    log.push(draft.at(version.span).help("a later format needs a later mcfc"));
    false
}

fn name(header: &Header<'_>, source: &Source) -> Evaluated<String> {
    match header.name {
        Some(("", span)) => fail(Code::Missing, span, "a name cannot be empty"),
        Some((name, span)) if name.chars().count() > limits::NAME_LENGTH => fail(
            Code::TooLarge,
            span,
            format!("a name has at most {} characters", limits::NAME_LENGTH),
        ),
        Some((name, _)) => Ok(name.to_owned()),
        None => Ok(default_name(source)),
    }
}

/// The stem of the source's name: `stdin` for `<stdin>`.
pub(crate) fn default_name(source: &Source) -> String {
    let stem = Path::new(source.name()).file_stem().unwrap_or_default().to_string_lossy();
    stem.strip_prefix('<').and_then(|stem| stem.strip_suffix('>')).unwrap_or(&stem).to_owned()
}

fn algorithm<'a>(
    scope: &mut Scope<'a>,
    document: &'a Document,
    header: &Header<'a>,
    dimension: Option<usize>,
    origins: &mut Origins,
) -> Evaluated<Algorithm> {
    let statements = &document.statements;
    let Some((family, first)) = header.family else {
        if scope.log.has_errors() {
            return Err(Fault::Reported);
        }
        let draft =
            Draft::error(Code::Missing, "the spec has no nodes, no cases and no Rauzy class");
        let span = statements.last().map(|statement| statement.span).unwrap_or_default();
        return Err(draft.at(span).help("`mcfc new` writes a spec to start from").into());
    };
    origins.whole = header.rauzy.map_or(first, |permutation| permutation.span);
    match (family, header.rauzy) {
        (Family::Nodes, _) => nodes::graph(scope, statements, dimension, origins),
        (Family::Map, _) => {
            states::map(scope, statements, header, dimension.ok_or(Fault::Reported)?, origins)
                .map(Algorithm::Map)
        }
        (Family::Rauzy, Some(written)) => {
            permutation::rauzy_class(scope, written, header, dimension)
        }
        (Family::Rauzy, None) if scope.unread.is_some() => Err(Fault::Reported),
        (Family::Rauzy, None) => {
            fail(Code::Missing, first, "`labelled` needs a `rauzy` permutation")
        }
    }
}
