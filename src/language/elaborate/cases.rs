//! A map from its cones and cases.

use super::fault::{Evaluated, Fault, fail};
use super::header::Header;
use super::origins::{CaseOrigin, Origins};
use super::scope::Scope;
use super::value::settled;
use crate::base::limits;
use crate::base::number::Rational;
use crate::base::source::Span;
use crate::language::diagnostic::{Code, Draft};
use crate::language::syntax::tree::{Expression, ExpressionKind, Statement, StatementKind};
use crate::model::map::{Case, Condition, Form, Inequalities, Map, State};

pub(super) fn map<'a>(
    scope: &mut Scope<'a>,
    statements: &'a [Statement],
    header: &Header<'a>,
    dimension: usize,
    origins: &mut Origins,
) -> Evaluated<Map> {
    scope.bound(statements, limits::CASES, "cases")?;
    scope.coordinates = Some(dimension);
    let [domain, absorbing] = [header.domain, header.absorbing].map(|cone| {
        let rows = inequalities(scope, cone?, dimension);
        scope.keep(rows)
    });
    (origins.domain, origins.absorbing) =
        (header.domain.map(|e| e.span), header.absorbing.map(|e| e.span));
    let mut cases = Vec::new();
    scope.unroll(statements, &mut |scope, statement| {
        let StatementKind::Case { when, step } = &statement.kind else { return Ok(()) };
        let condition = when.as_ref().map_or(Ok(Condition::ALWAYS), |when| scope.condition(when));
        let condition = scope.keep(condition);
        if !scope.variables.is_empty() && condition.as_ref().and_then(settled) == Some(false) {
            // A round that its own loop variables rule out.
            return Ok(());
        }
        let forms = tuple(scope, step, dimension)?;
        cases.push(Case {
            number: cases.len(),
            ..Case::new(condition.ok_or(Fault::Reported)?, forms)
        });
        origins.cases.push(CaseOrigin {
            when: when.as_ref().map(|when| when.span),
            step: step.span,
            round: scope.round(),
        });
        Ok(())
    });
    scope.coordinates = None;
    if scope.log.has_errors() {
        return Err(Fault::Reported);
    }
    if cases.is_empty() {
        return fail(Code::Missing, origins.whole, "a map needs at least one case with a `step`");
    }
    let operations = std::mem::take(&mut scope.operations);
    origins.operations = operations.spans;
    let domain = domain.unwrap_or_default();
    let state = State {
        dimension,
        domain,
        absorbing,
        operations: operations.list,
        cases,
        ..State::default()
    };
    Ok(Map::new(vec![state], header.partial))
}

fn tuple<'a>(
    scope: &mut Scope<'a>,
    step: &'a Expression,
    dimension: usize,
) -> Evaluated<Vec<Form>> {
    let items = match &step.kind {
        ExpressionKind::Tuple(items) | ExpressionKind::Items(items) => items,
        _ => std::slice::from_ref(step),
    };
    let (mut forms, mut whole) = (Vec::new(), true);
    for item in items {
        let more = scope.value(item).and_then(|value| {
            value
                .into_items()
                .into_iter()
                .map(|value| value.form(item.span))
                .collect::<Evaluated<Vec<_>>>()
        });
        whole &= scope.keep(more).map(|more| forms.extend(more)).is_some();
    }
    match forms.len() {
        _ if !whole => Err(Fault::Reported),
        length if length == dimension => Ok(forms),
        length => fail(
            Code::TupleLength,
            step.span,
            format!("this tuple has length {length}, but the dimension is {dimension}"),
        ),
    }
}

fn inequalities<'a>(
    scope: &mut Scope<'a>,
    cone: &'a Expression,
    dimension: usize,
) -> Evaluated<Inequalities> {
    let mut rows = Vec::new();
    add_rows(&scope.condition(cone)?, dimension, cone.span, &mut rows)?;
    Ok(rows)
}

/// A cone is closed: `<` differs from `<=` on a set of measure 0, and is read as it.
fn add_rows(
    condition: &Condition,
    dimension: usize,
    span: Span,
    rows: &mut Inequalities,
) -> Evaluated<()> {
    let not_cone = |help: &str| {
        Err(Draft::error(Code::NotCone, "a cone is given by linear inequalities that all hold")
            .at(span)
            .help(help)
            .into())
    };
    match (condition, settled(condition)) {
        (_, Some(true)) => {}
        // Only the origin is left, which validation reports as an empty cone.
        (_, Some(false)) => rows.push(vec![Rational::NEG_ONE; dimension]),
        (Condition::Any(parts), _) if parts.len() > 1 => {
            return not_cone("`or` and `!=` belong in the `when` of a case");
        }
        (Condition::All(parts) | Condition::Any(parts), _) => {
            parts.iter().try_for_each(|part| add_rows(part, dimension, span, rows))?;
        }
        (Condition::Positive { form, .. }, _) => match form.coefficients(dimension) {
            Some(row) => rows.push(row),
            None => {
                return not_cone(
                    "in place of `min` or `max`, write `x[k] <= x[d] for k in 1..d-1`",
                );
            }
        },
    }
    if rows.len() > limits::CASES {
        let message = format!("a cone has at most {} inequalities", limits::CASES);
        return fail(Code::TooLarge, span, message);
    }
    Ok(())
}
