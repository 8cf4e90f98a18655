//! A set of points of a map's domain, described without listing orders or quotients.
//!
//! Each output of an operation is a variable of a linear system, tied to the inputs only by what
//! holds for every order and every quotient. The system may so have solutions that are no points of
//! the region, but never misses one. Splitting a region pins an operation down further.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::base::number::{Integer, Rational, primitive};
use crate::model::cone::System;
use crate::model::map::{Atom, Condition, Form, Operation, State};

/// The points where some comparisons hold, and where every divisor that they need is positive.
#[derive(Clone)]
pub(super) struct Region<'a> {
    pub(super) state: &'a State,
    pub(super) system: System,
    /// With `choices`, these define the region. The rest of the system follows from them.
    pub(super) comparisons: Vec<Comparison>,
    pub(super) choices: Vec<Choice<'a>>,
    /// The first variable of each operation in use, and what is known of it.
    operations: BTreeMap<usize, (usize, Rc<Known>)>,
}

/// `form > 0` if `strict`, else `form ≥ 0`.
#[derive(Clone)]
pub(super) struct Comparison {
    pub(super) form: Rc<Form>,
    pub(super) strict: bool,
}

/// At least one of the parts has the value `truth`.
#[derive(Clone, Copy)]
pub(super) struct Choice<'a> {
    pub(super) parts: &'a [Condition],
    pub(super) truth: bool,
}

/// What is known of an operation on all of a region.
#[derive(Clone)]
pub(super) enum Known {
    /// The inputs that are the smallest, the second smallest, …; those not placed yet, in the order
    /// written; and those that are the largest, the second largest, ….
    Order { low: Vec<usize>, open: Vec<usize>, high: Vec<usize> },
    /// Bounds on the quotient.
    Quotient { least: Option<Integer>, most: Option<Integer> },
}

pub(super) fn output(operation: usize, index: usize) -> Form {
    Atom::Output { operation, index }.into()
}

pub(super) fn total(forms: &[Form]) -> Form {
    Form::from_terms(forms.iter().flat_map(Form::terms).cloned())
}

pub(super) fn coordinates(state: &State) -> Vec<Form> {
    (0..state.dimension).map(Form::coordinate).collect()
}

impl<'a> Region<'a> {
    /// The domain without the origin.
    pub(super) fn domain(state: &'a State) -> Self {
        let mut region = Self {
            state,
            system: System::new(state.dimension),
            comparisons: Vec::new(),
            choices: Vec::new(),
            operations: BTreeMap::new(),
        };
        let x = coordinates(state);
        x.iter().for_each(|form| region.require(form.clone(), false));
        region.restrict(&state.domain);
        region.require(total(&x), true);
        region
    }

    /// Keeps the points of a closed cone.
    pub(super) fn restrict(&mut self, rows: &[Vec<Rational>]) {
        let x = coordinates(self.state);
        rows.iter().for_each(|row| self.require(Form::weighted(row, &x), false));
    }

    /// Keeps the points where `form > 0` if `strict`, else `form ≥ 0`.
    pub(super) fn require(&mut self, form: Form, strict: bool) {
        self.learn(&form, strict);
        self.comparisons.push(Comparison { form: form.into(), strict });
    }

    /// The part where `form > 0` if `strict`, else `form ≥ 0`.
    pub(super) fn with(&self, form: Form, strict: bool) -> Self {
        let mut part = self.clone();
        part.require(form, strict);
        part
    }

    /// Tells the system an inequality that holds on all of the region.
    pub(super) fn learn(&mut self, form: &Form, strict: bool) {
        self.evaluate(form);
        let (atoms, coefficients): (Vec<_>, Vec<_>) = form.terms().iter().cloned().unzip();
        let variables = atoms.into_iter().map(|atom| self.variable(atom));
        let terms = variables.zip(primitive(&coefficients)).collect();
        self.system.require(terms, strict);
    }

    /// Keeps the points where the condition has the value `truth`.
    pub(super) fn assume(&mut self, condition: &'a Condition, truth: bool) {
        match (condition, truth) {
            (Condition::Positive { form, strict }, true) => self.require(form.clone(), *strict),
            (Condition::Positive { form, strict }, false) => self.require(-form, !strict),
            // Left as a choice, it would be found impossible only after all the others were split.
            (Condition::All(parts), false) | (Condition::Any(parts), true) if parts.is_empty() => {
                self.require(Form::default(), true);
            }
            (Condition::All(parts), false) | (Condition::Any(parts), true) if parts.len() > 1 => {
                self.choices.push(Choice { parts, truth });
            }
            (Condition::All(parts) | Condition::Any(parts), _) => {
                parts.iter().for_each(|part| self.assume(part, truth));
            }
        }
    }

    /// Keeps the points where the form has a value.
    pub(super) fn evaluate(&mut self, form: &Form) {
        if form.outputs().all(|(operation, _)| self.operations.contains_key(&operation)) {
            return;
        }
        for operation in self.state.read_by([form]) {
            if !self.operations.contains_key(&operation) {
                self.introduce(operation);
            }
        }
    }

    fn introduce(&mut self, operation: usize) {
        match &self.state.operations[operation] {
            Operation::Sort(inputs) => {
                let open: Vec<_> = (0..inputs.len()).collect();
                let known = Known::Order { low: Vec::new(), open: open.clone(), high: Vec::new() };
                let first = self.system.add_variables(inputs.len());
                self.operations.insert(operation, (first, known.into()));
                let outputs: Vec<_> = open.iter().map(|&k| output(operation, k)).collect();
                outputs.windows(2).for_each(|pair| self.learn(&(&pair[1] - &pair[0]), false));
                self.equate(&total(&outputs), &total(inputs));
                for input in inputs {
                    self.learn(&(input - &outputs[0]), false);
                    self.learn(&(&outputs[inputs.len() - 1] - input), false);
                }
            }
            Operation::Remainder { divisor, .. } => {
                self.require(divisor.clone(), true);
                let known = Known::Quotient { least: None, most: None };
                self.operations.insert(operation, (self.system.add_variables(1), known.into()));
                self.require(output(operation, 0), false);
                self.learn(&(divisor - &output(operation, 0)), true);
            }
        }
    }

    /// Tells the system that two forms agree on all of the region.
    pub(super) fn equate(&mut self, a: &Form, b: &Form) {
        self.learn(&(a - b), false);
        self.learn(&(b - a), false);
    }

    fn variable(&self, atom: Atom) -> usize {
        match atom {
            Atom::Coordinate(k) => k,
            Atom::Output { operation, index } => self.operations[&operation].0 + index,
        }
    }

    /// The value of a form in the solution of the system. The system is a relaxation of the region, so
    /// this may not be its true value.
    pub(super) fn relaxed(&self, form: &Form) -> Rational {
        let solution = self.system.solution();
        let term = |(atom, weight): &(Atom, Rational)| weight * &solution[self.variable(*atom)];
        form.terms().iter().map(term).fold(Rational::ZERO, |sum, term| sum + term)
    }

    /// How many operations are in use.
    pub(super) fn operation_count(&self) -> usize {
        self.operations.len()
    }

    /// What is known of an operation in use.
    pub(super) fn known(&self, operation: usize) -> &Known {
        &self.operations[&operation].1
    }

    pub(super) fn record(&mut self, operation: usize, known: Known) {
        self.operations.entry(operation).and_modify(|(_, old)| *old = known.into());
    }

    /// An output in terms of its operation's inputs, if that is the same on all of the region.
    fn settled(&self, operation: usize, index: usize) -> Option<Form> {
        match (&self.state.operations[operation], self.known(operation)) {
            (Operation::Sort(inputs), Known::Order { low, open, high }) => {
                let last = open.first().filter(|_| open.len() == 1);
                let place = low.get(index).or(high.get(inputs.len() - 1 - index)).or(last);
                place.map(|&place| inputs[place].clone())
            }
            (Operation::Remainder { dividend, divisor }, Known::Quotient { least, most }) => {
                let quotient = least.clone().filter(|_| least == most)?;
                Some(dividend - &divisor.scaled(&quotient.into()))
            }
            _ => None,
        }
    }

    /// An equal form that names no settled output.
    pub(super) fn simplified(&self, form: &Form) -> Form {
        substituted(form, |operation, index| self.settled(operation, index))
    }
}

/// Replaces outputs, the latest first, for as long as `value` has a form in earlier atoms for one.
pub(super) fn substituted(
    form: &Form,
    mut value: impl FnMut(usize, usize) -> Option<Form>,
) -> Form {
    let mut open: BTreeMap<Atom, Rational> = form.terms().iter().cloned().collect();
    let mut kept = Vec::new();
    while let Some((atom, weight)) = open.pop_last() {
        let replacement = match atom {
            Atom::Output { operation, index } => value(operation, index),
            Atom::Coordinate(_) => None,
        };
        match replacement {
            Some(form) => form.terms().iter().for_each(|(inner, coefficient)| {
                *open.entry(*inner).or_default() += coefficient * &weight;
            }),
            None => kept.push((atom, weight)),
        }
    }
    Form::from_terms(kept)
}
