//! The finding on `strong_convergence`, which is alike for graphs and maps.

use std::io::Write;

use super::finding::Finding;
use super::options::{DEFAULT_BUDGET, Options, raise};
use crate::base::notation::{counted, grouped};
use crate::base::threads;
use crate::measure::job::{JobError, Schedule, Shard};
use crate::model::graph::Arrow;
use crate::prove::strong_convergence::{self, Attempt, Gap, NoProof, Proved, prove};
use crate::{Algorithm, Property, Status};

const ARGUMENT: Option<&str> = Some("strong-convergence.md");

/// The budgets for the density and for the sum when the property is not asked for by name: some
/// milliseconds.
const GLANCE: (u64, u64) = (2_000_000, 50_000);

/// Why no shard of the sum for a bound on θ₂ was written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ShardError {
    /// The proof does not get as far as the sum, for this reason.
    #[error("there is no sum to share out: {0}")]
    NoSum(String),
    /// The shard or its checkpoint cannot be written.
    #[error(transparent)]
    Job(#[from] JobError),
}

/// With the whole budget.
fn attempt(options: &Options) -> Attempt<'_> {
    // The caller's pool bounds the work, as it does when many specs are checked at once.
    let threads = options.schedule.threads.or_else(threads::in_pool);
    Attempt {
        budgets: (options.budget.saturating_mul(4).min(100 * DEFAULT_BUDGET), options.budget),
        schedule: Schedule { threads, ..options.schedule.clone() },
        control: &options.control,
        premises: options.premises.as_ref(),
        summed: options.summed.as_ref(),
    }
}

fn why_not_ergodic(ergodic: Option<Status>, options: &Options) -> Option<String> {
    let spent = options.budget < DEFAULT_BUDGET && ergodic == Some(Status::Unknown);
    let advice = if spent { format!("; {}", raise(options.budget)) } else { String::new() };
    (ergodic != Some(Status::Holds))
        .then(|| format!("the proof needs normalized_ergodic to hold{advice}"))
}

fn explain(gap: Gap, options: &Options) -> String {
    if gap.is_budget() { format!("{gap}; {}", raise(options.budget)) } else { gap.to_string() }
}

/// `ergodic` is the status of `normalized_ergodic`.
pub(super) fn find(algorithm: &Algorithm, ergodic: Option<Status>, options: &Options) -> Finding {
    let is_named = options.only.is_some();
    let open =
        |reason: String, applies| Finding { applies, ..Finding::new(Status::Unknown, reason) };
    if let Some(reason) = why_not_ergodic(ergodic, options) {
        return open(reason, is_named);
    }
    let ask =
        format!("not proved at a glance; ask for it with `--only {}`", Property::StrongConvergence);
    // A loop that orbits return to makes the measure infinite, and most graphs have one.
    let is_loop = |arrow: Arrow| arrow.source == arrow.target && arrow.relabelling.is_none();
    if !is_named && algorithm.as_graph().is_some_and(|graph| graph.arrows().any(is_loop)) {
        return open(ask, false);
    }
    let mut attempt = attempt(options);
    let full = attempt.budgets;
    if !is_named {
        attempt.budgets = (full.0.min(GLANCE.0), full.1.min(GLANCE.1));
    }
    match prove(algorithm, &attempt) {
        Ok(proved) => holds(proved),
        Err(NoProof::Job(error)) => Finding { is_job_error: true, ..open(error.to_string(), true) },
        Err(_) if options.control.is_cancelled() => {
            open("the search for a bound on θ₂ was interrupted".into(), is_named)
        }
        Err(NoProof::Gap(gap)) if gap.is_budget() && attempt.budgets != full => {
            open(ask, matches!(gap, Gap::Positive(_)))
        }
        Err(NoProof::Gap(gap)) => open(explain(gap, options), is_named),
    }
}

fn holds(Proved { proof, cylinders, is_integer }: Proved) -> Finding {
    let (steps, bound) = (proof.steps, proof.bound.to_string().replace('-', "−"));
    let (matrices, approximation) = match is_integer {
        true => (
            "",
            "the induction matrices are integer matrices, so the columns of their products approximate almost every x exponentially well",
        ),
        false => (
            " for the induction matrices that `run` shows, which are not all integer",
            "scaling a matrix moves θ₂, so with these matrices nothing follows about approximation by fractions",
        ),
    };
    let finding = Finding::new(Status::Holds, format!("θ₂ ≤ {bound}{matrices}"))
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
        )
        .because(approximation, ARGUMENT);
    let (bound, integer_matrices) = (Some(proof.bound), Some(is_integer));
    Finding { bound, integer_matrices, proof: Some(Box::new(proof)), ..finding }
}

/// Does one shard of the sum. True if it was stopped early.
pub(crate) fn write_shard(
    algorithm: &Algorithm,
    options: &Options,
    shard: Shard,
    out: &mut dyn Write,
) -> Result<bool, ShardError> {
    let only = Some(vec![Property::NormalizedErgodic]);
    let findings = super::check(algorithm, &Options { only, simulate: false, ..options.clone() });
    let written = match why_not_ergodic(findings.status(Property::NormalizedErgodic), options) {
        Some(reason) => Err(reason),
        None => match strong_convergence::write_shard(algorithm, &attempt(options), shard, out) {
            Ok(partial) => Ok(partial),
            Err(NoProof::Job(error)) => return Err(error.into()),
            Err(NoProof::Gap(gap)) => Err(explain(gap, options)),
        },
    };
    written
        .or_else(|why| options.control.is_cancelled().then_some(true).ok_or(ShardError::NoSum(why)))
}
