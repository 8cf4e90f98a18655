//! Exact polyhedral cones.

mod rays;
mod solid;
mod system;
mod vector;

pub(crate) use solid::{RAYS, joined};
pub(crate) use system::{System, attained, is_attained};
pub(crate) use vector::{Vector, fractions, negated};

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::base::budget::{Budget, Spent};
use crate::base::matrix::dot;
use crate::base::number::{Integer, Rational, primitive};
use crate::model::map::State;
use vector::{product, unit};

/// The closed cone where ⟨row, x⟩ ≥ 0 for every row. A clone is cheap.
///
/// A *solid* cone has interior, holds no line, and knows its rays. It answers most questions without
/// linear programming, and is equal to every other description of itself.
#[derive(Clone, Debug)]
pub(crate) struct Cone {
    dimension: usize,
    /// Primitive, none zero and none twice, in the order given. Some may be redundant.
    rows: Arc<[Vector]>,
    /// Primitive and ascending. Empty unless the cone is solid.
    rays: Arc<[Vector]>,
}

impl PartialEq for Cone {
    fn eq(&self, other: &Self) -> bool {
        self.rays == other.rays && (self.is_solid() || self.rows == other.rows)
    }
}

impl Eq for Cone {}

impl Hash for Cone {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.rays.hash(state);
    }
}

impl Cone {
    /// The cone of these rows, which may be the whole space.
    pub(crate) fn new(dimension: usize, rows: &[Vector]) -> Self {
        let space = Self { dimension, rows: Arc::default(), rays: Arc::default() };
        space.with(rows.iter().map(|row| primitive(&fractions(row))))
    }

    /// The points with no negative coordinate. It is solid.
    pub(crate) fn positive(dimension: usize) -> Self {
        let rows: Arc<[_]> = (0..dimension).map(|axis| unit(dimension, axis)).collect();
        Self { dimension, rays: rows.iter().rev().cloned().collect(), rows }
    }

    /// The domain of a state.
    pub(crate) fn domain(state: &State) -> Self {
        let d = state.dimension;
        (if state.signed { Self::new(d, &[]) } else { Self::positive(d) }).cut(&state.domain)
    }

    /// Where orbits end up in a state: its absorbing cone, or without one its domain.
    pub(crate) fn recurrent(state: &State) -> Self {
        Self::domain(state).cut(state.absorbing.as_deref().unwrap_or_default())
    }

    /// The part where ⟨row, x⟩ ≥ 0 for these rows too.
    pub(crate) fn cut(&self, rows: &[Vec<Rational>]) -> Self {
        self.with(rows.iter().map(|row| primitive(row)))
    }

    fn with(&self, added: impl IntoIterator<Item = Vector>) -> Self {
        let mut rows = self.rows.to_vec();
        for row in added {
            if !row.iter().all(Integer::is_zero) && !rows.contains(&row) {
                rows.push(row);
            }
        }
        match rows.len() == self.rows.len() {
            true => self.clone(),
            false => Self { dimension: self.dimension, rows: rows.into(), rays: Arc::default() },
        }
    }

    pub(crate) fn dimension(&self) -> usize {
        self.dimension
    }

    /// The inequalities.
    pub(crate) fn rows(&self) -> &[Vector] {
        &self.rows
    }

    pub(crate) fn contains(&self, x: &[Rational]) -> bool {
        self.rows.iter().all(|row| dot(&fractions(row), x) >= Rational::ZERO)
    }

    /// An integer point of the interior, if there is one.
    pub(crate) fn interior_point(&self, budget: &mut Budget) -> Result<Option<Vector>, Spent> {
        let mut system = System::new(self.dimension);
        for row in self.rows() {
            let terms = row.iter().cloned().enumerate().filter(|(_, entry)| !entry.is_zero());
            system.require(terms.collect(), true);
        }
        Ok(system.solve(budget)?.then(|| primitive(&fractions(system.solution()))))
    }

    /// The primitive extreme rays, unless the cone holds a line or they are more than `limit`.
    ///
    /// By duality, the rays of `Cone::new(d, vectors)` are the facets of the cone that the
    /// vectors span.
    pub(crate) fn extreme_rays(&self, limit: usize) -> Option<Vec<Vector>> {
        let mut rays = rays::extreme(self.dimension, &self.rows, limit)?;
        rays.sort();
        Some(rays)
    }

    /// Cuts the cone into simplices that meet in whole faces, each given by its rays, unless there
    /// are more than `limit` rays or simplices. A cone without interior has none.
    ///
    /// If the cone is itself a simplex, ray k is opposite its k-th facet, in the order of the rows.
    pub(crate) fn simplices(&self, limit: usize) -> Option<Vec<Vec<Vector>>> {
        let mut rays = self.extreme_rays(limit.max(4 * self.dimension))?;
        let above = |row: &Vector, ray: &Vector| product(row, ray) > Integer::ZERO;
        if !self.rows.iter().all(|row| rays.iter().any(|ray| above(row, ray))) {
            return Some(Vec::new());
        }
        if rays.len() == self.dimension {
            let all = rays.clone();
            let is_facet = |row: &&Vector| all.iter().filter(|ray| above(row, ray)).count() == 1;
            let facets: Vec<_> = self.rows.iter().filter(is_facet).collect();
            rays.sort_by_cached_key(|ray| facets.iter().position(|row| above(row, ray)));
            return Some(vec![rays]);
        }
        let simplices = rays::triangulate(&rays, &self.rows, limit)?;
        let corners = |simplex: &Vec<usize>| simplex.iter().map(|&k| rays[k].clone()).collect();
        Some(simplices.iter().map(corners).collect())
    }
}

#[cfg(test)]
mod tests;
