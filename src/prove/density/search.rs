//! The search for a density on one component: guess rays from longer and longer cycles until the
//! dual cones pass.

use itertools::Itertools;

use super::closed_form::Part;
use super::markov::MarkovCone;
use super::options::{Obstacle, Options, optional};
use super::term::Term;
use super::verdict::{Evidence, Verdict};
use super::{cycles, dual, equation, flat, parts, trial};
use crate::Algorithm;
use crate::base::budget::Budget;
use crate::model::cone::{Cone, Vector};

/// Why [`find`](super::find) has no density to give. None of these says that the algorithm has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoDensity {
    /// The work could not be done.
    #[error(transparent)]
    Obstacle(#[from] Obstacle),
    /// The images of a map's cone do not repeat.
    #[error(
        "the images of the cone under the branches do not repeat, so there are no states to give dual cones to"
    )]
    NoStates,
    /// The dual cones keep growing.
    #[error("the rays that short cycles give do not span invariant polyhedral dual cones")]
    NotPolyhedral,
    /// The dual cones have no volume.
    #[error(
        "the invariant dual cones that short cycles give have no interior, and no polynomial weight on them was found"
    )]
    Flat,
    /// The formula of the dual cones fails the equation.
    #[error(
        "the volumes of the invariant dual cones that short cycles give fail the transfer-operator equation"
    )]
    NotInvariant,
}

/// A density that has passed the transfer-operator equation.
pub(super) struct Solution {
    /// For each Markov cone of the component.
    pub(super) terms: Vec<Vec<Term>>,
    /// The same, scaled and simplified, in the coordinates used inside.
    pub(super) parts: Vec<Part>,
    pub(super) evidence: Evidence,
    /// Whether it passed on each Markov cone by itself, and not just as a sum where they overlap.
    pub(super) is_markov: bool,
}

/// The search on one component.
pub(super) struct Search<'a> {
    algorithm: &'a Algorithm,
    /// With the component's share of the budget.
    pub(super) options: Options,
    /// The cone of each state of the algorithm.
    whole: &'a [Cone],
    pub(super) cones: Vec<MarkovCone<'a>>,
    /// For the dual cones.
    budget: Budget,
}

impl<'a> Search<'a> {
    /// One for each component. `left` is what the decomposition left of its budget.
    pub(super) fn all(
        algorithm: &'a Algorithm,
        whole: &'a [Cone],
        components: Vec<Vec<MarkovCone<'a>>>,
        (options, left): (&Options, Budget),
    ) -> Vec<Self> {
        let count = components.len();
        let options = Options { budget: options.budget / count.max(1) as u64, ..options.clone() };
        let budget = if count == 1 { left } else { options.share(4) };
        let search = |cones| Self {
            algorithm,
            options: options.clone(),
            whole,
            cones,
            budget: budget.clone(),
        };
        components.into_iter().map(search).collect()
    }

    pub(super) fn run(&self) -> Result<Solution, NoDensity> {
        let budget = &mut self.budget.clone();
        let mut walking = self.options.share(16);
        let mut guesses: Vec<(usize, Vector)> = Vec::new();
        let (mut duals, mut failure) = (None::<Vec<Vec<Vector>>>, NoDensity::NotPolyhedral);
        for length in 1..=self.cones.len().max(4) * self.algorithm.dimension() {
            let Some(found) = optional(cycles::limits(&self.cones, length, &mut walking))? else {
                break;
            };
            let known = guesses.len();
            for (cone, ray) in found {
                let is_old = match &duals {
                    Some(duals) => dual::spans(&duals[cone], &ray, budget)?,
                    None => guesses.iter().any(|guess| (guess.0, &guess.1) == (cone, &ray)),
                };
                guesses.extend((!is_old).then_some((cone, ray)));
            }
            if guesses.len() == known {
                continue;
            }
            duals = dual::invariant_cones(&self.cones, &guesses, budget)?;
            let terms = duals.as_ref().map(|duals| self.terms(duals, budget));
            let terms = terms.unwrap_or(Err(NoDensity::NotPolyhedral));
            match terms.and_then(|terms| self.tested(terms, budget)) {
                outcome @ (Ok(_) | Err(NoDensity::Obstacle(_))) => return outcome,
                Err(why) => failure = why,
            }
        }
        Err(failure)
    }

    /// The density with these terms on each cone, if it passes the equation.
    fn tested(&self, terms: Vec<Vec<Term>>, budget: &mut Budget) -> Result<Solution, NoDensity> {
        let Self { algorithm, options, whole, cones, .. } = self;
        let parts = self.parts(terms.clone())?;
        let formulas = parts.iter().map(Part::formula).collect_vec();
        let mut verdict = trial::judge(algorithm, equation::on_each(cones), &formulas, options);
        let is_markov = matches!(verdict, Ok(Verdict::Holds(_)));
        // Where cones overlap, their sum may pass, or its series telescope, though one alone does not.
        let is_exact = matches!(
            verdict,
            Ok(Verdict::Holds(Evidence::Identity | Evidence::RandomPoints { .. }))
        );
        if !is_exact && !cones.iter().map(|own| own.node).all_unique() {
            let summands = cones.iter().enumerate().filter(|(k, _)| !parts[*k].terms.is_empty());
            let equations = equation::on_cells(whole, &summands.collect_vec(), budget);
            verdict =
                trial::judge(algorithm, equations.map_err(Obstacle::from)?, &formulas, options);
        }
        let Verdict::Holds(evidence) = verdict? else { return Err(NoDensity::NotInvariant) };
        Ok(Solution { terms, parts, evidence, is_markov })
    }

    /// A part for each cone, with these terms.
    pub(super) fn parts(&self, terms: Vec<Vec<Term>>) -> Result<Vec<Part>, Obstacle> {
        let sums = self.cones.iter().zip(terms).map(|(own, terms)| (own.node, &own.cone, terms));
        parts::on_cones(self.algorithm, self.whole, sums, &mut self.options.share(32))
    }

    /// For each Markov cone, the terms that the rays of its dual cone give.
    fn terms(
        &self,
        duals: &[Vec<Vector>],
        budget: &mut Budget,
    ) -> Result<Vec<Vec<Term>>, NoDensity> {
        let simplices: Vec<_> =
            duals.iter().map(|rays| dual::simplices(rays, budget)).try_collect()?;
        let solid = |rays: &Vec<Vector>| rays.len() == self.algorithm.dimension();
        if !simplices.iter().flatten().any(solid) {
            if self.cones.iter().flat_map(|own| &own.transitions).any(|next| next.drift.is_some()) {
                return Err(NoDensity::Flat);
            }
            let weighing = &mut self.options.share(16);
            let terms = optional(flat::weighted_volumes(&self.cones, &simplices, weighing))?;
            return terms.flatten().ok_or(NoDensity::Flat);
        }
        let volumes = |own: Vec<_>| own.into_iter().filter(solid).map(dual::volume).collect();
        Ok(simplices.into_iter().map(volumes).collect())
    }
}
