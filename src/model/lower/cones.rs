//! The graph whose nodes are the simplices that a map passes through.

use super::runner::Move;
use super::shortcut::Shortcut;
use super::simplex::Simplex;
use crate::model::graph::{Graph, NodeId};

/// A graph with a simplex at each node. Every node is reached from a start.
///
/// An arrow halves its node's simplex, and its moves take that half onto the follower's simplex.
/// Verdicts are read here and not on the minimized graph, which forgets where a step of the map
/// ends: two steps of a map have the same minimized graph as one, but need not be ergodic with it.
#[derive(Clone, Debug)]
pub(crate) struct Cones {
    pub(crate) graph: Graph,
    pub(crate) simplices: Vec<Simplex>,
    pub(crate) moves: Vec<[Vec<Move>; 2]>,
    /// Together they are the absorbing cone of each state, or without one its domain.
    pub(crate) starts: Vec<Start>,
    /// Each with the state of the map that it is taken in.
    pub(crate) shortcuts: Vec<(NodeId, Shortcut)>,
}

/// A simplex that the moves take onto that of a node, ray by ray.
#[derive(Clone, Debug)]
pub(crate) struct Start {
    pub(crate) simplex: Simplex,
    pub(crate) moves: Vec<Move>,
    pub(crate) node: NodeId,
}

impl Cones {
    /// Whether each arrow is one step of the map, so that the map is a factor of the graph.
    pub(crate) fn is_step_for_step(&self) -> bool {
        self.moves.iter().flatten().all(|moves| moves == &[Move::Step])
    }
}
