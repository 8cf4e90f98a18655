//! The transfer-operator equation: f(x) is the sum of |det M|·f(M·x) over the inverse branches M.

use std::iter::repeat_n;

use itertools::{Either, Itertools};

use super::family::{Family, Shear};
use super::markov::MarkovCone;
use crate::base::budget::{Budget, Spent};
use crate::model::cone::Cone;
use crate::model::graph::NodeId;
use crate::{Matrix, Rational};

/// `weight` times formula number `formula`, at `matrix`·x.
pub(super) struct Summand {
    pub(super) formula: usize,
    pub(super) matrix: Matrix,
    pub(super) weight: Rational,
    /// For a family of branches it is a series, whose points move on by this.
    pub(super) run: Option<Shear>,
}

/// The equation on a cell where the same branches lead to every point.
pub(super) struct Equation {
    pub(super) node: NodeId,
    pub(super) cell: Cone,
    /// The density there.
    pub(super) here: Vec<Summand>,
    /// What the transfer operator makes of it.
    pub(super) transferred: Vec<Summand>,
}

/// One equation for each Markov cone, for the density that has formula k on cone k. Where cones
/// overlap, these ask for more than [`on_cells`] does.
pub(super) fn on_each<'a>(cones: &'a [MarkovCone]) -> impl ExactSizeIterator<Item = Equation> + 'a {
    let mut sources = (0..cones.len()).map(|formula| vec![(formula, None)]).collect_vec();
    for (formula, own) in cones.iter().enumerate() {
        let families = own.branches.families.iter();
        let families = families.flat_map(|family| repeat_n(family, family.cylinder.images.len()));
        for (family, next) in families.zip(&own.transitions) {
            sources[next.target].push((formula, Some(family)));
        }
    }
    cones
        .iter()
        .zip(sources)
        .map(|(own, sources)| Equation::new(own.node, own.cone.clone(), sources))
}

/// One equation for each cell of the `whole` cones of the states, for the density that is the sum of
/// the `parts`: each the number of a formula, and the cone on which it applies.
pub(super) fn on_cells<'a>(
    whole: &[Cone],
    parts: &[(usize, &'a MarkovCone<'a>)],
    budget: &mut Budget,
) -> Result<impl ExactSizeIterator<Item = Equation> + use<'a>, Spent> {
    // At each state, the cones of its own parts and then the images that arrive there.
    let mut covers = vec![Vec::new(); whole.len()];
    for &(formula, part) in parts {
        covers[part.node as usize].push((&part.cone, (formula, None)));
    }
    for &(formula, part) in parts {
        for family @ Family { cylinder, .. } in &part.branches.families {
            let images = cylinder.images.iter().map(|image| (image, (formula, Some(family))));
            covers[cylinder.branch.next() as usize].extend(images);
        }
    }
    let mut cells = Vec::new();
    for ((node, cone), covers) in (0..).zip(whole).zip(covers) {
        for (cell, holders) in cone.cells(covers.iter().map(|cover| cover.0), budget)? {
            budget.spend(holders.len() * 8)?;
            cells.push((node, cell, holders.iter().map(|&k| covers[k].1).collect_vec()));
        }
    }
    // The matrices are made as they are needed, since a graph may have millions.
    Ok(cells.into_iter().map(|(node, cell, sources)| Equation::new(node, cell, sources)))
}

impl Equation {
    /// Each source is the number of a formula, with the family that brings it to the cell, or with
    /// none if it applies there.
    fn new(node: NodeId, cell: Cone, sources: Vec<(usize, Option<&Family>)>) -> Self {
        let (here, transferred) = sources.into_iter().partition_map(|(formula, family)| {
            let plain = || (Matrix::identity(cell.dimension()), Rational::ONE);
            let (matrix, weight) = family.map_or_else(plain, |family| family.cylinder.induction());
            let side = if family.is_none() { Either::Left } else { Either::Right };
            side(Summand { formula, matrix, weight, run: family.and_then(|family| family.run()) })
        });
        Self { node, cell, here, transferred }
    }
}
