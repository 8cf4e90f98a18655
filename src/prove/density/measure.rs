//! An invariant density together with the branches between its cones: all that integrals need.

use super::classes::Decomposition;
use super::markov::{MarkovCone, Transition};
use super::options::Options;
use super::search::{NoDensity, Search};
use super::term::Term;
use super::verdict::Evidence;
use crate::base::budget::{Budget, Spent};
use crate::model::cone::{Cone, Vector};
use crate::model::graph::NodeId;
use crate::{Algorithm, Integer, Rational};

/// The most simplices of a Markov cone.
pub(super) const SIMPLICES: usize = 1 << 12;

/// The work after which finiteness is left open.
const WORK: u64 = 100_000_000;

/// A density that has passed the transfer-operator equation.
pub(crate) struct Measure {
    /// Its summands, one for each Markov cone.
    pub(crate) cones: Vec<ConeDensity>,
    pub(crate) evidence: Evidence,
}

/// A Markov cone, and the summand of the density on it. If that is not 0, the transitions are those
/// of all its points.
pub(crate) struct ConeDensity {
    pub(crate) node: NodeId,
    pub(crate) cone: Cone,
    pub(crate) terms: Vec<Term>,
    pub(crate) transitions: Vec<Transition>,
}

impl Measure {
    pub(super) fn new(
        cones: &[MarkovCone],
        terms: impl Iterator<Item = Vec<Term>>,
        evidence: Evidence,
    ) -> Self {
        let summand = |(own, terms): (&MarkovCone, _)| ConeDensity {
            node: own.node,
            cone: own.cone.clone(),
            terms,
            transitions: own.transitions.clone(),
        };
        Self { cones: cones.iter().zip(terms).map(summand).collect(), evidence }
    }

    /// The density of the first component that has one. An ergodic algorithm has no other.
    pub(crate) fn find(algorithm: &Algorithm, options: &Options) -> Result<Self, NoDensity> {
        let first = || {
            let mut budget = options.share(4);
            let Decomposition { whole, cones, components } =
                Decomposition::of(algorithm, options, &mut budget)?;
            let mut measure = Self::new(&cones, std::iter::repeat(Vec::new()), Evidence::Identity);
            let cones = Decomposition::split(cones, &components);
            let searches = Search::all(algorithm, &whole, cones, (options, budget));
            let mut failure = None;
            for (search, members) in searches.iter().zip(components) {
                match search.run() {
                    Ok(solution) => {
                        for (place, terms) in members.places.into_iter().zip(solution.terms) {
                            measure.cones[place].terms = terms;
                        }
                        return Ok(Self { evidence: solution.evidence, ..measure });
                    }
                    Err(why) => failure = failure.or(Some(why)),
                }
            }
            Err(failure.unwrap_or(NoDensity::NotPolyhedral))
        };
        options.unless_cancelled(first())
    }

    /// Whether each term is positive, with forms that are positive inside its cone.
    pub(crate) fn is_convex(&self) -> bool {
        self.cones.iter().all(|own| own.terms.iter().all(|term| own.is_positive(term)))
    }

    /// Whether its integral on the simplex is finite, unless infinite terms might cancel.
    pub(crate) fn is_finite(&self) -> Option<bool> {
        let (mut budget, is_convex) = (Budget::new(WORK), self.is_convex());
        let mut finite = true;
        for own in self.cones.iter().filter(|own| !own.terms.is_empty()) {
            let simplices = own.cone.simplices(SIMPLICES)?;
            for term in &own.terms {
                if !term.forms.iter().all(|form| own.cone.satisfies(form)) {
                    return None;
                }
                for rays in &simplices {
                    match is_integrable(term, rays, &mut budget).ok()? {
                        true => {}
                        false if is_convex => return Some(false),
                        false if term.coefficient > Rational::ZERO => finite = false,
                        false => return None,
                    }
                }
            }
        }
        Some(finite)
    }
}

impl ConeDensity {
    fn is_positive(&self, term: &Term) -> bool {
        term.coefficient > Rational::ZERO && term.forms.iter().all(|form| self.cone.satisfies(form))
    }
}

/// Whether fewer forms vanish on each proper face of the simplex than its codimension.
fn is_integrable(term: &Term, rays: &[Vector], budget: &mut Budget) -> Result<bool, Spent> {
    let d = rays.len();
    budget.spend(d.pow(3))?;
    let is_zero = |form: &Vector, ray: &Vector| {
        form.iter().zip(ray).map(|(a, b)| a * b).sum::<Integer>().is_zero()
    };
    let zeros = |ray| term.forms.iter().map(|form| is_zero(form, ray)).collect::<Vec<_>>();
    let zeros: Vec<_> = rays.iter().map(zeros).collect();
    // A face by its size, the first corner that may still join it, and the forms that vanish on it.
    let mut open = vec![(0, 0, (0..d).collect::<Vec<_>>())];
    while let Some((size, from, forms)) = open.pop() {
        for (corner, zeros) in zeros.iter().enumerate().skip(from) {
            budget.spend(8 + forms.len())?;
            let poles: Vec<_> = forms.iter().copied().filter(|&form| zeros[form]).collect();
            if poles.is_empty() {
                continue;
            } else if size + 1 + poles.len() >= d {
                return Ok(false);
            }
            open.push((size + 1, corner + 1, poles));
        }
    }
    Ok(true)
}
