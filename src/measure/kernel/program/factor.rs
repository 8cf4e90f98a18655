//! Factors one case of a map into invertible operations on the rows of the coordinates.
//!
//! The forms that are still needed are kept in terms of the rows as they are now, so here
//! `Atom::Coordinate(k)` means row k. Shears bring the arguments of an operation into rows of their
//! own, the operation overwrites them, and at the end the same is done for the new coordinates.

use dashu_base::Abs;

use super::op::{Carry, Guard, Op};
use super::sort::insertions;
use crate::base::number::Rational;
use crate::model::map::{Atom, Form, Operation, State};

/// The operations of a step, and whether its determinant is ±1.
///
/// `None` if it still needs a value that one of its operations overwrites, as `x[1] - max(x[2],
/// x[3]), x[2], x[3]` does.
pub(super) fn factor(state: &State, step: &[Form], guard: Guard) -> Option<(Vec<Op>, bool)> {
    let operations = state.read_by(step);
    let arguments = operations.iter().flat_map(|&index| state.operations[index].arguments());
    let mut factoring = Factoring {
        needed: arguments.chain(step).cloned().collect(),
        pinned: vec![false; state.dimension],
        ops: Vec::new(),
        determinant: Some(Rational::ONE),
        guard,
    };
    for index in operations {
        let is_pair =
            matches!(&state.operations[index], Operation::Sort(forms) if forms.len() == 2);
        let before = is_pair.then(|| (factoring.needed.clone(), factoring.ops.len()));
        let determinant = factoring.determinant.clone();
        if factoring.operate(state, index).is_none() {
            let (needed, done) = before?;
            (factoring.needed, factoring.determinant) = (needed, determinant);
            factoring.ops.truncate(done);
            factoring.fold(index)?;
        }
    }
    let sources = factoring.isolate(step.len())?;
    factoring.permute(sources);
    Some((
        factoring.ops,
        factoring.determinant.is_some_and(|determinant| determinant.abs().is_one()),
    ))
}

struct Factoring {
    /// The arguments of the operations to come, in order, then the new coordinates.
    needed: Vec<Form>,
    /// The rows that already hold a needed form, and may not be changed.
    pinned: Vec<bool>,
    ops: Vec<Op>,
    /// Up to its sign. `None` if it differs between the lanes.
    determinant: Option<Rational>,
    guard: Guard,
}

impl Factoring {
    fn operate(&mut self, state: &State, index: usize) -> Option<()> {
        let (operation, guard, carry) = (&state.operations[index], self.guard, Carry::Duals);
        let rows = self.isolate(operation.arguments().len())?;
        let overwritten = match operation {
            Operation::Sort(_) => &rows[..],
            Operation::Remainder { .. } => &rows[..1],
        };
        self.release(overwritten, 0)?;
        match operation {
            Operation::Sort(forms) => {
                self.ops.extend(insertions(state, forms, &rows, guard, carry))
            }
            Operation::Remainder { .. } => {
                self.ops.push(Op::Reduce { target: rows[0], source: rows[1], guard, carry });
            }
        }
        for (output, &row) in overwritten.iter().enumerate() {
            self.substitute(
                Atom::Output { operation: index, index: output },
                &Form::coordinate(row),
            );
        }
        Some(())
    }

    /// The lesser or the greater of two forms, where the other is dropped and what both read is
    /// still needed, as in `min(r, x[1] - r), x[1]`.
    fn fold(&mut self, operation: usize) -> Option<()> {
        let outputs = [0, 1].map(|index| Atom::Output { operation, index });
        let reads = |output| self.needed.iter().flat_map(Form::terms).any(|term| term.0 == output);
        let [least, greatest] = outputs.map(reads);
        (least != greatest).then_some(())?;
        let target = self.isolate(1)?[0];
        self.release(&[target], 1)?;
        let other = self.needed.remove(0);
        let own = on_rows(&other).find(|(row, _)| *row == target)?.1;
        self.determinant.take_if(|_| !own.clone().abs().is_one());
        let terms = on_rows(&other).filter(|(row, _)| *row != target);
        let terms = terms.map(|(row, factor)| (row, factor.to_f64().value())).collect();
        let (own, guard) = (own.to_f64().value(), self.guard);
        self.ops.push(Op::Fold { target, own, terms, least, guard });
        self.substitute(outputs[usize::from(greatest)], &Form::coordinate(target));
        Some(())
    }

    /// Changes other rows until none of these is read by a needed form, from number `first` on.
    fn release(&mut self, rows: &[usize], first: usize) -> Option<()> {
        let reads_them = |form: &&Form| on_rows(form).any(|(row, _)| rows.contains(&row));
        while let Some(form) = self.needed[first..].iter().find(reads_them) {
            let known = on_rows(form).map(|(row, c)| (Atom::Coordinate(row), c.clone()));
            let known = Form::from_terms(known);
            let (_, row) = self.best_row(&known, &self.readers())?;
            self.settle(&known, row);
        }
        Some(())
    }

    /// Brings each of the next `count` needed forms into a row of its own, and returns those rows.
    fn isolate(&mut self, count: usize) -> Option<Vec<usize>> {
        self.pinned.fill(false);
        let mut rows = vec![0; count];
        let mut waiting: Vec<usize> = (0..count).collect();
        while !waiting.is_empty() {
            let readers = self.readers();
            let choices = waiting.iter().enumerate().map(|(place, &index)| {
                self.best_row(&self.needed[index], &readers).map(|best| (best, place))
            });
            // `None` is least, so the factoring fails as soon as one form has no row left.
            let ((_, row), place) = choices.min()??;
            let index = waiting.remove(place);
            self.settle(&self.needed[index].clone(), row);
            rows[index] = row;
        }
        self.needed.drain(..count);
        Some(rows)
    }

    /// How many needed forms read each row.
    fn readers(&self) -> Vec<usize> {
        let mut readers = vec![0; self.pinned.len()];
        self.needed.iter().flat_map(on_rows).for_each(|(row, _)| readers[row] += 1);
        readers
    }

    /// The cost and the row where `form` disturbs the other forms least, by Markowitz's rule.
    fn best_row(&self, form: &Form, readers: &[usize]) -> Option<(usize, usize)> {
        let others = form.terms().len().checked_sub(1)?;
        let cost = |(row, coefficient): (usize, &Rational)| {
            (2 * others * (readers[row] - 1) + usize::from(!coefficient.is_one()), row)
        };
        on_rows(form).filter(|(row, _)| !self.pinned[*row]).map(cost).min()
    }

    /// Overwrites `target`, which `form` reads, with `form`.
    fn settle(&mut self, form: &Form, target: usize) {
        self.pinned[target] = true;
        let (row, guard) = (Form::coordinate(target), self.guard);
        if *form == row {
            return;
        }
        let own = on_rows(form).find(|(row, _)| *row == target).expect("the form reads the row").1;
        if !own.is_one() {
            self.ops.push(Op::Scale { target, factor: own.to_f64().value(), guard });
            self.determinant = self.determinant.take().map(|determinant| determinant * own);
        }
        for (source, factor) in on_rows(form).filter(|(row, _)| *row != target) {
            self.ops.push(Op::Shear { target, source, factor: factor.to_f64().value(), guard });
        }
        let old = &(&row - form).scaled(&(Rational::ONE / own)) + &row;
        self.substitute(Atom::Coordinate(target), &old);
    }

    fn substitute(&mut self, atom: Atom, value: &Form) {
        let change = value - &Form::from(atom);
        for form in &mut self.needed {
            if let Some((_, coefficient)) = form.terms().iter().find(|term| term.0 == atom) {
                *form = &*form + &change.scaled(coefficient);
            }
        }
    }

    /// Moves row `sources[k]` to row k.
    fn permute(&mut self, mut sources: Vec<usize>) {
        for start in 0..sources.len() {
            let (mut rows, mut row) = (Vec::new(), start);
            while sources[row] != row {
                rows.push(row);
                row = std::mem::replace(&mut sources[row], row);
            }
            match self.guard {
                Some(case) => {
                    self.ops.extend(rows.array_windows().map(|&rows| Op::Swap { rows, case }));
                }
                None if rows.is_empty() => {}
                None => self.ops.push(Op::Cycle { rows }),
            }
        }
    }
}

/// The terms of a form that are on rows, and not on outputs still to come.
fn on_rows(form: &Form) -> impl Iterator<Item = (usize, &Rational)> {
    form.terms().iter().filter_map(|(atom, coefficient)| match *atom {
        Atom::Coordinate(row) => Some((row, coefficient)),
        Atom::Output { .. } => None,
    })
}
