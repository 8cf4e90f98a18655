//! The linear forms that a step depends on, at all points of a cone and for all quotients.
//!
//! The map is evaluated on the cone as far as the signs there allow. Remainders, and sorts that are
//! not decided, stay unknown. Two points that agree in these forms and remainders have one image.

use std::cmp::Ordering;

use super::{Atom, Condition, Form, Operation, Oracle, State};
use crate::base::insertion::insert;
use crate::base::matrix::{add_multiple, dot};
use crate::base::number::Rational;

type Row = Vec<Rational>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Dependence {
    /// The linear parts of the steps, divisors and undecided comparisons.
    pub(crate) seen: Vec<Row>,
    /// The comparisons that have one answer on the cone.
    pub(crate) decided: Vec<(Row, Ordering)>,
    pub(crate) divisions: Vec<Remainder>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Remainder {
    pub(crate) dividend: PartialValue,
    pub(crate) divisor: PartialValue,
    /// Whether the map takes this remainder at every point of the cone.
    pub(crate) certain: bool,
}

/// A linear form, plus unknown outputs unless it `is_linear`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PartialValue {
    pub(crate) row: Row,
    pub(crate) is_linear: bool,
}

impl State {
    /// What the step depends on, on the cone that `oracle` knows.
    pub(crate) fn dependence(&self, oracle: &mut impl Oracle) -> Dependence {
        let outputs = vec![None; self.operations.len()];
        let mut evaluation = PartialEvaluation {
            state: self,
            oracle,
            outputs,
            certain: true,
            dependence: Dependence::default(),
        };
        for case in &self.cases {
            let holds = evaluation.holds(&case.condition);
            for form in case.step.iter().filter(|_| holds != Some(false)) {
                let value = evaluation.value(form);
                evaluation.dependence.seen.push(value.row);
            }
            if holds == Some(true) {
                break;
            }
        }
        evaluation.dependence
    }
}

impl Dependence {
    /// Whether x − ⟨divisor, x⟩·direction has the same image as x, provided that the decided
    /// comparisons [come out the same](Self::is_decided_alike) there.
    ///
    /// The divisor must be one that the step divides by.
    pub(crate) fn is_blind_to(&self, divisor: &[Rational], direction: &[Rational]) -> bool {
        let keeps_remainder = |division: &Remainder| {
            let (rise, own) = (dot(&division.dividend.row, direction), &division.divisor);
            let times = own.row.iter().zip(divisor).find(|(own, _)| !own.is_zero());
            let times =
                times.map_or(Rational::ZERO, |(own, entry)| (&rise * entry / own).floor().into());
            let is_multiple = |(own, entry): (&Rational, _)| own * &times == &rise * entry;
            rise.is_zero() || own.is_linear && own.row.iter().zip(divisor).all(is_multiple)
        };
        let divides = |division: &Remainder| {
            division.certain && division.divisor.is_linear && division.divisor.row == divisor
        };
        self.divisions.iter().any(divides)
            && self.seen.iter().all(|row| dot(row, direction).is_zero())
            && self.divisions.iter().all(keeps_remainder)
    }

    /// Whether each decided comparison has the same answer on the cone that `oracle` knows.
    pub(crate) fn is_decided_alike(&self, oracle: &mut impl Oracle) -> bool {
        self.decided.iter().all(|(row, sign)| oracle.sign(row).ok() == Some(*sign))
    }
}

struct PartialEvaluation<'a, O> {
    state: &'a State,
    oracle: &'a mut O,
    outputs: Vec<Option<Vec<PartialValue>>>,
    /// Whether the evaluation gets this far at every point of the cone.
    certain: bool,
    dependence: Dependence,
}

impl<O: Oracle> PartialEvaluation<'_, O> {
    /// Whether the condition holds on the cone. `None` if that may differ from point to point.
    fn holds(&mut self, condition: &Condition) -> Option<bool> {
        let (parts, decisive) = match condition {
            Condition::Positive { form, strict } => {
                let value = self.value(form);
                let sign = self.sign(&value);
                if sign.is_none() {
                    self.certain = false;
                    self.dependence.seen.push(value.row);
                }
                return sign.map(|sign| if *strict { sign.is_gt() } else { sign.is_ge() });
            }
            Condition::All(parts) => (parts, false),
            Condition::Any(parts) => (parts, true),
        };
        let (certain, mut answer) = (self.certain, Some(!decisive));
        for part in parts {
            match self.holds(part) {
                Some(holds) if holds == decisive => {
                    self.certain = certain;
                    return Some(decisive);
                }
                Some(_) => {}
                None => answer = None,
            }
        }
        answer
    }

    fn sign(&mut self, value: &PartialValue) -> Option<Ordering> {
        let sign = value.is_linear.then(|| self.oracle.sign(&value.row).ok())??;
        self.dependence.decided.push((value.row.clone(), sign));
        Some(sign)
    }

    fn value(&mut self, form: &Form) -> PartialValue {
        let mut value =
            PartialValue { row: vec![Rational::ZERO; self.state.dimension], is_linear: true };
        for (atom, coefficient) in form.terms() {
            match *atom {
                Atom::Coordinate(k) => value.row[k] += coefficient,
                Atom::Output { operation, index } => {
                    let outputs = match self.outputs[operation].take() {
                        Some(outputs) => outputs,
                        None => self.operate(&self.state.operations[operation]),
                    };
                    add_multiple(&mut value.row, coefficient, &outputs[index].row);
                    value.is_linear &= outputs[index].is_linear;
                    self.outputs[operation] = Some(outputs);
                }
            }
        }
        value
    }

    fn operate(&mut self, operation: &Operation) -> Vec<PartialValue> {
        let unknown =
            PartialValue { row: vec![Rational::ZERO; self.state.dimension], is_linear: false };
        match operation {
            Operation::Remainder { dividend, divisor } => {
                let (dividend, divisor) = (self.value(dividend), self.value(divisor));
                self.dependence.seen.push(divisor.row.clone());
                self.dependence.divisions.push(Remainder {
                    dividend,
                    divisor,
                    certain: self.certain,
                });
                vec![unknown]
            }
            Operation::Sort(forms) => {
                let inputs: Vec<PartialValue> = forms.iter().map(|form| self.value(form)).collect();
                let before = self.dependence.decided.len();
                self.sorted(&inputs).unwrap_or_else(|| {
                    self.dependence.decided.truncate(before);
                    self.dependence.seen.extend(inputs.into_iter().map(|input| input.row));
                    vec![unknown; forms.len()]
                })
            }
        }
    }

    fn sorted(&mut self, inputs: &[PartialValue]) -> Option<Vec<PartialValue>> {
        inputs.iter().all(|input| input.is_linear).then_some(())?;
        let mut sorted: Vec<PartialValue> = Vec::new();
        for input in inputs {
            let is_below = |input: &PartialValue, other: &PartialValue| {
                let mut rise = input.clone();
                add_multiple(&mut rise.row, &Rational::NEG_ONE, &other.row);
                self.sign(&rise).map(Ordering::is_lt).ok_or(())
            };
            insert(&mut sorted, input.clone(), is_below).ok()?;
        }
        Some(sorted)
    }
}
