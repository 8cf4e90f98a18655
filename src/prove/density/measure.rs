//! An invariant density together with the branches between its cones: all that integrals need.

use super::options::Options;
use super::search::{NoDensity, Search};
use super::states::Transition;
use super::term::Term;
use super::verdict::Evidence;
use crate::base::budget::{Budget, Spent};
use crate::model::cone::{Cone, Vector};
use crate::model::graph::NodeId;
use crate::{Algorithm, Integer, Rational};

/// The most simplices of a sheet.
pub(super) const SIMPLICES: usize = 1 << 12;

/// The work after which finiteness is left open.
const WORK: u64 = 100_000_000;

/// A density that has passed the transfer-operator equation. It is the sum of its sheets.
pub(crate) struct Measure {
    pub(crate) sheets: Vec<Sheet>,
    pub(crate) evidence: Evidence,
}

/// A cone that orbits fill, and the summand of the density on it. If that is not 0, the transitions
/// are those of all its points.
pub(crate) struct Sheet {
    pub(crate) node: NodeId,
    pub(crate) cone: Cone,
    pub(crate) terms: Vec<Term>,
    pub(crate) transitions: Vec<Transition>,
}

impl Measure {
    pub(crate) fn find(algorithm: &Algorithm, options: &Options) -> Result<Self, NoDensity> {
        options.unless_cancelled(Search::find(algorithm, options)).map(|(measure, _)| measure)
    }

    /// Tests terms that are given for some cones, each by its state and its rays.
    pub(crate) fn given(
        algorithm: &Algorithm,
        parts: Vec<(NodeId, Vec<Vector>, Vec<Term>)>,
        options: &Options,
    ) -> Result<Self, NoDensity> {
        let (search, mut budget) = Search::new(algorithm, options)?;
        let mut terms = vec![Vec::new(); search.states.len()];
        for (node, rays, own) in parts {
            let place = search.states.iter().position(|state| {
                (state.node, state.cone.rays()) == (node, &rays) && !state.transitions.is_empty()
            });
            terms[place.ok_or(NoDensity::NotInvariant)?].extend(own);
        }
        search.tested(terms, &mut budget).map(|(measure, _)| measure)
    }

    /// Whether each term is positive, with forms that are positive inside its cone.
    pub(crate) fn is_convex(&self) -> bool {
        self.sheets.iter().all(|sheet| sheet.terms.iter().all(|term| sheet.is_positive(term)))
    }

    /// Whether its integral on the simplex is finite, unless infinite terms might cancel.
    pub(crate) fn is_finite(&self) -> Option<bool> {
        let (mut budget, is_convex) = (Budget::new(WORK), self.is_convex());
        let mut finite = true;
        for sheet in self.sheets.iter().filter(|sheet| !sheet.terms.is_empty()) {
            let simplices = sheet.cone.simplices(SIMPLICES)?;
            for term in &sheet.terms {
                if !term.forms.iter().all(|form| sheet.cone.satisfies(form)) {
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

impl Sheet {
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
