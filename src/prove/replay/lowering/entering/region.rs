//! Whether some irrational point of a state's domain meets given conditions.
//!
//! The outputs of sorts and remainders are unknowns beside the coordinates. While a solution is no
//! such point, the region is split by a disjunction that the solution breaks and that every such point
//! meets. So no point is lost, and the region is empty if each of its parts has no solution.

use std::cmp::Ordering;
use std::collections::VecDeque;

use itertools::Itertools;

use super::inequalities::Inequalities;
use crate::base::budget::{Budget, Spent};
use crate::base::matrix::{add_multiple, dot};
use crate::base::number::{Integer, Rational};
use crate::model::map::{Atom, Condition, Form, Operation, Oracle, State};

pub(super) fn positive(form: Form) -> Condition {
    Condition::Positive { form, strict: true }
}

fn at_least(larger: &Form, smaller: &Form) -> Condition {
    Condition::Positive { form: larger - smaller, strict: false }
}

/// The map must evaluate each condition at such a point, so that their divisors are positive there.
/// Outputs are looked at in the order in which the conditions name them.
pub(super) fn has_no_irrational_point(
    state: &State,
    conditions: Vec<Condition>,
    budget: &mut Budget,
) -> Result<bool, Spent> {
    let mut whole = Region::domain(state);
    whole.assume(Condition::All(conditions));
    // Breadth first, since a quotient can be split without end.
    let mut open = VecDeque::from([whole]);
    while let Some(mut region) = open.pop_front() {
        if !region.inequalities.solve(budget)? {
            continue;
        }
        let broken = region.broken_disjunction().or_else(|| region.false_sort());
        let broken = broken.or_else(|| region.false_remainder()).or_else(|| region.tie());
        let Some(alternatives) = broken else { return Ok(false) };
        for alternative in alternatives {
            let mut part = region.clone();
            part.assume(alternative);
            open.push_back(part);
        }
    }
    Ok(true)
}

#[derive(Clone)]
struct Region<'a> {
    state: &'a State,
    inequalities: Inequalities,
    /// One part of each holds.
    disjunctions: Vec<Vec<Condition>>,
    /// The number of each operation's first unknown.
    firsts: Vec<usize>,
    /// The operation and the index of each output that the inequalities name.
    outputs: Vec<(usize, usize)>,
}

impl<'a> Region<'a> {
    fn domain(state: &'a State) -> Self {
        let (mut firsts, mut count) = (Vec::new(), state.dimension);
        for operation in &state.operations {
            firsts.push(count);
            count += if let Operation::Sort(inputs) = operation { inputs.len() } else { 1 };
        }
        let inequalities = Inequalities::new(count);
        let mut region =
            Self { state, inequalities, disjunctions: Vec::new(), firsts, outputs: Vec::new() };
        let walls = state.domain.iter().map(|row| Form::linear(row));
        for form in (0..state.dimension).map(Form::coordinate).chain(walls) {
            region.assume(at_least(&form, &Form::default()));
        }
        region
    }

    fn unknown(&self, atom: Atom) -> usize {
        match atom {
            Atom::Coordinate(k) => k,
            Atom::Output { operation, index } => self.firsts[operation] + index,
        }
    }

    /// At the solution.
    fn value(&self, form: &Form) -> Rational {
        let term = |(atom, weight): &(Atom, Rational)| {
            weight * self.inequalities.value(self.unknown(*atom))
        };
        form.terms().iter().map(term).fold(Rational::ZERO, |sum, term| sum + term)
    }

    fn assume(&mut self, condition: Condition) {
        match condition {
            Condition::All(parts) => parts.into_iter().for_each(|part| self.assume(part)),
            Condition::Any(parts) => self.disjunctions.push(parts),
            Condition::Positive { form, strict } => {
                let terms = form.terms().iter().map(|(atom, weight)| (self.unknown(*atom), weight));
                let terms = terms.collect_vec().into_iter();
                self.inequalities.add(terms, strict || self.is_never_zero(&form));
                self.name_outputs(&form);
            }
        }
    }

    /// Takes in the outputs that `form` reads, and what is known of their operations.
    fn name_outputs(&mut self, form: &Form) {
        for output @ (operation, _) in form.outputs() {
            let is_new = self.outputs.iter().all(|named| named.0 != operation);
            if !self.outputs.contains(&output) {
                self.outputs.push(output);
            }
            if is_new {
                let arguments = self.state.operations[operation].arguments();
                arguments.into_iter().for_each(|argument| self.name_outputs(argument));
                self.assume(Condition::All(self.facts(operation)));
            }
        }
    }

    /// What holds of an operation's outputs whatever the order or the quotient is.
    fn facts(&self, operation: usize) -> Vec<Condition> {
        let output = |index| Form::from(Atom::Output { operation, index });
        match &self.state.operations[operation] {
            Operation::Remainder { divisor, .. } => {
                vec![at_least(&output(0), &Form::default()), positive(divisor - &output(0))]
            }
            Operation::Sort(inputs) => {
                let outputs = (0..inputs.len()).map(output).collect_vec();
                let [before, after] = [inputs, &outputs]
                    .map(|forms| forms.iter().fold(Form::default(), |sum, form| &sum + form));
                let rises = outputs.iter().tuple_windows().map(|(low, high)| at_least(high, low));
                rises.chain([at_least(&before, &after), at_least(&after, &before)]).collect()
            }
        }
    }

    /// Whether some coordinate has one coefficient, not 0, in every linear piece of `form`. Then the
    /// form is not 0 at an irrational point.
    fn is_never_zero(&self, form: &Form) -> bool {
        (0..self.state.dimension).any(|k| {
            let mut of_operations: Vec<Option<Rational>> = Vec::new();
            let coefficient = |form: &Form, of_operations: &[Option<Rational>]| {
                form.terms().iter().try_fold(Rational::ZERO, |sum, (atom, weight)| match *atom {
                    Atom::Coordinate(other) => Some(if other == k { sum + weight } else { sum }),
                    Atom::Output { operation, .. } => {
                        Some(sum + weight * of_operations[operation].as_ref()?)
                    }
                })
            };
            let read = form.outputs().next_back().map_or(0, |(last, _)| last + 1);
            for operation in &self.state.operations[..read] {
                let of = |form| coefficient(form, &of_operations);
                of_operations.push(match operation {
                    Operation::Sort(inputs) => {
                        inputs.iter().map(of).all_equal_value().ok().flatten()
                    }
                    Operation::Remainder { dividend, divisor } => {
                        of(dividend).filter(|_| of(divisor) == Some(Rational::ZERO))
                    }
                });
            }
            coefficient(form, &of_operations).is_some_and(|fixed| !fixed.is_zero())
        })
    }

    /// Takes out a disjunction that the solution is not seen to meet.
    fn broken_disjunction(&mut self) -> Option<Vec<Condition>> {
        let is_broken = |parts: &Vec<Condition>| !parts.iter().any(|part| self.meets(part));
        let place = self.disjunctions.iter().position(is_broken)?;
        Some(self.disjunctions.remove(place))
    }

    fn meets(&self, condition: &Condition) -> bool {
        match condition {
            Condition::All(parts) => parts.iter().all(|part| self.meets(part)),
            Condition::Any(parts) => parts.iter().any(|part| self.meets(part)),
            Condition::Positive { form, .. } => {
                form.outputs().all(|output| self.outputs.contains(&output))
                    && self.value(form) > Rational::ZERO
            }
        }
    }

    /// Of any `index` + 1 inputs of a sort, one is at least output `index`, and likewise from above.
    /// Gives such a disjunction that the solution breaks.
    fn false_sort(&self) -> Option<Vec<Condition>> {
        self.outputs.iter().find_map(|&(operation, index)| {
            let Operation::Sort(inputs) = &self.state.operations[operation] else { return None };
            let output = Form::from(Atom::Output { operation, index });
            let sorted =
                inputs.iter().sorted_by_cached_key(|input| self.value(input)).collect_vec();
            let (low, high) = (sorted[..=index].iter(), sorted[index..].iter());
            match self.value(&output).cmp(&self.value(sorted[index])) {
                Ordering::Equal => None,
                Ordering::Greater => Some(low.map(|low| at_least(low, &output)).collect()),
                Ordering::Less => Some(high.map(|high| at_least(&output, high)).collect()),
            }
        })
    }

    /// The two sides of a quotient that is no integer at the solution. Remainders take turns, since
    /// one of them could be split without end.
    fn false_remainder(&mut self) -> Option<Vec<Condition>> {
        let sides = |&(operation, index): &(usize, usize)| {
            let Operation::Remainder { dividend, divisor } = &self.state.operations[operation]
            else {
                return None;
            };
            let multiple = dividend - &Form::from(Atom::Output { operation, index });
            let quotient = self.value(&multiple) / self.value(divisor);
            let below = divisor.scaled(&quotient.floor().into());
            let sides = vec![at_least(&below, &multiple), at_least(&multiple, &(&below + divisor))];
            (!quotient.is_int()).then_some(sides)
        };
        let mut outputs = self.outputs.iter().enumerate();
        let (place, sides) = outputs.find_map(|(place, output)| Some((place, sides(output)?)))?;
        self.outputs[place..].rotate_left(1);
        Some(sides)
    }

    /// The two sides of a hyperplane on which the solution lies and the map meets a tie. It holds no
    /// irrational point.
    fn tie(&self) -> Option<Vec<Condition>> {
        let x = (0..self.state.dimension).map(|k| self.inequalities.value(k).clone()).collect();
        let form = Form::linear(&self.state.piece(&mut UntilTie(x)).err()?);
        Some(vec![positive(-&form), positive(form)])
    }
}

/// Answers for a point, and doubts the first row that is 0 there but not everywhere.
struct UntilTie(Vec<Rational>);

impl Oracle for UntilTie {
    type Doubt = Vec<Rational>;

    fn sign(&mut self, row: &[Rational]) -> Result<Ordering, Vec<Rational>> {
        let sign = dot(row, &self.0).cmp(&Rational::ZERO);
        if sign.is_eq() && !row.iter().all(Rational::is_zero) { Err(row.into()) } else { Ok(sign) }
    }

    fn quotient(&mut self, a: &[Rational], b: &[Rational]) -> Result<Option<Integer>, Self::Doubt> {
        if self.sign(b)?.is_eq() {
            return Ok(None);
        }
        let (quotient, mut rest) = ((dot(a, &self.0) / dot(b, &self.0)).floor(), a.to_vec());
        add_multiple(&mut rest, &(-&quotient).into(), b);
        self.sign(&rest).map(|_| Some(quotient))
    }
}
