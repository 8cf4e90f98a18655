//! A density that a user claims.

use std::cell::Cell;
use std::ops::Range;

use super::cases::cases;
use super::coordinates::SpecCoordinates;
use super::markov::{self, MarkovCone};
use super::options::{Obstacle, Options};
use super::scaling::WrongDegree;
use super::verdict::Verdict;
use super::{equation, trial};
use crate::language::elaborate::{SignOracle, read_claim};
use crate::model::cone::Cone;
use crate::model::graph::NodeId;
use crate::model::orbit::FormulaError;
use crate::model::orbit::formula::Formula;
use crate::{Algorithm, Rational};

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

/// Tests a function of the spec's coordinates, rational on each of some cones, against the
/// transfer-operator equation, in exact arithmetic.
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
    let claim = Claim::new(algorithm, claim, options)?;
    let mut verdict = options.unless_cancelled(claim.test(algorithm, options))?;
    if let Verdict::Fails(counterexample) = &mut verdict {
        counterexample.degree = WrongDegree::among(&claim.formulas, algorithm.dimension(), options);
        if let Some(coordinates) = claim.coordinates.at(counterexample.point.node) {
            coordinates.counterexample(counterexample);
        }
    }
    Ok(verdict)
}

/// How a claim scales, if not as a density does. A failure says so by itself.
pub(crate) fn wrong_degree(
    algorithm: &Algorithm,
    claim: &str,
    options: &Options,
) -> Option<WrongDegree> {
    let formulas = Claim::new(algorithm, claim, options).ok()?.formulas;
    WrongDegree::among(&formulas, algorithm.dimension(), options)
}

/// A claim in the coordinates used inside.
struct Claim {
    /// One for all states, one for each, or one for each of `cones`.
    formulas: Vec<Formula>,
    /// Empty unless the claim has cases.
    cones: Vec<(NodeId, Cone)>,
    coordinates: SpecCoordinates,
}

impl Claim {
    fn new(algorithm: &Algorithm, text: &str, options: &Options) -> Result<Self, ClaimError> {
        let coordinates = SpecCoordinates::of(algorithm);
        let inward = |node, formula| match coordinates.at(node) {
            Some(coordinates) => coordinates.inward(&formula, true),
            None => formula,
        };
        let has_cases = Cell::new(false);
        let plain = read(algorithm, text, &|formula| match formula {
            Formula::Number(number) => Ok(number.cmp(&Rational::ZERO)),
            _ => {
                has_cases.set(true);
                Err("it depends on the point")
            }
        });
        let (mut formulas, mut cones) = (Vec::new(), Vec::new());
        if has_cases.get() {
            let budget = &mut options.share(4);
            for node in algorithm.states() {
                let cases = cases(algorithm, text, (node, coordinates.at(node)), budget);
                for (cone, formula) in options.unless_cancelled(cases)? {
                    formulas.push(inward(node, formula));
                    cones.push((node, cone));
                }
            }
        } else if coordinates.at(0).is_none() {
            formulas = plain?;
        } else {
            let each = algorithm.states().zip(plain?.into_iter().cycle());
            formulas = each.map(|(node, formula)| inward(node, formula)).collect();
        }
        Ok(Self { formulas, cones, coordinates })
    }

    fn test(&self, algorithm: &Algorithm, options: &Options) -> Result<Verdict, Obstacle> {
        let (whole, lack) = match markov::whole(algorithm, options) {
            Err(lack @ Obstacle::InfinitelyManyBranches) if self.cones.is_empty() => {
                (markov::truncated(algorithm, options).map_err(|_| lack)?, Some(lack))
            }
            whole => (whole?, None),
        };
        let budget = &mut options.share(4);
        let cases =
            self.cones.iter().map(|place| MarkovCone::new(algorithm, place.clone(), budget));
        let cases = cases.collect::<Result<Vec<_>, _>>()?;
        let cones = if cases.is_empty() { &whole } else { &cases };
        let parts: Vec<_> = (0..self.formulas.len()).cycle().zip(cones).collect();
        let whole: Vec<_> = whole.iter().map(|own| own.cone.clone()).collect();
        let equations = equation::on_cells(&whole, &parts, budget);
        let Some(lack) = lack else {
            return trial::judge(algorithm, equations?, &self.formulas, options);
        };
        let refuted = equations.map(|all| trial::refute(algorithm, all, &self.formulas, options));
        refuted.ok().and_then(Result::ok).flatten().ok_or(lack)
    }
}

/// One formula or one for each state, in the spec's coordinates.
pub(super) fn read(
    algorithm: &Algorithm,
    claim: &str,
    signs: SignOracle,
) -> Result<Vec<Formula>, FormulaError> {
    let formulas = read_claim(claim, algorithm.coordinates().len(), algorithm.spelling(), signs)?;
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
