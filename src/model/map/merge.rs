//! Joins cases that take the same step, by dropping the comparisons that only tell them apart.
//!
//! Each comparison is taken as a free truth value, so this needs no geometry.

use super::{Atom, Case, Condition, Map, State};
use crate::base::budget::{Budget, Spent};
use crate::base::numbering::Numbering;

/// The comparisons that may be looked at in one state: a few milliseconds.
const WORK: u64 = 100_000;

/// Conditions in order, each with the index of its case and a number for its step.
type Choice = Vec<(Condition, usize, u32)>;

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
    let written: Choice = itertools::izip!(conditions, 0.., numbered).collect();
    let mut choice = written.clone();
    // Whatever was dropped before the work ran out was dropped rightly.
    let _ = simplify(&mut choice, &mut Budget::new(WORK));
    let case = |(condition, case, _): &(Condition, usize, u32)| Case {
        condition: condition.clone(),
        ..state.cases[*case].clone()
    };
    (choice != written).then(|| choice.iter().map(case).collect())
}

fn simplify(choice: &mut Choice, budget: &mut Budget) -> Result<(), Spent> {
    let questions = choice.iter().flat_map(|(condition, ..)| comparisons(condition));
    for question in questions.cloned().collect::<Vec<_>>() {
        let [yes, no] = [true, false].map(|answer| given(choice, &question, answer));
        if agree(&yes, &no, budget)? {
            *choice = yes;
        }
    }
    for case in (0..choice.len()).rev() {
        let fewer = [&choice[..case], &choice[case + 1..]].concat();
        if agree(choice, &fewer, budget)? {
            *choice = fewer;
        }
    }
    Ok(())
}

/// Whether both take the same step for all answers.
fn agree(first: &Choice, second: &Choice, budget: &mut Budget) -> Result<bool, Spent> {
    let mut open = vec![(first.clone(), second.clone())];
    while let Some((first, second)) = open.pop() {
        let all = first.iter().chain(&second).flat_map(|(condition, ..)| comparisons(condition));
        let questions: Vec<_> = all.collect();
        budget.spend(1 + questions.len())?;
        let same =
            |(a, b): (&(Condition, _, u32), &(Condition, _, u32))| (&a.0, a.2) == (&b.0, b.2);
        if first.len() == second.len() && first.iter().zip(&second).all(same) {
            continue;
        }
        let Some(question) = questions.first() else { return Ok(false) };
        let both = |answer| (given(&first, question, answer), given(&second, question, answer));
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

/// The cases that can still be reached once `question` has this answer.
fn given(choice: &Choice, question: &Condition, answer: bool) -> Choice {
    let mut left = Vec::new();
    for (condition, case, step) in choice {
        match answered(condition, question, answer) {
            Ok(false) => {}
            Ok(true) => return [left, vec![(Condition::ALWAYS, *case, *step)]].concat(),
            Err(rest) => left.push((rest, *case, *step)),
        }
    }
    left
}

/// The value of the condition, or else what is left of it.
fn answered(condition: &Condition, question: &Condition, answer: bool) -> Result<bool, Condition> {
    let (parts, decisive) = match condition {
        Condition::Positive { .. } if is_same(condition, question) => return Ok(answer),
        Condition::Positive { .. } if is_same(&condition.negated(), question) => {
            return Ok(!answer);
        }
        Condition::Positive { .. } => return Err(condition.clone()),
        Condition::All(parts) => (parts, false),
        Condition::Any(parts) => (parts, true),
    };
    let mut left = Vec::new();
    for part in parts {
        match answered(part, question, answer) {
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
