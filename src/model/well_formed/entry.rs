//! A proof that orbits enter the absorbing cone.
//!
//! Suppose that each step from outside the cone to outside the cone lowers the sum of the
//! coordinates by at least `x[k]`, and does not lower `x[k]`. An orbit with `x[k] > 0` that stayed
//! outside for ever would then reach a negative sum.

use super::interior::Interior;
use super::region::{Region, coordinates, total};
use super::search::{find, is_empty};
use crate::base::budget::{Budget, Spent};
use crate::model::map::{Case, Form, Map, State};

/// Whether coordinate `letter` shows in this way that no orbit stays outside the absorbing cone.
pub(crate) fn drives_in(map: &Map, letter: usize, budget: &mut Budget) -> Result<bool, Spent> {
    let each = |so_far, state| Ok(so_far && drives_out_of(map, state, letter, budget)?);
    map.states.iter().try_fold(true, each)
}

fn drives_out_of(
    map: &Map,
    state: &State,
    letter: usize,
    budget: &mut Budget,
) -> Result<bool, Spent> {
    let rows = state.absorbing.as_deref().unwrap_or_default();
    let x = coordinates(state);
    let mut untaken = Region::domain(state);
    x.iter().for_each(|form| untaken.require(form.clone(), true));
    for Case { condition, step, next, .. } in &state.cases {
        let mut taken = untaken.clone();
        taken.assume(condition, true);
        let faults = [&x[letter] - &step[letter], &(&total(step) + &x[letter]) - &total(&x)];
        let later = map.state(*next).absorbing.as_deref().unwrap_or_default();
        for (before, after, fault) in itertools::iproduct!(rows, later, &faults) {
            let mut region = taken.with(-&Form::weighted(before, &x), true);
            region.require(-&Form::weighted(after, step), true);
            region.require(fault.clone(), true);
            if !is_empty(region, budget)? {
                return Ok(false);
            }
        }
        untaken.assume(condition, false);
    }
    // An orbit must also go on: one that meets a gap never enters.
    for row in rows {
        if find(untaken.with(-&Form::weighted(row, &x), true), &Interior, budget)?.is_some() {
            return Ok(false);
        }
    }
    Ok(true)
}
