//! The words of an algorithm and their cylinders, in doubles that hold integers exactly.

use std::array::from_fn;

use dashu_base::Abs;
use itertools::Itertools;
use smallvec::SmallVec;

use super::mass::Terms;
use super::packed::total;
use super::rounding::{Square, exact_product, row_times, small};
use crate::base::lanes::{LANES, Lanes, Portable};
use crate::base::number::primitive;
use crate::model::cone::{Vector, fractions};
use crate::prove::density::{ConeDensity, Measure};
use crate::{Algorithm, Matrix};

/// The most cones, branches of a cone and simplices of a cone. Chains of sums must be short.
const WIDTH: usize = 1 << 12;

/// The cones of a [`Measure`], with the branches between them.
pub(super) struct Words<const D: usize> {
    pub(super) cones: Vec<RoundedCone<D>>,
    /// For each state of the algorithm, the rays of all its cones.
    pub(super) rays: Vec<Vec<[f64; D]>>,
}

#[derive(Clone)]
pub(super) struct RoundedCone<const D: usize> {
    pub(super) node: usize,
    rays: Vec<[f64; D]>,
    pub(super) terms: Terms<D>,
    /// The rays of each as columns, and the size of their determinant.
    pub(super) simplices: Vec<(Square<D>, f64)>,
    pub(super) steps: Vec<Word<D>>,
}

/// Its induction matrix is `scale` times `matrix`, and takes the cone `end` onto its cylinder.
#[derive(Clone, Copy)]
pub(super) struct Word<const D: usize> {
    pub(super) matrix: Square<D>,
    pub(super) scale: f64,
    /// The size of the determinant of `matrix`.
    pub(super) determinant: f64,
    pub(super) end: usize,
}

impl<const D: usize> Word<D> {
    pub(super) fn empty(cone: usize) -> Self {
        let matrix = from_fn(|i| from_fn(|j| f64::from(i == j)));
        Self { matrix, scale: 1.0, determinant: 1.0, end: cone }
    }

    /// `None` if the numbers get out of range.
    #[inline]
    pub(super) fn then(&self, step: &Self) -> Option<Self> {
        let (matrix, scale) = (exact_product(&self.matrix, &step.matrix)?, self.scale * step.scale);
        let determinant = self.determinant * step.determinant;
        (1e-30..1e30).contains(&scale).then_some(Self { matrix, scale, determinant, end: step.end })
    }
}

impl<const D: usize> Words<D> {
    /// `None` if the measure is too large for exact doubles.
    pub(super) fn new(algorithm: &Algorithm, measure: &Measure) -> Option<Self> {
        let cones: Vec<_> = measure.cones.iter().map(RoundedCone::new).collect::<Option<_>>()?;
        let mut rays = vec![Vec::new(); algorithm.states().len()];
        cones.iter().for_each(|cone| rays[cone.node].extend(&cone.rays));
        let is_narrow = cones.len() <= WIDTH && cones.iter().all(|cone| cone.steps.len() <= WIDTH);
        is_narrow.then_some(Self { cones, rays })
    }

    /// With cones and branches in an order that does not depend on how they were found, since
    /// stored shards rely on it.
    pub(super) fn sorted(&self) -> Self {
        let whole = |rows: &[[f64; D]]| rows.concat().into_iter().map(|a| a as i64).collect_vec();
        let key = |&k: &usize| (self.cones[k].node, whole(&self.cones[k].rays));
        let order = (0..self.cones.len()).sorted_by_cached_key(key).collect_vec();
        let places = (0..order.len()).sorted_by_key(|&place| order[place]).collect_vec();
        let cone = |&k: &usize| {
            let mut cone = self.cones[k].clone();
            cone.steps.iter_mut().for_each(|step| step.end = places[step.end]);
            cone.steps.sort_by_cached_key(|step| (step.end, whole(&step.matrix)));
            cone
        };
        Self { cones: order.iter().map(cone).collect(), rays: self.rays.clone() }
    }

    /// The cones that have mass.
    pub(super) fn starts(&self) -> impl Iterator<Item = usize> {
        (0..self.cones.len()).filter(|&cone| self.cones[cone].terms.len() > 0)
    }

    /// For each length up to `steps` and each cone, the words that start there. Each counts as much
    /// as the `weight` of the cone at its end.
    pub(super) fn counts(
        &self,
        steps: usize,
        weight: fn(&RoundedCone<D>) -> usize,
    ) -> Vec<Vec<u64>> {
        let first = self.cones.iter().map(|cone| weight(cone) as u64).collect();
        let next = |counts: &Vec<u64>| {
            let sum = |cone: &RoundedCone<D>| {
                cone.steps.iter().map(|step| counts[step.end]).fold(0, u64::saturating_add)
            };
            Some(self.cones.iter().map(sum).collect())
        };
        std::iter::successors(Some(first), next).take(steps + 1).collect()
    }

    /// One of [`Words::counts`], over all starts.
    pub(super) fn total(&self, counts: &[u64]) -> u64 {
        self.starts().map(|cone| counts[cone]).fold(0, u64::saturating_add)
    }

    /// A lower bound on the mass of a cylinder, which is close unless the word is short.
    pub(super) fn rough_mass(&self, start: usize, word: &Word<D>) -> Option<f64> {
        let terms = &self.cones[start].terms;
        let mass = |(rays, determinant): &(Square<D>, f64)| {
            let corners = exact_product(&word.matrix, rays)?;
            let scales: [f64; D] =
                from_fn(|i| corners.iter().map(|row| row[i]).sum::<f64>().recip());
            let volume = word.determinant * determinant * scales.iter().product::<f64>();
            let values = terms.forms.iter().map(|form| row_times(form, &corners));
            let values = values.map(|row| from_fn(|i| [row[i] * scales[i]; LANES]));
            let values: SmallVec<[_; 16]> = values.collect();
            let low = terms.low(&values, Portable::ZERO.splat(volume), &mut values.clone());
            Some(total(&low).to_array()[0])
        };
        self.cones[word.end].simplices.iter().map(mass).sum()
    }
}

impl<const D: usize> RoundedCone<D> {
    fn new(own: &ConeDensity) -> Option<Self> {
        let simplices = own.cone.simplices(WIDTH)?;
        let steps = own.transitions.iter().map(|next| {
            let entries = next.dual.rows().concat();
            let whole = primitive(&entries);
            let place = whole.iter().position(|entry| !entry.is_zero())?;
            let scale = (&entries[place] / &whole[place]).to_f64().value();
            let (matrix, determinant) =
                columns(&whole.chunks(D).map(Vec::from).collect::<Vec<_>>())?;
            Some(Word { matrix, scale, determinant, end: next.target })
        });
        Some(Self {
            node: own.node as usize,
            rays: own.cone.rays().iter().map(|ray| small(ray)).collect::<Option<_>>()?,
            terms: Terms::new(&own.terms)?,
            simplices: simplices.iter().map(|rays| columns(rays)).collect::<Option<_>>()?,
            steps: steps.collect::<Option<_>>()?,
        })
    }
}

/// The matrix with these columns, and the size of its determinant.
fn columns<const D: usize>(vectors: &[Vector]) -> Option<(Square<D>, f64)> {
    let columns: Vec<[f64; D]> = vectors.iter().map(|v| small(v)).collect::<Option<_>>()?;
    let exact = Matrix::from_rows(vectors.iter().map(|vector| fractions(vector)).collect());
    Some((from_fn(|i| from_fn(|j| columns[j][i])), exact.determinant().abs().to_f64().value()))
}
