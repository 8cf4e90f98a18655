//! The transfer-operator equation: f(x) is the sum of |det M|·f(M·x) over the inverse branches M.

use itertools::{Either, Itertools};

use super::family::Shear;
use super::states::State;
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

/// One equation for each cell of the `whole` cones, for the density that is the sum of the `parts`:
/// each the number of a formula, and the state on whose cone it applies.
pub(super) fn equations<'a>(
    whole: &[State],
    parts: &[(usize, &'a State<'a>)],
    budget: &mut Budget,
) -> Result<impl ExactSizeIterator<Item = Equation> + use<'a>, Spent> {
    // At each state, the cones of its own parts and then the images that arrive there.
    let mut covers = vec![Vec::new(); whole.len()];
    for &(formula, part) in parts {
        covers[part.node as usize].push((&part.cone, formula, None));
    }
    for (formula, family) in
        parts.iter().flat_map(|(k, part)| part.families.iter().map(|c| (*k, c)))
    {
        let cylinder = &family.cylinder;
        let images = cylinder.images.iter().map(|image| (image, formula, Some(family)));
        covers[cylinder.branch.next() as usize].extend(images);
    }
    let mut cells = Vec::new();
    for (state, covers) in whole.iter().zip(covers) {
        for (cell, holders) in state.cone.cells(covers.iter().map(|cover| cover.0), budget)? {
            budget.spend(holders.len() * 8)?;
            cells.push((state.node, cell, holders.iter().map(|&k| covers[k]).collect_vec()));
        }
    }
    // The matrices are made as they are needed, since a graph may have millions.
    Ok(cells.into_iter().map(|(node, cell, holders)| {
        let (here, transferred) = holders.into_iter().partition_map(|(_, formula, family)| {
            let plain = || (Matrix::identity(cell.dimension()), Rational::ONE);
            let (matrix, weight) = family.map_or_else(plain, |family| family.cylinder.induction());
            let side = if family.is_none() { Either::Left } else { Either::Right };
            side(Summand { formula, matrix, weight, run: family.and_then(|family| family.run()) })
        });
        Equation { node, cell, here, transferred }
    }))
}
