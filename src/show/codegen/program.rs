//! A map as statements on whole numbers, the same for every language.
//!
//! Fractions are cleared by keeping each value times a known scale. Every value also has known
//! bounds, as multiples of the largest coordinate. So one test of the point rules out overflow, and
//! the arithmetic itself is written plainly.

use std::collections::BTreeSet;

use dashu_base::{Abs, Gcd};

use super::congruence::Congruences;
use crate::base::number::{Integer, Rational};
use crate::model::graph::NodeId;
use crate::model::map::{Atom, Case, Condition, Form, Map, Operation, State};

/// A combination of variables with whole coefficients, the positive ones first.
pub(super) type Combination = Vec<(Integer, String)>;

/// A coordinate of the next point: `sum` over `divisor`.
pub(super) struct Quotient {
    pub(super) sum: Combination,
    pub(super) divisor: Integer,
    /// Whether it is known to be whole at every integer point.
    pub(super) is_whole: bool,
}

pub(super) enum Predicate {
    /// `left > right` if `strict`, else `left ≥ right`.
    Compare {
        left: Combination,
        strict: bool,
        right: Combination,
    },
    All(Vec<Predicate>),
    Any(Vec<Predicate>),
    /// Whether the variable `holds` has this value.
    Holds(bool),
    /// Whether the variable `state` has this value.
    InState(usize),
}

pub(super) enum CodeStatement {
    Comment(String),
    /// Declares the variable `holds`.
    Declare,
    /// Sets the variable `holds`.
    Set(Predicate),
    Sort {
        name: String,
        items: Vec<Combination>,
    },
    Remainder {
        name: String,
        dividend: Combination,
        divisor: Combination,
    },
    If(Predicate, Vec<CodeStatement>),
    /// Returns the next state, if there are several, and the next point.
    Return(Option<NodeId>, Vec<Quotient>),
    Outside,
    /// The state does not exist, or the point is not in its domain.
    Invalid,
}

pub(super) struct StepCode {
    pub(super) domain: Vec<Predicate>,
    pub(super) body: Vec<CodeStatement>,
    /// No value in a step exceeds this many times the largest coordinate. It bounds the constants too.
    pub(super) growth: Integer,
    pub(super) has_sort: bool,
    pub(super) has_remainder: bool,
    pub(super) has_division: bool,
    /// Whether some division may leave a fraction.
    pub(super) has_fraction: bool,
}

impl StepCode {
    /// The code of a graph, whose step is all in the template. A subtraction makes no value grow.
    pub(super) fn empty() -> Self {
        let (domain, body) = (Vec::new(), Vec::new());
        Self {
            domain,
            body,
            growth: Integer::ONE,
            has_sort: false,
            has_remainder: false,
            has_division: false,
            has_fraction: false,
        }
    }

    /// With `projective`, the next point is given up to a positive factor: the least one that is
    /// known to make it whole.
    pub(super) fn of(map: &Map, projective: bool) -> Self {
        let (mut program, has_states) = (Self::empty(), map.states.len() > 1);
        for (id, state) in map.states.iter().enumerate() {
            let congruences = projective.then(|| Congruences::of(state));
            let mut compiler =
                StateCompiler { state, has_states, congruences, program, outputs: Vec::new() };
            for operation in &state.operations {
                let outputs = compiler.outputs_of(operation);
                compiler.outputs.push(outputs);
            }
            let inequalities = state
                .domain
                .iter()
                .map(|row| Condition::Positive { form: Form::linear(row), strict: false });
            let inequalities = inequalities.map(|inequality| {
                compiler.test(&if has_states { inequality.negated() } else { inequality })
            });
            let (inequalities, cases): (Vec<_>, _) = (inequalities.collect(), compiler.cases());
            program = compiler.program;
            if has_states {
                let outside = (!inequalities.is_empty()).then(|| {
                    CodeStatement::If(Predicate::Any(inequalities), vec![CodeStatement::Invalid])
                });
                program.body.push(CodeStatement::If(
                    Predicate::InState(id),
                    outside.into_iter().chain(cases).collect(),
                ));
            } else {
                (program.domain, program.body) = (inequalities, cases);
            }
        }
        program.body.extend(has_states.then_some(CodeStatement::Invalid));
        program
    }
}

/// A variable holds `scale` times its value, and lies in `−below..=above` times the largest
/// coordinate.
#[derive(Clone)]
struct Variable {
    scale: Integer,
    below: Integer,
    above: Integer,
}

struct StateCompiler<'a> {
    state: &'a State,
    has_states: bool,
    /// Set if only the direction of the next point matters.
    congruences: Option<Congruences>,
    program: StepCode,
    /// For each operation, what is known of its outputs.
    outputs: Vec<Variable>,
}

/// The operations that the code has computed by some line, and whose variables are in scope there.
type Computed = BTreeSet<usize>;

impl StateCompiler<'_> {
    fn cases(&mut self) -> Vec<CodeStatement> {
        let (state, mut body, mut computed) = (self.state, Vec::new(), Computed::new());
        let mut declared = false;
        for case in &state.cases {
            if state.cases.len() > 1 {
                body.push(CodeStatement::Comment(format!("Case {}", case.number + 1)));
            }
            if case.condition == Condition::ALWAYS {
                body.extend(self.finish(case, computed));
                return body;
            }
            let test = if self.can_hoist(&case.condition, &computed) {
                self.evaluate(case.condition.compared(), &mut computed, &mut body);
                self.test(&case.condition)
            } else {
                if !std::mem::replace(&mut declared, true) {
                    body.push(CodeStatement::Declare);
                }
                self.decide(&case.condition, &mut computed, &mut body);
                Predicate::Holds(true)
            };
            body.push(CodeStatement::If(test, self.finish(case, computed.clone())));
        }
        body.push(CodeStatement::Outside);
        body
    }

    /// Whether all that a condition reads can be computed before it is tested. A remainder may
    /// divide by 0, so it must not be taken unless its comparison is reached.
    fn can_hoist(&self, condition: &Condition, computed: &Computed) -> bool {
        let compared = condition.compared();
        let first = self.state.read_by(compared.first().copied());
        self.state.read_by(compared).iter().all(|k| {
            matches!(self.state.operations[*k], Operation::Sort(_))
                || computed.contains(k)
                || first.contains(k)
        })
    }

    /// Sets `holds`, going no further into the condition than the interpreter does.
    fn decide(
        &mut self,
        condition: &Condition,
        computed: &mut Computed,
        out: &mut Vec<CodeStatement>,
    ) {
        match condition {
            Condition::All(parts) | Condition::Any(parts)
                if !self.can_hoist(condition, computed) =>
            {
                self.decide(&parts[0], computed, out);
                for part in &parts[1..] {
                    let mut inner = Vec::new();
                    self.decide(part, &mut computed.clone(), &mut inner);
                    let goes_on = Predicate::Holds(matches!(condition, Condition::All(_)));
                    out.push(CodeStatement::If(goes_on, inner));
                }
            }
            _ => {
                self.evaluate(condition.compared(), computed, out);
                out.push(CodeStatement::Set(self.test(condition)));
            }
        }
    }

    /// The statements that compute the step of a case, and return it.
    fn finish(
        &mut self,
        Case { step, next, .. }: &Case,
        mut computed: Computed,
    ) -> Vec<CodeStatement> {
        let mut out = Vec::new();
        self.evaluate(step.iter().collect(), &mut computed, &mut out);
        let common = self.congruences.as_ref().map(|known| known.common_divisor(step));
        let factor = common.filter(|common| !common.is_zero()).map(|common| Rational::ONE / common);
        let next = self.has_states.then_some(*next);
        let coordinate = |form: &Form| {
            let form = form.scaled(factor.as_ref().unwrap_or(&Rational::ONE));
            let divisor = self.scale(&[&form]);
            let is_whole = factor.is_some() || divisor.is_one();
            self.program.has_division |= !divisor.is_one();
            self.program.has_fraction |= !is_whole;
            Quotient { sum: self.sum(&form, &divisor).0, divisor, is_whole }
        };
        out.push(CodeStatement::Return(next, step.iter().map(coordinate).collect()));
        out
    }

    /// Computes the operations that these forms read, but for those that are computed already.
    fn evaluate(
        &mut self,
        forms: Vec<&Form>,
        computed: &mut Computed,
        out: &mut Vec<CodeStatement>,
    ) {
        let state = self.state;
        for k in state.read_by(forms).into_iter().filter(|&k| computed.insert(k)) {
            let (name, scale) = (self.name(k), self.outputs[k].scale.clone());
            let mut sum = |form| self.sum(form, &scale).0;
            out.push(match &state.operations[k] {
                Operation::Sort(forms) => {
                    let items = forms.iter().map(sum).collect();
                    self.program.has_sort = true;
                    CodeStatement::Sort { name, items }
                }
                Operation::Remainder { dividend, divisor } => {
                    let (dividend, divisor) = (sum(dividend), sum(divisor));
                    self.program.has_remainder = true;
                    CodeStatement::Remainder { name, dividend, divisor }
                }
            });
        }
    }

    fn test(&mut self, condition: &Condition) -> Predicate {
        match condition {
            Condition::All(parts) => {
                Predicate::All(parts.iter().map(|part| self.test(part)).collect())
            }
            Condition::Any(parts) => {
                Predicate::Any(parts.iter().map(|part| self.test(part)).collect())
            }
            Condition::Positive { form, strict } => {
                let scale = self.scale(&[form]);
                let [left, right] = [form.clone(), -form].map(|side| {
                    let positive = side.terms().iter().filter(|(_, c)| *c > Rational::ZERO);
                    self.sum(&Form::from_terms(positive.cloned()), &scale).0
                });
                Predicate::Compare { left, strict: *strict, right }
            }
        }
    }

    fn outputs_of(&mut self, operation: &Operation) -> Variable {
        let scale = self.scale(&operation.arguments());
        // A remainder lies between 0 and its divisor.
        let bounding = match operation {
            Operation::Sort(forms) => forms.as_slice(),
            Operation::Remainder { divisor, .. } => std::slice::from_ref(divisor),
        };
        let (mut below, mut above) = (Integer::ZERO, Integer::ZERO);
        for form in bounding {
            let (_, value) = self.sum(form, &scale);
            (below, above) = (below.max(value.below), above.max(value.above));
        }
        Variable { scale, below, above }
    }

    fn name(&self, operation: usize) -> String {
        let sorts = matches!(self.state.operations[operation], Operation::Sort(_));
        format!("{}{}", if sorts { "s" } else { "r" }, operation + 1)
    }

    fn variable(&self, atom: Atom) -> (String, Variable) {
        match atom {
            Atom::Coordinate(k) => {
                let (scale, below, above) = (Integer::ONE, self.state.signed.into(), Integer::ONE);
                (format!("x[{k}]"), Variable { scale, below, above })
            }
            Atom::Output { operation, index } => {
                let name = match self.state.operations[operation] {
                    Operation::Sort(_) => format!("{}[{index}]", self.name(operation)),
                    Operation::Remainder { .. } => self.name(operation),
                };
                (name, self.outputs[operation].clone())
            }
        }
    }

    /// The least scale that makes whole sums of all these forms.
    fn scale(&self, forms: &[&Form]) -> Integer {
        forms.iter().flat_map(|form| form.terms()).fold(Integer::ONE, |scale, (atom, c)| {
            let share = c / self.variable(*atom).1.scale;
            let common = (&scale).gcd(share.denominator());
            scale / common * share.denominator()
        })
    }

    /// `scale` times a form, and bounds that also hold for every partial sum.
    fn sum(&mut self, form: &Form, scale: &Integer) -> (Combination, Variable) {
        let (mut sum, mut below, mut above) = (Combination::new(), Integer::ZERO, Integer::ZERO);
        let mut largest = scale.clone();
        for (atom, coefficient) in form.terms() {
            let (name, variable) = self.variable(*atom);
            let whole = (coefficient * scale / variable.scale).numerator().clone();
            let size = whole.clone().abs();
            let (down, up) = (&size * variable.below, &size * variable.above);
            let (down, up) = if whole < Integer::ZERO { (up, down) } else { (down, up) };
            (below, above, largest) = (below + down, above + up, largest.max(size));
            sum.push((whole, name));
        }
        sum.sort_by_key(|(whole, _)| *whole < Integer::ZERO);
        let largest = [&largest, &below, &above, &self.program.growth].into_iter().max().cloned();
        self.program.growth = largest.expect("there are four");
        (sum, Variable { scale: scale.clone(), below, above })
    }
}
