//! The evidence for a map: its graph of simplices, and the facts about that graph.
//!
//! Letters, cases, operations, shortcuts and pieces count from 1, and nodes and states from 0.

use std::ops::Not;

use serde::{Deserialize, Serialize};

use super::graph::Fact;
use crate::base::notation::strings;
use crate::model::graph::{Letter, NodeId, Side};
use crate::model::lower::{self, Cones, Move, Simplex};
use crate::prove::decide::map::{Entering, Grounds, Isolation, Taming};

/// All that the statuses of a map rest on. Without a graph there is nothing.
pub(crate) type Evidence = Option<Lowered>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Lowered {
    pub(crate) shortcuts: Vec<Shortcut>,
    /// The state of each shortcut, unless all are in the first. Since format 2.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) shortcut_states: Vec<NodeId>,
    /// Their simplices cover the absorbing cone, or without one the domain.
    pub(crate) starts: Vec<Start>,
    pub(crate) nodes: Vec<Node>,
    /// About the graph of `nodes`.
    pub(crate) facts: Vec<Fact>,
    /// A coordinate that shows that orbits enter the absorbing cone.
    pub(crate) entering: Option<usize>,
    /// What holds of the map as one node in its own coordinates, if it is one.
    pub(crate) own: Option<Own>,
    /// The evidence for the map without its absorbing cone. Since format 2.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) whole_domain: Option<Box<Lowered>>,
    /// Whether the moves are those of the map with its cases merged. Since format 2, as are the rest.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub(crate) merged: bool,
    /// Whether a sink follows the nodes.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub(crate) sink: bool,
    /// If arrows may rescale, what shows that the graph is ergodic all the same.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) rescaled: Option<Taming>,
    /// Every node reaches this one, and the weights of the cycles through it share no factor.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) aperiodic: Option<NodeId>,
    /// A trap with two outsiders, or two whose limits have no direction in common.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) limits: Vec<Fact>,
}

impl Lowered {
    /// Whether it has evidence for which format 1 has no words.
    pub(super) fn needs_format_2(&self) -> bool {
        self.merged
            || self.sink
            || self.rescaled.is_some()
            || self.aperiodic.is_some()
            || !self.limits.is_empty()
            || self.facts.iter().any(Fact::needs_format_2)
            || self.shortcuts.iter().any(|shortcut| matches!(shortcut, Shortcut::Division { .. }))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "snake_case")]
pub(crate) enum Shortcut {
    /// Format 1 has this in place of `Division`.
    Remainder {
        operation: usize,
        direction: Vec<String>,
    },
    Division {
        divisor: Vec<String>,
        direction: Vec<String>,
    },
    Case(usize),
}

/// Each is 0 for a step of the map, or the number of a shortcut.
pub(crate) type Moves = Vec<usize>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Start {
    /// Since format 2.
    #[serde(default, skip_serializing_if = "is_first")]
    pub(crate) state: NodeId,
    pub(crate) rays: Vec<Vec<i32>>,
    pub(crate) moves: Moves,
    pub(crate) node: NodeId,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Node {
    /// Since format 2.
    #[serde(default, skip_serializing_if = "is_first")]
    pub(crate) state: NodeId,
    pub(crate) rays: Vec<Vec<i32>>,
    pub(crate) letters: [Letter; 2],
    pub(crate) arrows: [Arrow; 2],
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Arrow {
    pub(crate) moves: Moves,
    pub(crate) follower: NodeId,
    pub(crate) relabel: Vec<Letter>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "snake_case")]
pub(crate) enum Own {
    /// The walk lists pieces, which are ordered by winner, loser and relabelling.
    IsolatedSet {
        letters: Vec<Letter>,
        walk: Vec<usize>,
    },
    NoIsolatedSet,
    Undecided,
}

fn is_first(state: &NodeId) -> bool {
    *state == 0
}

pub(super) fn gather(grounds: Grounds) -> Lowered {
    let cones = &grounds.cones;
    let start = |start: &lower::Start| Start {
        state: start.simplex.state,
        rays: rays(&start.simplex),
        moves: moves(&start.moves),
        node: start.node,
    };
    let states: Vec<_> = cones.shortcuts.iter().map(|(state, _)| *state).collect();
    Lowered {
        shortcuts: cones.shortcuts.iter().map(|(_, shortcut)| shortcut.into()).collect(),
        shortcut_states: if states.iter().all(is_first) { Vec::new() } else { states },
        starts: cones.starts.iter().map(start).collect(),
        nodes: (0..cones.simplices.len() as NodeId).map(|id| node(cones, id)).collect(),
        facts: super::graph::gather(&cones.graph, grounds.known),
        entering: match grounds.entering {
            Entering::Proved(letter) => Some(letter + 1),
            _ => None,
        },
        own: grounds.own.map(|isolation| isolation.map_or(Own::Undecided, Own::from)),
        merged: cones.merged.is_some(),
        sink: cones.ends(),
        rescaled: cones.rescales.is_some().then_some(grounds.taming),
        aperiodic: grounds.aperiodic,
        limits: grounds.limits.into_iter().map(super::graph::trap).collect(),
        whole_domain: grounds.whole_domain.map(|whole| Box::new(gather(*whole))),
    }
}

fn node(cones: &Cones, node: NodeId) -> Node {
    let arrow = |side: Side| {
        let arrow = cones.graph.arrow(node, side);
        let mut relabel: Vec<Letter> = (1..=cones.graph.dimension() as Letter).collect();
        arrow.relabel(&mut relabel);
        Arrow {
            moves: moves(&cones.moves[node as usize][side as usize]),
            follower: arrow.target,
            relabel,
        }
    };
    Node {
        state: cones.simplices[node as usize].state,
        rays: rays(&cones.simplices[node as usize]),
        letters: cones.graph.letters(node).map(|letter| letter + 1),
        arrows: Side::BOTH.map(arrow),
    }
}

fn rays(simplex: &Simplex) -> Vec<Vec<i32>> {
    simplex.rays().map(<[i32]>::to_vec).collect()
}

fn moves(moves: &[Move]) -> Moves {
    let number = |next: &Move| match next {
        Move::Step => 0,
        Move::Shortcut(index) => index + 1,
    };
    moves.iter().map(number).collect()
}

impl From<&lower::Shortcut> for Shortcut {
    fn from(shortcut: &lower::Shortcut) -> Self {
        match shortcut {
            lower::Shortcut::Case(case) => Self::Case(case + 1),
            lower::Shortcut::Division { divisor, direction } => {
                Self::Division { divisor: strings(divisor), direction: strings(direction) }
            }
        }
    }
}

impl From<Isolation> for Own {
    fn from(isolation: Isolation) -> Self {
        match isolation {
            Isolation::Found { letters, walk } => Self::IsolatedSet {
                letters: letters.numbers(),
                walk: walk.iter().map(|piece| piece + 1).collect(),
            },
            Isolation::Absent => Self::NoIsolatedSet,
            Isolation::Beyond(_) => Self::Undecided,
        }
    }
}
