//! A proof that orbits enter the absorbing cone.
//!
//! Suppose that each step from outside the cone to outside the cone lowers the sum of the
//! coordinates by at least `x[k]`, and does not lower `x[k]`. An orbit with `x[k] > 0` that stayed
//! outside for ever would then reach a negative sum.

use super::interior::Interior;
use super::region::{Region, coordinates, total, weighted};
use super::search::{find, is_empty};
use crate::base::budget::{Budget, Spent};
use crate::model::map::{Case, Map};

/// Whether coordinate `letter` shows in this way that no orbit stays outside the absorbing cone.
pub(crate) fn drives_in(map: &Map, letter: usize, budget: &mut Budget) -> Result<bool, Spent> {
    let rows = map.absorbing.as_deref().unwrap_or_default();
    let x = coordinates(map);
    let mut untaken = Region::domain(map);
    x.iter().for_each(|form| untaken.require(form.clone(), true));
    for Case { condition, step } in &map.cases {
        let mut taken = untaken.clone();
        taken.assume(condition, true);
        let faults = [&x[letter] - &step[letter], &(&total(step) + &x[letter]) - &total(&x)];
        for (before, after, fault) in itertools::iproduct!(rows, rows, &faults) {
            let mut region = taken.with(-&weighted(before, &x), true);
            region.require(-&weighted(after, step), true);
            region.require(fault.clone(), true);
            if !is_empty(region, budget)? {
                return Ok(false);
            }
        }
        untaken.assume(condition, false);
    }
    // An orbit must also go on: one that meets a gap never enters.
    for row in rows {
        if find(untaken.with(-&weighted(row, &x), true), &Interior, budget)?.is_some() {
            return Ok(false);
        }
    }
    Ok(true)
}
