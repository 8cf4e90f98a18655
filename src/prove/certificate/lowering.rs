//! The evidence for a map: its graph of simplices, and the facts about that graph.
//!
//! Letters, cases, operations, shortcuts and pieces count from 1, and nodes and states from 0.

use std::ops::Not;

use serde::{Deserialize, Serialize};

use super::graph::Fact;
use crate::model::graph::{Letter, NodeId, Side};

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

/// What was found of the hypotheses of Theorem B.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Taming {
    /// For each node, the rank of each set but the empty and the full one. The set with the bit mask
    /// k is at place k − 1.
    pub(crate) ranks: Option<Vec<Vec<u8>>>,
    pub(crate) cycle: Option<Cycle>,
}

/// A closed walk that does not rescale, on which the letter of the larger height always wins.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Cycle {
    pub(crate) node: NodeId,
    pub(crate) heights: Vec<u8>,
    pub(crate) sides: Vec<Side>,
}

pub(super) fn is_first(state: &NodeId) -> bool {
    *state == 0
}
