//! Joins the cases that an absolute value has split.
//!
//! The model has a case for each sign of the argument of `abs`, so n of them give 2ⁿ cases, and a
//! program would run all of these in every lane. Two cases on either side of a form f, whose steps
//! differ by multiples of f, are one case that reads |f|.

use crate::base::number::Rational;
use crate::model::map::{Atom, Case, Condition, Form, Map, Operation, State};

/// The same map with fewer cases, if any can be joined.
pub(super) fn with_absolute_values(map: &Map) -> Option<Map> {
    let joined = Map::new(map.states.iter().map(join_cases).collect(), map.partial);
    (joined.cases().count() < map.cases().count()).then_some(joined)
}

fn join_cases(state: &State) -> State {
    let mut joined = State { cases: Vec::new(), ..state.clone() };
    for case in &state.cases {
        let mut case = case.clone();
        while let Some(both) = join_to_last(&mut joined, &case) {
            joined.cases.pop();
            case = both;
        }
        joined.cases.push(case);
    }
    joined
}

/// One case for the last of `state` and `second`, which comes next.
fn join_to_last(state: &mut State, second: &Case) -> Option<Case> {
    // Cases that the spec itself tells apart stay so: |f| could cancel, and lose small coordinates.
    let is_sibling = |first: &&Case| (first.number, first.next) == (second.number, second.next);
    let first = state.cases.last().filter(is_sibling)?.clone();
    let (mut shared, mut others) = (conjuncts(&first.condition), conjuncts(&second.condition));
    let test = shared.remove(shared.iter().position(|test| !others.contains(test))?);
    others.retain(|other| **other != test.negated());
    let Condition::Positive { form: wall, .. } = test else { return None };
    // Walls in the coordinates alone cost little, and the other kernels take them.
    (shared == others && wall.outputs().next().is_some()).then_some(())?;
    let step = Join { state, wall, joined: Vec::new() }.forms(&first.step, &second.step)?;
    let condition = Condition::All(shared.into_iter().cloned().collect());
    Some(Case { condition, step, ..second.clone() })
}

fn conjuncts(condition: &Condition) -> Vec<&Condition> {
    match condition {
        Condition::All(parts) => parts.iter().flat_map(conjuncts).collect(),
        _ => vec![condition],
    }
}

/// Finds what equals a first form where `wall` is positive, and a second where it is negative.
struct Join<'a> {
    state: &'a mut State,
    wall: &'a Form,
    /// Pairs of operations, each with the operation that joins them.
    joined: Vec<([usize; 2], usize)>,
}

impl Join<'_> {
    fn forms(&mut self, first: &[Form], second: &[Form]) -> Option<Vec<Form>> {
        (first.len() == second.len()).then_some(())?;
        first.iter().zip(second).map(|(a, b)| self.form([a.clone(), b.clone()])).collect()
    }

    fn form(&mut self, mut pair: [Form; 2]) -> Option<Form> {
        // The operations that only one side reads must correspond, in their order.
        let own = [0, 1].map(|side| {
            let known = [operations_of(&pair[1 - side]), operations_of(self.wall)].concat();
            let mut own = operations_of(&pair[side]);
            own.retain(|operation| !known.contains(operation));
            own
        });
        (own[0].len() == own[1].len()).then_some(())?;
        for (&first, &second) in own[0].iter().zip(&own[1]) {
            let both = self.operation([first, second])?;
            pair = [redirected(&pair[0], first, both), redirected(&pair[1], second, both)];
        }
        let half = |form: Form| form.scaled(&(Rational::ONE / Rational::from(2)));
        let (mean, jump) = (half(&pair[0] + &pair[1]), half(&pair[0] - &pair[1]));
        let factor = jump.proportion(self.wall)?;
        Some(if factor.is_zero() { mean } else { &mean + &self.absolute_wall().scaled(&factor) })
    }

    fn operation(&mut self, pair: [usize; 2]) -> Option<usize> {
        if let Some(&(_, both)) = self.joined.iter().find(|(known, _)| *known == pair) {
            return Some(both);
        }
        let operation = match pair.map(|index| self.state.operations[index].clone()) {
            [Operation::Sort(a), Operation::Sort(b)] => Operation::Sort(self.forms(&a, &b)?),
            [
                Operation::Remainder { dividend: a, divisor: c },
                Operation::Remainder { dividend: b, divisor: d },
            ] => Operation::Remainder { dividend: self.form([a, b])?, divisor: self.form([c, d])? },
            _ => return None,
        };
        let both = self.add(operation);
        self.joined.push((pair, both));
        Some(both)
    }

    /// The greater of the wall and its negative. All multiples of a wall share one operation.
    fn absolute_wall(&mut self) -> Form {
        let last = self.wall.terms().last().expect("the wall reads an operation").1.clone();
        let unit = self.wall.scaled(&(Rational::ONE / &last));
        let operation = self.add(Operation::Sort(vec![unit.clone(), -&unit]));
        Form::from(Atom::Output { operation, index: 1 }).scaled(&dashu_base::Abs::abs(last))
    }

    fn add(&mut self, operation: Operation) -> usize {
        let operations = &mut self.state.operations;
        operations.iter().position(|known| *known == operation).unwrap_or_else(|| {
            operations.push(operation);
            operations.len() - 1
        })
    }
}

/// The operations whose outputs `form` names, in ascending order.
fn operations_of(form: &Form) -> Vec<usize> {
    let mut operations: Vec<_> = form.outputs().map(|(operation, _)| operation).collect();
    operations.dedup();
    operations
}

/// `form` with the outputs of the operation `to` in place of those of `from`.
fn redirected(form: &Form, from: usize, to: usize) -> Form {
    Form::from_terms(form.terms().iter().map(|(atom, coefficient)| match *atom {
        Atom::Output { operation, index } if operation == from => {
            (Atom::Output { operation: to, index }, coefficient.clone())
        }
        _ => (*atom, coefficient.clone()),
    }))
}
