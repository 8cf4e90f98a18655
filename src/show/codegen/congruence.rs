//! A number that divides the values of some forms at every integer point.
//!
//! Clearing the fractions of 1/x − ⌊1/x + 191/500⌋ multiplies the next point by 500, although the
//! digit is whole and no fraction is left in the end. The code of a chart divides such a factor out.

use itertools::Itertools;

use crate::base::matrix::add_multiple;
use crate::base::number::{Rational, content};
use crate::model::map::{Atom, Form, Operation, State};

/// At each integer point x, a value is ⟨row, x⟩ plus a whole multiple of `modulus`.
struct Congruence {
    row: Vec<Rational>,
    modulus: Rational,
}

impl Congruence {
    /// The value is always a whole multiple of this.
    fn divisor(&self) -> Rational {
        gcd(self.row.iter().chain([&self.modulus]).cloned())
    }
}

/// A congruence for the outputs of each operation of a state.
pub(super) struct Congruences {
    dimension: usize,
    outputs: Vec<Congruence>,
}

impl Congruences {
    pub(super) fn of(state: &State) -> Self {
        let mut known = Self { dimension: state.dimension, outputs: Vec::new() };
        for operation in &state.operations {
            let (first, differences) = match operation {
                Operation::Remainder { dividend, divisor } => (dividend, vec![divisor.clone()]),
                Operation::Sort(forms) => {
                    (&forms[0], forms.iter().map(|form| form - &forms[0]).collect())
                }
            };
            // An output is `first`, plus a whole multiple of one of the differences.
            let Congruence { row, modulus } = known.congruence(first);
            let modulus = gcd([modulus, known.common_divisor(&differences)]);
            known.outputs.push(Congruence { row, modulus });
        }
        known
    }

    /// Each form is always a whole multiple of this. It is 0 only if they all are.
    pub(super) fn common_divisor(&self, forms: &[Form]) -> Rational {
        gcd(forms.iter().map(|form| self.congruence(form).divisor()))
    }

    fn congruence(&self, form: &Form) -> Congruence {
        let (mut row, mut moduli) = (vec![Rational::ZERO; self.dimension], Vec::new());
        for (atom, coefficient) in form.terms() {
            match *atom {
                Atom::Coordinate(k) => row[k] += coefficient,
                Atom::Output { operation, .. } => {
                    add_multiple(&mut row, coefficient, &self.outputs[operation].row);
                    moduli.push(coefficient * &self.outputs[operation].modulus);
                }
            }
        }
        Congruence { row, modulus: gcd(moduli) }
    }
}

fn gcd(values: impl IntoIterator<Item = Rational>) -> Rational {
    content(&values.into_iter().collect_vec())
}
