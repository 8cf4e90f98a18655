//! A sort as insertions, leaving out those that the domain makes needless.

use super::op::{Carry, Guard, Op};
use crate::base::number::{Rational, primitive};
use crate::model::map::{Atom, Form, Operation, State};

/// Sorts the values of `forms`, which are in `rows`.
///
/// The longest stretch that is already in order stays, and the rest are inserted from either side.
pub(super) fn insertions(
    state: &State,
    forms: &[Form],
    rows: &[usize],
    guard: Guard,
    carry: Carry,
) -> Vec<Op> {
    let (mut start, mut ordered) = (0, 0..0);
    for end in 1..=forms.len() {
        if end == forms.len() || !is_never_negative(state, &(&forms[end] - &forms[end - 1])) {
            if end - start > ordered.len() {
                ordered = start..end;
            }
            start = end;
        }
    }
    let insert = |rows, rising| Op::Insert { rows, rising, guard, carry };
    let before = (0..ordered.start).rev().map(|k| insert(rows[k..ordered.end].to_vec(), true));
    let after = (ordered.end..rows.len()).map(|k| rows[..=k].iter().rev().copied().collect());
    before.chain(after.map(|rows| insert(rows, false))).collect()
}

/// A quick sufficient condition for `form` to be at least 0 on the domain.
fn is_never_negative(state: &State, form: &Form) -> bool {
    let Some(row) = form.coefficients(state.dimension) else {
        return is_gap_of_a_sort(state, form);
    };
    if row.iter().all(|entry| *entry >= Rational::ZERO) {
        return true;
    }
    let same_support =
        |wall: &&Vec<Rational>| wall.iter().zip(&row).all(|(a, b)| a.is_zero() == b.is_zero());
    state.domain.iter().filter(same_support).any(|wall| primitive(wall) == primitive(&row))
}

/// Whether `form` is a later output of a sort less an earlier one.
fn is_gap_of_a_sort(state: &State, form: &Form) -> bool {
    match form.terms() {
        [(Atom::Output { operation, .. }, low), (Atom::Output { operation: other, .. }, high)] => {
            let sorted =
                operation == other && matches!(state.operations[*other], Operation::Sort(_));
            sorted && *high > Rational::ZERO && (low + high).is_zero()
        }
        _ => false,
    }
}
