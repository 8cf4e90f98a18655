//! The cones that the parts of a density reach, and the branches between them.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::cone::{Cone, Vector, size};
use super::fault::Fault;
use crate::Algorithm;
use crate::base::budget::Budget;
use crate::base::matrix::{Matrix, add_multiple, dot};
use crate::base::number::{Integer, Rational, bits};
use crate::model::graph::NodeId;
use crate::model::map::{Oracle, Outcome};

/// The most cuts of one cone. An unbounded quotient would need infinitely many.
const CUTS: usize = 1 << 14;

/// A cone of a state. The cones `edge.matrix · edge.target` tile it.
pub(super) struct Vertex {
    pub(super) state: NodeId,
    pub(super) cone: Cone,
    pub(super) edges: Vec<Edge>,
}

/// A branch, which takes a part of one cone onto the whole of another.
pub(super) struct Edge {
    /// The induction matrix M, with x = M·x′.
    pub(super) matrix: Matrix,
    pub(super) target: usize,
}

/// Follows the branches from `starts` until no image is new. Gives the vertices in the order in
/// which they are met, and the index of each start.
pub(super) fn diagram(
    algorithm: &Algorithm,
    starts: impl Iterator<Item = (NodeId, Cone)>,
    budget: &mut Budget,
) -> Result<(Vec<Vertex>, Vec<usize>), Fault> {
    let (mut vertices, mut known) = (Vec::new(), BTreeMap::new());
    let mut index = |vertices: &mut Vec<Vertex>, state, cone: Cone| {
        *known.entry((state, cone.clone())).or_insert_with(|| {
            vertices.push(Vertex { state, cone, edges: Vec::new() });
            vertices.len() - 1
        })
    };
    let starts: Vec<usize> =
        starts.map(|(state, cone)| index(&mut vertices, state, cone)).collect();
    let mut done = 0;
    while let Some(Vertex { state, cone, .. }) = vertices.get(done) {
        for (next, matrix, image) in images(algorithm, *state, cone, budget)? {
            let target = index(&mut vertices, next, image);
            vertices[done].edges.push(Edge { matrix, target });
        }
        done += 1;
    }
    Ok((vertices, starts))
}

/// Whether there is such a state, and its domain holds the cone.
pub(super) fn is_in_domain(algorithm: &Algorithm, state: NodeId, cone: &Cone) -> bool {
    let holds = |row: &Vector| cone.sign(row).is_some_and(Ordering::is_ge);
    algorithm.states().contains(&state)
        && Matrix::identity(algorithm.dimension()).rows().iter().all(holds)
        && algorithm.as_map().is_none_or(|map| map.state(state).domain.iter().all(holds))
}

/// For each branch on `cone` the next state, the induction matrix and the image, sorted by these.
fn images(
    algorithm: &Algorithm,
    state: NodeId,
    cone: &Cone,
    budget: &mut Budget,
) -> Result<Vec<(NodeId, Matrix, Cone)>, Fault> {
    let (mut cells, mut pending, mut cuts) = (Vec::new(), vec![cone.clone()], 0);
    while let Some(cell) = pending.pop() {
        budget.spend(cell.cost())?;
        if cuts > CUTS || cell.rays.iter().flatten().any(|entry| bits(entry) > 64) {
            return Err(Fault::TooMany);
        }
        match algorithm.branch(state, &mut Interior(&cell)) {
            Ok(Outcome::Piece(branch)) => cells.push((branch, cell)),
            Ok(Outcome::Outside | Outcome::ZeroDivisor) => return Err(Fault::Gap),
            Err(row) => {
                pending.extend(cell.split(&row).into_iter().flatten());
                cuts += 1;
            }
        }
    }
    let branches = cells.into_iter().into_group_map().into_iter();
    let mut images = Vec::new();
    // No two branches have the same cells, so the order is not that of the hash table.
    for (branch, cells) in branches.sorted_by(|a, b| a.1.cmp(&b.1)) {
        let matrix = branch.induction(algorithm.dimension()).ok_or(Fault::Gap)?;
        let is_large = size(matrix.determinant()) >= Rational::ONE;
        let forward = matrix.inverse().filter(|_| is_large).ok_or(Fault::Determinant)?;
        for cell in joined(cells, budget)? {
            let image = cell.image(&forward, &matrix);
            if !is_in_domain(algorithm, branch.next(), &image) {
                return Err(Fault::Gap);
            }
            images.push((branch.next(), matrix.clone(), image));
        }
    }
    images.sort_by(|a, b| (a.0, a.1.rows(), &a.2).cmp(&(b.0, b.1.rows(), &b.2)));
    Ok(images)
}

/// Joins cells with disjoint interiors: all at once if their union is convex, and else in pairs.
fn joined(mut cells: Vec<Cone>, budget: &mut Budget) -> Result<Vec<Cone>, Fault> {
    if cells.len() > 1
        && let Some(union) = convex_union(&cells.iter().collect_vec(), budget)?
    {
        return Ok(vec![union]);
    }
    cells.sort();
    let mut apart: Vec<Cone> = Vec::new();
    'cells: while let Some(cell) = cells.pop() {
        for (k, other) in apart.iter().enumerate() {
            if let Some(union) = convex_union(&[&cell, other], budget)? {
                apart.remove(k);
                cells.push(union);
                continue 'cells;
            }
        }
        apart.push(cell);
    }
    Ok(apart)
}

/// Cells with disjoint interiors fill their hull exactly if their volumes add up to its volume.
fn convex_union(cells: &[&Cone], budget: &mut Budget) -> Result<Option<Cone>, Fault> {
    budget.spend(cells.iter().map(|cell| cell.cost()).sum())?;
    let rays = cells.iter().flat_map(|cell| &cell.rays).cloned().collect_vec();
    let volume = cells.iter().fold(Rational::ZERO, |sum, cell| sum + cell.volume());
    Ok(Cone::hull(&rays).filter(|hull| hull.volume() == volume))
}

/// Answers for all interior points of a cone at once, or names a row that takes both signs there.
struct Interior<'a>(&'a Cone);

impl Oracle for Interior<'_> {
    type Doubt = Vector;

    fn sign(&mut self, row: &[Rational]) -> Result<Ordering, Vector> {
        self.0.sign(row).ok_or_else(|| row.to_vec())
    }

    fn quotient(
        &mut self,
        dividend: &[Rational],
        divisor: &[Rational],
    ) -> Result<Option<Integer>, Vector> {
        if self.sign(divisor)?.is_eq() {
            return Ok(None);
        }
        // The floor q at the sum of the rays holds throughout if the quotient crosses neither q
        // nor q + 1.
        let at_sum = |row| self.0.rays.iter().fold(Rational::ZERO, |sum, ray| sum + dot(row, ray));
        let floor = (at_sum(dividend) / at_sum(divisor)).floor();
        for level in [floor.clone(), &floor + Integer::ONE] {
            let mut row = dividend.to_vec();
            add_multiple(&mut row, &(-level).into(), divisor);
            self.sign(&row)?;
        }
        Ok(Some(floor))
    }
}
