//! The map with its cases merged: "Cases with the same step" in `docs/mathematics/maps.md`.
//!
//! Each comparison is a free truth value, and the step is a function of those. Two lists of cases
//! take the same step if they have the same reduced decision diagram.

use std::collections::HashMap;

use crate::base::budget::{Budget, Spent};
use crate::base::numbering::Numbering;
use crate::model::graph::NodeId;
use crate::model::map::{Case, Condition, Form, Map};

/// The nodes of diagrams that may be visited for one state: about a second.
const WORK: u64 = 20_000_000;

/// A map that takes the same step at each irrational point, unless nothing can be dropped.
pub(super) fn merged(map: &Map) -> Option<Map> {
    let mut merged = map.clone();
    for state in &mut merged.states {
        // What was dropped before the work ran out was dropped rightly.
        let _ = Diagrams::new().simplify(&mut state.cases);
    }
    (merged.states != map.states).then_some(merged)
}

/// The number of a node, which stands for the diagram below it.
type Diagram = u32;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Node {
    /// The step and the next state, or `None` for a gap.
    Leaf(Option<(Vec<Form>, NodeId)>),
    /// The number of a comparison, and where its failing and its holding lead. Those differ, and ask
    /// only about larger numbers.
    Test(u32, [Diagram; 2]),
}

struct Diagrams {
    comparisons: Numbering<Condition>,
    nodes: Numbering<Node>,
    choices: HashMap<(u32, [Diagram; 2]), Diagram>,
    budget: Budget,
}

impl Diagrams {
    fn new() -> Self {
        let (comparisons, nodes) = Default::default();
        Self { comparisons, nodes, choices: HashMap::new(), budget: Budget::new(WORK) }
    }

    /// Takes each comparison in turn as true, and then drops each case from the last to the first,
    /// wherever that changes no step.
    fn simplify(&mut self, cases: &mut Vec<Case>) -> Result<(), Spent> {
        let same_step = |a: &Case, b: &Case| (&a.step, a.next) == (&b.step, b.next);
        if !(0..cases.len()).any(|k| cases[..k].iter().any(|case| same_step(case, &cases[k]))) {
            return Ok(());
        }
        let mut answers = Vec::new();
        cases.iter().for_each(|case| self.list_answers(&case.condition, &mut answers));
        let written = self.of_cases(cases)?;
        for answer in answers {
            let fewer = self.assuming(cases, answer);
            if self.of_cases(&fewer)? == written {
                *cases = fewer;
            }
        }
        for k in (0..cases.len()).rev() {
            let fewer = [&cases[..k], &cases[k + 1..]].concat();
            if self.of_cases(&fewer)? == written {
                *cases = fewer;
            }
        }
        Ok(())
    }

    /// The number of the question that a comparison asks, and the answer with which it holds.
    fn answer(&mut self, form: &Form, strict: bool) -> (u32, bool) {
        let is_upright = form.terms().first().map_or(strict, |(_, weight)| *weight > 0.into());
        // A form in the coordinates alone is not 0 at an irrational point.
        let has_ties = form.is_zero() || form.outputs().next().is_some();
        let (form, strict) = if is_upright { (form.clone(), strict) } else { (-form, !strict) };
        let question = Condition::Positive { form, strict: strict && has_ties };
        (self.comparisons.number(question), is_upright)
    }

    fn list_answers(&mut self, condition: &Condition, answers: &mut Vec<(u32, bool)>) {
        match condition {
            Condition::Positive { form, strict } => answers.push(self.answer(form, *strict)),
            Condition::All(parts) | Condition::Any(parts) => {
                parts.iter().for_each(|part| self.list_answers(part, answers));
            }
        }
    }

    /// The cases that can be reached once a question has this answer.
    fn assuming(&mut self, cases: &[Case], answer: (u32, bool)) -> Vec<Case> {
        let mut left: Vec<Case> = Vec::new();
        for case in cases {
            let condition = self.reduced(&case.condition, answer);
            let is_reached = left.last().is_none_or(|last| last.condition != Condition::ALWAYS);
            if is_reached && condition != Condition::ALWAYS.negated() {
                left.push(Case { condition, ..case.clone() });
            }
        }
        left
    }

    fn reduced(&mut self, condition: &Condition, answer: (u32, bool)) -> Condition {
        let constant = |holds| if holds { Condition::ALWAYS } else { Condition::ALWAYS.negated() };
        let (parts, needs_all) = match condition {
            Condition::All(parts) => (parts, true),
            Condition::Any(parts) => (parts, false),
            Condition::Positive { form, strict } => {
                let own = self.answer(form, *strict);
                return if own.0 == answer.0 { constant(own == answer) } else { condition.clone() };
            }
        };
        let mut parts: Vec<_> = parts.iter().map(|part| self.reduced(part, answer)).collect();
        parts.retain(|part| *part != constant(needs_all));
        match parts.len() {
            _ if parts.contains(&constant(!needs_all)) => constant(!needs_all),
            1 => parts.remove(0),
            _ if needs_all => Condition::All(parts),
            _ => Condition::Any(parts),
        }
    }

    fn of_cases(&mut self, cases: &[Case]) -> Result<Diagram, Spent> {
        let gap = self.nodes.number(Node::Leaf(None));
        cases.iter().rev().try_fold(gap, |later, case| {
            let step = self.nodes.number(Node::Leaf(Some((case.step.clone(), case.next))));
            self.of_condition(&case.condition, [later, step])
        })
    }

    /// `no` where the condition fails, and `yes` where it holds.
    fn of_condition(
        &mut self,
        condition: &Condition,
        [no, yes]: [Diagram; 2],
    ) -> Result<Diagram, Spent> {
        self.budget.spend(20)?;
        match condition {
            Condition::Positive { form, strict } => match self.answer(form, *strict) {
                (question, true) => self.choose(question, [no, yes]),
                (question, false) => self.choose(question, [yes, no]),
            },
            Condition::All(parts) => {
                parts.iter().rev().try_fold(yes, |rest, part| self.of_condition(part, [no, rest]))
            }
            Condition::Any(parts) => {
                parts.iter().rev().try_fold(no, |rest, part| self.of_condition(part, [rest, yes]))
            }
        }
    }

    /// The first of `ways` where the answer to `question` is no, and the second where it is yes.
    fn choose(&mut self, question: u32, ways: [Diagram; 2]) -> Result<Diagram, Spent> {
        self.budget.spend(1)?;
        if let Some(&known) = self.choices.get(&(question, ways)) {
            return Ok(known);
        }
        let tests = ways.map(|way| match self.nodes.items[way as usize] {
            Node::Test(asked, then) => Some((asked, then)),
            Node::Leaf(_) => None,
        });
        let first = tests.iter().flatten().fold(question, |first, test| first.min(test.0));
        let after = |way: usize, answer: usize| match tests[way] {
            Some((asked, then)) if asked == first => then[answer],
            _ => ways[way],
        };
        let mut then = [after(0, 0), after(1, 1)];
        if first != question {
            for answer in [0, 1] {
                then[answer] = self.choose(question, [after(0, answer), after(1, answer)])?;
            }
        }
        let diagram = match then {
            [no, yes] if no == yes => no,
            _ => self.nodes.number(Node::Test(first, then)),
        };
        self.choices.insert((question, ways), diagram);
        Ok(diagram)
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use rand::seq::IndexedRandom;
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::model::map::Outcome;
    use crate::{Rational, Spec, Syntax};

    #[test]
    fn it_keeps_every_step_and_drops_what_the_search_drops() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(19);
        let comparisons = ["x > y", "y >= x", "y > z", "x <= z", "max(x, y) > z", "z >= max(x, y)"];
        let steps = ["(x, y, z)", "(y, z, x)", "(x + y, y, z)"];
        let mut dropped = 0;
        for _ in 0..200 {
            let mut case = |_| {
                let [a, b] = [(); 2].map(|()| comparisons.choose(&mut random).unwrap());
                let joint = ["and", "or"].choose(&mut random).unwrap();
                format!("when {a} {joint} {b} step {}", steps.choose(&mut random).unwrap())
            };
            let text =
                format!("coordinates x, y, z\npartial\n{}", (0..4).map(&mut case).join("\n"));
            let Ok(spec) = Spec::parse(&text, Syntax::Dsl) else { continue };
            let map = spec.algorithm().as_map().unwrap();
            assert_eq!(merged(map), map.merged(), "{text}");
            let Some(merged) = merged(map) else { continue };
            for _ in 0..20 {
                let x = [(); 3].map(|()| Rational::from(random.random::<u64>()));
                let step = |map: &Map| match map.state(0).piece_at(&x) {
                    Outcome::Piece(piece) => Some(piece.forward),
                    _ => None,
                };
                assert_eq!(step(&merged), step(map), "{text}");
            }
            dropped += 1;
        }
        assert!(dropped > 50, "{dropped}");
    }
}
