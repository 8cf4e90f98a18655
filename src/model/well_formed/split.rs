//! The three ways to cut a region into disjoint parts that together are all of it.

use super::region::{Known, Region, output};
use crate::base::number::Integer;
use crate::model::map::{Form, Operation};

impl Region<'_> {
    /// Cuts by which part of a choice decides it. As in the map, the later parts are not evaluated.
    pub(super) fn split_choice(mut self, index: usize) -> Vec<Self> {
        let choice = self.choices.remove(index);
        let decide = |part| {
            let mut decided = self.clone();
            decided.assume(part, choice.truth);
            self.assume(part, !choice.truth);
            decided
        };
        choice.parts.iter().map(decide).collect()
    }

    /// Cuts so that an output that is not settled comes closer to being so. A sort is cut by which
    /// input takes the open place at the nearer end, a remainder around one value of the quotient.
    pub(super) fn split_output(&self, operation: usize, index: usize) -> Vec<Self> {
        match self.known(operation) {
            Known::Order { low, open, .. } => {
                let smallest = 2 * (index - low.len()) < open.len();
                open.iter().map(|&input| self.placing(operation, input, smallest)).collect()
            }
            Known::Quotient { least, most } => {
                let middle = least.as_ref().or(most.as_ref()).cloned().unwrap_or_default();
                let ranges = [
                    (Some(middle.clone()), Some(middle.clone())),
                    (Some(&middle + 1), None),
                    (None, Some(middle - 1)),
                ];
                ranges.into_iter().filter_map(|(a, b)| self.bounding(operation, a, b)).collect()
            }
        }
    }

    /// Cuts into the quotients up to `most` and those above, the bounded part first.
    pub(super) fn split_quotient(&self, operation: usize, most: Integer) -> Vec<Self> {
        let above = self.bounding(operation, Some(&most + 1), None);
        let mut parts = [self.bounding(operation, None, Some(most.clone())), above];
        if most < Integer::ZERO {
            parts.reverse();
        }
        parts.into_iter().flatten().collect()
    }

    /// The part where `input` is the smallest, or else the largest, of those not placed yet.
    fn placing(&self, operation: usize, input: usize, smallest: bool) -> Self {
        let mut part = self.clone();
        let inputs: Vec<&Form> = self.state.operations[operation].arguments();
        let Known::Order { mut low, mut open, mut high } = self.known(operation).clone() else {
            unreachable!("only a sort has places");
        };
        let (place, next) = match smallest {
            true => (low.len(), low.len() + 1),
            false => (low.len() + open.len() - 1, low.len() + open.len() - 2),
        };
        open.retain(|&other| other != input);
        part.equate(&output(operation, place), inputs[input]);
        let beyond = |a: &Form, b: &Form| if smallest { a - b } else { b - a };
        for &other in &open {
            // Equal inputs keep their order.
            part.require(beyond(inputs[other], inputs[input]), (other < input) == smallest);
            part.learn(&beyond(inputs[other], &output(operation, next)), false);
        }
        if smallest { &mut low } else { &mut high }.push(input);
        part.record(operation, Known::Order { low, open, high });
        part
    }

    /// The part where the quotient is within these bounds too, unless they leave no integer.
    fn bounding(
        &self,
        operation: usize,
        from: Option<Integer>,
        to: Option<Integer>,
    ) -> Option<Self> {
        let (Operation::Remainder { dividend, divisor }, Known::Quotient { least, most }) =
            (&self.state.operations[operation], self.known(operation))
        else {
            unreachable!("only a remainder has a quotient");
        };
        let least = least.iter().chain(&from).max().cloned();
        let most = most.iter().chain(&to).min().cloned();
        if least.as_ref().zip(most.as_ref()).is_some_and(|(least, most)| least > most) {
            return None;
        }
        let mut part = self.clone();
        let rest = |quotient: Integer| dividend - &divisor.scaled(&quotient.into());
        if let Some(from) = from {
            part.learn(&(&rest(from.clone()) - &output(operation, 0)), false);
            part.require(rest(from), false);
        }
        if let Some(to) = to {
            part.learn(&(&output(operation, 0) - &rest(to.clone())), false);
            part.require(-&rest(to + 1), true);
        }
        part.record(operation, Known::Quotient { least, most });
        Some(part)
    }
}
