//! The values of a spec's parameters.

use super::fault::{Evaluated, fail, twins};
use super::header::Header;
use super::scope::Scope;
use crate::base::number::{Rational, bits, whole};
use crate::base::{limits, spelling};
use crate::language::diagnostic::{Code, Draft};
use crate::language::syntax::tree::Binder;
use crate::language::syntax::tree::ExpressionKind;
use itertools::Either;

/// How many sets of values a spec may ask to be checked with.
const INSTANCES: usize = 1000;

#[derive(Debug, Default)]
pub(crate) struct Params {
    /// In the order of their declarations.
    pub(crate) all: Vec<(String, Rational)>,
    /// Those that are integers.
    pub(crate) values: Vec<(String, i64)>,
    /// The values that `check` goes through, for each parameter that was not set from outside.
    pub(crate) sweeps: Vec<(String, Vec<Rational>)>,
}

/// The values given from outside the spec.
pub(crate) struct Overrides<'a> {
    pub(crate) values: &'a [(String, Rational)],
    /// Whether a value for a parameter that the spec lacks is passed over.
    pub(crate) lenient: bool,
}

pub(super) fn bind<'a>(
    scope: &mut Scope<'a>,
    header: &Header<'a>,
    overrides: &Overrides<'_>,
) -> Params {
    let given = |name: &str| {
        let is_declared = |given: &str| header.params.iter().any(|(name, _)| name.text == given);
        let is_for =
            |given: &str| given == name || spelling::is_same(given, name) && !is_declared(given);
        overrides.values.iter().rfind(|(given, _)| is_for(given)).map(|(_, value)| value.clone())
    };
    let mut params = Params::default();
    for &(name, default) in &header.params {
        let default = match name.text.as_str() {
            "x" => fail(Code::Duplicate, name.span, "x is the point, and cannot be a parameter"),
            _ => scope.value(default).and_then(|value| value.constant(default.span)),
        };
        let value = default.and_then(|default| match given(&name.text) {
            Some(value) if bits(&value) > limits::CONSTANT_BITS => {
                fail(Code::TooLarge, name.span, "the value that is set is too large")
            }
            value => Ok(value.unwrap_or(default)),
        });
        let value = scope.keep(value);
        scope.params.insert(&name.text, value.clone());
        let composed = spelling::composed(&name.text).into_owned();
        if *scope.composed.entry(composed).or_insert(&name.text) != name.text {
            scope.log.push(twins(&name.text, name.span));
        }
        params
            .values
            .extend(value.as_ref().and_then(whole).map(|value| (name.text.clone(), value)));
        params.all.extend(value.map(|value| (name.text.clone(), value)));
    }
    for (name, _) in overrides.values.iter().filter(|_| !overrides.lenient) {
        if scope.lookup(name).is_none() && !scope.has_lost(name) {
            let hint = spelling::hint(name, header.params.iter().map(|(name, _)| &name.text));
            let draft = Draft::error(
                Code::UnknownParameter,
                format!("the spec has no parameter `{name}` to set"),
            );
            scope.log.push(if header.params.is_empty() {
                draft.note("it declares none")
            } else {
                draft.help(hint)
            });
        }
    }
    let mut instances = 1;
    for binder in &header.sweeps {
        let values = sweep(scope, binder, INSTANCES / instances);
        if let Some(values) = scope.keep(values) {
            instances *= values.len();
            let name = scope.param(&binder.name.text).unwrap_or(&binder.name.text);
            params.sweeps.extend(given(name).is_none().then(|| (name.to_owned(), values)));
        }
    }
    params
}

fn sweep<'a>(scope: &mut Scope<'a>, binder: &'a Binder, most: usize) -> Evaluated<Vec<Rational>> {
    let (name, span) = (&binder.name, binder.values.span);
    if scope.lookup(&name.text).is_none() {
        return Err(scope.unknown_name(&name.text, name.span));
    }
    if let Some(guard) = &binder.guard {
        return fail(
            Code::Misplaced,
            guard.span,
            "`check` takes a range or a list of values, without `if`",
        );
    }
    let values = match binder.values.kind {
        ExpressionKind::Tuple(_) | ExpressionKind::Items(_) => {
            let items = scope.value(&binder.values)?.into_items().into_iter();
            Either::Left(
                items.map(|item| item.constant(span)).collect::<Evaluated<Vec<_>>>()?.into_iter(),
            )
        }
        _ => Either::Right(scope.rounds(binder)?.map(Rational::from)),
    };
    match values {
        values if values.size_hint().0 == 0 => {
            fail(Code::Missing, span, "this is empty, so nothing would be checked")
        }
        values if values.size_hint().0 <= most => Ok(values.collect()),
        _ => fail(
            Code::TooLarge,
            span,
            format!("a spec can be checked with at most {INSTANCES} sets of values"),
        ),
    }
}
