//! That the shortcuts meet the conditions under "Shortcuts" in `docs/mathematics/maps.md`.

use crate::base::matrix::{Matrix, dot};
use crate::base::number::{Rational, parse_fraction};
use crate::model::graph::NodeId;
use crate::model::lower;
use crate::model::map::{Atom, Form, Map, Operation, State};
use crate::prove::certificate::lowering::{Lowered, Shortcut};
use crate::prove::replay::rejection::{Rejection, require};

/// Each shortcut as one case, after the state that it is taken in.
pub(super) fn sound(map: &Map, lowered: &Lowered) -> Result<Vec<(NodeId, State)>, Rejection> {
    let (mut shortcuts, mut states) = (&lowered.shortcuts[..], lowered.shortcut_states.clone());
    if states.is_empty() {
        states = vec![0; shortcuts.len()];
    }
    let exist = states.iter().all(|&id| (id as usize) < map.states.len());
    let fit = states.len() == shortcuts.len() && states.is_sorted() && exist;
    require(fit, "the states of the shortcuts are not listed in order")?;
    let mut all = Vec::new();
    for run in states.chunk_by(|a, b| a == b) {
        let own;
        (own, shortcuts) = shortcuts.split_at(run.len());
        all.extend(of_state(run[0], map.state(run[0]), own)?.into_iter().map(|one| (run[0], one)));
    }
    Ok(all)
}

fn of_state(id: NodeId, state: &State, shortcuts: &[Shortcut]) -> Result<Vec<State>, Rejection> {
    let first_cases =
        (1..).zip(shortcuts).all(|(number, shortcut)| *shortcut == Shortcut::Case(number));
    let checked = match first_cases {
        true => commute(state, shortcuts.len())
            .filter(|()| state.cases[..shortcuts.len()].iter().all(|case| case.next == id))
            .map(|()| (0..shortcuts.len()).map(lower::Shortcut::Case).collect()),
        false => {
            shortcuts.iter().map(|shortcut| remainder(state, shortcut)).collect::<Option<Vec<_>>>()
        }
    };
    let checked =
        checked.ok_or_else(|| Rejection::new("a shortcut may change the map's orbits"))?;
    Ok(checked.iter().map(|shortcut| shortcut.as_state(state)).collect())
}

/// The first cases have steps I − N, with N ≥ 0, N ≠ 0, and N times any other N zero. No step
/// changes another's condition.
fn commute(state: &State, count: usize) -> Option<()> {
    let d = state.dimension;
    let cases = state.cases.get(..count)?;
    let mut losses = Vec::new();
    for case in cases {
        let loss = |(k, form): (usize, &Form)| (&Form::coordinate(k) - form).coefficients(d);
        let rows: Vec<_> = case.step.iter().enumerate().map(loss).collect::<Option<_>>()?;
        let entries = || rows.iter().flatten();
        (entries().min()?.is_zero() && !entries().max()?.is_zero()).then_some(())?;
        losses.push(Matrix::from_rows(rows));
    }
    for (k, case) in cases.iter().enumerate() {
        let compared = case.condition.compared().into_iter().map(|form| form.coefficients(d));
        let compared: Vec<_> = compared.collect::<Option<_>>()?;
        for (l, other) in losses.iter().enumerate() {
            let columns = other.transpose();
            let mut rows = losses[k].rows().iter().chain(compared.iter().filter(|_| k != l));
            rows.all(|row| columns.apply(row).iter().all(Rational::is_zero)).then_some(())?;
        }
    }
    Some(())
}

/// Along the direction the dividend rises by 1, and the coordinates of every other form add to 0.
fn remainder(state: &State, shortcut: &Shortcut) -> Option<lower::Shortcut> {
    let Shortcut::Remainder { operation, direction } = shortcut else { return None };
    let operation = operation.checked_sub(1)?;
    let Operation::Remainder { dividend, divisor } = state.operations.get(operation)? else {
        return None;
    };
    let direction: Vec<Rational> =
        direction.iter().map(|entry| parse_fraction(entry)).collect::<Option<_>>()?;
    let d = state.dimension;
    (direction.len() == d && dot(&dividend.coefficients(d)?, &direction).is_one()).then_some(())?;
    divisor.coefficients(d)?;
    let rise = |form: &Form| {
        form.terms().iter().fold(Rational::ZERO, |sum, (atom, weight)| match atom {
            Atom::Coordinate(k) => sum + weight * &direction[*k],
            Atom::Output { .. } => sum,
        })
    };
    let mut forms: Vec<&Form> = state.operations.iter().flat_map(Operation::arguments).collect();
    for case in &state.cases {
        forms.extend(case.condition.compared().into_iter().chain(&case.step));
    }
    let alone = forms.into_iter().filter(|form| !rise(form).is_zero()).count() == 1;
    alone.then_some(lower::Shortcut::Remainder { operation, direction })
}
