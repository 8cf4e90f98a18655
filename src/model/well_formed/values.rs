//! The true value of each atom at one point.

use crate::base::number::Rational;
use crate::model::map::{Atom, Form, Operation, State};

/// A point, with the outputs of the operations that have been asked for.
pub(super) struct Values<'a> {
    state: &'a State,
    pub(super) x: Vec<Rational>,
    /// Empty for an operation that needs a divisor that is not positive.
    outputs: Vec<Option<Vec<Rational>>>,
}

impl<'a> Values<'a> {
    pub(super) fn new(state: &'a State, x: Vec<Rational>) -> Self {
        Self { state, x, outputs: vec![None; state.operations.len()] }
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
                if self.outputs[operation].is_none() {
                    let outputs = operate(&self.state.operations[operation], |form| self.of(form));
                    self.outputs[operation] = Some(outputs.unwrap_or_default());
                }
                self.outputs[operation].as_ref()?.get(index)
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
