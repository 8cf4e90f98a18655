//! The defects of a map, drawn on its source.

use rustc_hash::FxHashSet;

use super::cut::Cut;
use super::origins::Origins;
use crate::base::budget::Budget;
use crate::base::matrix::dot;
use crate::base::notation::tuple;
use crate::base::number::{Integer, Rational};
use crate::base::numbering::Numbering;
use crate::base::source::Span;
use crate::language::diagnostic::{Code, Draft, Log, Severity};
use crate::model::cone::{Cone, fractions};
use crate::model::graph::NodeId;
use crate::model::map::{Map, Spelling};
use crate::model::well_formed::{Defect, validate};

/// Validates a map, and logs all that is wrong with it.
pub(super) fn report(map: &Map, origins: &Origins, budget: &Budget, log: &mut Log) {
    let is_plain = map.written.is_none() && !map.spelling.chart;
    let cut =
        map.only_state().filter(|_| is_plain).and_then(|state| Cut::of(state, budget.clone()));
    let domain = origins.states[0].domain.unwrap_or(origins.whole);
    let (mut is_blamed, mut told) = (false, FxHashSet::default());
    for (state, defect) in validate(map, budget.clone()) {
        let number = defect.case().map(|case| map.state(state).cases[case].number);
        match (&defect, &cut, number) {
            // A case that its signs cut into several is blamed once.
            (.., Some(number)) if !told.insert((number, std::mem::discriminant(&defect))) => {}
            (Defect::Negative { point, image, .. }, Some(cut), Some(number))
                if cut.excuses(image) =>
            {
                let sends =
                    format!("sends {} to {}, which was cut off", tuple(point), tuple(image));
                log.push(
                    cut.draft(Code::LeavesDomain, domain).label(origins.cases[number].step, sends),
                );
                is_blamed = true;
            }
            _ => log.push(describe(&defect, map, state, origins)),
        }
    }
    if let Some(cut) = cut.filter(|_| !is_blamed) {
        log.push(cut.warning(domain));
    }
    report_unreached(map, origins, log);
}

fn report_unreached(map: &Map, origins: &Origins, log: &mut Log) {
    let (mut reached, mut done) = (Numbering::default(), 0);
    reached.number(0);
    while let Some(&state) = reached.items.get(done) {
        map.state(state).cases.iter().for_each(|case| _ = reached.number(case.next));
        done += 1;
    }
    let reached: FxHashSet<_> = reached.items.into_iter().collect();
    for (id, state) in (0..).zip(&map.states).filter(|(id, _)| !reached.contains(id)) {
        let name = state.name.as_deref().unwrap_or_default();
        let draft =
            Draft::error(Code::UnreachableState, format!("the state `{name}` is never reached"));
        let draft = draft
            .at(origins.states[id as usize].head)
            .label(origins.states[0].head, "orbits start here");
        log.push(draft.help(format!("end a case with `-> {name}`")));
    }
}

pub(super) fn unvalidated(span: Span) -> Draft {
    Draft::error(Code::Unvalidated, "the budget ran out before the map was shown to be well formed")
        .at(span)
        .help("raise it with `--validation-budget`")
}

/// An inequality that a point of `state` breaks, from the domain as it is written.
fn broken(map: &Map, state: NodeId, point: &[Rational]) -> String {
    let written = map.written.as_ref().and_then(|written| written.0.as_map()).unwrap_or(map);
    let (state, point) = (written.state(state), map.outward(state, point));
    let domain = Cone::domain(state);
    let mut rows =
        state.domain.iter().cloned().chain(domain.rows().iter().map(|row| fractions(row)));
    rows.find(|row| dot(row, &point) < Rational::ZERO)
        .map(|row| map.spelling.inequality(&row))
        .unwrap_or_default()
}

fn describe(defect: &Defect, map: &Map, id: NodeId, origins: &Origins) -> Draft {
    let (state, own) = (map.state(id), &origins.states[id as usize]);
    let origin = |case: usize| &origins.cases[state.cases[case].number];
    let next = |case: usize| state.cases[case].next;
    let condition = |case: usize| origin(case).when.unwrap_or(origin(case).step);
    let last = state.cases.len().checked_sub(1);
    let (by_matrices, last) =
        (last.is_some_and(|last| origin(last).is_matrix), last.map_or(own.head, condition));
    let [domain, absorbing] = [own.domain, own.absorbing].map(|span| span.unwrap_or(own.head));
    let at = |point: &[Integer]| map.spell_point(id, &fractions(point));
    let in_round = |draft: Draft, case: usize| {
        origin(case).round.iter().fold(draft, |draft, round| draft.note(format!("with {round}")))
    };
    let sends = |code, message: &str, case: usize, point: &[_], image: &[Rational]| {
        let label = format!("sends {} to {}", at(point), map.spell_point(next(case), image));
        in_round(Draft::error(code, message).label(origin(case).step, label), case)
    };
    let is_plain = map.written.is_none() && map.spelling == Spelling::default();
    let draft = match defect {
        Defect::EmptyDomain => Draft::error(
            Code::EmptyCone,
            "the domain is empty: it has no interior in the positive cone",
        )
        .at(domain),
        Defect::EmptyAbsorbing => Draft::error(
            Code::EmptyCone,
            "the absorbing cone is empty: it has no interior in the domain",
        )
        .at(absorbing),
        Defect::Gap { point } if by_matrices => {
            Draft::error(Code::Gap, format!("no matrix covers the point {}", at(point)))
                .label(last, "this is the last, and its cone does not hold the point")
                .note("a matrix is written by rows, and its columns span its cone")
                .help("add a matrix, or declare the map `partial`")
        }
        Defect::Gap { point } => {
            Draft::error(Code::Gap, format!("no case covers the point {}", at(point)))
                .label(last, "this is the last case, and it does not apply there")
                .help("add a case without `when`, or declare the map `partial`")
        }
        Defect::TieGap { point } => {
            Draft::error(Code::UncoveredTie, format!("no case covers the tie at {}", at(point)))
                .at(last)
                .note("such points have measure 0, but `run` stops at them")
                .help("make one of the comparisons `>=` or `<=`")
        }
        Defect::Divisor { case, operation, point, divisor } => {
            let draft =
                Draft::error(Code::BadDivisor, "a divisor is not positive where its case applies");
            in_round(
                draft.label(
                    own.operations[*operation],
                    format!("divides by {divisor} at {}", at(point)),
                ),
                *case,
            )
        }
        Defect::Singular { case, point, image } => {
            sends(Code::Singular, "this step is not invertible", *case, point, image)
                .note("its matrix there has determinant 0, so there is no induction matrix")
        }
        Defect::Negative { case, letter, point, image } if is_plain => sends(
            Code::LeavesDomain,
            &format!("this step makes coordinate {} negative", letter + 1),
            *case,
            point,
            image,
        ),
        Defect::Negative { case, point, image, .. }
        | Defect::LeavesDomain { case, point, image, .. } => {
            let target = &origins.states[next(*case) as usize];
            sends(Code::LeavesDomain, "this step leaves the domain", *case, point, image).label(
                target.domain.unwrap_or(target.head),
                format!("needs {}", broken(map, next(*case), image)),
            )
        }
        Defect::LeavesAbsorbing { case, row, point, image } => {
            let needed = map
                .state(next(*case))
                .absorbing
                .as_ref()
                .map(|rows| map.spell_inequality(next(*case), &rows[*row]))
                .unwrap_or_default();
            let absorbing = origins.states[next(*case) as usize].absorbing.unwrap_or(absorbing);
            sends(Code::NotInvariant, "this step leaves the absorbing cone", *case, point, image)
                .label(absorbing, format!("needs {needed}"))
        }
        Defect::Unreachable { case } => in_round(
            Draft::error(Code::UnreachableCase, "this case is never reached").at(condition(*case)),
            *case,
        )
        .note("it applies to no point of the domain that the earlier cases leave"),
        Defect::Determinant { case, point, determinant } => {
            let draft = Draft::error(
                Code::Determinant,
                format!(
                    "this step has determinant {determinant}, and its induction matrix {}, not ±1",
                    Rational::ONE / determinant
                ),
            );
            let note = if map.spelling.chart {
                "a chart fixes a step only up to a factor, and no one rational factor gives ±1 \
                 throughout this case"
            } else {
                "it does not preserve the integer lattice, so it is not made of subtractions"
            };
            in_round(draft.label(origin(*case).step, format!("at {}", at(point))), *case).note(note)
        }
        Defect::Budget { case } => unvalidated(case.map_or(own.head, |case| origin(case).step)),
    };
    if defect.is_error() { draft } else { draft.severity(Severity::Warning) }
}
