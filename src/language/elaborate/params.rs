//! The values of a spec's parameters.

use super::fault::{Evaluated, fail, twins};
use super::header::Header;
use super::scope::Scope;
use crate::base::spelling;
use crate::language::diagnostic::{Code, Draft};
use crate::language::syntax::tree::Binder;

/// How many sets of values a spec may ask to be checked with.
const INSTANCES: usize = 1000;

#[derive(Debug, Default)]
pub(crate) struct Params {
    /// In the order of their declarations.
    pub(crate) values: Vec<(String, i64)>,
    /// The values that `check` goes through, for each parameter that was not set from outside.
    pub(crate) sweeps: Vec<(String, Vec<i64>)>,
}

/// The values given from outside the spec.
pub(crate) struct Overrides<'a> {
    pub(crate) values: &'a [(String, i64)],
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
        overrides.values.iter().rfind(|(given, _)| is_for(given)).map(|&(_, value)| value)
    };
    let mut params = Params::default();
    for &(name, default) in &header.params {
        let default = match name.text.as_str() {
            "x" => fail(Code::Duplicate, name.span, "x is the point, and cannot be a parameter"),
            _ => scope.integer(default),
        };
        let value = scope.keep(default).map(|default| given(&name.text).unwrap_or(default));
        scope.params.insert(&name.text, value);
        let composed = spelling::composed(&name.text).into_owned();
        if *scope.composed.entry(composed).or_insert(&name.text) != name.text {
            scope.log.push(twins(&name.text, name.span));
        }
        params.values.extend(value.map(|value| (name.text.clone(), value)));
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

fn sweep<'a>(scope: &mut Scope<'a>, binder: &'a Binder, most: usize) -> Evaluated<Vec<i64>> {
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
    match scope.rounds(binder)? {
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
