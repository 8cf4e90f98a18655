//! The first steps from each state of an algorithm, found exactly and only once.
//!
//! A cylinder leads to a state of the algorithm and a part of its cone, of which the usual
//! algorithms have only a few.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::base::budget::Budget;
use crate::base::number::primitive;
use crate::base::numbering::Numbering;
use crate::model::branch::Branch;
use crate::model::cone::{Cone, fractions};
use crate::model::graph::NodeId;
use crate::show::picture::polygon::{Polygon, outline};
use crate::show::picture::request::{DrawError, Options};
use crate::show::picture::simplex::{Ray, ray};
use crate::show::picture::symbols::sort_key;
use crate::{Algorithm, Matrix};

/// A state, and the solid cones that a cylinder fills there.
pub(super) type Region = (NodeId, Rc<[Cone]>);

/// An induction matrix as it acts on directions: a multiple with integer entries.
#[derive(Clone, Copy, Debug)]
pub(super) struct Projectivity([Ray; 3]);

impl Projectivity {
    pub fn new(matrix: &Matrix) -> Self {
        let entry = |k: usize| match matrix.rows().get(k % 3).and_then(|row| row.get(k / 3)) {
            Some(entry) => entry.clone(),
            None => u8::from(k == 8).into(),
        };
        let entries = primitive(&(0..9).map(entry).collect_vec());
        Self([0, 3, 6].map(|column| [0, 1, 2].map(|row| entries[column + row].to_f64().value())))
    }

    pub fn apply(&self, ray: Ray) -> Ray {
        [0, 1, 2].map(|row| (0..3).map(|column| self.0[column][row] * ray[column]).sum())
    }

    pub fn then(&self, next: &Self) -> Self {
        Self(next.0.map(|column| self.apply(column)))
    }
}

/// The points of a region that take the same branch.
pub(super) struct BranchDomain {
    pub outline: Vec<Vec<Ray>>,
    /// The branch's symbol, its matrix, and where it leads. `None` where no branch applies.
    pub step: Option<(usize, Projectivity, Region)>,
}

pub(super) struct Branches<'a> {
    pub algorithm: &'a Algorithm,
    options: &'a Options,
    known: FxHashMap<Region, Rc<[BranchDomain]>>,
    budget: Budget,
    /// The branches that have no winner to name them by. The symbol of each is its index here.
    pub pieces: Numbering<Branch<'a>>,
    /// Whether some points were left out for their large quotients.
    pub truncated: bool,
}

impl<'a> Branches<'a> {
    pub fn new(algorithm: &'a Algorithm, options: &'a Options) -> Self {
        // A few seconds of exact arithmetic, or a fraction of one if no depth was asked for.
        let operations = if options.depth.is_some() { 200_000_000 } else { 20_000_000 };
        let budget = Budget::new(operations).until(&options.control);
        let (known, pieces) = Default::default();
        Self { algorithm, options, known, budget, pieces, truncated: false }
    }

    /// All of the cone of a state.
    pub fn whole(&self, state: NodeId) -> Region {
        let cone = self.algorithm.domain(state).solid(&mut Budget::new(u64::MAX));
        (state, cone.ok().flatten().into_iter().collect())
    }

    pub fn of(&mut self, region: &Region) -> Result<Rc<[BranchDomain]>, DrawError> {
        if let Some(domains) = self.known.get(region) {
            return self.options.proceed().map(|()| domains.clone());
        }
        let largest = Some(self.options.quotients);
        let partition = self.algorithm.partition(region.0, &region.1, largest, &mut self.budget);
        self.options.proceed()?;
        let mut partition = partition
            .map_err(|_| DrawError::Request("the map has too many pieces to draw".into()))?;
        self.truncated |= partition.truncated;
        let identity = Matrix::identity(self.algorithm.dimension());
        let holes = BranchDomain { outline: curves(&identity, &partition.holes), step: None };
        let mut domains = Vec::from_iter((!partition.holes.is_empty()).then_some(holes));
        partition
            .cylinders
            .sort_by_cached_key(|cylinder| sort_key(self.algorithm, &cylinder.branch));
        for cylinder in partition.cylinders {
            let (matrix, next) = (cylinder.induction().0, cylinder.branch.next());
            let symbol = match cylinder.branch.winner() {
                Some(letter) => usize::from(letter),
                None => self.pieces.number(cylinder.branch) as usize,
            };
            let outline = curves(&matrix, &cylinder.images);
            let cones = cylinder.images.into_iter().sorted_by(|a, b| a.rays().cmp(b.rays()));
            let step = Some((symbol, Projectivity::new(&matrix), (next, cones.collect())));
            domains.push(BranchDomain { outline, step });
        }
        Ok(self.known.entry(region.clone()).or_insert(domains.into()).clone())
    }
}

/// The outline of `matrix` times some cones.
fn curves(matrix: &Matrix, cones: &[Cone]) -> Vec<Vec<Ray>> {
    let polygon =
        |cone: &Cone| Polygon::spanned(cone.rays().iter().map(|ray| matrix.apply(&fractions(ray))));
    let polygons = cones.iter().map(polygon).collect_vec();
    outline(&polygons).into_iter().map(|curve| curve.iter().map(ray).collect()).collect()
}
