//! A witness as a user reads it: letters count from 1, and nodes have their full labels.

use serde::Serialize;

use super::witness::{ArrowId, Trap, Witness};
use crate::Property;
use crate::base::notation::strings;
use crate::model::graph::{Graph, Letter, NodeId};

/// The most items of a list that are shown. Its full length is given too.
const LISTED: usize = 1000;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum Exhibit {
    IsolatedSet {
        letters: Vec<Letter>,
        length: usize,
        walk: Vec<ShownArrow>,
    },
    StarvingPair {
        letters: Vec<Letter>,
        length: usize,
        walk: Vec<ShownArrow>,
    },
    Predecessors {
        node: String,
        count: usize,
        arrows: Vec<ShownArrow>,
    },
    ShortestCycle {
        length: usize,
        walk: Vec<ShownArrow>,
    },
    Unreachable {
        from: String,
        to: String,
    },
    Assumptions {
        failing: Vec<Property>,
    },
    Degenerate {
        letters: Vec<Letter>,
        node: String,
        size: usize,
        nodes: Vec<String>,
    },
    Trap {
        letters: Vec<Letter>,
        left_behind: Vec<Letter>,
        node: String,
        point: Vec<String>,
        size: usize,
        nodes: Vec<String>,
    },
    TwoTraps {
        traps: Vec<Exhibit>,
    },
    ClosedSets {
        sizes: [usize; 2],
        sets: [Vec<String>; 2],
    },
    Period {
        period: usize,
        size: usize,
        nodes: Vec<String>,
    },
    /// The rays of a cone of a map, in which almost no orbit ends.
    Endless {
        rays: Vec<Vec<String>>,
    },
    /// The witness of a map's graph.
    Lowered {
        lowered: Option<Box<Exhibit>>,
    },
    /// A trap of a map's graph, with its point in the map's coordinates.
    #[serde(rename = "trap")]
    LoweredTrap {
        point: Vec<String>,
        lowered: Option<Box<Exhibit>>,
    },
}

/// An arrow as a user reads it. A piece of a map has no node and no follower.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct ShownArrow {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) node: Option<String>,
    pub(crate) winner: Letter,
    pub(crate) loser: Letter,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) follower: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) relabel: Option<Vec<Letter>>,
}

impl ShownArrow {
    pub(super) fn new(winner: Letter, loser: Letter, order: Option<&[Letter]>) -> Self {
        let relabel = order.map(|order| order.iter().map(|letter| letter + 1).collect());
        Self { node: None, winner: winner + 1, loser: loser + 1, follower: None, relabel }
    }
}

impl Exhibit {
    pub(super) fn of(witness: &Witness, graph: &Graph) -> Self {
        let label = |node: &NodeId| graph.label(*node);
        let labels = |nodes: &[NodeId]| nodes.iter().take(LISTED).map(label).collect();
        let show = |&(node, side): &ArrowId| {
            let arrow = graph.arrow(node, side);
            let (node, follower) = (Some(label(&node)), Some(label(&arrow.target)));
            ShownArrow {
                node,
                follower,
                ..ShownArrow::new(arrow.winner, arrow.loser, arrow.relabelling)
            }
        };
        let trap = |trap: &Trap| Self::Trap {
            letters: trap.letters.numbers(),
            left_behind: trap.left_behind.numbers(),
            node: label(&trap.node),
            point: strings(&trap.point),
            size: trap.nodes.len(),
            nodes: labels(&trap.nodes),
        };
        let (arrows, letters) = (witness.arrows(), witness.letters().unwrap_or_default().numbers());
        let (length, walk) = (arrows.len(), arrows.iter().take(LISTED).map(show).collect());
        match witness {
            Witness::IsolatedSet { .. } => Self::IsolatedSet { letters, length, walk },
            Witness::StarvingPair { .. } => Self::StarvingPair { letters, length, walk },
            Witness::Predecessors { node, .. } => {
                Self::Predecessors { node: label(node), count: length, arrows: walk }
            }
            Witness::ShortestCycle { .. } => Self::ShortestCycle { length, walk },
            Witness::Unreachable { from, to } => {
                Self::Unreachable { from: label(from), to: label(to) }
            }
            Witness::Assumptions { failing } => Self::Assumptions { failing: failing.clone() },
            Witness::Degenerate { node, nodes, .. } => Self::Degenerate {
                letters,
                node: label(node),
                size: nodes.len(),
                nodes: labels(nodes),
            },
            Witness::Trap(found) => trap(found),
            Witness::TwoTraps(traps) => Self::TwoTraps { traps: traps.iter().map(trap).collect() },
            Witness::ClosedSets { first, second } => Self::ClosedSets {
                sizes: [first.len(), second.len()],
                sets: [labels(first), labels(second)],
            },
            Witness::Period { period, nodes } => {
                Self::Period { period: *period, size: nodes.len(), nodes: labels(nodes) }
            }
        }
    }
}
