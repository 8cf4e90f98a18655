//! The words of an algorithm and their cylinders, in doubles that hold integers exactly.

use std::array::from_fn;

use dashu_base::Abs;

use super::mass::Terms;
use super::rounding::{Square, exact_product, small};
use crate::base::number::primitive;
use crate::model::cone::{Vector, fractions};
use crate::prove::density::{Measure, Sheet};
use crate::{Algorithm, Matrix};

/// The most sheets, branches of a sheet and simplices of a sheet. Chains of sums must be short.
const WIDTH: usize = 1 << 12;

/// The sheets of a [`Measure`].
pub(super) struct Words<const D: usize> {
    pub(super) sheets: Vec<Rounded<D>>,
    /// For each state of the algorithm, the rays of all its sheets.
    pub(super) rays: Vec<Vec<[f64; D]>>,
}

pub(super) struct Rounded<const D: usize> {
    pub(super) node: usize,
    pub(super) terms: Terms<D>,
    /// The rays of each as columns, and the size of their determinant.
    pub(super) simplices: Vec<(Square<D>, f64)>,
    pub(super) steps: Vec<Word<D>>,
}

/// Its induction matrix is `scale` times `matrix`, and takes the sheet `end` onto its cylinder.
#[derive(Clone, Copy)]
pub(super) struct Word<const D: usize> {
    pub(super) matrix: Square<D>,
    pub(super) scale: f64,
    /// The size of the determinant of `matrix`.
    pub(super) determinant: f64,
    pub(super) end: usize,
}

impl<const D: usize> Word<D> {
    pub(super) fn empty(sheet: usize) -> Self {
        let matrix = from_fn(|i| from_fn(|j| f64::from(i == j)));
        Self { matrix, scale: 1.0, determinant: 1.0, end: sheet }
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
        let mut rays = vec![Vec::new(); algorithm.states().len()];
        for sheet in &measure.sheets {
            for ray in sheet.cone.rays() {
                rays[sheet.node as usize].push(small(ray)?);
            }
        }
        let sheets: Vec<_> = measure.sheets.iter().map(Rounded::new).collect::<Option<_>>()?;
        let is_narrow = sheets.len() <= WIDTH && sheets.iter().all(|s| s.steps.len() <= WIDTH);
        is_narrow.then_some(Self { sheets, rays })
    }

    /// The sheets that have mass.
    pub(super) fn starts(&self) -> impl Iterator<Item = usize> {
        (0..self.sheets.len()).filter(|&sheet| self.sheets[sheet].terms.len() > 0)
    }

    /// For each length up to `steps` and each sheet, the simplices of the cylinders that start there.
    pub(super) fn counts(&self, steps: usize) -> Vec<Vec<u64>> {
        let first = self.sheets.iter().map(|sheet| sheet.simplices.len() as u64).collect();
        let next = |counts: &Vec<u64>| {
            let sum = |sheet: &Rounded<D>| {
                sheet.steps.iter().map(|step| counts[step.end]).fold(0, u64::saturating_add)
            };
            Some(self.sheets.iter().map(sum).collect())
        };
        std::iter::successors(Some(first), next).take(steps + 1).collect()
    }

    /// One of [`Words::counts`], over all starts.
    pub(super) fn total(&self, counts: &[u64]) -> u64 {
        self.starts().map(|sheet| counts[sheet]).fold(0, u64::saturating_add)
    }

    /// A lower bound on the mass of a cylinder, which is close unless the word is short.
    pub(super) fn rough_mass(&self, start: usize, word: &Word<D>) -> Option<f64> {
        let terms = &self.sheets[start].terms;
        let mass = |(rays, determinant): &(Square<D>, f64)| {
            let corners = exact_product(&word.matrix, rays)?;
            let scales = from_fn(|i| corners.iter().map(|row| row[i]).sum::<f64>().recip());
            let volume = word.determinant * determinant * scales.iter().product::<f64>();
            Some(terms.low(&terms.values(&corners, &scales), volume).iter().sum::<f64>())
        };
        self.sheets[word.end].simplices.iter().map(mass).sum()
    }
}

impl<const D: usize> Rounded<D> {
    fn new(sheet: &Sheet) -> Option<Self> {
        let simplices = sheet.cone.simplices(WIDTH)?;
        let steps = sheet.transitions.iter().map(|next| {
            let entries = next.dual.rows().concat();
            let whole = primitive(&entries);
            let place = whole.iter().position(|entry| !entry.is_zero())?;
            let scale = (&entries[place] / &whole[place]).to_f64().value();
            let (matrix, determinant) =
                columns(&whole.chunks(D).map(Vec::from).collect::<Vec<_>>())?;
            Some(Word { matrix, scale, determinant, end: next.target })
        });
        Some(Self {
            node: sheet.node as usize,
            terms: Terms::new(&sheet.terms)?,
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
