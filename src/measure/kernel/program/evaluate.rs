//! Evaluates forms and conditions into scratch rows, leaving the point as it is.

use rustc_hash::FxHashMap;

use super::op::{Carry, Guard, Op, Terms};
use super::sort::insertions;
use crate::model::map::{Atom, Condition, Form, Operation, State};

/// Well above the relative rounding error of a sum of 64 terms.
const TIE: f64 = 1e-13;

pub(super) struct Evaluator<'a> {
    state: &'a State,
    carry: Carry,
    pub(super) ops: Vec<Op>,
    /// The first row not in use.
    free: usize,
    /// The first row never used.
    pub(super) end: usize,
    /// The row of the first output of each operation evaluated so far.
    outputs: FxHashMap<usize, usize>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(state: &'a State, free: usize, carry: Carry) -> Self {
        Self { state, carry, ops: Vec::new(), free, end: free, outputs: FxHashMap::default() }
    }

    /// Writes `form` to the row `target`.
    pub(super) fn write(&mut self, target: usize, form: &Form, guard: Guard) {
        let terms = self.terms(form);
        self.ops.push(Op::Combine { target, terms, guard, carry: self.carry });
    }

    /// A combination that is negative just where `condition` is false.
    pub(super) fn truth(&mut self, condition: &Condition) -> Terms {
        match condition {
            Condition::Positive { form, .. }
                if form.outputs().next().is_none() && !form.is_zero() =>
            {
                self.terms(form)
            }
            _ => vec![(self.truth_row(condition), 1.0)],
        }
    }

    fn truth_row(&mut self, condition: &Condition) -> usize {
        let (parts, all) = match condition {
            Condition::Positive { form, strict } if form.is_zero() => {
                return self.constant(!strict);
            }
            Condition::Positive { form, strict } => return self.comparison(form, *strict),
            Condition::All(parts) => (parts, true),
            Condition::Any(parts) => (parts, false),
        };
        let Some((first, rest)) = parts.split_first() else { return self.constant(all) };
        let target = self.truth_row(first);
        for part in rest {
            let other = self.truth_row(part);
            self.ops.push(Op::Join { target, other, all });
            // Nothing reads it again, so a long list of comparisons needs two rows.
            self.free -= usize::from(other + 1 == self.free);
        }
        target
    }

    fn constant(&mut self, truth: bool) -> usize {
        let minus_sum = (0..self.state.dimension).map(|k| (k, -1.0));
        self.combination(if truth { Vec::new() } else { minus_sum.collect() })
    }

    fn comparison(&mut self, form: &Form, strict: bool) -> usize {
        let terms = self.terms(form);
        let target = self.combination(terms.clone());
        // Ties in the coordinates have measure 0, but `x[1] >= max(x)` is a tie wherever it holds.
        if form.outputs().next().is_some() {
            let slack = if strict { -TIE } else { TIE };
            let mut terms: Terms = terms.iter().map(|&(row, c)| (row, slack * c.abs())).collect();
            // Every term may be 0, as in `max(x[1] - x[2], 0) > 0`.
            terms.extend(strict.then_some((0, -1e-150)));
            self.ops.push(Op::Tolerate { target, terms });
        }
        target
    }

    fn combination(&mut self, terms: Terms) -> usize {
        let target = self.free;
        self.free += 1;
        self.end = self.end.max(self.free);
        self.ops.push(Op::Combine { target, terms, guard: None, carry: self.carry });
        target
    }

    fn terms(&mut self, form: &Form) -> Terms {
        if form.outputs().any(|(operation, _)| !self.outputs.contains_key(&operation)) {
            self.state.read_by([form]).into_iter().for_each(|operation| self.operate(operation));
        }
        let row = |atom: &Atom| match *atom {
            Atom::Coordinate(k) => k,
            Atom::Output { operation, index } => self.outputs[&operation] + index,
        };
        form.terms().iter().map(|(atom, c)| (row(atom), c.to_f64().value())).collect()
    }

    /// Evaluates an operation. The operations that it reads must have been evaluated.
    fn operate(&mut self, index: usize) {
        if self.outputs.contains_key(&index) {
            return;
        }
        let (operation, first, carry) = (&self.state.operations[index], self.free, self.carry);
        let mut rows = Vec::new();
        for form in operation.arguments() {
            let terms = self.terms(form);
            rows.push(self.combination(terms));
        }
        match operation {
            Operation::Sort(forms) => {
                self.ops.extend(insertions(self.state, forms, &rows, None, carry))
            }
            Operation::Remainder { .. } => {
                self.ops.push(Op::Reduce { target: rows[0], source: rows[1], guard: None, carry });
            }
        }
        self.outputs.insert(index, first);
    }
}
