//! Closed polyhedral cones that have interior and hold no line, in exact arithmetic.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use crate::base::matrix::{Matrix, add_multiple, dot};
use crate::base::number::{Rational, primitive};

pub(super) type Vector = Vec<Rational>;

/// Both lists are sorted, and hold primitive integer vectors of which none is redundant. So equal
/// cones are equal values.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cone {
    pub(super) rays: Vec<Vector>,
    /// The cone is where ⟨facet, x⟩ ≥ 0 for each of these.
    pub(super) facets: Vec<Vector>,
}

impl Cone {
    fn new(rays: &[Vector], facets: &[Vector]) -> Self {
        let [rays, facets] = [rays, facets].map(|vectors| {
            let set: BTreeSet<Vector> = vectors.iter().map(|vector| shortest(vector)).collect();
            set.into_iter().collect()
        });
        Self { rays, facets }
    }

    pub(super) fn positive(dimension: usize) -> Self {
        let units = Matrix::identity(dimension);
        Self::new(units.rows(), units.rows())
    }

    /// The cone that these vectors generate, unless it is flat or holds a line.
    pub(super) fn hull(vectors: &[Vector]) -> Option<Self> {
        let mut basis: Vec<Vector> = Vec::new();
        for vector in vectors {
            if combination(&basis, vector).is_none() {
                basis.push(vector.clone());
            }
        }
        if basis.len() < vectors.first()?.len() {
            return None;
        }
        // The facets are the rays of the dual cone, which each vector cuts.
        let inverse = Matrix::from_rows(basis.clone()).transpose().inverse()?;
        let dual = Self::new(inverse.rows(), &basis);
        let dual = vectors.iter().try_fold(dual, |dual, vector| dual.cut(vector))?;
        Some(Self { rays: dual.facets, facets: dual.rays })
    }

    /// The sign of ⟨row, x⟩ in the interior, if it has only one.
    pub(super) fn sign(&self, row: &[Rational]) -> Option<Ordering> {
        let mut signs = self.rays.iter().map(|ray| dot(row, ray).cmp(&Rational::ZERO));
        let first = signs.find(|sign| sign.is_ne()).unwrap_or(Ordering::Equal);
        signs.all(|sign| sign.is_eq() || sign == first).then_some(first)
    }

    /// The part where ⟨row, x⟩ ≥ 0, if that has interior.
    pub(super) fn cut(&self, row: &[Rational]) -> Option<Self> {
        if let Some(sign) = self.sign(row) {
            return sign.is_ge().then(|| self.clone());
        }
        let values: Vector = self.rays.iter().map(|ray| dot(row, ray)).collect();
        let with = |sign| -> Vec<usize> {
            (0..values.len()).filter(|&i| values[i].cmp(&Rational::ZERO) == sign).collect()
        };
        let (above, on, below) =
            (with(Ordering::Greater), with(Ordering::Equal), with(Ordering::Less));
        let incidence = self.incidence();
        let mut rays: Vec<Vector> =
            above.iter().chain(&on).map(|&i| self.rays[i].clone()).collect();
        for (&i, &j) in itertools::iproduct!(&above, &below) {
            // Two rays span an edge if the least face that holds them holds no third.
            let common: Vec<_> = incidence.iter().filter(|holds| holds[i] && holds[j]).collect();
            if (0..values.len()).filter(|&k| common.iter().all(|holds| holds[k])).count() == 2 {
                let mut crossing = self.rays[j].clone();
                add_multiple(&mut crossing, &(-&values[j] / &values[i]), &self.rays[i]);
                rays.push(crossing);
            }
        }
        // A facet stays if some of it is strictly on the side that is kept.
        let kept = self.facets.iter().zip(&incidence);
        let kept = kept.filter(|(_, holds)| above.iter().any(|&i| holds[i]));
        let facets: Vec<_> = kept.map(|(facet, _)| facet.clone()).chain([row.to_vec()]).collect();
        Some(Self::new(&rays, &facets))
    }

    /// The parts where ⟨row, x⟩ ≥ 0 and where it is ≤ 0, for a row that is not 0.
    pub(super) fn split(&self, row: &[Rational]) -> [Option<Self>; 2] {
        [self.cut(row), self.cut(&negated(row))]
    }

    /// The image under the matrix `forward`, of which `inverse` is the inverse.
    pub(super) fn image(&self, forward: &Matrix, inverse: &Matrix) -> Self {
        let transposed = inverse.transpose();
        let rays: Vec<_> = self.rays.iter().map(|ray| forward.apply(ray)).collect();
        let facets: Vec<_> = self.facets.iter().map(|facet| transposed.apply(facet)).collect();
        Self::new(&rays, &facets)
    }

    /// Simplicial cones that tile it, each as a matrix whose columns are its rays.
    pub(super) fn simplices(&self) -> Vec<Matrix> {
        let matrix = |corners: Vec<usize>| {
            Matrix::from_rows(corners.iter().map(|&i| self.rays[i].clone()).collect()).transpose()
        };
        pull(&(0..self.rays.len()).collect(), &self.incidence()).into_iter().map(matrix).collect()
    }

    /// For a cone within the positive one, a fixed multiple of the volume of its section Σ x = 1.
    pub(super) fn volume(&self) -> Rational {
        let volume = |corners: &Matrix| {
            corners.column_sums().iter().fold(size(corners.determinant()), |rest, sum| rest / sum)
        };
        self.simplices().iter().fold(Rational::ZERO, |sum, corners| sum + volume(corners))
    }

    /// About how many operations a cut takes.
    pub(super) fn cost(&self) -> usize {
        self.rays.len().pow(2) * self.facets.len()
    }

    /// For each facet, whether it holds each ray.
    fn incidence(&self) -> Vec<Vec<bool>> {
        let holds =
            |facet: &Vector| self.rays.iter().map(|ray| dot(facet, ray).is_zero()).collect();
        self.facets.iter().map(holds).collect()
    }
}

/// Cuts a face into simplices: joins its least ray to the simplices of each of its own facets that
/// lacks that ray. Those facets are its largest proper intersections with the facets of the cone.
fn pull(face: &BTreeSet<usize>, incidence: &[Vec<bool>]) -> Vec<Vec<usize>> {
    let Some(&apex) = face.first() else { return vec![Vec::new()] };
    let meet = |holds: &Vec<bool>| face.iter().copied().filter(|&i| holds[i]).collect();
    let sides: BTreeSet<BTreeSet<usize>> =
        incidence.iter().map(meet).filter(|side| side != face).collect();
    let is_facet = |side: &BTreeSet<usize>| sides.iter().filter(|s| side.is_subset(s)).count() == 1;
    let opposite = sides.iter().filter(|side| !side.contains(&apex) && is_facet(side));
    let bases = opposite.flat_map(|side| pull(side, incidence));
    bases.map(|base| [vec![apex], base].concat()).collect()
}

/// Coefficients with which the vectors add up to `target`, if there are any.
pub(super) fn combination(vectors: &[Vector], target: &[Rational]) -> Option<Vector> {
    let (d, count) = (target.len(), vectors.len());
    // Gaussian elimination. Each row is followed by how much of each vector has gone into it.
    let extended = |vector: &[Rational], own: usize| -> Vector {
        vector.iter().cloned().chain((0..count).map(|k| u8::from(k == own).into())).collect()
    };
    let mut rows: Vec<Vector> = vectors.iter().zip(0..).map(|(v, k)| extended(v, k)).collect();
    let mut rest = extended(target, count);
    while let Some(row) = rows.pop() {
        let Some(pivot) = row[..d].iter().position(|entry| !entry.is_zero()) else { continue };
        for other in rows.iter_mut().chain([&mut rest]) {
            let factor = -&other[pivot] / &row[pivot];
            add_multiple(other, &factor, &row);
        }
    }
    rest[..d].iter().all(Rational::is_zero).then(|| negated(&rest[d..]))
}

/// The shortest integer vector on the same ray.
pub(super) fn shortest(vector: &[Rational]) -> Vector {
    primitive(vector).into_iter().map(Rational::from).collect()
}

pub(super) fn negated(vector: &[Rational]) -> Vector {
    vector.iter().map(|entry| -entry).collect()
}

/// The absolute value.
pub(super) fn size(number: Rational) -> Rational {
    if number < Rational::ZERO { -number } else { number }
}
