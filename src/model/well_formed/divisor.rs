//! Whether each divisor is positive wherever the map evaluates it, but on a set of measure zero.

use super::defect::Defect;
use super::interior::{Interior, witness};
use super::region::Region;
use super::search::{find, is_empty};
use super::values::Values;

use crate::base::budget::{Budget, Spent};
use crate::model::cone::{Vector, fractions};
use crate::model::map::{Condition, Form, Operation};

/// The first bad divisor of a case, on the region where no earlier case applies.
pub(super) fn bad_divisor(
    untaken: &Region,
    case: usize,
    budget: &mut Budget,
) -> Result<Option<Defect>, Spent> {
    let state = untaken.state;
    let (condition, step) = (&state.cases[case].condition, &state.cases[case].step);
    if !state.divides(condition.compared().into_iter().chain(step)) {
        return Ok(None);
    }
    let mut found = in_condition(untaken, condition, budget)?;
    if found.is_none() {
        let mut taken = untaken.clone();
        taken.assume(condition, true);
        found = in_forms(taken, step, budget)?;
    }
    Ok(found.map(|(operation, point)| {
        let divisor = state.operations[operation].arguments()[1];
        let divisor = Values::new(state, fractions(&point)).of(divisor).unwrap_or_default();
        Defect::Divisor { case, operation, point, divisor }
    }))
}

/// An operation, and a point where its divisor is bad.
type Found = Result<Option<(usize, Vector)>, Spent>;

fn in_condition<'a>(region: &Region<'a>, condition: &'a Condition, budget: &mut Budget) -> Found {
    let mut reached = region.clone();
    let (parts, goes_on) = match condition {
        Condition::Positive { form, .. } => {
            return in_forms(reached, std::slice::from_ref(form), budget);
        }
        Condition::All(parts) => (parts, true),
        Condition::Any(parts) => (parts, false),
    };
    for part in parts {
        if let Some(found) = in_condition(&reached, part, budget)? {
            return Ok(Some(found));
        }
        reached.assume(part, goes_on);
    }
    Ok(None)
}

fn in_forms(mut region: Region, forms: &[Form], budget: &mut Budget) -> Found {
    let state = region.state;
    let mut examined: Vec<&Form> = Vec::new();
    budget.spend(region.comparisons.len())?;
    for operation in state.read_by(forms) {
        let Operation::Remainder { dividend, divisor } = &state.operations[operation] else {
            continue;
        };
        if examined.contains(&divisor) {
            continue;
        }
        examined.push(divisor);
        region.evaluate(dividend);
        region.evaluate(divisor);
        if !region.system.solve(budget)? {
            break;
        }
        let mut point = witness(region.with(-divisor, true), budget)?;
        let vanishing = region.with(-divisor, false);
        if point.is_none() && !is_empty(vanishing.clone(), budget)? {
            point = find(vanishing, &Interior, budget)?;
        }
        if let Some(point) = point {
            return Ok(Some((operation, point)));
        }
    }
    Ok(None)
}
