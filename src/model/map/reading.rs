//! Which operations a form reads.

use std::collections::BTreeSet;

use super::{Atom, Condition, Form, Operation, State};

impl Operation {
    /// The forms that it reads.
    pub(crate) fn arguments(&self) -> Vec<&Form> {
        match self {
            Self::Sort(forms) => forms.iter().collect(),
            Self::Remainder { dividend, divisor } => vec![dividend, divisor],
        }
    }
}

impl Form {
    /// The operation and the index of each output that it names.
    pub(crate) fn outputs(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        self.terms().iter().filter_map(|(atom, _)| match *atom {
            Atom::Output { operation, index } => Some((operation, index)),
            Atom::Coordinate(_) => None,
        })
    }
}

impl Condition {
    /// The form of each comparison, in order.
    pub(crate) fn compared(&self) -> Vec<&Form> {
        match self {
            Self::Positive { form, .. } => vec![form],
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::compared).collect(),
        }
    }
}

impl State {
    /// The operations that are evaluated with these forms, each after those that it reads.
    pub(crate) fn read_by<'a>(
        &'a self,
        forms: impl IntoIterator<Item = &'a Form>,
    ) -> BTreeSet<usize> {
        let mut read = BTreeSet::new();
        let mut open: Vec<&Form> = forms.into_iter().collect();
        while let Some(form) = open.pop() {
            for (operation, _) in form.outputs() {
                if read.insert(operation) {
                    open.extend(self.operations[operation].arguments());
                }
            }
        }
        read
    }

    /// Whether a remainder is evaluated with these forms.
    pub(crate) fn divides<'a>(&'a self, forms: impl IntoIterator<Item = &'a Form>) -> bool {
        let is_remainder = |k: usize| matches!(self.operations[k], Operation::Remainder { .. });
        self.read_by(forms).into_iter().any(is_remainder)
    }
}
