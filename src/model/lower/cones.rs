//! The graph whose nodes are the simplices that a map passes through.

use super::runner::Move;
use super::shortcut::Shortcut;
use super::simplex::Simplex;
use crate::base::number::Rational;
use crate::model::graph::{Graph, NodeId, Side};
use crate::model::map::{Map, Outcome};

/// A graph with a simplex at each node. Every node is reached from a start.
///
/// An arrow halves its node's simplex, and its moves take that half onto the follower's simplex.
/// Verdicts are read here and not on the minimized graph, which forgets where a step of the map
/// ends: two steps of a map have the same minimized graph as one, but need not be ergodic with it.
#[derive(Clone, Debug)]
pub(crate) struct Cones {
    /// If orbits end, d more nodes without simplices are the *sink*: the example of section 3.2.
    pub(crate) graph: Graph,
    pub(crate) simplices: Vec<Simplex>,
    pub(crate) moves: Vec<[Vec<Move>; 2]>,
    /// If moves reach some node only up to a positive factor on each ray, those of each arrow, by
    /// the letters of its source. An empty list stands for ones. Then `graph` is not the map.
    pub(crate) rescales: Option<Vec<[Vec<Rational>; 2]>>,
    /// Together they are the absorbing cone of each state, or without one its domain.
    pub(crate) starts: Vec<Start>,
    /// Each with the state of the map that it is taken in.
    pub(crate) shortcuts: Vec<(NodeId, Shortcut)>,
    /// The map that was run, if its cases are not those that were written.
    pub(crate) merged: Option<Map>,
}

/// A simplex that the moves take onto that of a node, ray by ray.
#[derive(Clone, Debug)]
pub(crate) struct Start {
    pub(crate) simplex: Simplex,
    pub(crate) moves: Vec<Move>,
    pub(crate) node: NodeId,
}

impl Cones {
    /// Whether a set of positive measure comes to a point with no case.
    pub(crate) fn ends(&self) -> bool {
        self.graph.node_count() > self.simplices.len()
    }

    /// The time that the map takes for an arrow.
    pub(crate) fn weight(&self, node: NodeId, side: Side) -> u64 {
        let counts = |next: &&Move| match next {
            Move::Step => true,
            Move::Shortcut(index) => matches!(self.shortcuts[*index].1, Shortcut::Case(_)),
        };
        self.moves[node as usize][side as usize].iter().filter(counts).count() as u64
    }

    /// The simplex after each step on an arrow that does not rescale, in the letters of its node.
    pub(crate) fn steps(&self, map: &Map, node: NodeId, side: Side) -> Vec<Simplex> {
        const RUN: &str = "these moves have been run";
        let (map, arrow) = (self.merged.as_ref().unwrap_or(map), self.graph.arrow(node, side));
        let mut simplex = self.simplices[node as usize].half(arrow.winner, arrow.loser).expect(RUN);
        let mut steps = Vec::new();
        for next in &self.moves[node as usize][side as usize] {
            let state = map.state(simplex.state);
            if let Move::Shortcut(index) = next {
                simplex = simplex.image(&self.shortcuts[*index].1.forward(state)).expect(RUN);
            } else if let Ok(Outcome::Piece(piece)) = state.piece(&mut simplex.interior()) {
                simplex = simplex.image(&piece.forward).expect(RUN);
                simplex.state = piece.next;
                steps.push(simplex.clone());
            }
        }
        steps
    }

    /// How the orbits of the graph match those of the map, as a clause.
    pub(crate) fn correspondence(&self) -> &'static str {
        match self.shortcuts.first().map(|(_, shortcut)| shortcut) {
            _ if self.ends() => "an orbit of the map ends where that of the graph enters a sink",
            _ if self.rescales.is_some() => {
                "it has the map's orbits, and some of its arrows rescale the letters"
            }
            None if self.moves.iter().flatten().all(|moves| moves == &[Move::Step]) => {
                "each arrow is one step of the map"
            }
            None => "it has the map's orbits, in steps of its own",
            Some(Shortcut::Division { .. }) => {
                "it has the map's orbits, with each remainder taken by repeated subtraction"
            }
            Some(Shortcut::Case(_)) => {
                "it has the map's orbits, but takes subtractions that commute in another order"
            }
        }
    }
}
