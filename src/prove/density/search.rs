//! The search for a density: guess rays from longer and longer cycles until the cones pass.

use itertools::Itertools;

use super::closed_form::{Density, Part};
use super::coordinates::Coordinates;
use super::fraction::Fraction;
use super::measure::{Measure, Sheet};
use super::notation::Notation;
use super::options::{Obstacle, Options, optional};
use super::states::State;
use super::term::Term;
use super::verdict::Verdict;
use super::{cycles, dual, entropy, equation, flat, states, trial};
use crate::Algorithm;
use crate::base::budget::Budget;
use crate::base::number::{Rational, primitive};
use crate::model::cone::{Cone, Vector};
use crate::model::map::Spelling;
use crate::model::orbit::formula::Formula;

/// Why [`find`] has no density to give. None of these says that the algorithm has none.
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

/// Finds an invariant density in closed form, where the dual cones are polyhedral.
///
/// ```
/// let euclid = mcfc::graph::Graph::rauzy_class(&[1, 0])?.into();
/// let density = mcfc::density::find(&euclid, &Default::default())?;
/// assert_eq!(density.parts[0].text(), "1 / (x[1] * x[2])");
/// assert_eq!(density.value(0, &[0.5, 0.5]), 4.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn find(algorithm: &Algorithm, options: &Options) -> Result<Density, NoDensity> {
    let found = Search::find(algorithm, options).and_then(|(measure, parts)| {
        let finite = measure.is_finite();
        // In more dimensions each digit is costly.
        let (tolerance, share) = if algorithm.dimension() <= 3 { (5e-11, 2) } else { (5e-8, 8) };
        let integrate = |_| entropy::integrate(&measure, tolerance, &mut options.share(share));
        let integrals = finite.filter(|&finite| finite).and_then(integrate);
        let [entropy, theta1] = [0, 1].map(|k| integrals.map(|both| both[k]));
        let (evidence, absorbing) = (measure.evidence, algorithm.has_absorbing_cone());
        let parts = united(algorithm, parts, &mut options.share(16));
        let parts = written(algorithm, parts, &mut options.share(4))?;
        Ok(Density { parts, evidence, absorbing, finite, entropy, theta1 })
    });
    options.unless_cancelled(found)
}

/// A measure, and its parts as they were tested.
type Found = Result<(Measure, Vec<Part>), NoDensity>;

pub(super) struct Search<'a> {
    algorithm: &'a Algorithm,
    options: &'a Options,
    /// The first are the whole cones of the algorithm's states.
    pub(super) states: Vec<State<'a>>,
}

impl<'a> Search<'a> {
    /// With the budget that is left.
    pub(super) fn new(
        algorithm: &'a Algorithm,
        options: &'a Options,
    ) -> Result<(Self, Budget), NoDensity> {
        let (whole, mut budget) = (states::whole(algorithm, options)?, options.share(4));
        let states = states::closure(algorithm, whole, &mut budget)?.ok_or(NoDensity::NoStates)?;
        Ok((Self { algorithm, options, states }, budget))
    }

    pub(super) fn find(algorithm: &'a Algorithm, options: &'a Options) -> Found {
        let (search, mut budget) = Self::new(algorithm, options)?;
        search.run(&mut budget)
    }

    fn run(&self, budget: &mut Budget) -> Found {
        let mut walking = self.options.share(16);
        let mut guesses: Vec<(usize, Vector)> = Vec::new();
        let (mut cones, mut failure) = (None::<Vec<Vec<Vector>>>, NoDensity::NotPolyhedral);
        for length in 1..=self.states.len().max(4) * self.algorithm.dimension() {
            let Some(found) = optional(cycles::limits(&self.states, length, &mut walking))? else {
                break;
            };
            let known = guesses.len();
            for (state, ray) in found {
                let is_old = match &cones {
                    Some(cones) => dual::spans(&cones[state], &ray, budget)?,
                    None => guesses.iter().any(|guess| (guess.0, &guess.1) == (state, &ray)),
                };
                guesses.extend((!is_old).then_some((state, ray)));
            }
            if guesses.len() == known {
                continue;
            }
            cones = dual::invariant_cones(&self.states, &guesses, budget)?;
            match cones.as_ref().map_or(Err(NoDensity::NotPolyhedral), |c| self.attempt(c, budget))
            {
                outcome @ (Ok(_) | Err(NoDensity::Obstacle(_))) => return outcome,
                Err(why) => failure = why,
            }
        }
        Err(failure)
    }

    fn attempt(&self, cones: &[Vec<Vector>], budget: &mut Budget) -> Found {
        self.tested(self.terms(cones, budget)?, budget)
    }

    /// The density with these terms at each state, if it passes the equation.
    pub(super) fn tested(&self, all: Vec<Vec<Term>>, budget: &mut Budget) -> Found {
        // A graph has a part at each node, even where the density is 0.
        let terms = self.states.iter().zip(all.iter().cloned());
        let (states, terms): (Vec<_>, Vec<_>) = terms
            .filter(|(_, terms)| !terms.is_empty() || self.algorithm.as_graph().is_some())
            .unzip();
        let parts = self.parts(&states, terms)?;
        let formula =
            |part: &Part| Formula::Sum(part.shown.iter().map(Fraction::formula).collect());
        let formulas = parts.iter().map(formula).collect_vec();
        let whole = &self.states[..self.algorithm.states().len()];
        let numbered = states.into_iter().enumerate().collect_vec();
        let equations = equation::equations(whole, &numbered, budget).map_err(Obstacle::from)?;
        let verdict = trial::judge(self.algorithm, equations, &formulas, self.options)?;
        let Verdict::Holds(evidence) = verdict else { return Err(NoDensity::NotInvariant) };
        let sheets = self.states.iter().zip(all).map(|(state, terms)| Sheet {
            node: state.node,
            cone: state.cone.clone(),
            terms,
            transitions: state.transitions.clone(),
        });
        Ok((Measure { sheets: sheets.collect(), evidence }, parts))
    }

    fn terms(
        &self,
        cones: &[Vec<Vector>],
        budget: &mut Budget,
    ) -> Result<Vec<Vec<Term>>, NoDensity> {
        let simplices: Vec<_> =
            cones.iter().map(|rays| dual::simplices(rays, budget)).try_collect()?;
        let solid = |rays: &Vec<Vector>| rays.len() == self.algorithm.dimension();
        if !simplices.iter().flatten().any(solid) {
            if self
                .states
                .iter()
                .flat_map(|state| &state.transitions)
                .any(|next| next.drift.is_some())
            {
                return Err(NoDensity::Flat);
            }
            let weighing = &mut self.options.share(16);
            let terms = optional(flat::weighted_volumes(&self.states, &simplices, weighing))?;
            return terms.flatten().ok_or(NoDensity::Flat);
        }
        let volumes = |own: Vec<_>| own.into_iter().filter(solid).map(dual::volume).collect();
        Ok(simplices.into_iter().map(volumes).collect())
    }

    fn parts(&self, states: &[&State], terms: Vec<Vec<Term>>) -> Result<Vec<Part>, Obstacle> {
        let mut simplifying = self.options.share(32);
        let mut parts = Vec::new();
        for (&&State { node, ref cone, .. }, terms) in states.iter().zip(terms) {
            let whole = &self.states[node as usize].cone;
            let cuts = |row: &&Vector| cone != whole && !whole.satisfies(row);
            parts.push(Part {
                node,
                label: self.algorithm.label(node),
                shown: shortest(&terms, self.algorithm.dimension(), &mut simplifying)?,
                conditions: cone.rows().iter().filter(cuts).cloned().collect(),
                cone: cone.clone(),
                centre: centre(cone),
                spelling: self.algorithm.spelling().clone(),
                terms,
            });
        }
        normalize(&mut parts);
        Ok(parts)
    }
}

/// Makes one part of those of a state, if they add up to the same formula all over its cone.
fn united(algorithm: &Algorithm, mut parts: Vec<Part>, budget: &mut Budget) -> Vec<Part> {
    let d = algorithm.dimension();
    let mut union = |own: &[Part]| -> Option<Part> {
        let [first, _, ..] = own else { return None };
        let cone = algorithm.recurrent(first.node).solid(budget).ok()??;
        let cells = cone.cells(own.iter().map(|part| &part.cone), budget).ok()?;
        let terms =
            |holders: &[usize]| holders.iter().flat_map(|&k| own[k].terms.clone()).collect_vec();
        let sums =
            cells.iter().map(|(_, holders)| terms(holders)).sorted_by_key(Vec::len).collect_vec();
        let mut sum = |terms: &[Term], sign: i32| {
            let each = terms.iter().map(|term| term.fraction().times(Rational::from(sign).into()));
            Fraction::sum(&each.collect_vec(), d, budget).ok()
        };
        let signed =
            sums.iter().enumerate().map(|(k, terms)| sum(terms, if k == 0 { -1 } else { 1 }));
        let signed: Vec<_> = signed.collect::<Option<_>>()?;
        for other in &signed[1..] {
            let difference = Fraction::sum(&[signed[0].clone(), other.clone()], d, budget).ok()?;
            difference.is_zero().then_some(())?;
        }
        let (terms, conditions) = (sums.into_iter().next()?, Vec::new());
        let shown = shortest(&terms, d, budget).ok()?;
        Some(Part { terms, cone, conditions, shown, ..first.clone() })
    };
    parts.sort_by_key(|part| part.node);
    let nodes = parts.chunk_by(|a, b| a.node == b.node);
    nodes.flat_map(|own| union(own).map_or_else(|| own.to_vec(), |part| vec![part])).collect()
}

fn centre(cone: &Cone) -> Vec<Rational> {
    let sum = |k| cone.rays().iter().fold(Rational::ZERO, |sum, ray| sum + &ray[k]);
    (0..cone.dimension()).map(sum).collect()
}

/// The parts as the spec would write them.
fn written(
    algorithm: &Algorithm,
    parts: Vec<Part>,
    budget: &mut Budget,
) -> Result<Vec<Part>, Obstacle> {
    let write = |mut part: Part| {
        if let Some(coordinates) = Coordinates::of(algorithm, part.node) {
            part = coordinates.outward(part, budget)?;
        }
        part.shown = part.shown.into_iter().map(|own| own.oriented(&part.centre)).collect();
        Ok(part)
    };
    let mut parts = parts.into_iter().map(write).collect::<Result<Vec<_>, Obstacle>>()?;
    normalize(&mut parts);
    Ok(parts)
}

/// The terms as one fraction, unless they are shorter as they are.
fn shortest(terms: &[Term], d: usize, budget: &mut Budget) -> Result<Vec<Fraction>, Obstacle> {
    let mut apart = terms.iter().map(Term::fraction).collect_vec();
    apart.extend(terms.is_empty().then(|| Rational::ZERO.into()));
    let together = optional(Fraction::sum(&apart, d, budget))?.map(|sum| vec![sum]);
    let length = |form: &[Fraction]| Notation::Text(&Spelling::default()).sum(form).len();
    Ok(together.filter(|together| length(together) <= length(&apart)).unwrap_or(apart))
}

/// Scales the density so that the numbers shown are coprime integers.
fn normalize(parts: &mut [Part]) {
    let shown = parts.iter().flat_map(|part| &part.shown).filter(|fraction| !fraction.is_zero());
    let numbers = shown.map(|fraction| fraction.coefficient.clone()).collect_vec();
    let Some(first) = numbers.first() else { return };
    let scale = Rational::from(primitive(&numbers).swap_remove(0)) / first;
    for part in parts {
        part.shown.iter_mut().for_each(|fraction| fraction.coefficient *= &scale);
        part.terms.iter_mut().for_each(|term| term.coefficient *= &scale);
    }
}
