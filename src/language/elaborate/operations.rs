//! The sorts and remainders of a map, each stored once.

use rustc_hash::FxHashMap;

use super::fault::{Evaluated, fail};
use crate::base::source::Span;
use crate::language::diagnostic::Code;
use crate::model::map::{Atom, Digit, Form, Operation};
use crate::{base::limits, language::syntax};

#[derive(Default)]
pub(super) struct Operations {
    pub(super) list: Vec<Operation>,
    /// Where each was first written.
    pub(super) spans: Vec<Span>,
    /// The quotients that the case at hand names, each with its place.
    pub(super) digits: Vec<(Span, Digit)>,
    depths: Vec<usize>,
    indices: FxHashMap<Operation, usize>,
}

impl Operations {
    pub(super) fn sort(&mut self, forms: Vec<Form>, span: Span) -> Evaluated<Vec<Form>> {
        let count = forms.len();
        if count < 2 {
            return Ok(forms);
        }
        if count > limits::SORTED {
            return fail(
                Code::TooLarge,
                span,
                format!("at most {} values can be compared at once", limits::SORTED),
            );
        }
        let operation = self.add(Operation::Sort(forms), span)?;
        Ok((0..count).map(|index| Atom::Output { operation, index }.into()).collect())
    }

    pub(super) fn remainder(
        &mut self,
        dividend: Form,
        divisor: Form,
        span: Span,
    ) -> Evaluated<Form> {
        let operation = self.add(Operation::Remainder { dividend, divisor }, span)?;
        Ok(Atom::Output { operation, index: 0 }.into())
    }

    pub(super) fn name_digit(
        &mut self,
        dividend: &Form,
        divisor: &Form,
        negated: bool,
        span: Span,
    ) {
        let digit = Digit { dividend: dividend.clone(), divisor: divisor.clone(), negated };
        if self.digits.len() < limits::SORTED
            && self.digits.iter().all(|(_, known)| *known != digit)
        {
            self.digits.push((span, digit));
        }
    }

    fn add(&mut self, operation: Operation, span: Span) -> Evaluated<usize> {
        if let Some(&index) = self.indices.get(&operation) {
            return Ok(index);
        }
        let forms = match &operation {
            Operation::Sort(forms) => forms.iter().collect(),
            Operation::Remainder { dividend, divisor } => vec![dividend, divisor],
        };
        let depth_of = |(atom, _): &(Atom, _)| match *atom {
            Atom::Coordinate(_) => 0,
            Atom::Output { operation, .. } => self.depths[operation],
        };
        let depth = 1 + forms.into_iter().flat_map(Form::terms).map(depth_of).max().unwrap_or(0);
        if depth > limits::NESTING {
            return Err(syntax::too_deep(span).into());
        }
        if self.list.len() == limits::CASES {
            return fail(
                Code::TooLarge,
                span,
                format!("the map has more than {} sorts and remainders", limits::CASES),
            );
        }
        self.indices.insert(operation.clone(), self.list.len());
        self.list.push(operation);
        self.spans.push(span);
        self.depths.push(depth);
        Ok(self.list.len() - 1)
    }
}
