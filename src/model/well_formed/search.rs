//! Finds a point of a region, or proves that it has none.
//!
//! The region's linear system proposes a point. If that is not truly in the region, the reason
//! says where to split, so only the orders and quotients that matter are ever told apart.

use super::region::{Choice, Comparison, Region, output};
use super::values::{Values, operate};
use crate::base::budget::{Budget, Spent};
use crate::base::number::{Integer, Rational, primitive};
use crate::model::cone::{Vector, fractions};
use crate::model::map::{Atom, Condition, Form, Operation};

/// The work of making one part of a region, for each coordinate.
const WORK_OF_A_PART: usize = 100;

/// A witness is rounded to have a largest coordinate up to this, if that keeps it a witness.
const SMALL: u32 = 48;

/// Which points of a region a search accepts.
pub(super) trait Goal {
    /// Whether the search can end at this point of the region.
    fn accepts(&self, region: &Region, values: &mut Values) -> bool;

    /// Called when a point is not accepted. If the region has an acceptable point, so has one of the parts returned.
    fn narrow<'a>(
        &self,
        region: Region<'a>,
        values: &mut Values,
        budget: &mut Budget,
    ) -> Result<Vec<Region<'a>>, Spent>;
}

/// Accepts every point.
pub(super) struct AnyPoint;

impl Goal for AnyPoint {
    fn accepts(&self, _: &Region, _: &mut Values) -> bool {
        true
    }

    fn narrow<'a>(
        &self,
        region: Region<'a>,
        _: &mut Values,
        _: &mut Budget,
    ) -> Result<Vec<Region<'a>>, Spent> {
        Ok(vec![region])
    }
}

/// A small integer point of the region that meets the goal, or `None` if no real point does.
pub(super) fn find(
    region: Region,
    goal: &impl Goal,
    budget: &mut Budget,
) -> Result<Option<Vector>, Spent> {
    let Some((part, x)) = explore(region, goal, budget)? else { return Ok(None) };
    budget.spend(SMALL as usize * work_of_a_point(&part))?;
    Ok(Some(shrink(&part, goal, &x)))
}

pub(super) fn is_empty(region: Region, budget: &mut Budget) -> Result<bool, Spent> {
    Ok(explore(region, &AnyPoint, budget)?.is_none())
}

fn work_of_a_point(region: &Region) -> usize {
    // A choice may read any operation.
    let operations = match region.choices.is_empty() {
        true => region.operation_count(),
        false => region.state.operations.len(),
    };
    operations + 10 * (region.comparisons.len() + region.choices.len())
}

/// A point that meets the goal, with the part of the region in which it was found.
fn explore<'a>(
    region: Region<'a>,
    goal: &impl Goal,
    budget: &mut Budget,
) -> Result<Option<(Region<'a>, Vec<Rational>)>, Spent> {
    let state = region.state;
    let mut open = vec![region];
    while let Some(mut region) = open.pop() {
        if !region.system.solve(budget)? {
            continue;
        }
        budget.spend(work_of_a_point(&region))?;
        let mut values =
            Values::new(state, fractions(&region.system.solution()[..state.dimension]));
        let parts = if let Some(broken) = broken_comparison(&region, &mut values) {
            split_at_wrong_output(&region, &broken.form, &mut values)
        } else if let Some(index) = broken_choice(&region, &mut values) {
            region.split_choice(index)
        } else if goal.accepts(&region, &mut values) {
            return Ok(Some((region, values.x)));
        } else {
            goal.narrow(region, &mut values, budget)?
        };
        budget.spend(parts.len() * state.dimension * WORK_OF_A_PART)?;
        open.extend(parts.into_iter().rev());
    }
    Ok(None)
}

fn positive(value: &Rational, strict: bool) -> bool {
    if strict { *value > Rational::ZERO } else { *value >= Rational::ZERO }
}

fn broken_comparison<'r>(region: &'r Region, values: &mut Values) -> Option<&'r Comparison> {
    region.comparisons.iter().find(|comparison| {
        !values.of(&comparison.form).is_some_and(|value| positive(&value, comparison.strict))
    })
}

fn broken_choice(region: &Region, values: &mut Values) -> Option<usize> {
    region
        .choices
        .iter()
        .position(|&choice| is_met(choice, &mut |form| values.of(form)) != Some(true))
}

/// Whether a choice is met, unless that takes a form that has no value.
pub(super) fn is_met(
    choice: Choice,
    value: &mut impl FnMut(&Form) -> Option<Rational>,
) -> Option<bool> {
    for part in choice.parts {
        let truth = match part {
            Condition::Positive { form, strict } => positive(&value(form)?, *strict),
            Condition::All(parts) => !is_met(Choice { parts, truth: false }, value)?,
            Condition::Any(parts) => is_met(Choice { parts, truth: true }, value)?,
        };
        if truth == choice.truth {
            return Some(true);
        }
    }
    Some(false)
}

/// The linear system gave `form` a value that it does not have at the point. This splits the region
/// at the outermost operation whose output the system got wrong.
fn split_at_wrong_output<'a>(
    region: &Region<'a>,
    form: &Form,
    values: &mut Values,
) -> Vec<Region<'a>> {
    let mut form = form;
    loop {
        let mut untrue = form.outputs().rev().filter(|&(operation, index)| {
            values.atom(Atom::Output { operation, index })
                != Some(&region.relaxed(&output(operation, index)))
        });
        let (operation, index) = untrue.next().expect("a false value names a false output");
        let own = region.relaxed(&output(operation, index));
        let definition = &region.state.operations[operation];
        let outputs = operate(definition, |input| Some(region.relaxed(input)));
        if outputs.is_none_or(|outputs| outputs[index] != own) {
            let Operation::Remainder { dividend, divisor } = definition else {
                return region.split_output(operation, index);
            };
            let quotient = (region.relaxed(dividend) - own) / region.relaxed(divisor);
            return region.split_quotient(operation, quotient.floor());
        }
        let inputs = definition.arguments().into_iter().map(|input| (input, region.relaxed(input)));
        let untrue = inputs.filter(|(input, relaxed)| values.of(input).as_ref() != Some(relaxed));
        let nearest = untrue.min_by_key(|(_, relaxed)| *relaxed != own);
        form = nearest.expect("a false output of a true operation has a false input").0;
    }
}

/// The coarsest rounding of `x` that is still a witness, with no new zero.
fn shrink(region: &Region, goal: &impl Goal, x: &[Rational]) -> Vector {
    let exact = primitive(x);
    let largest = exact.iter().max().cloned().unwrap_or_default();
    let twice_largest = 2 * &largest;
    let round = |size: u32| -> Vector {
        let nearest = |entry: &Integer| (entry * (2 * size) + &largest) / &twice_largest;
        exact.iter().map(|entry| Ord::max(nearest(entry), entry.signum())).collect()
    };
    // Most roundings break one of the latest comparisons, and integers show that at less cost.
    let latest = region.comparisons.iter().rev().take(4);
    let rows = latest.filter_map(|comparison| comparison.form.coefficients(x.len()));
    let rows: Vec<Vector> = rows.map(|row| primitive(&row)).collect();
    let is_witness = |point: &Vector| {
        let value = |row: &Vector| row.iter().zip(point).map(|(a, b)| a * b).sum::<Integer>();
        if rows.iter().any(|row| value(row) < Integer::ZERO) {
            return false;
        }
        let mut values = Values::new(region.state, fractions(point));
        broken_comparison(region, &mut values).is_none()
            && broken_choice(region, &mut values).is_none()
            && goal.accepts(region, &mut values)
    };
    let rounded = (1..=SMALL).take_while(|&size| largest > size.into()).map(round).find(is_witness);
    rounded.unwrap_or(exact)
}
