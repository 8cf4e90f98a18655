//! That traps give the limit points of orbits directions that are not constant.

use std::collections::HashSet;

use super::moves::Followed;
use crate::base::number::{Integer, primitive};
use crate::model::graph::{Graph, Letter, LetterSet, Side};
use crate::prove::certificate::graph::{Fact, Marked};
use crate::prove::replay::rejection::{Rejection, require};

pub(super) fn vary(graph: &Graph, traps: &[Fact], followed: &Followed) -> Result<(), Rejection> {
    crate::prove::replay::graph::replay(graph, traps)?;
    let vary = match traps {
        [Fact::Idle(states) | Fact::Trap { states, .. }] => {
            states[0].1.len() + 2 <= graph.dimension()
        }
        [Fact::Trap { states: first, .. }, Fact::Trap { states: second, .. }] => {
            // With more outsiders the direction varies in any case.
            rays(graph, first, followed).is_disjoint(&rays(graph, second, followed))
        }
        _ => false,
    };
    require(vary, "its traps may have limits of one direction")
}

/// The rays of the outsiders after each step in a closed cage.
fn rays(graph: &Graph, states: &[Marked], followed: &Followed) -> HashSet<Vec<Integer>> {
    let mut rays = HashSet::new();
    for ((node, letters), side) in itertools::iproduct!(states, Side::BOTH) {
        let set: LetterSet = letters.iter().map(|letter| letter - 1).collect();
        let arrow = graph.arrow(*node, side);
        let is_taken = set.contains(arrow.loser) || !set.contains(arrow.winner);
        for simplex in followed.steps.get(&(*node, side)).filter(|_| is_taken).into_iter().flatten()
        {
            let is_outside = |(letter, _): &(Letter, _)| !arrow.carry(set).contains(*letter);
            rays.extend((0..).zip(&simplex.rays).filter(is_outside).map(|(_, ray)| primitive(ray)));
        }
    }
    rays
}
