//! The checks of one case, on the region where it applies.

use super::defect::Defect;
use super::determinant::{BadPiece, Determinants, determinants};
use super::interior::witness;
use super::region::Region;
use super::search::find;
use super::values::Values;
use crate::base::budget::{Budget, Spent};
use crate::base::number::Rational;
use crate::model::cone::{Vector, fractions};
use crate::model::map::{Form, Outcome, State};

/// The image of a witness of `case`. It comes from the definition of the map, as a check on the search.
fn image(state: &State, case: usize, point: &Vector) -> Vec<Rational> {
    let x = fractions(point);
    match state.piece_at(&x) {
        Outcome::Piece(piece) if piece.case == case => piece.forward.apply(&x),
        _ => unreachable!("a point of a case's region takes that case"),
    }
}

/// A piece that is singular, or else one whose determinant is not ±1.
pub(super) fn bad_piece(
    region: &Region,
    case: usize,
    budget: &mut Budget,
) -> Result<Option<Defect>, Spent> {
    let step = &region.state.cases[case].step;
    let mut point = None;
    match determinants(region, step, budget)? {
        Determinants::Equal(size) if size.is_one() => {}
        Determinants::Equal(_) => point = witness(region.clone(), budget)?,
        Determinants::Depend { .. } => {
            point = find(region.clone(), &BadPiece { step, singular: true }, budget)?;
            if point.is_none() {
                point = find(region.clone(), &BadPiece { step, singular: false }, budget)?;
            }
        }
    }
    Ok(point.map(|point| {
        let matrix = Values::new(region.state, fractions(&point)).matrix(step);
        match matrix.expect("the step has a value on its region").determinant() {
            determinant if determinant.is_zero() => {
                Defect::Singular { case, image: image(region.state, case, &point), point }
            }
            determinant => Defect::Determinant { case, point, determinant },
        }
    }))
}

/// A point whose image is negative, or leaves the domain or the absorbing cone of the `next` state.
pub(super) fn bad_image(
    mut region: Region,
    case: usize,
    next: &State,
    absorbs: bool,
    budget: &mut Budget,
) -> Result<Option<Defect>, Spent> {
    let state = region.state;
    let step = &state.cases[case].step;
    let image = |point: &Vector| image(state, case, point);
    let after = |rows: &[Vec<Rational>]| rows.iter().map(|row| Form::weighted(row, step)).collect();
    if let Some((letter, point)) = first_negative(&mut region, step.clone(), budget)? {
        return Ok(Some(Defect::Negative { case, letter, image: image(&point), point }));
    }
    if let Some((row, point)) = first_negative(&mut region, after(&next.domain), budget)? {
        return Ok(Some(Defect::LeavesDomain { case, row, image: image(&point), point }));
    }
    let Some(rows) = next.absorbing.as_ref().filter(|_| absorbs) else { return Ok(None) };
    region.restrict(state.absorbing.as_deref().unwrap_or_default());
    let found = first_negative(&mut region, after(rows), budget)?;
    Ok(found.map(|(row, point)| Defect::LeavesAbsorbing { case, row, image: image(&point), point }))
}

/// The first form that is negative somewhere, and where. Each one before it helps with the next.
fn first_negative(
    region: &mut Region,
    forms: Vec<Form>,
    budget: &mut Budget,
) -> Result<Option<(usize, Vector)>, Spent> {
    for (index, form) in forms.iter().enumerate() {
        if !region.system.solve(budget)? {
            break;
        }
        if let Some(point) = witness(region.with(-form, true), budget)? {
            return Ok(Some((index, point)));
        }
        region.learn(form, false);
    }
    Ok(None)
}
