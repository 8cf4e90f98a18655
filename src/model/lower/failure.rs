//! Why a map has no graph.

use crate::base::budget::Spent;
use crate::base::number::Rational;

/// Why [`lower`](super::lower) found no graph.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoGraph {
    /// A piece changes volumes. `case` counts from 0.
    #[error("case {} has a piece of determinant {determinant}, but every path of a graph has determinant ±1", case + 1)]
    Determinant {
        /// The case of the piece.
        case: usize,
        /// Its determinant.
        determinant: Rational,
    },
    /// The map is partial.
    #[error(
        "no case applies on a set of positive measure, but a graph takes a step at every point"
    )]
    Partial,
    /// The map runs on a whole cone without needing a comparison.
    #[error(
        "on a whole cone the map takes step after step with no comparison left to make, but a graph compares at every step"
    )]
    NoComparison,
    /// The domain is far from being a simplex.
    #[error("the domain cannot be cut into few enough simplices within the budget")]
    Domain,
    /// The cones grew in every way of cutting that was tried.
    #[error(
        "the cones that the map passes through keep changing, in every way of cutting them that was tried"
    )]
    Open,
    /// The budget ran out before the cones repeated.
    #[error("the cones that the map passes through did not repeat within the budget")]
    Budget,
    /// The call was cancelled.
    #[error("the search for a graph was interrupted")]
    Cancelled,
}

impl From<Spent> for NoGraph {
    fn from(_: Spent) -> Self {
        Self::Budget
    }
}
