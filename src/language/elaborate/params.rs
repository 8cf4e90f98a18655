//! The values of a spec's parameters.

use itertools::Either;
use rustc_hash::FxHashMap;

use super::fault::{Evaluated, fail, twins};
use super::header::Header;
use super::scope::Scope;
use crate::base::number::{Rational, bits, whole};
use crate::base::{limits, spelling};
use crate::language::diagnostic::{Code, Draft};
use crate::language::syntax::tree::{Binder, ExpressionKind, Name};

/// How many sets of values a spec may ask to be checked with.
const INSTANCES: usize = 1000;

#[derive(Debug, Default)]
pub(crate) struct Params {
    /// In the order of their declarations.
    pub(crate) all: Vec<(String, Rational)>,
    /// The parameters whose values are integers.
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
    // Of two values for one parameter the later counts.
    let (mut set, mut unknown) = (FxHashMap::default(), Vec::new());
    for (name, value) in overrides.values {
        match declared(header, name) {
            Ok(Some(param)) => _ = set.insert(param, value),
            Ok(None) => unknown.push(name),
            Err(draft) => scope.log.push(draft),
        }
    }
    let given = |name: &str| set.get(name).map(|&value| value.clone());
    let mut params = Params::default();
    for &(name, default) in &header.params {
        let (default, mut causes) = scope.with_causes(|scope| match name.text.as_str() {
            "x" => fail(Code::Duplicate, name.span, "x is the point, and cannot be a parameter"),
            _ => scope.value(default).and_then(|value| value.constant(default.span)),
        });
        let value = default.and_then(|default| match given(&name.text) {
            Some(value) if bits(&value) > limits::CONSTANT_BITS => {
                fail(Code::TooLarge, name.span, "the value that is set is too large")
            }
            value => Ok(value.unwrap_or(default)),
        });
        let value = scope.keep(value);
        scope.params.insert(&name.text, value.clone());
        if set.contains_key(name.text.as_str()) {
            causes = [name.text.as_str()].into();
        }
        if !causes.is_empty() && value.as_ref().is_some_and(|value| !value.is_int()) {
            scope.causes.insert(&name.text, causes);
        }
        let normal = spelling::normalized(&name.text).into_owned();
        scope.has_numbered_param |= normal.ends_with(|c: char| c.is_ascii_digit());
        scope.normalized.entry(normal).or_default().push(&name.text);
        let composed = spelling::composed(&name.text).into_owned();
        if *scope.composed.entry(composed).or_insert(&name.text) != name.text {
            scope.log.push(twins(&name.text, name.span));
        }
        params
            .values
            .extend(value.as_ref().and_then(whole).map(|value| (name.text.clone(), value)));
        params.all.extend(value.map(|value| (name.text.clone(), value)));
    }
    for name in unknown {
        if !overrides.lenient && !scope.may_be_unread(name) {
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
        let Name { text, span } = &binder.name;
        let name = match scope.param(text) {
            Some(name) => Ok(name.to_owned()),
            None => (scope.declaration(text, *span))
                .and_then(|name| name.ok_or_else(|| scope.unknown_name(text, *span))),
        };
        let Some(name) = scope.keep(name) else { continue };
        let values = sweep(scope, binder, INSTANCES / instances);
        if let Some(values) = scope.keep(values) {
            instances *= values.len();
            params.sweeps.extend(given(&name).is_none().then_some((name, values)));
        }
    }
    params
}

/// The parameter that `name` is a spelling of. The closest spelling counts.
fn declared<'a>(header: &Header<'a>, name: &str) -> Result<Option<&'a str>, Draft> {
    let mut names = header.params.iter().map(|(param, _)| param.text.as_str());
    let exact = names.clone().find(|known| *known == name);
    if let Some(known) =
        exact.or_else(|| names.clone().find(|known| spelling::is_same(known, name)))
    {
        return Ok(Some(known));
    }
    let mut next = || names.find(|known| spelling::is_alike(known, name));
    match (next(), next()) {
        (Some(first), Some(second)) => {
            let message = format!("`{name}` could be the parameter `{first}` or `{second}`");
            Err(Draft::error(Code::UnknownParameter, message))
        }
        (only, _) => Ok(only),
    }
}

fn sweep<'a>(scope: &mut Scope<'a>, binder: &'a Binder, most: usize) -> Evaluated<Vec<Rational>> {
    let span = binder.values.span;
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
