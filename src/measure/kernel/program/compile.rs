//! From a map to its program.

use super::absolute::with_absolute_values;
use super::evaluate::Evaluator;
use super::factor::factor;
use super::op::{Carry, Guard, Op, Program};
use crate::model::map::{Case, Condition, Form, Map, State};

/// The steps of a map, each with its guard. The lanes of a case that is left out do not move.
type Steps<'a> = Vec<(&'a State, &'a Case, Guard)>;

/// With `factoring` off it solves for the duals even where it need not.
pub(in crate::measure::kernel) fn compile(map: &Map, factoring: bool) -> Program {
    let joined = with_absolute_values(map);
    let programs = [map].into_iter().chain(&joined).map(|map| compile_cases(map, factoring));
    programs.min_by_key(|program| program.cost(map.dimension)).expect("there is one at least")
}

fn compile_cases(map: &Map, factoring: bool) -> Program {
    let (mut program, steps) = choose_case(map);
    let factored =
        || steps.iter().map(|(state, case, guard)| factor(state, &case.step, *guard)).collect();
    match factoring.then(factored).flatten() {
        Some::<Vec<_>>(cases) => {
            program.unimodular = cases.iter().all(|(_, unimodular)| *unimodular);
            program.ops.extend(cases.into_iter().flat_map(|(ops, _)| ops));
        }
        None => differentiate(map, &steps, &mut program),
    }
    if let Some(row) = program.state_row {
        let arrows =
            steps.iter().filter_map(|(_, case, guard)| Some(((*guard)?, f64::from(case.next))));
        program.ops.extend(arrows.map(|(case, state)| Op::Enter { row, case, state }));
    }
    program
}

/// The start of the program, which writes each lane's case to the first scratch row.
fn choose_case(map: &Map) -> (Program, Steps<'_>) {
    let state_row = (map.states.len() > 1).then_some(map.dimension + 1);
    let free = 1 + state_row.unwrap_or(map.dimension);
    let (mut ops, mut end, mut steps) = (Vec::new(), free, Steps::new());
    let mut otherwise = Some(Program::NO_CASE);
    for (id, state) in map.states.iter().enumerate() {
        let always = state.cases.iter().position(|case| case.condition == Condition::ALWAYS);
        // The last case of a map that covers its domain needs no test, and so no tie can lose a lane.
        let untested = always.or(state.cases.len().checked_sub(1).filter(|_| !map.partial));
        let tested = untested.unwrap_or(state.cases.len());
        let (first, within) = (steps.len(), state_row.map(|row| (row, id as f64)));
        let mut evaluator = Evaluator::new(state, free, Carry::Nothing);
        match (untested.map(|case| (first + case) as f64), within) {
            (Some(case), Some(_)) => {
                let otherwise = otherwise.take();
                evaluator.ops.push(Op::Choose { terms: Vec::new(), case, otherwise, within });
            }
            (case, _) => otherwise = case.or(otherwise),
        }
        // Backwards, so that the first case that applies overwrites the others.
        for (index, case) in state.cases[..tested].iter().enumerate().rev() {
            let (terms, case) = (evaluator.truth(&case.condition), (first + index) as f64);
            evaluator.ops.push(Op::Choose { terms, case, otherwise: otherwise.take(), within });
        }
        let reached = &state.cases[..untested.map_or(tested, |case| case + 1)];
        let guard =
            |index: usize| (tested > 0 || within.is_some()).then_some((first + index) as f64);
        steps.extend(reached.iter().enumerate().map(|(index, case)| (state, case, guard(index))));
        ops.append(&mut evaluator.ops);
        end = end.max(evaluator.end);
    }
    let scratch = end - map.dimension;
    (Program { ops, scratch, state_row, derivative_pitch: 0, unimodular: false }, steps)
}

/// Evaluates the new point with its derivatives, which are the matrix of the step.
fn differentiate(map: &Map, steps: &Steps, program: &mut Program) {
    let image = map.dimension + program.scratch;
    let stay: Vec<Form> = (0..map.dimension).map(Form::coordinate).collect();
    let steps = steps.iter().map(|&(state, case, guard)| (state, &case.step, guard));
    for (state, step, guard) in [(map.state(0), &stay, None)].into_iter().chain(steps) {
        let mut evaluator = Evaluator::new(state, image + map.dimension, Carry::Derivatives);
        step.iter().enumerate().for_each(|(k, form)| evaluator.write(image + k, form, guard));
        program.ops.append(&mut evaluator.ops);
        program.derivative_pitch = program.derivative_pitch.max(evaluator.end - image);
    }
    program.ops.push(Op::Solve { image });
    program.scratch += program.derivative_pitch * (1 + map.dimension);
}
