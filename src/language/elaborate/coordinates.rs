//! How many coordinates a spec has, and what they are called.

use super::fault::{Evaluated, Fault, fail};
use super::header::{Family, Header};
use super::scope::Scope;
use crate::base::limits;
use crate::base::source::Span;
use crate::language::diagnostic::{Code, Draft};
use crate::language::syntax::tree::{Expression, ExpressionKind as Kind};

/// The length of a homogeneous point. `None` where the spec need not give one.
pub(super) fn dimension<'a>(
    scope: &mut Scope<'a>,
    header: &Header<'a>,
) -> Evaluated<Option<usize>> {
    let stated = header
        .dimension
        .map(|written| Ok::<_, Fault>((scope.integer(written)?, written.span)))
        .transpose()?;
    let named = header.coordinates.map(|(names, chart)| {
        scope.spelling.chart = chart;
        Ok::<_, Fault>((name(scope, names)? as i64, names.span))
    });
    let (count, span) = match (named.transpose()?, stated, header.family) {
        (Some((count, names)), Some((d, span)), _) if count != d || scope.spelling.chart => {
            let draft = Draft::error(Code::Duplicate, "the coordinates give the dimension already");
            return Err(draft
                .at(span)
                .label(names, format!("{count} are named here"))
                .help("leave out `dimension`")
                .into());
        }
        (Some(given), ..) | (_, Some(given), _) => given,
        (.., Some((family @ (Family::Nodes | Family::Map), span))) if scope.unread.is_none() => {
            let draft = Draft::error(Code::Missing, "the spec has no `dimension`").at(span);
            return Err(draft.help(match family {
                Family::Map => "start it with `dimension 3`, with `coordinates x, y, z`, or for a map of an interval with `chart x; domain 0 <= x <= 1`",
                _ => "give the number of letters at the top",
            }).into());
        }
        _ => return Ok(None),
    };
    let (extra, most) = (i64::from(scope.spelling.chart), limits::DIMENSION as i64);
    match count.saturating_add(extra) {
        d if (2..=most).contains(&d) => Ok(Some(d as usize)),
        _ if extra == 1 => fail(
            Code::BadDimension,
            span,
            format!("a chart has between 1 and {} coordinates, not {count}", most - 1),
        ),
        d => {
            let draft = Draft::error(
                Code::BadDimension,
                format!("the dimension must be between 2 and {most}, not {d}"),
            )
            .at(span);
            let is_interval = d == 1 && matches!(header.family, Some((Family::Map, _)));
            Err(if is_interval {
                draft.help("a map of an interval is written with `chart x`")
            } else {
                draft
            }
            .into())
        }
    }
}

/// Gives `scope` the names, and counts them.
fn name<'a>(scope: &mut Scope<'a>, names: &'a Expression) -> Evaluated<usize> {
    let names = match &names.kind {
        Kind::Items(names) | Kind::Tuple(names) => names,
        _ => std::slice::from_ref(names),
    };
    if let [Expression { kind: Kind::Index(list, range) | Kind::Subscript(list, range), .. }] =
        names
        && let Kind::Name(point) = &list.kind
    {
        let indices = scope.integers(range)?;
        if !indices.iter().copied().eq(1..=indices.len() as i64) {
            return fail(
                Code::BadIndex,
                range.span,
                "coordinates are numbered from 1, as in `x[1..n]`",
            );
        }
        if point != "x" {
            scope.refuse_taken(point, list.span)?;
            scope.spelling.names = indices.iter().map(|k| format!("{point}[{k}]")).collect();
        }
        scope.point = point;
        return Ok(indices.len());
    }
    for written in names.iter().take(limits::DIMENSION + 1) {
        match written.declared_name() {
            _ if matches!(written.kind, Kind::Broken) => return Err(Fault::Reported),
            Some(name) if name.chars().count() <= limits::NAME_LENGTH => {
                if name != "x" || scope.spelling.names.contains(&name) {
                    scope.refuse_taken(&name, written.span)?;
                }
                scope.spelling.names.push(name);
            }
            _ => {
                return fail(
                    Code::WrongType,
                    written.span,
                    "expected names, as in `x, y, z`, or one list, as in `x[1..n]`",
                );
            }
        }
    }
    Ok(names.len())
}

impl Scope<'_> {
    /// A coordinate cannot share its name with anything else.
    pub(super) fn refuse_taken(&self, name: &str, span: Span) -> Evaluated<()> {
        let is_defined = self.bindings.lets.iter().any(|known| known.name.text == name);
        let what = match self.param(name) {
            _ if name == self.point || self.named(name).is_some() => "a coordinate",
            Some(_) => "a parameter",
            None if is_defined => "defined by `let`",
            None => return Ok(()),
        };
        fail(Code::Duplicate, span, format!("`{name}` is {what} already"))
    }

    /// The coordinate with this name.
    pub(super) fn named(&self, name: &str) -> Option<usize> {
        self.spelling.names.iter().position(|known| crate::base::spelling::is_same(known, name))
    }

    /// What to write for `name` to be a coordinate.
    pub(super) fn coordinate_help(&self, name: &str) -> String {
        let (names, word) =
            (&self.spelling.names, if self.spelling.chart { "chart" } else { "coordinates" });
        match (names.is_empty() || self.point != "x", self.coordinates) {
            (true, Some(count @ ..=3))
                if let Some(usual) = ["x, y, z", "a, b, c", "u, v, w"]
                    .iter()
                    .map(|all| &all[..3 * count - 2])
                    .find(|all| all.split(", ").any(|one| one == name)) =>
            {
                format!("to call the coordinates so, start with `{word} {usual}`")
            }
            (true, _) => format!(
                "the coordinates are {0}[1], {0}[2], …; `{word} {name}, …` gives them names",
                self.point
            ),
            (false, _) => {
                format!("for one more coordinate, write `{word} {}, {name}`", names.join(", "))
            }
        }
    }
}
