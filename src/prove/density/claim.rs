//! A density that a user claims.

use std::ops::Range;

use super::options::{Obstacle, Options};
use super::scaling::WrongDegree;
use super::verdict::Verdict;
use super::{equation, states, trial};
use crate::Algorithm;
use crate::language::elaborate::{Vocabulary, read};
use crate::model::orbit::FormulaError;
use crate::model::orbit::formula::Formula;

/// The product of the exponents over any part of a claim.
const LARGEST_POWER: u64 = 1000;

/// Why a claim has no verdict.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ClaimError {
    /// The text is not a claim about this algorithm.
    #[error(transparent)]
    Formula(#[from] FormulaError),
    /// The claim may be true or false.
    #[error("the claim cannot be tested: {0}")]
    Untested(#[from] Obstacle),
}

impl ClaimError {
    /// The bytes of the claim that are at fault, if the fault is in its text.
    pub fn span(&self) -> Option<Range<usize>> {
        match self {
            Self::Formula(error) => Some(error.span.clone()),
            Self::Untested(_) => None,
        }
    }
}

/// Tests a rational function of x against the transfer-operator equation, in exact arithmetic.
///
/// For a graph, `claim` is one formula for all nodes, or one for each in order, between commas or
/// semicolons. A map with an absorbing cone is tested on that cone.
///
/// ```
/// use mcfc::density::{Evidence, Options, Verdict, test_claim};
///
/// let euclid = mcfc::graph::Graph::rauzy_class(&[1, 0])?.into();
/// let verdict = test_claim(&euclid, "1 / (x[1] * x[2])", &Options::default())?;
/// assert_eq!(verdict, Verdict::Holds(Evidence::Identity));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn test_claim(
    algorithm: &Algorithm,
    claim: &str,
    options: &Options,
) -> Result<Verdict, ClaimError> {
    let formulas = formulas(algorithm, claim)?;
    let test = || {
        let (whole, lack) = match states::whole(algorithm, options) {
            Err(lack @ Obstacle::InfinitelyManyBranches) => {
                (states::truncated(algorithm, options).map_err(|_| lack)?, Some(lack))
            }
            whole => (whole?, None),
        };
        let parts: Vec<_> = (0..formulas.len()).cycle().zip(&whole).collect();
        let equations = equation::equations(&whole, &parts, &mut options.share(4));
        let Some(lack) = lack else {
            return trial::judge(algorithm, equations?, &formulas, options);
        };
        let refuted = equations.map(|all| trial::refute(algorithm, all, &formulas, options));
        refuted.ok().and_then(Result::ok).flatten().ok_or(lack)
    };
    let mut verdict = options.unless_cancelled(test())?;
    if let Verdict::Fails(counterexample) = &mut verdict {
        counterexample.degree = WrongDegree::among(&formulas, algorithm.dimension(), options);
    }
    Ok(verdict)
}

/// How a claim scales, if not as a density does. A failure says so by itself.
pub(crate) fn wrong_degree(
    algorithm: &Algorithm,
    claim: &str,
    options: &Options,
) -> Option<WrongDegree> {
    WrongDegree::among(&formulas(algorithm, claim).ok()?, algorithm.dimension(), options)
}

fn formulas(algorithm: &Algorithm, claim: &str) -> Result<Vec<Formula>, FormulaError> {
    let formulas = read(claim, Vocabulary::RationalFunction { dimension: algorithm.dimension() })?;
    let (given, nodes) = (formulas.len(), algorithm.states().len());
    if given != 1 && given != nodes {
        let each =
            if nodes > 1 { format!(", or one for each of the {nodes} nodes") } else { "".into() };
        let message = format!("the claim has {given} formulas: give one{each}");
        return Err(FormulaError::new(0..claim.len(), message));
    }
    let checked = |(formula, span)| match power(&formula) {
        ..=LARGEST_POWER => Ok(formula),
        _ => Err(FormulaError::new(span, format!("a power is higher than {LARGEST_POWER}"))),
    };
    formulas.into_iter().map(checked).collect()
}

fn power(formula: &Formula) -> u64 {
    match formula {
        Formula::Sum(parts) | Formula::Product(parts) => parts.iter().map(power).fold(1, u64::max),
        Formula::Power(base, exponent) => {
            let times = i64::try_from(exponent.numerator()).map_or(u64::MAX, i64::unsigned_abs);
            power(base).saturating_mul(times.max(1))
        }
        _ => 1,
    }
}
