//! Joins cases that take the same step, by dropping the comparisons that only tell them apart.
//!
//! Each comparison is taken as a free truth value, so this needs no geometry.

use super::{Atom, Case, Condition, Map, State};
use crate::base::budget::{Budget, Spent};
use crate::base::numbering::Numbering;

/// The most comparisons to examine in one state: a few milliseconds.
const WORK: u64 = 100_000;

/// For each case in order: its condition, its index, and a number that equal steps share.
type CaseList = Vec<(Condition, usize, u32)>;

impl Map {
    /// A map with fewer comparisons and the same step at each irrational point, if one is found.
    pub(crate) fn merged(&self) -> Option<Self> {
        let mut merged = None;
        for (id, state) in self.states.iter().enumerate() {
            if let Some(cases) = merged_cases(state) {
                merged.get_or_insert_with(|| self.clone()).states[id].cases = cases;
            }
        }
        merged
    }
}

fn merged_cases(state: &State) -> Option<Vec<Case>> {
    let mut steps = Numbering::default();
    let numbered = state.cases.iter().map(|case| steps.number((&case.step, case.next)));
    let numbered: Vec<u32> = numbered.collect();
    if steps.items.len() == state.cases.len() {
        return None;
    }
    let conditions = state.cases.iter().map(|case| case.condition.clone());
    let written: CaseList = itertools::izip!(conditions, 0.., numbered).collect();
    let mut cases = written.clone();
    // Each simplification is right by itself, so a budget that runs out midway does no harm.
    let _ = simplify(&mut cases, &mut Budget::new(WORK));
    let case = |(condition, case, _): &(Condition, usize, u32)| Case {
        condition: condition.clone(),
        ..state.cases[*case].clone()
    };
    (cases != written).then(|| cases.iter().map(case).collect())
}

fn simplify(cases: &mut CaseList, budget: &mut Budget) -> Result<(), Spent> {
    let compared = cases.iter().flat_map(|(condition, ..)| comparisons(condition));
    for comparison in compared.cloned().collect::<Vec<_>>() {
        let [yes, no] = [true, false].map(|answer| given(cases, &comparison, answer));
        if agree(&yes, &no, budget)? {
            *cases = yes;
        }
    }
    for case in (0..cases.len()).rev() {
        let fewer = [&cases[..case], &cases[case + 1..]].concat();
        if agree(cases, &fewer, budget)? {
            *cases = fewer;
        }
    }
    Ok(())
}

/// Whether both lists take the same step, whichever of their comparisons hold.
fn agree(first: &CaseList, second: &CaseList, budget: &mut Budget) -> Result<bool, Spent> {
    let mut open = vec![(first.clone(), second.clone())];
    while let Some((first, second)) = open.pop() {
        let all = first.iter().chain(&second).flat_map(|(condition, ..)| comparisons(condition));
        let compared: Vec<_> = all.collect();
        budget.spend(1 + compared.len())?;
        let same =
            |(a, b): (&(Condition, _, u32), &(Condition, _, u32))| (&a.0, a.2) == (&b.0, b.2);
        if first.len() == second.len() && first.iter().zip(&second).all(same) {
            continue;
        }
        let Some(comparison) = compared.first() else { return Ok(false) };
        let both = |answer| (given(&first, comparison, answer), given(&second, comparison, answer));
        open.extend([false, true].map(both));
    }
    Ok(true)
}

fn comparisons(condition: &Condition) -> Vec<&Condition> {
    match condition {
        Condition::Positive { .. } => vec![condition],
        Condition::All(parts) | Condition::Any(parts) => {
            parts.iter().flat_map(comparisons).collect()
        }
    }
}

/// The cases that can still be reached once `comparison` has this answer.
fn given(cases: &CaseList, comparison: &Condition, answer: bool) -> CaseList {
    let mut left = Vec::new();
    for (condition, case, step) in cases {
        match answered(condition, comparison, answer) {
            Ok(false) => {}
            Ok(true) => return [left, vec![(Condition::ALWAYS, *case, *step)]].concat(),
            Err(rest) => left.push((rest, *case, *step)),
        }
    }
    left
}

/// The value of the condition, or else what is left of it.
fn answered(
    condition: &Condition,
    comparison: &Condition,
    answer: bool,
) -> Result<bool, Condition> {
    let (parts, decisive) = match condition {
        Condition::Positive { .. } if is_same(condition, comparison) => return Ok(answer),
        Condition::Positive { .. } if is_same(&condition.negated(), comparison) => {
            return Ok(!answer);
        }
        Condition::Positive { .. } => return Err(condition.clone()),
        Condition::All(parts) => (parts, false),
        Condition::Any(parts) => (parts, true),
    };
    let mut left = Vec::new();
    for part in parts {
        match answered(part, comparison, answer) {
            Ok(value) if value == decisive => return Ok(decisive),
            Ok(_) => {}
            Err(rest) => left.push(rest),
        }
    }
    match left.len() {
        0 => Ok(!decisive),
        1 => Err(left.remove(0)),
        _ => Err(if decisive { Condition::Any(left) } else { Condition::All(left) }),
    }
}

/// A form in the coordinates alone is not 0 at an irrational point, so its strictness is immaterial.
fn is_same(first: &Condition, second: &Condition) -> bool {
    match (first, second) {
        (Condition::Positive { form, .. }, Condition::Positive { form: other, .. }) => {
            let is_plain = |(atom, _): &(Atom, _)| matches!(atom, Atom::Coordinate(_));
            first == second || form == other && !form.is_zero() && form.terms().iter().all(is_plain)
        }
        _ => false,
    }
}
