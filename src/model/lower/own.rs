//! The graph with one node that some maps are in their own coordinates.

use itertools::Itertools;

use super::simplex::Simplex;
use crate::base::matrix::Matrix;
use crate::base::number::Rational;
use crate::base::numbering::Numbering;
use crate::model::cone::Cone;
use crate::model::graph::{GraphError, Letter, NodeId};
use crate::model::map::{Map, Outcome};

/// The pieces of a map as the arrows of one node. It exists if each piece is one subtraction
/// followed by a permutation, and maps onto the whole absorbing cone, or without one the domain.
///
/// This is no [`Graph`](crate::model::graph::Graph): it may have any number of arrows, and the one
/// that is taken does not depend on which of two coordinates is larger.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OwnGraph {
    arrows: Vec<OwnArrow>,
}

/// One piece of a map.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct OwnArrow {
    /// The letter that is subtracted from.
    pub winner: Letter,
    /// The letter that is subtracted.
    pub loser: Letter,
    /// After the subtraction the new `x[k]` is the old `x[relabelling[k]]`.
    pub relabelling: Vec<Letter>,
}

/// An [`OwnGraph`] with its relabellings unfolded. For Selmer's map this is the paper's figure 2.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Labelled {
    /// For each node, the original letter that stands at each place. The first is the identity.
    pub orders: Vec<Vec<Letter>>,
    /// For each node, where each of [`OwnGraph::arrows`] leads.
    pub followers: Vec<Vec<NodeId>>,
}

impl OwnArrow {
    /// The arrow whose matrix is `forward`, if there is one.
    pub(crate) fn of(forward: &Matrix) -> Option<Self> {
        let mut subtractions = Vec::new();
        let mut relabelling = Vec::new();
        for row in forward.rows() {
            let terms = (0..).zip(row).filter(|(_, entry)| !entry.is_zero());
            let (added, taken): (Vec<(Letter, _)>, Vec<_>) =
                terms.partition(|(_, entry)| entry.is_one());
            let [(letter, _)] = added[..] else { return None };
            relabelling.push(letter);
            subtractions.extend(taken.into_iter().map(|(loser, entry)| (letter, loser, entry)));
        }
        let [(winner, loser, entry)] = subtractions[..] else { return None };
        let elementary = *entry == Rational::NEG_ONE && relabelling.iter().all_unique();
        elementary.then_some(Self { winner, loser, relabelling })
    }
}

impl OwnGraph {
    /// The graph of all the `pieces` of a map on the cone that `domain` cuts into simplices.
    pub(super) fn of<'a>(
        map: &Map,
        domain: &[Simplex],
        pieces: impl Iterator<Item = &'a Matrix> + Clone,
    ) -> Option<Self> {
        let arrows = pieces.clone().map(OwnArrow::of).collect::<Option<Vec<_>>>()?;
        let state = map.only_state().filter(|_| map.written.is_none())?;
        let cone = Cone::recurrent(state);
        let inside = |ray: &[i32]| cone.contains(&ray.iter().map(|&k| k.into()).collect_vec());
        for forward in pieces {
            let backward = forward.inverse()?;
            for simplex in domain {
                let source = simplex.image(&backward)?;
                let Ok(Outcome::Piece(piece)) = state.piece(&mut source.interior()) else {
                    return None;
                };
                if piece.forward != *forward || !source.rays().all(inside) {
                    return None;
                }
            }
        }
        Some(Self { arrows: arrows.into_iter().sorted().collect() })
    }

    /// The arrows, by winner, loser and relabelling.
    pub fn arrows(&self) -> &[OwnArrow] {
        &self.arrows
    }

    /// The number of letters.
    pub fn dimension(&self) -> usize {
        self.arrows[0].relabelling.len()
    }

    /// The labelled graph as it is reached from the identity, if it has at most `limit` nodes.
    pub fn labelled(&self, limit: usize) -> Result<Labelled, GraphError> {
        let mut orders = Numbering::default();
        orders.number((0..self.dimension() as Letter).collect_vec());
        let mut followers = Vec::new();
        while let Some(order) = orders.items.get(followers.len()).cloned() {
            if orders.items.len() > limit {
                return Err(GraphError::TooManyNodes(limit));
            }
            let follower = |arrow: &OwnArrow| {
                orders.number(arrow.relabelling.iter().map(|&k| order[usize::from(k)]).collect())
            };
            followers.push(self.arrows.iter().map(follower).collect());
        }
        Ok(Labelled { orders: orders.items, followers })
    }
}
