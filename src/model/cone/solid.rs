//! Cones that know their rays: their parts, their images and their unions.

use std::cmp::Ordering;

use itertools::Itertools;

use super::Cone;
use super::vector::{Vector, fractions, negated, product};
use crate::base::budget::{Budget, Spent};
use crate::base::matrix::Matrix;
use crate::base::number::{Integer, primitive};

/// The most extreme rays, or facets, of a solid cone.
pub(crate) const RAYS: usize = 1024;

impl Cone {
    /// The same cone with its rays, or `None` if it has no interior.
    pub(crate) fn solid(&self, budget: &mut Budget) -> Result<Option<Self>, Spent> {
        if self.is_solid() {
            return Ok(Some(self.clone()));
        }
        let (dimension, rays) = (self.dimension, self.extreme_rays(RAYS).ok_or(Spent)?);
        budget.spend(self.rows.len() * (rays.len() + dimension).pow(2) * 4)?;
        let zeros = |row: &Vector| rays.iter().filter(|ray| product(row, ray).is_zero()).count();
        if self.rows.iter().any(|row| zeros(row) == rays.len()) {
            return Ok(None);
        }
        let rows = self.rows.iter().filter(|row| zeros(row) + 1 >= dimension).cloned().collect();
        Ok(Some(Self { dimension, rows, rays: rays.into() }))
    }

    pub(crate) fn is_solid(&self) -> bool {
        !self.rays.is_empty()
    }

    /// Whether it is solid, and has all the points with no negative coordinate and no others.
    pub(crate) fn is_positive(&self) -> bool {
        let is_axis =
            |ray: &Vector| ray.iter().filter(|entry| !entry.is_zero()).eq([&Integer::ONE]);
        self.rays.len() == self.dimension && self.rays.iter().all(is_axis)
    }

    /// Those of a solid cone.
    pub(crate) fn rays(&self) -> &[Vector] {
        &self.rays
    }

    /// The least and the greatest sign of ⟨row, x⟩ on the rays.
    pub(crate) fn signs(&self, row: &Vector) -> (Ordering, Ordering) {
        let signs = self.rays.iter().map(|ray| product(row, ray).cmp(&Integer::ZERO));
        signs.minmax().into_option().expect("the cone is solid")
    }

    pub(crate) fn satisfies(&self, row: &Vector) -> bool {
        self.signs(row).0.is_ge()
    }

    /// The part of a solid cone that satisfies these primitive rows too.
    pub(crate) fn meet(&self, rows: &[Vector], budget: &mut Budget) -> Result<Option<Self>, Spent> {
        if *self.rows == *rows {
            return Ok(Some(self.clone()));
        }
        budget.spend(2 * rows.len() * self.rays.len() * self.dimension)?;
        if rows.iter().any(|row| self.signs(row).1.is_le()) {
            return Ok(None);
        }
        self.with(rows.iter().filter(|row| !self.satisfies(row)).cloned()).solid(budget)
    }

    /// The image under `forward`, whose inverse is `backward`.
    pub(crate) fn image(&self, forward: &Matrix, backward: &Matrix) -> Self {
        let moved = |matrix: &Matrix, vectors: &[Vector]| {
            vectors.iter().map(|v| primitive(&matrix.apply(&fractions(v)))).sorted().collect()
        };
        let (rows, rays) = (moved(&backward.transpose(), &self.rows), moved(forward, &self.rays));
        Self { dimension: self.dimension, rows, rays }
    }

    /// Cuts a solid cone into cells that each cover holds whole or misses, and lists with each cell
    /// the covers that hold it.
    pub(crate) fn cells<'a>(
        &self,
        covers: impl IntoIterator<Item = &'a Self>,
        budget: &mut Budget,
    ) -> Result<Vec<(Self, Vec<usize>)>, Spent> {
        let mut cells = vec![(self.clone(), Vec::new())];
        for (index, cover) in covers.into_iter().enumerate() {
            for (cell, mut holders) in std::mem::take(&mut cells) {
                let Some(inside) = cell.meet(&cover.rows, budget)? else {
                    cells.push((cell, holders));
                    continue;
                };
                let cuts = |row: &&Vector| inside != cell && !cell.satisfies(row);
                let cutting = cover.rows.iter().filter(cuts).cloned().collect_vec();
                for (k, row) in cutting.iter().enumerate() {
                    budget.spend(holders.len())?;
                    let beyond = cell.meet(&[&cutting[..k], &[negated(row)]].concat(), budget)?;
                    cells.extend(beyond.map(|part| (part, holders.clone())));
                }
                holders.push(index);
                cells.push((inside, holders));
            }
        }
        Ok(cells)
    }
}

/// The union of solid parts of the positive cone if it is convex, and otherwise the parts.
pub(crate) fn joined(parts: Vec<Cone>, budget: &mut Budget) -> Result<Vec<Cone>, Spent> {
    let [first, _, ..] = &parts[..] else { return Ok(parts) };
    let d = first.dimension;
    budget.spend(parts.len().pow(2) * d.pow(3))?;
    let rows = parts.iter().flat_map(Cone::rows).unique();
    let shared = rows.filter(|row| parts.iter().all(|part| part.satisfies(row)));
    Ok(match Cone::positive(d).with(shared.cloned()).solid(budget)? {
        Some(hull) if hull.cells(&parts, budget)?.iter().all(|(_, held)| !held.is_empty()) => {
            vec![hull]
        }
        _ => parts,
    })
}
