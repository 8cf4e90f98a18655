//! What shows that a property fails.

use itertools::Itertools;

use crate::model::graph::{LetterSet, NodeId, Side};
use crate::{Integer, Property};

/// A node and one of its two arrows.
pub type ArrowId = (NodeId, Side);

/// Why a property fails, in terms of a graph's nodes, arrows and letters.
///
/// Letters are named as they stand at the witness's first node; later arrows may relabel them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Witness {
    /// On a closed walk each of these letters wins, and beats only the others of them.
    IsolatedSet {
        /// At least two letters, and not all.
        letters: LetterSet,
        /// It brings `letters` back onto themselves.
        walk: Vec<ArrowId>,
    },
    /// A node that is not entered by exactly two different arrows.
    Predecessors {
        /// The first such node.
        node: NodeId,
        /// Every arrow that enters it.
        arrows: Vec<ArrowId>,
    },
    /// The nearest thing to a loop.
    ShortestCycle {
        /// A cycle. If it has one arrow, that arrow relabels.
        walk: Vec<ArrowId>,
    },
    /// No walk leads from one node to another.
    Unreachable {
        /// Where the walk would start.
        from: NodeId,
        /// Where it would end.
        to: NodeId,
    },
    /// Assumptions that fail.
    Assumptions {
        /// Each has a witness of its own.
        failing: Vec<Property>,
    },
    /// A node compares two of these letters and does not escape from its component.
    Degenerate {
        /// At least two letters, and not all.
        letters: LetterSet,
        /// The node that does not escape.
        node: NodeId,
        /// Its component.
        nodes: Vec<NodeId>,
    },
    /// Orbits of positive measure that do not tend to 0.
    Trap(Trap),
    /// Two traps that share no orbit.
    TwoTraps([Trap; 2]),
    /// On a closed walk two letters both win, and no other letter loses.
    StarvingPair {
        /// The two letters.
        letters: LetterSet,
        /// It brings `letters` back onto themselves.
        walk: Vec<ArrowId>,
    },
    /// Two disjoint sets of nodes that no arrow leaves.
    ClosedSets {
        /// One set.
        first: Vec<NodeId>,
        /// The other.
        second: Vec<NodeId>,
    },
    /// The lengths of all cycles share a factor, in a set of nodes that no arrow leaves.
    Period {
        /// The factor.
        period: usize,
        /// The set.
        nodes: Vec<NodeId>,
    },
}

/// A part of a graph where some letters can shrink for ever while the others keep a positive limit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trap {
    /// The letters that play on.
    pub letters: LetterSet,
    /// The letters that never lose.
    pub left_behind: LetterSet,
    /// Whether those are not even compared.
    pub idle: bool,
    /// The nodes of the trap.
    pub nodes: Vec<NodeId>,
    /// The arrows that its orbits take.
    pub arrows: Vec<ArrowId>,
    /// Where `point` starts.
    pub node: NodeId,
    /// A point whose orbit never leaves the trap.
    pub point: Vec<Integer>,
}

impl Witness {
    /// The nodes involved, each once, the most telling first.
    pub fn nodes(&self) -> Vec<NodeId> {
        let nodes: Vec<NodeId> = match self {
            Self::Predecessors { node, arrows } => {
                [*node].into_iter().chain(arrows.iter().map(|arrow| arrow.0)).collect()
            }
            Self::Unreachable { from, to } => vec![*from, *to],
            Self::Degenerate { node, nodes, .. } | Self::Trap(Trap { node, nodes, .. }) => {
                [&[*node], &nodes[..]].concat()
            }
            Self::TwoTraps([first, second]) => [&first.nodes[..], &second.nodes].concat(),
            Self::ClosedSets { first, second } => [&first[..], second].concat(),
            Self::Period { nodes, .. } => nodes.clone(),
            _ => self.arrows().into_iter().map(|arrow| arrow.0).collect(),
        };
        nodes.into_iter().unique().collect()
    }

    /// The arrows involved. Those of a walk come in its order, and may repeat.
    pub fn arrows(&self) -> Vec<ArrowId> {
        match self {
            Self::IsolatedSet { walk, .. }
            | Self::ShortestCycle { walk }
            | Self::StarvingPair { walk, .. } => walk.clone(),
            Self::Predecessors { arrows, .. } | Self::Trap(Trap { arrows, .. }) => arrows.clone(),
            Self::TwoTraps([first, second]) => [&first.arrows[..], &second.arrows].concat(),
            _ => Vec::new(),
        }
    }

    /// The letters that keep to themselves, where the witness has such a set.
    pub fn letters(&self) -> Option<LetterSet> {
        match self {
            Self::IsolatedSet { letters, .. }
            | Self::Degenerate { letters, .. }
            | Self::StarvingPair { letters, .. }
            | Self::Trap(Trap { letters, .. }) => Some(*letters),
            _ => None,
        }
    }
}
