//! That each start and each arrow leads where it says, and that this reaches every node.

use std::collections::{HashMap, HashSet};

use super::basis::Basis;
use super::shortcut;
use crate::base::matrix::{Matrix, add_multiple};
use crate::base::number::Rational;
use crate::model::graph::{Graph, NodeId, Side};
use crate::model::map::Map;
use crate::prove::certificate::lowering::{Lowered, Moves};
use crate::prove::replay::rejection::{Rejection, require};

type ArrowId = (NodeId, Side);

/// What was seen on the way.
#[derive(Default)]
pub(super) struct Followed {
    /// Those that the map applied.
    pub(super) pieces: HashSet<Matrix>,
    /// For each arrow that rescales, the factor of each ray, in the letters of the follower.
    pub(super) factors: HashMap<ArrowId, Vec<Rational>>,
    /// The simplex after each step, in the letters of the follower. Kept only for `limits`.
    pub(super) steps: HashMap<ArrowId, Vec<Basis>>,
}

pub(super) fn follow(
    map: &Map,
    lowered: &Lowered,
    graph: &Graph,
    starts: &[Basis],
) -> Result<Followed, Rejection> {
    let nodes = lowered.nodes.iter().map(|node| Basis::read(map, node.state, &node.rays));
    let nodes = nodes.collect::<Result<Vec<_>, _>>()?;
    let shortcuts = shortcut::sound(map, lowered)?;
    let mut open: Vec<(Basis, &Moves, NodeId, Option<ArrowId>)> = Vec::new();
    for (simplex, start) in starts.iter().zip(&lowered.starts) {
        open.push((simplex.clone(), &start.moves, start.node, None));
    }
    let (mut reached, mut ends, mut followed) = (HashSet::new(), false, Followed::default());
    while let Some((mut simplex, moves, node, arrow)) = open.pop() {
        let astray = |what: &str| Rejection::new(format!("on the way to node {node}, {what}"));
        let undecided = || astray("a move does not apply to the whole simplex");
        for &number in moves {
            let state = map.state(simplex.state);
            if let Some(index) = number.checked_sub(1) {
                let own = shortcuts.get(index).filter(|(id, _)| *id == simplex.state);
                simplex = own.and_then(|own| own.1.image(state, &simplex)).ok_or_else(undecided)?;
                continue;
            }
            let piece = simplex.piece(state).ok_or_else(undecided)?;
            simplex = Basis { state: piece.next, ..simplex.image(&piece.forward) };
            followed.pieces.insert(piece.forward);
            if let Some(arrow) = arrow.filter(|_| !lowered.limits.is_empty()) {
                followed.steps.entry(arrow).or_default().push(simplex.clone());
            }
        }
        let target = match nodes.get(node as usize) {
            None if graph.nodes().contains(&node) && simplex.is_gap(map.state(simplex.state)) => {
                ends = true;
                continue;
            }
            Some(target) if *target == simplex => target,
            Some(target) if lowered.rescaled.is_some() && target.is_parallel_to(&simplex) => {
                followed.factors.extend(arrow.map(|arrow| (arrow, target.factors(&simplex))));
                target
            }
            _ => return Err(astray("the moves end on another simplex")),
        };
        for side in Side::BOTH.into_iter().filter(|_| !reached.contains(&node)) {
            let (arrow, mut half) = (graph.arrow(node, side), target.clone());
            let winner = &target.rays[usize::from(arrow.winner)];
            add_multiple(&mut half.rays[usize::from(arrow.loser)], &Rational::ONE, winner);
            arrow.relabel(&mut half.rays);
            let moves = &lowered.nodes[node as usize].arrows[side as usize].moves;
            open.push((half, moves, arrow.target, Some((node, side))));
        }
        reached.insert(node);
    }
    let all = reached.len() == nodes.len() && ends == lowered.sink;
    require(all, "some node is not reached from a start").map(|()| followed)
}
