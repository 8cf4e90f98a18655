//! The defects of a map, drawn on its source.

use super::cut::Cut;
use super::origins::Origins;
use crate::base::notation::{inequality, tuple};
use crate::base::number::Rational;
use crate::language::diagnostic::{Code, Draft, Log, Severity};
use crate::model::map::Map;
use crate::model::well_formed::{Defect, validate};

/// Validates a map, and logs all that is wrong with it.
pub(super) fn report(map: &Map, origins: &Origins, budget: u64, log: &mut Log) {
    let (cut, domain) = (Cut::of(map.state(0), budget), origins.domain.unwrap_or(origins.whole));
    let mut is_blamed = false;
    for (_, defect) in validate(map, budget) {
        match (&defect, &cut) {
            (Defect::Negative { case, point, image, .. }, Some(cut)) if cut.excuses(image) => {
                let sends =
                    format!("sends {} to {}, which was cut off", tuple(point), tuple(image));
                log.push(
                    cut.draft(Code::LeavesDomain, domain).label(origins.cases[*case].step, sends),
                );
                is_blamed = true;
            }
            _ => log.push(describe(&defect, map, origins)),
        }
    }
    if let Some(cut) = cut.filter(|_| !is_blamed) {
        log.push(cut.warning(domain));
    }
}

fn describe(defect: &Defect, map: &Map, origins: &Origins) -> Draft {
    let condition = |case: usize| origins.cases[case].when.unwrap_or(origins.cases[case].step);
    let last = condition(origins.cases.len() - 1);
    let [domain, absorbing] =
        [origins.domain, origins.absorbing].map(|span| span.unwrap_or(origins.whole));
    let in_round = |draft: Draft, case: usize| {
        origins.cases[case]
            .round
            .iter()
            .fold(draft, |draft, round| draft.note(format!("with {round}")))
    };
    let sends = |code, message: &str, case: usize, point: &[_], image: &[Rational]| {
        let label = format!("sends {} to {}", tuple(point), tuple(image));
        in_round(Draft::error(code, message).label(origins.cases[case].step, label), case)
    };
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
        Defect::Gap { point } => {
            Draft::error(Code::Gap, format!("no case covers the point {}", tuple(point)))
                .label(last, "this is the last case, and it does not apply there")
                .help("add a case without `when`, or declare the map `partial`")
        }
        Defect::TieGap { point } => {
            Draft::error(Code::UncoveredTie, format!("no case covers the tie at {}", tuple(point)))
                .at(last)
                .note("such points have measure 0, but `run` stops at them")
                .help("make one of the comparisons `>=` or `<=`")
        }
        Defect::Divisor { case, operation, point, divisor } => {
            let draft =
                Draft::error(Code::BadDivisor, "a divisor is not positive where its case applies");
            in_round(
                draft.label(
                    origins.operations[*operation],
                    format!("divides by {divisor} at {}", tuple(point)),
                ),
                *case,
            )
        }
        Defect::Singular { case, point, image } => {
            sends(Code::Singular, "this step is not invertible", *case, point, image)
                .note("its matrix there has determinant 0, so there is no induction matrix")
        }
        Defect::Negative { case, letter, point, image } => sends(
            Code::LeavesDomain,
            &format!("this step makes coordinate {} negative", letter + 1),
            *case,
            point,
            image,
        ),
        Defect::LeavesDomain { case, row, point, image } => {
            sends(Code::LeavesDomain, "this step leaves the domain", *case, point, image)
                .label(domain, format!("needs {}", inequality(&map.state(0).domain[*row])))
        }
        Defect::LeavesAbsorbing { case, row, point, image } => {
            let needed = map
                .state(0)
                .absorbing
                .as_ref()
                .map(|rows| inequality(&rows[*row]))
                .unwrap_or_default();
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
            in_round(draft.label(origins.cases[*case].step, format!("at {}", tuple(point))), *case)
                .note("it does not preserve the integer lattice, so the map has no graph")
        }
        Defect::Budget { case } => Draft::error(
            Code::Unvalidated,
            "the budget ran out before the map was shown to be well formed",
        )
        .at(case.map_or(origins.whole, |case| origins.cases[case].step))
        .help("raise it with `--validation-budget`"),
    };
    if defect.is_error() { draft } else { draft.severity(Severity::Warning) }
}
