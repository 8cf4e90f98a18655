//! What a map means: the linear piece that it applies at a point.
//!
//! The point is known only through an [`Oracle`], so the same definition serves exact points, real
//! ones known to some precision, and whole cones.

use std::cmp::Ordering;
use std::convert::Infallible;

use super::{Atom, Condition, Digit, Form, Operation, State};
use crate::base::insertion::insert;
use crate::base::matrix::{Matrix, add_multiple, dot};
use crate::base::number::{Integer, Rational};
use crate::model::graph::NodeId;

/// Answers questions about a point x. A row a stands for the number ⟨a, x⟩.
pub(crate) trait Oracle {
    /// Why a question has no answer.
    type Doubt;

    /// How ⟨row, x⟩ compares with 0.
    fn sign(&mut self, row: &[Rational]) -> Result<Ordering, Self::Doubt>;

    /// The floor of the quotient, or `None` if the divisor is 0.
    fn quotient(
        &mut self,
        dividend: &[Rational],
        divisor: &[Rational],
    ) -> Result<Option<Integer>, Self::Doubt>;
}

impl Oracle for &[Rational] {
    type Doubt = Infallible;

    fn sign(&mut self, row: &[Rational]) -> Result<Ordering, Infallible> {
        Ok(dot(row, self).cmp(&Rational::ZERO))
    }

    fn quotient(
        &mut self,
        dividend: &[Rational],
        divisor: &[Rational],
    ) -> Result<Option<Integer>, Infallible> {
        let divisor = dot(divisor, self);
        Ok((!divisor.is_zero()).then(|| (dot(dividend, self) / divisor).floor()))
    }
}

/// The linear map that applies at a point.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Piece {
    /// The index in its state of the first case whose condition holds.
    pub(crate) case: usize,
    /// Which case of the spec that is.
    pub(crate) number: usize,
    pub(crate) next: NodeId,
    /// A, with x' = A·x. Its inverse is the induction matrix of the step.
    pub(crate) forward: Matrix,
}

/// What a map does at a point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outcome<P = Piece> {
    Piece(P),
    /// No case applies.
    Outside,
    /// A quotient divides by 0.
    ZeroDivisor,
}

impl State {
    /// What the map does at the point that `oracle` knows.
    pub(crate) fn piece<O: Oracle>(&self, oracle: &mut O) -> Result<Outcome, O::Doubt> {
        let outputs = vec![None; self.operations.len()];
        match (Evaluation { state: self, oracle, outputs }).piece() {
            Ok(outcome) => Ok(outcome),
            Err(EvaluationError::ZeroDivisor) => Ok(Outcome::ZeroDivisor),
            Err(EvaluationError::Doubt(doubt)) => Err(doubt),
        }
    }

    /// The digits of a case at the point that `oracle` knows, but for those that divide by 0.
    pub(crate) fn digits<O: Oracle>(
        &self,
        case: usize,
        oracle: &mut O,
    ) -> Result<Vec<Integer>, O::Doubt> {
        let outputs = vec![None; self.operations.len()];
        let mut evaluation = Evaluation { state: self, oracle, outputs };
        let digit = |digit| match evaluation.digit(digit) {
            Ok(digit) => Some(Ok(digit)),
            Err(EvaluationError::ZeroDivisor) => None,
            Err(EvaluationError::Doubt(doubt)) => Some(Err(doubt)),
        };
        self.cases[case].digits.iter().filter_map(digit).collect()
    }

    /// What the map does at an exact point.
    pub(crate) fn piece_at(&self, mut x: &[Rational]) -> Outcome {
        let Ok(outcome) = self.piece(&mut x);
        outcome
    }
}

type Row = Vec<Rational>;

enum EvaluationError<D> {
    ZeroDivisor,
    Doubt(D),
}

struct Evaluation<'a, O> {
    state: &'a State,
    oracle: &'a mut O,
    /// The outputs of the operations evaluated so far, as rows.
    outputs: Vec<Option<Vec<Row>>>,
}

impl<O: Oracle> Evaluation<'_, O> {
    fn piece(&mut self) -> Result<Outcome, EvaluationError<O::Doubt>> {
        for (index, case) in self.state.cases.iter().enumerate() {
            if self.holds(&case.condition)? {
                let rows = case.step.iter().map(|form| self.row(form)).collect::<Result<_, _>>()?;
                let (number, next, forward) = (case.number, case.next, Matrix::from_rows(rows));
                return Ok(Outcome::Piece(Piece { case: index, number, next, forward }));
            }
        }
        Ok(Outcome::Outside)
    }

    fn digit(&mut self, digit: &Digit) -> Result<Integer, EvaluationError<O::Doubt>> {
        let (dividend, divisor) = (self.row(&digit.dividend)?, self.row(&digit.divisor)?);
        let quotient = self.oracle.quotient(&dividend, &divisor).map_err(EvaluationError::Doubt)?;
        quotient.map(|q| if digit.negated { -q } else { q }).ok_or(EvaluationError::ZeroDivisor)
    }

    fn holds(&mut self, condition: &Condition) -> Result<bool, EvaluationError<O::Doubt>> {
        let (parts, decisive) = match condition {
            Condition::Positive { form, strict } => {
                let row = self.row(form)?;
                let sign = self.oracle.sign(&row).map_err(EvaluationError::Doubt)?;
                return Ok(if *strict { sign.is_gt() } else { sign.is_ge() });
            }
            Condition::All(parts) => (parts, false),
            Condition::Any(parts) => (parts, true),
        };
        for part in parts {
            if self.holds(part)? == decisive {
                return Ok(decisive);
            }
        }
        Ok(!decisive)
    }

    fn row(&mut self, form: &Form) -> Result<Row, EvaluationError<O::Doubt>> {
        let mut row = vec![Rational::ZERO; self.state.dimension];
        for (atom, coefficient) in form.terms() {
            match *atom {
                Atom::Coordinate(k) if row[k].is_zero() => row[k].clone_from(coefficient),
                Atom::Coordinate(k) => row[k] += coefficient,
                Atom::Output { operation, index } => {
                    let outputs = match self.outputs[operation].take() {
                        Some(outputs) => outputs,
                        None => self.operate(&self.state.operations[operation])?,
                    };
                    add_multiple(&mut row, coefficient, &outputs[index]);
                    self.outputs[operation] = Some(outputs);
                }
            }
        }
        Ok(row)
    }

    fn operate(&mut self, operation: &Operation) -> Result<Vec<Row>, EvaluationError<O::Doubt>> {
        match operation {
            Operation::Remainder { dividend, divisor } => {
                let (mut rest, divisor) = (self.row(dividend)?, self.row(divisor)?);
                let quotient =
                    self.oracle.quotient(&rest, &divisor).map_err(EvaluationError::Doubt)?;
                add_multiple(
                    &mut rest,
                    &(-quotient.ok_or(EvaluationError::ZeroDivisor)?).into(),
                    &divisor,
                );
                Ok(vec![rest])
            }
            Operation::Sort(forms) => {
                let mut sorted: Vec<Row> = Vec::with_capacity(forms.len());
                for form in forms {
                    let row = self.row(form)?;
                    insert(&mut sorted, row, |row, other| {
                        let mut rise = row.clone();
                        add_multiple(&mut rise, &Rational::NEG_ONE, other);
                        self.oracle.sign(&rise).map(Ordering::is_lt).map_err(EvaluationError::Doubt)
                    })?;
                }
                Ok(sorted)
            }
        }
    }
}
