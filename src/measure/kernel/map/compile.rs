//! From a map to its program.

use super::evaluate::Evaluator;
use super::factor::factor;
use super::program::{Along, Guard, Op, Program};
use crate::model::map::{Condition, Form, Map};

/// The steps of a map, each with its guard. The lanes of a case that is left out do not move.
type Steps<'a> = Vec<(&'a [Form], Guard)>;

/// With `factoring` off it solves for the duals even where it need not.
pub(in crate::measure::kernel) fn compile(map: &Map, factoring: bool) -> Program {
    let (mut program, steps) = choose_case(map);
    let factored = || steps.iter().map(|(step, guard)| factor(map, step, *guard)).collect();
    match factoring.then(factored).flatten() {
        Some::<Vec<_>>(cases) => {
            program.unimodular = cases.iter().all(|(_, unimodular)| *unimodular);
            program.ops.extend(cases.into_iter().flat_map(|(ops, _)| ops));
        }
        None => differentiate(map, &steps, &mut program),
    }
    program
}

/// The start of the program, which writes each lane's case to the first scratch row.
fn choose_case(map: &Map) -> (Program, Steps<'_>) {
    let always = map.cases.iter().position(|case| case.condition == Condition::ALWAYS);
    // The last case of a map that covers its domain needs no test, and so no tie can lose a lane.
    let untested = always.or(map.cases.len().checked_sub(1).filter(|_| !map.partial));
    let tested = untested.unwrap_or(map.cases.len());
    let mut otherwise = Some(untested.map_or(Program::NO_CASE, |case| case as f64));
    let mut evaluator = Evaluator::new(map, map.dimension + 1, Along::Nothing);
    // Backwards, so that the first case that applies has the last word.
    for (index, case) in map.cases[..tested].iter().enumerate().rev() {
        let terms = evaluator.truth(&case.condition);
        evaluator.ops.push(Op::Choose { terms, case: index as f64, otherwise: otherwise.take() });
    }
    let reached = &map.cases[..untested.map_or(tested, |case| case + 1)];
    let guard = |index: usize| (tested > 0).then_some(index as f64);
    let steps = reached.iter().enumerate().map(|(index, case)| (&case.step[..], guard(index)));
    let (ops, scratch) = (evaluator.ops, evaluator.end - map.dimension);
    (Program { ops, scratch, derivative_pitch: 0, unimodular: false }, steps.collect())
}

/// Evaluates the new point with its derivatives, which are the matrix of the step.
fn differentiate(map: &Map, steps: &Steps, program: &mut Program) {
    let image = map.dimension + program.scratch;
    let stay: Vec<Form> = (0..map.dimension).map(Form::coordinate).collect();
    for &(step, guard) in [(&stay[..], None)].iter().chain(steps) {
        let mut evaluator = Evaluator::new(map, image + map.dimension, Along::Derivatives);
        step.iter().enumerate().for_each(|(k, form)| evaluator.write(image + k, form, guard));
        program.ops.append(&mut evaluator.ops);
        program.derivative_pitch = program.derivative_pitch.max(evaluator.end - image);
    }
    program.ops.push(Op::Solve { image });
    program.scratch += program.derivative_pitch * (1 + map.dimension);
}
