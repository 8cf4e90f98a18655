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

/// What a search is after, among the points of a region.
pub(super) trait Goal {
    /// Whether this point of the region will do.
    fn accepts(&self, region: &Region, values: &mut Values) -> bool;

    /// Parts of the region that hold a point that will do, if it has one. This point will not.
    fn narrow<'a>(
        &self,
        region: Region<'a>,
        values: &mut Values,
        budget: &mut Budget,
    ) -> Result<Vec<Region<'a>>, Spent>;
}

/// Every point will do.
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
    region.state.operations.len() + 10 * (region.comparisons.len() + region.choices.len())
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
            expose(&region, &broken.form, &mut values)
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
        .position(|&choice| made(choice, &mut |form| values.of(form)) != Some(true))
}

/// Whether a choice is met, unless that takes a form that has no value.
pub(super) fn made(
    choice: Choice,
    value: &mut impl FnMut(&Form) -> Option<Rational>,
) -> Option<bool> {
    for part in choice.parts {
        let truth = match part {
            Condition::Positive { form, strict } => positive(&value(form)?, *strict),
            Condition::All(parts) => !made(Choice { parts, truth: false }, value)?,
            Condition::Any(parts) => made(Choice { parts, truth: true }, value)?,
        };
        if truth == choice.truth {
            return Some(true);
        }
    }
    Some(false)
}

/// Splits at the outermost operation to blame for the system's false value of `form`.
fn expose<'a>(region: &Region<'a>, form: &Form, values: &mut Values) -> Vec<Region<'a>> {
    let mut form = form;
    loop {
        let mut untrue = form.outputs().rev().filter(|&(operation, index)| {
            values.atom(Atom::Output { operation, index })
                != Some(&region.supposed(&output(operation, index)))
        });
        let (operation, index) = untrue.next().expect("a false value names a false output");
        let own = region.supposed(&output(operation, index));
        let definition = &region.state.operations[operation];
        let outputs = operate(definition, |input| Some(region.supposed(input)));
        if outputs.is_none_or(|outputs| outputs[index] != own) {
            let Operation::Remainder { dividend, divisor } = definition else {
                return region.split_output(operation, index);
            };
            let quotient = (region.supposed(dividend) - own) / region.supposed(divisor);
            return region.split_quotient(operation, quotient.floor());
        }
        let inputs =
            definition.arguments().into_iter().map(|input| (input, region.supposed(input)));
        let untrue = inputs.filter(|(input, supposed)| values.of(input).as_ref() != Some(supposed));
        let nearest = untrue.min_by_key(|(_, supposed)| *supposed != own);
        form = nearest.expect("a false output of a true operation has a false input").0;
    }
}

/// The coarsest rounding of `x` that is still a witness, with no new zero.
fn shrink(region: &Region, goal: &impl Goal, x: &[Rational]) -> Vector {
    let exact = primitive(x);
    let largest = exact.iter().max().cloned().unwrap_or_default();
    let round = |size: u32| -> Vector {
        let nearest = |entry: &Integer| (2 * entry * size + &largest) / (2 * &largest);
        exact.iter().map(|entry| Ord::max(nearest(entry), entry.signum())).collect()
    };
    let will_do = |point: &Vector| {
        let mut values = Values::new(region.state, fractions(point));
        broken_comparison(region, &mut values).is_none()
            && broken_choice(region, &mut values).is_none()
            && goal.accepts(region, &mut values)
    };
    let rounded = (1..=SMALL).take_while(|&size| largest > size.into()).map(round).find(will_do);
    rounded.unwrap_or(exact)
}
