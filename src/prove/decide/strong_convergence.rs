//! The finding on `strong_convergence`, which is alike for graphs and maps.

use super::finding::Finding;
use super::options::{DEFAULT_BUDGET, Options, raise};
use crate::base::notation::{counted, grouped};
use crate::model::graph::Arrow;
use crate::prove::strong_convergence::{Gap, prove};
use crate::{Algorithm, Property, Status};

const ARGUMENT: Option<&str> = Some("strong-convergence.md");

/// The budgets for the density and for the sum when the property is not asked for by name: some
/// milliseconds.
const GLANCE: (u64, u64) = (2_000_000, 50_000);

/// `ergodic` is the status of `normalized_ergodic`.
pub(super) fn find(algorithm: &Algorithm, ergodic: Option<Status>, options: &Options) -> Finding {
    let is_named = options.only.is_some();
    let open =
        |reason: String, applies| Finding { applies, ..Finding::new(Status::Unknown, reason) };
    if ergodic != Some(Status::Holds) {
        let spent = options.budget < DEFAULT_BUDGET && ergodic == Some(Status::Unknown);
        let advice = if spent { format!("; {}", raise(options.budget)) } else { String::new() };
        return open(format!("the proof needs normalized_ergodic to hold{advice}"), is_named);
    }
    let ask =
        format!("not proved at a glance; ask for it with `--only {}`", Property::StrongConvergence);
    // A loop that orbits return to makes the measure infinite, and most graphs have one.
    let is_loop = |arrow: Arrow| arrow.source == arrow.target && arrow.relabelling.is_none();
    if !is_named && algorithm.as_graph().is_some_and(|graph| graph.arrows().any(is_loop)) {
        return open(ask, false);
    }
    let full = (options.budget.saturating_mul(4).min(100 * DEFAULT_BUDGET), options.budget);
    let budgets = if is_named { full } else { (full.0.min(GLANCE.0), full.1.min(GLANCE.1)) };
    let (proof, cylinders) = match prove(algorithm, budgets, &options.control) {
        Ok(found) => found,
        Err(_) if options.control.is_cancelled() => {
            return open("the search for a bound on θ₂ was interrupted".into(), is_named);
        }
        Err(gap) if gap.is_budget() && budgets != full => {
            return open(ask, matches!(gap, Gap::Positive(_)));
        }
        Err(gap) if gap.is_budget() => {
            return open(format!("{gap}; {}", raise(options.budget)), is_named);
        }
        Err(gap) => return open(gap.to_string(), is_named),
    };
    let (steps, bound) = (proof.steps, proof.bound.to_string().replace('-', "−"));
    let finding = Finding::new(Status::Holds, format!("θ₂ ≤ {bound}"))
        .because("it is ergodic on the simplex, so almost all orbits have the same exponents", None)
        .because(
            "a finite density in closed form passes the transfer-operator equation as an identity",
            None,
        )
        .because(
            format!(
                "{steps}·θ₂ is at most the mean of log ‖D‖, where D is the matrix of {} on the vectors modulo x",
                counted(steps, "step")
            ),
            ARGUMENT,
        )
        .because(
            format!(
                "summed over {} cylinders and rounded outward, that gives θ₂ ≤ {bound}",
                grouped(cylinders)
            ),
            ARGUMENT,
        );
    Finding { bound: Some(proof.bound), proof: Some(Box::new(proof)), ..finding }
}
