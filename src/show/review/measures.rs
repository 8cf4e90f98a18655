//! Tests an expected warning, node count, density or exponent.

use crate::base::source::Span;
use crate::language::diagnostic::{Code, Diagnostic, Draft, Severity};
use crate::language::elaborate::Quantity;
use crate::language::syntax::tree::Name;
use crate::prove::analyze::{self, Estimate, Measurement};
use crate::prove::density::{self, Verdict};
use crate::{Algorithm, Control, model::lower};

/// An expected warning becomes a note.
pub(super) fn warning(warnings: &mut [Diagnostic], code: Code, span: Span) -> Result<(), Draft> {
    let expected = warnings.iter_mut().filter(|warning| warning.code == code);
    match expected.map(|warning| warning.severity = Severity::Note).count() {
        0 => {
            Err(Draft::error(Code::UnmetExpectation, format!("there is no warning `{code}`"))
                .at(span))
        }
        _ => Ok(()),
    }
}

pub(super) fn nodes(
    algorithm: &Algorithm,
    expected: i64,
    span: Span,
    control: &Control,
) -> Result<(), Draft> {
    let options = lower::Options { control: control.clone(), ..Default::default() };
    let found = algorithm.count_nodes(&options).map_err(|reason| {
        Draft::error(Code::Undecided, "the map has no graph to count")
            .at(span)
            .note(reason.to_string())
    })?;
    if found as i64 == expected {
        return Ok(());
    }
    Err(Draft::error(
        Code::UnmetExpectation,
        format!("the number of nodes is {found}, not {expected}"),
    )
    .at(span))
}

pub(super) fn density(
    algorithm: &Algorithm,
    formula: &Name,
    control: &Control,
) -> Result<(), Draft> {
    let options = density::Options { control: control.clone(), ..Default::default() };
    match density::test_claim(algorithm, &formula.text, &options) {
        Ok(Verdict::Holds(_)) => Ok(()),
        Ok(verdict) => Err(Draft::error(Code::UnmetExpectation, "this density is not invariant")
            .at(formula.span)
            .note(verdict.to_string())),
        Err(error) => Err(match error.span() {
            // With escapes in the string, offsets in the formula are not those in the file.
            Some(_) if formula.span.range().len() != formula.text.len() => {
                Draft::error(Code::Syntax, error.to_string()).at(formula.span)
            }
            Some(range) => {
                let start = formula.span.start();
                Draft::error(Code::Syntax, error.to_string())
                    .at((start + range.start..start + range.end).into())
            }
            None => Draft::error(Code::Undecided, "this density cannot be tested")
                .at(formula.span)
                .note(error.to_string()),
        }),
    }
}

/// The runs tried in turn, until three standard errors fit on one side of the tolerance.
const STEPS: [u64; 3] = [4_000_000, 60_000_000, 1_000_000_000];
const SEED: u64 = 1;

pub(super) fn exponent(
    algorithm: &Algorithm,
    quantity: Quantity,
    (expected, within): (f64, f64),
    span: Span,
    control: &Control,
) -> Result<(), Draft> {
    let undecided = |note: String| {
        Draft::error(Code::Undecided, "this exponent cannot be measured closely enough")
            .at(span)
            .note(note)
    };
    let mut outcome = Ok(());
    for steps in STEPS {
        let estimate = measure(algorithm, quantity, steps, control).map_err(undecided)?;
        let (distance, margin) = ((estimate.value - expected).abs(), 3.0 * estimate.stderr);
        let measured = format!("measured over {steps} steps with seed {SEED}");
        let is_clear = (distance - within).abs() >= margin;
        outcome = if !is_clear && margin > within {
            Err(undecided(format!("{estimate}, {measured}")))
        } else if distance > within {
            let message =
                format!("the exponent is {estimate}, which is not within {within} of {expected}");
            Err(Draft::error(Code::UnmetExpectation, message).at(span).note(measured))
        } else {
            Ok(())
        };
        if is_clear {
            break;
        }
    }
    outcome
}

fn measure(
    algorithm: &Algorithm,
    quantity: Quantity,
    steps: u64,
    control: &Control,
) -> Result<Estimate, String> {
    let options = analyze::Options {
        steps,
        seed: SEED,
        exponents: Some(quantity.exponents()),
        only: vec![Measurement::Lyapunov],
        control: control.nested(),
        ..Default::default()
    };
    let analysis = analyze::analyze(algorithm, &options).map_err(|error| error.to_string())?;
    let lyapunov = analysis.lyapunov.ok_or(analysis.lyapunov_reason.unwrap_or_default())?;
    let (estimate, reason) = match quantity {
        Quantity::Theta(k) => (
            lyapunov.per_step.and_then(|exponents| exponents.get(k - 1).copied()),
            lyapunov.per_step_reason,
        ),
        Quantity::Ratio(k) => (lyapunov.ratios.get(k - 1).copied(), lyapunov.per_step_reason),
        Quantity::ApproximationExponent => {
            (lyapunov.approximation_exponent, lyapunov.approximation_exponent_reason)
        }
    };
    estimate.ok_or(reason.unwrap_or_default())
}
