//! The true value of each atom at one point.

use std::collections::BTreeMap;

use super::region::substituted;
use crate::base::matrix::Matrix;
use crate::base::number::Rational;
use crate::model::map::{Atom, Form, Operation, State};

/// A point, with the outputs of the operations that have been asked for.
pub(super) struct Values<'a> {
    state: &'a State,
    pub(super) x: Vec<Rational>,
    /// Empty for an operation that needs a divisor that is not positive.
    outputs: BTreeMap<usize, Vec<Rational>>,
}

impl<'a> Values<'a> {
    pub(super) fn new(state: &'a State, x: Vec<Rational>) -> Self {
        Self { state, x, outputs: BTreeMap::new() }
    }

    /// The value of a form, unless it needs a divisor that is not positive.
    pub(super) fn of(&mut self, form: &Form) -> Option<Rational> {
        form.terms().iter().try_fold(Rational::ZERO, |sum, (atom, coefficient)| {
            Some(sum + coefficient * self.atom(*atom)?)
        })
    }

    pub(super) fn atom(&mut self, atom: Atom) -> Option<&Rational> {
        match atom {
            Atom::Coordinate(k) => Some(&self.x[k]),
            Atom::Output { operation, index } => {
                if !self.outputs.contains_key(&operation) {
                    let outputs = operate(&self.state.operations[operation], |form| self.of(form));
                    self.outputs.insert(operation, outputs.unwrap_or_default());
                }
                self.outputs[&operation].get(index)
            }
        }
    }

    /// The matrix of `step` on the linear piece of the point, unless a divisor is not positive.
    pub(super) fn matrix(&mut self, step: &[Form]) -> Option<Matrix> {
        let dimension = self.state.dimension;
        let row = |form| {
            substituted(form, |operation, index| self.in_inputs(operation, index))
                .coefficients(dimension)
        };
        step.iter().map(row).collect::<Option<_>>().map(Matrix::from_rows)
    }

    /// An output in terms of its operation's inputs, at this point.
    fn in_inputs(&mut self, operation: usize, index: usize) -> Option<Form> {
        match &self.state.operations[operation] {
            Operation::Sort(inputs) => {
                let valued = inputs.iter().map(|input| Some((self.of(input)?, input)));
                let mut sorted = valued.collect::<Option<Vec<_>>>()?;
                sorted.sort_by(|a, b| a.0.cmp(&b.0));
                Some(sorted[index].1.clone())
            }
            Operation::Remainder { dividend, divisor } => {
                let below = self.of(divisor).filter(|value| *value > Rational::ZERO)?;
                Some(dividend - &divisor.scaled(&(self.of(dividend)? / below).floor().into()))
            }
        }
    }
}

/// The outputs of an operation whose inputs have these values.
pub(super) fn operate(
    operation: &Operation,
    mut value: impl FnMut(&Form) -> Option<Rational>,
) -> Option<Vec<Rational>> {
    match operation {
        Operation::Sort(forms) => {
            let mut values = forms.iter().map(value).collect::<Option<Vec<_>>>()?;
            values.sort();
            Some(values)
        }
        Operation::Remainder { dividend, divisor } => {
            let divisor = value(divisor).filter(|divisor| *divisor > Rational::ZERO)?;
            let dividend = value(dividend)?;
            let quotient = Rational::from((&dividend / &divisor).floor());
            Some(vec![dividend - quotient * divisor])
        }
    }
}
