//! The cones of a state, and a frame for them.

use super::fault::{Evaluated, Fault, fail};
use super::scope::Scope;
use super::value::settled;
use crate::base::budget::Spent;
use crate::base::limits;
use crate::base::notation::tuple;
use crate::base::number::Rational;
use crate::base::source::Span;
use crate::language::diagnostic::{Code, Draft};
use crate::language::syntax::tree::Expression;
use crate::model::cone::{Cone, is_attained, negated};
use crate::model::map::{Atom, Condition, Form, Frame, Inequalities, Operation, State, Unframed};

/// A state with no name and no cases yet. `whole` is where it is blamed for having no domain.
pub(super) fn state<'a>(
    scope: &mut Scope<'a>,
    cones: [Option<&'a Expression>; 2],
    dimension: usize,
    whole: Span,
) -> Evaluated<(State, Frame)> {
    if scope.is_signed && scope.may_be_unread("domain") {
        return Err(Fault::Reported);
    }
    let [domain, absorbing] = cones.map(|cone| {
        let rows = cone.map(|cone| {
            let (mut rows, condition) = (Vec::new(), scope.condition(cone)?);
            add_rows(scope, &condition, dimension, cone.span, &mut rows).map(|()| rows)
        });
        scope.keep(rows.transpose()).ok_or(Fault::Reported)
    });
    scope.operations = Default::default();
    let mut state = State {
        dimension,
        domain: domain?.unwrap_or_default(),
        absorbing: absorbing?,
        signed: scope.is_signed,
        ..State::default()
    };
    let span = cones[0].map_or(whole, |domain| domain.span);
    if scope.spelling.chart {
        state.domain.push((1..=dimension).map(|k| u8::from(k == dimension).into()).collect());
        match unbounded(scope, &state) {
            Ok(None) => {}
            Ok(Some((name, side))) => {
                let draft = Draft::error(
                    Code::Unbounded,
                    format!("the chart is unbounded: {name} has no {side} bound"),
                );
                return Err(draft.at(span).help(format!(
                    "bound each coordinate, as in `domain 0 <= {name} <= 1`; a map of a half-line is one of a cone, with `coordinates`"
                )).into());
            }
            Err(Spent) => return Err(super::defects::unvalidated(span).into()),
        }
    }
    let frame = Frame::of(&state, &mut scope.budget).map_err(|why| match why {
        Unframed::Empty => {
            Draft::error(Code::EmptyCone, "the domain is empty: it has no interior").at(span)
        }
        Unframed::Line(vector) => {
            Draft::error(Code::Unbounded, "a signed domain must hold no line")
                .label(span, format!("this holds all multiples of {}", tuple(vector)))
                .help("add inequalities, as in `domain -x[2] <= 2*x[1] <= x[2]`")
        }
        Unframed::Budget => super::defects::unvalidated(span),
    })?;
    Ok((state, frame))
}

/// A coordinate of a chart that has no bound, and on which side.
fn unbounded(
    scope: &mut Scope<'_>,
    state: &State,
) -> Result<Option<(String, &'static str)>, Spent> {
    let (domain, units) = (Cone::domain(state), Cone::positive(state.dimension));
    let (last, units) = units.rows().split_last().expect("there are coordinates");
    // An empty chart is bounded, whatever its inequalities allow at infinity.
    if !is_attained(domain.rows(), last, &mut scope.budget)? {
        return Ok(None);
    }
    let horizon = [domain.rows(), &[negated(last)]].concat();
    for (k, unit) in units.iter().enumerate() {
        for (way, side) in [(unit.clone(), "upper"), (negated(unit), "lower")] {
            if is_attained(&horizon, &way, &mut scope.budget)? {
                return Ok(Some((scope.spelling.name(k), side)));
            }
        }
    }
    Ok(None)
}

/// `form` ≥ 0 as two inequalities, if it takes away an absolute value.
fn without_abs(scope: &Scope<'_>, form: &Form) -> Option<Condition> {
    let (atom @ Atom::Output { operation, index: 1 }, weight) = form.terms().last()? else {
        return None;
    };
    let Operation::Sort(pair) = &scope.operations.list[*operation] else { return None };
    let rest = form - &Form::from(*atom).scaled(weight);
    let side =
        |side: &Form| Condition::Positive { form: &rest + &side.scaled(weight), strict: false };
    (*weight < Rational::ZERO && pair.len() == 2 && (&pair[0] + &pair[1]).is_zero())
        .then(|| Condition::All(pair.iter().map(side).collect()))
}

/// A cone is closed: `<` differs from `<=` on a set of measure 0, and is read as it.
fn add_rows(
    scope: &Scope<'_>,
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
        (_, Some(false)) if scope.is_signed => {
            return fail(Code::EmptyCone, span, "this never holds");
        }
        // Only the origin is left, which validation reports as an empty cone.
        (_, Some(false)) => rows.push(vec![Rational::NEG_ONE; dimension]),
        (Condition::Any(parts), _) if parts.len() > 1 => {
            return not_cone("`or` and `!=` belong in the `when` of a case");
        }
        (Condition::All(parts) | Condition::Any(parts), _) => {
            parts.iter().try_for_each(|part| add_rows(scope, part, dimension, span, rows))?;
        }
        (Condition::Positive { form, .. }, _) => match form.coefficients(dimension) {
            Some(row) => rows.push(row),
            None if let Some(both) = without_abs(scope, form) => {
                add_rows(scope, &both, dimension, span, rows)?
            }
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
