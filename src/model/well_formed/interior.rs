//! Looking for an open set inside a region, which tells a real gap from one on ties alone.

use super::region::{Region, substituted};
use super::search::{AnyPoint, Goal, find, is_empty, is_met};
use super::values::Values;
use crate::base::budget::{Budget, Spent};
use crate::model::cone::Vector;
use crate::model::map::{Atom, Form, Operation, State};

/// The work that may go into looking for a witness off the boundary.
const INTERIOR_BUDGET: u64 = 2_000_000;

/// A point of the region, off its boundary if that is easy to have: a tie distracts the reader.
pub(super) fn witness(region: Region, budget: &mut Budget) -> Result<Option<Vector>, Spent> {
    if is_empty(region.clone(), budget)? {
        return Ok(None);
    }
    match find(region.clone(), &Interior, &mut Budget::new(INTERIOR_BUDGET)) {
        Ok(Some(point)) => Ok(Some(point)),
        _ => find(region, &AnyPoint, budget),
    }
}

/// A point with a neighbourhood in the region: no comparison is a tie there, but for those that are
/// ties on all of the region. There is one exactly if the region has positive measure.
pub(super) struct Interior;

impl Goal for Interior {
    fn accepts(&self, region: &Region, values: &mut Values) -> bool {
        tie(region, values).is_none() && unstable_choice(region, values).is_none()
    }

    fn narrow<'a>(
        &self,
        mut region: Region<'a>,
        values: &mut Values,
        budget: &mut Budget,
    ) -> Result<Vec<Region<'a>>, Spent> {
        budget.spend(20 * region.state.dimension * region.comparisons.len())?;
        if discard_ties(&mut region) {
            return Ok(vec![region]);
        }
        let output = tie(&region, values).and_then(|form| form.outputs().next_back());
        Ok(match (output, unstable_choice(&region, values)) {
            (Some((operation, index)), _) => region.split_output(operation, index),
            (None, Some(index)) => region.split_choice(index),
            (None, None) => unreachable!("the point was refused for a tie or for a choice"),
        })
    }
}

/// A comparison that is a tie at the point, though not known to be one on all of the region.
fn tie(region: &Region, values: &mut Values) -> Option<Form> {
    let forms = region.comparisons.iter().map(|comparison| &comparison.form);
    let ties = forms.filter(|form| values.of(form).is_some_and(|value| value.is_zero()));
    ties.map(|form| region.simplified(form)).find(|form| !form.is_zero())
}

/// A disjunction that may fail near the point, as it rests on a tie or on a remainder.
fn unstable_choice(region: &Region, values: &mut Values) -> Option<usize> {
    let mut firm = |form: &Form| {
        let continuous = !region.state.divides([form]);
        values.of(form).filter(|value| continuous && !value.is_zero())
    };
    region.choices.iter().position(|&choice| is_met(choice, &mut firm).is_none())
}

/// Makes strict each comparison whose ties have measure zero. Tells whether there was any.
fn discard_ties(region: &mut Region) -> bool {
    let mut changed = false;
    for index in 0..region.comparisons.len() {
        let comparison = region.comparisons[index].clone();
        if !comparison.strict && rarely_zero(region.state, &region.simplified(&comparison.form)) {
            region.comparisons[index].strict = true;
            region.learn(&comparison.form, true);
            changed = true;
        }
    }
    changed
}

/// Whether some coordinate has the same coefficient, not 0, in every linear piece of the form.
fn rarely_zero(state: &State, form: &Form) -> bool {
    let mut varying = Vec::new();
    for operation in state.read_by([form]) {
        match &state.operations[operation] {
            Operation::Sort(inputs) => varying.extend(inputs),
            Operation::Remainder { divisor, .. } => varying.push(divisor),
        }
    }
    let inner = state.read_by(varying.iter().copied());
    varying.extend(inner.into_iter().flat_map(|operation| state.operations[operation].arguments()));
    let fixed = substituted(form, |operation, _| match &state.operations[operation] {
        Operation::Remainder { dividend, .. } => Some(dividend.clone()),
        Operation::Sort(_) => None,
    });
    let varies =
        |atom| varying.iter().flat_map(|form| form.terms()).any(|(other, _)| other == atom);
    fixed.terms().iter().any(|(atom, _)| matches!(atom, Atom::Coordinate(_)) && !varies(atom))
}
