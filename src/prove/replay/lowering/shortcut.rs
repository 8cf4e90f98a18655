//! That the shortcuts meet the conditions under "Shortcuts" in `docs/mathematics/maps.md`.

use itertools::Itertools;

use super::basis::Basis;
use crate::base::matrix::{Matrix, dot};
use crate::base::number::{Rational, parse_fraction};
use crate::model::graph::NodeId;
use crate::model::map::{Atom, Case, Condition, Form, Map, Operation, Oracle, State};
use crate::prove::certificate::lowering::{Lowered, Shortcut};
use crate::prove::replay::rejection::{Rejection, require};

pub(super) enum Mover {
    /// One case, which is sound wherever it applies.
    Due(State),
    /// It is checked on each simplex where it is taken.
    Division { divisor: Vec<Rational>, direction: Vec<Rational>, forward: Matrix },
}

impl Mover {
    /// Where it takes a simplex of `state`, if it may be taken on all of that.
    pub(super) fn image(&self, state: &State, mut simplex: &Basis) -> Option<Basis> {
        match self {
            Self::Due(alone) => Some(simplex.image(&simplex.piece(alone)?.forward)),
            Self::Division { divisor, direction, forward } => {
                let (dependence, image) = (state.dependence(&mut simplex), simplex.image(forward));
                let sound = simplex.sign(divisor).is_ok_and(|sign| sign.is_gt())
                    && dependence.is_blind_to(divisor, direction)
                    && dependence.is_decided_alike(&mut &image);
                sound.then_some(image)
            }
        }
    }
}

/// Each shortcut, after the state that it is taken in.
pub(super) fn sound(map: &Map, lowered: &Lowered) -> Result<Vec<(NodeId, Mover)>, Rejection> {
    let (shortcuts, mut states) = (&lowered.shortcuts, lowered.shortcut_states.clone());
    if states.is_empty() {
        states = vec![0; shortcuts.len()];
    }
    let exist = states.iter().all(|&id| (id as usize) < map.states.len());
    require(exist && states.len() == shortcuts.len(), "each shortcut needs a state")?;
    let unsound = || Rejection::new("a shortcut may change the map's orbits");
    for (id, own) in states.iter().copied().zip(shortcuts).into_group_map() {
        let (state, count) = (map.state(id), own.len());
        let fit = match own[0] {
            Shortcut::Case(_) => {
                (1..).zip(&own).all(|(number, &shortcut)| *shortcut == Shortcut::Case(number))
                    && commute(state, count).is_some()
                    && state.cases[..count].iter().all(|case| case.next == id)
            }
            _ => own.into_iter().map(std::mem::discriminant).all_equal(),
        };
        fit.then_some(()).ok_or_else(unsound)?;
    }
    let mover = |(id, shortcut): (NodeId, &Shortcut)| {
        let state = map.state(id);
        let due = |case| Mover::Due(State { cases: vec![case], ..state.clone() });
        let row = |entries: &[String]| {
            let row: Option<Vec<_>> = entries.iter().map(|entry| parse_fraction(entry)).collect();
            row.filter(|row| row.len() == map.dimension)
        };
        let mover = match shortcut {
            Shortcut::Case(number) => due(state.cases[number - 1].clone()),
            Shortcut::Division { divisor, direction } => division(row(divisor)?, row(direction)?)?,
            Shortcut::Remainder { operation, direction } => {
                due(remainder(state, operation.checked_sub(1)?, &row(direction)?)?)
            }
        };
        Some((id, mover))
    };
    states.into_iter().zip(shortcuts).map(mover).collect::<Option<_>>().ok_or_else(unsound)
}

/// It must lower the sum of the coordinates, or it might be taken for ever.
fn division(divisor: Vec<Rational>, direction: Vec<Rational>) -> Option<Mover> {
    let sum = direction.iter().fold(Rational::ZERO, |sum, entry| sum + entry);
    let entry =
        |row, column| Rational::from(u8::from(row == column)) - &direction[row] * &divisor[column];
    let forward = Matrix::from_fn(divisor.len(), entry);
    (sum > Rational::ZERO).then_some(Mover::Division { divisor, direction, forward })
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
fn remainder(state: &State, operation: usize, direction: &[Rational]) -> Option<Case> {
    let Operation::Remainder { dividend, divisor } = state.operations.get(operation)? else {
        return None;
    };
    let d = state.dimension;
    dot(&dividend.coefficients(d)?, direction).is_one().then_some(())?;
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
    let positive = |form, strict| Condition::Positive { form, strict };
    let due = vec![positive(divisor.clone(), true), positive(dividend - divisor, false)];
    let lowered = |(k, share)| &Form::coordinate(k) - &divisor.scaled(share);
    alone.then(|| {
        Case::new(Condition::All(due), direction.iter().enumerate().map(lowered).collect())
    })
}
