//! That every irrational orbit enters the absorbing cone: "Entering the absorbing cone" in
//! `docs/mathematics/maps.md`.

mod inequalities;
mod region;

use itertools::iproduct;

use crate::base::budget::{Budget, Spent};
use crate::model::map::{Condition, Form, Map, State};
use region::{has_no_irrational_point, positive};

/// The operations on numbers that the proof may take: under a minute.
const WORK: u64 = 4_000_000_000;

/// Whether there is no gap outside the absorbing cone, and each step from outside to outside lowers
/// the sum of the coordinates by at least `x[k]` and does not lower `x[k]`.
pub(super) fn is_shown_by(map: &Map, k: usize) -> Result<bool, Spent> {
    let budget = &mut Budget::new(WORK);
    let x: Vec<_> = (0..map.dimension).map(Form::coordinate).collect();
    let sum = |point: &[Form]| point.iter().fold(Form::default(), |sum, entry| &sum + entry);
    for state in &map.states {
        let mut passed_over = Vec::new();
        for case in &state.cases {
            let image = &case.step;
            let faults = [&x[k] - &image[k], &(&sum(image) + &x[k]) - &sum(&x)].map(positive);
            let sides = iproduct!(outside(state, &x), outside(map.state(case.next), image));
            for ((before, after), fault) in iproduct!(sides, faults) {
                let conditions = [fault, after, before, case.condition.clone()];
                if !has_no_irrational_point(
                    state,
                    [&conditions[..], &passed_over].concat(),
                    budget,
                )? {
                    return Ok(false);
                }
            }
            passed_over.push(case.condition.negated());
        }
        passed_over.push(Condition::Any(outside(state, &x)));
        if !has_no_irrational_point(state, passed_over, budget)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The ways in which `point` can be outside the absorbing cone of `state`.
fn outside(state: &State, point: &[Form]) -> Vec<Condition> {
    state.absorbing.iter().flatten().map(|row| positive(-&Form::weighted(row, point))).collect()
}

#[cfg(test)]
mod tests;
