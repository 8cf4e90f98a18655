//! A map as statements on whole numbers, the same for every language.
//!
//! Fractions are cleared by keeping each value times a known scale. Every value also has known
//! bounds, as multiples of the largest coordinate. So one test of the point rules out overflow, and
//! the arithmetic itself is written plainly.

use std::collections::BTreeSet;

use dashu_base::{Abs, Gcd};

use crate::base::number::{Integer, Rational};
use crate::model::graph::NodeId;
use crate::model::map::{Atom, Case, Condition, Form, Map, Operation, State};

/// A combination of variables with whole coefficients, the positive ones first.
pub(super) type Sum = Vec<(Integer, String)>;

pub(super) enum Test {
    /// `left > right` if `strict`, else `left ≥ right`.
    Compare {
        left: Sum,
        strict: bool,
        right: Sum,
    },
    All(Vec<Test>),
    Any(Vec<Test>),
    /// Whether the variable `holds` has this value.
    Holds(bool),
    /// Whether the variable `state` has this value.
    InState(usize),
}

pub(super) enum Statement {
    Comment(String),
    /// Declares the variable `holds`.
    Declare,
    /// Sets the variable `holds`.
    Set(Test),
    Sort {
        name: String,
        items: Vec<Sum>,
    },
    Remainder {
        name: String,
        dividend: Sum,
        divisor: Sum,
    },
    If(Test, Vec<Statement>),
    /// Returns the next state, if there are several, and the next point: each sum over its scale.
    Finish(Option<NodeId>, Vec<(Sum, Integer)>),
    Outside,
    /// The state does not exist, or the point is not in its domain.
    Invalid,
}

pub(super) struct Program {
    pub(super) domain: Vec<Test>,
    pub(super) body: Vec<Statement>,
    /// No value is larger than this many times the largest coordinate, and no constant is larger.
    pub(super) headroom: Integer,
    pub(super) has_remainder: bool,
    pub(super) has_fraction: bool,
}

impl Program {
    /// What a graph needs: it only subtracts the smaller from the larger.
    pub(super) fn empty() -> Self {
        let (domain, body) = (Vec::new(), Vec::new());
        Self { domain, body, headroom: Integer::ONE, has_remainder: false, has_fraction: false }
    }

    /// With `projective`, the next point is given only up to a positive factor.
    pub(super) fn of(map: &Map, projective: bool) -> Self {
        let (mut program, has_states) = (Self::empty(), map.states.len() > 1);
        for (id, state) in map.states.iter().enumerate() {
            let mut writer = Writer { state, has_states, projective, program, outputs: Vec::new() };
            for operation in &state.operations {
                let outputs = writer.outputs_of(operation);
                writer.outputs.push(outputs);
            }
            let walls = state
                .domain
                .iter()
                .map(|row| Condition::Positive { form: Form::linear(row), strict: false });
            let walls =
                walls.map(|wall| writer.test(&if has_states { wall.negated() } else { wall }));
            let (walls, cases): (Vec<_>, _) = (walls.collect(), writer.cases());
            program = writer.program;
            if has_states {
                let outside = (!walls.is_empty())
                    .then(|| Statement::If(Test::Any(walls), vec![Statement::Invalid]));
                program.body.push(Statement::If(
                    Test::InState(id),
                    outside.into_iter().chain(cases).collect(),
                ));
            } else {
                (program.domain, program.body) = (walls, cases);
            }
        }
        program.body.extend(has_states.then_some(Statement::Invalid));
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

struct Writer<'a> {
    state: &'a State,
    has_states: bool,
    projective: bool,
    program: Program,
    /// For each operation, what is known of its outputs.
    outputs: Vec<Variable>,
}

/// The operations whose variables can be read at some place.
type Scope = BTreeSet<usize>;

impl Writer<'_> {
    fn cases(&mut self) -> Vec<Statement> {
        let (state, mut body, mut scope) = (self.state, Vec::new(), Scope::new());
        let mut declared = false;
        for case in &state.cases {
            if state.cases.len() > 1 {
                body.push(Statement::Comment(format!("Case {}", case.number + 1)));
            }
            if case.condition == Condition::ALWAYS {
                body.extend(self.finish(case, scope));
                return body;
            }
            let test = if self.can_hoist(&case.condition, &scope) {
                self.evaluate(case.condition.compared(), &mut scope, &mut body);
                self.test(&case.condition)
            } else {
                if !std::mem::replace(&mut declared, true) {
                    body.push(Statement::Declare);
                }
                self.decide(&case.condition, &mut scope, &mut body);
                Test::Holds(true)
            };
            body.push(Statement::If(test, self.finish(case, scope.clone())));
        }
        body.push(Statement::Outside);
        body
    }

    /// A remainder may divide by 0, so it must not be taken unless its comparison is reached.
    fn can_hoist(&self, condition: &Condition, scope: &Scope) -> bool {
        let compared = condition.compared();
        let first = self.state.read_by(compared.first().copied());
        self.state.read_by(compared).iter().all(|k| {
            matches!(self.state.operations[*k], Operation::Sort(_))
                || scope.contains(k)
                || first.contains(k)
        })
    }

    /// Sets `holds`, going no further into the condition than the interpreter does.
    fn decide(&mut self, condition: &Condition, scope: &mut Scope, out: &mut Vec<Statement>) {
        match condition {
            Condition::All(parts) | Condition::Any(parts) if !self.can_hoist(condition, scope) => {
                self.decide(&parts[0], scope, out);
                for part in &parts[1..] {
                    let mut inner = Vec::new();
                    self.decide(part, &mut scope.clone(), &mut inner);
                    let goes_on = Test::Holds(matches!(condition, Condition::All(_)));
                    out.push(Statement::If(goes_on, inner));
                }
            }
            _ => {
                self.evaluate(condition.compared(), scope, out);
                out.push(Statement::Set(self.test(condition)));
            }
        }
    }

    fn finish(&mut self, Case { step, next, .. }: &Case, mut scope: Scope) -> Vec<Statement> {
        let mut out = Vec::new();
        self.evaluate(step.iter().collect(), &mut scope, &mut out);
        let common = self.projective.then(|| self.scale(&step.iter().collect::<Vec<_>>()));
        let next = self.has_states.then_some(*next);
        let coordinate = |form| {
            if let Some(common) = &common {
                return (self.sum(form, common).0, Integer::ONE);
            }
            let scale = self.scale(&[form]);
            self.program.has_fraction |= !scale.is_one();
            (self.sum(form, &scale).0, scale)
        };
        out.push(Statement::Finish(next, step.iter().map(coordinate).collect()));
        out
    }

    /// Brings into scope the operations that these forms read.
    fn evaluate(&mut self, forms: Vec<&Form>, scope: &mut Scope, out: &mut Vec<Statement>) {
        let state = self.state;
        for k in state.read_by(forms).into_iter().filter(|&k| scope.insert(k)) {
            let (name, scale) = (self.name(k), self.outputs[k].scale.clone());
            let mut sum = |form| self.sum(form, &scale).0;
            out.push(match &state.operations[k] {
                Operation::Sort(forms) => {
                    Statement::Sort { name, items: forms.iter().map(sum).collect() }
                }
                Operation::Remainder { dividend, divisor } => {
                    let (dividend, divisor) = (sum(dividend), sum(divisor));
                    self.program.has_remainder = true;
                    Statement::Remainder { name, dividend, divisor }
                }
            });
        }
    }

    fn test(&mut self, condition: &Condition) -> Test {
        match condition {
            Condition::All(parts) => Test::All(parts.iter().map(|part| self.test(part)).collect()),
            Condition::Any(parts) => Test::Any(parts.iter().map(|part| self.test(part)).collect()),
            Condition::Positive { form, strict } => {
                let scale = self.scale(&[form]);
                let [left, right] = [form.clone(), -form].map(|side| {
                    let positive = side.terms().iter().filter(|(_, c)| *c > Rational::ZERO);
                    self.sum(&Form::from_terms(positive.cloned()), &scale).0
                });
                Test::Compare { left, strict: *strict, right }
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
    fn sum(&mut self, form: &Form, scale: &Integer) -> (Sum, Variable) {
        let (mut sum, mut below, mut above) = (Sum::new(), Integer::ZERO, Integer::ZERO);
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
        let largest = [&largest, &below, &above, &self.program.headroom].into_iter().max().cloned();
        self.program.headroom = largest.expect("there are four");
        (sum, Variable { scale: scale.clone(), below, above })
    }
}
