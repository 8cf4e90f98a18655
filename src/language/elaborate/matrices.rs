//! A case that is given by its induction matrix.

use super::fault::{Evaluated, fail};
use super::scope::Scope;
use crate::base::matrix::Matrix;
use crate::base::number::Rational;
use crate::base::source::Span;
use crate::language::diagnostic::{Code, Draft};
use crate::language::syntax::tree::Expression;
use crate::model::cone::{Cone, fractions};
use crate::model::map::{Condition, Form, State};

/// The step M⁻¹·x. The case at hand is cut down to where that is in the domain of `next`, and must
/// not meet the `earlier` matrices there.
pub(super) fn step<'a, 'c>(
    scope: &mut Scope<'a>,
    rows: &'a [Expression],
    span: Span,
    next: &State,
    earlier: impl Iterator<Item = (&'c Condition, Span)>,
) -> Evaluated<Vec<Form>> {
    let d = next.dimension;
    let mut entries = Vec::new();
    for row in rows {
        let items = scope.value(row)?.into_items().into_iter();
        entries.push(items.map(|item| item.constant(row.span)).collect::<Evaluated<Vec<_>>>()?);
    }
    let odd = entries.iter().position(|row| row.len() != d).map(|k| rows[k].span);
    if let Some(span) = odd.or((rows.len() != d).then_some(span)) {
        let why =
            if scope.spelling.chart { ", one more than the chart has coordinates" } else { "" };
        return fail(
            Code::TupleLength,
            span,
            format!("a matrix here has {d} rows of {d} entries{why}"),
        );
    }
    scope.spend(d * d * d / 16, span)?;
    let Some(inverse) = Matrix::from_rows(entries).inverse() else {
        return fail(Code::Singular, span, "this matrix has determinant 0");
    };
    let step: Vec<_> = inverse.rows().iter().map(|row| Form::linear(row)).collect();
    let may_fail = |form: &Form| {
        next.signed || form.terms().iter().any(|(_, weight)| *weight < Rational::ZERO)
    };
    let domain = Cone::domain(next);
    let walls =
        domain.rows().iter().map(|row| Form::weighted(&fractions(row), &step)).filter(may_fail);
    let region = scope.region.as_mut().expect("a case is read on its state");
    region.conditions.extend(walls.map(|form| Condition::Positive { form, strict: false }));
    if region.is_apart() {
        return Ok(step);
    }
    let own = region.conditions.clone();
    for (other, place) in earlier {
        if let Some(point) =
            scope.in_domain(&[&own[..], std::slice::from_ref(other)].concat(), true, span)?
        {
            let draft = Draft::error(Code::Overlap, "the cones of two matrices overlap");
            let draft =
                draft.label(span, format!("this applies at {}", scope.spelling.point(&point)));
            return Err(draft
                .label(place, "and so does this")
                .note("a matrix is written by rows, and its columns span its cone")
                .into());
        }
    }
    Ok(step)
}
