//! The evidence about a graph. `docs/mathematics/certificates.md` says how each fact is replayed.

use serde::{Deserialize, Serialize};

use crate::model::graph::{NodeId, Side};

/// A node, counted from 0, and a set S as it stands there, with letters from 1.
pub(crate) type Marked = (NodeId, Vec<u8>);

/// A closed walk of G_S on which each letter of S wins.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct WinningWalk {
    pub(crate) start: Marked,
    pub(crate) sides: Vec<Side>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Fact {
    /// Every node reaches this one.
    Sink(NodeId),
    /// No node is reached from both of these.
    Apart([NodeId; 2]),
    /// Every cycle that is reached from `node` has a length that `factor` divides.
    Period {
        node: NodeId,
        factor: u32,
    },
    /// Every node reaches this one, and the lengths of the cycles through it share no factor.
    Aperiodic(NodeId),
    IsolatedSet(WinningWalk),
    /// S is a pair, and no other letter loses.
    StarvingPair(WinningWalk),
    /// A strongly connected part of G_S in which a node that compares two letters of S stays.
    Degenerate(Vec<Marked>),
    /// A closed component that compares letters of S alone.
    Idle(Vec<Marked>),
    /// A closed cage, and the proof that its subsystem has no cage. A pair needs none.
    Trap {
        states: Vec<Marked>,
        subsystem: Vec<Deduction>,
    },
    NoIsolatedSet(Vec<Deduction>),
    NoStarvingSet(Vec<Deduction>),
    NonDegenerating(Vec<Deduction>),
    NoCage(Vec<Deduction>),
    /// There is one cage, and it leaves out one letter.
    OneCage(Vec<Deduction>),
    /// With four letters: each closed cage has three, and its subsystem degenerates as listed.
    NoTrap {
        steps: Vec<Deduction>,
        excuses: Vec<Vec<Marked>>,
    },
}

impl Fact {
    /// Whether format 1 has no words for it.
    pub(super) fn needs_format_2(&self) -> bool {
        match self {
            Self::Aperiodic(_) => true,
            Self::Trap { subsystem: steps, .. }
            | Self::NoIsolatedSet(steps)
            | Self::NoStarvingSet(steps)
            | Self::NonDegenerating(steps)
            | Self::NoCage(steps) => matches!(steps[..], [Deduction::Growth(_)]),
            _ => false,
        }
    }
}

/// One step of a proof that no set of some kind exists.
/// It acts on the top of a stack of regions, which starts as the whole
/// graph and must end empty. `docs/mathematics/certificates.md` defines each.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Deduction {
    /// A number for each marked node that never rises along an arrow, so a closed walk keeps to one.
    Ranks(Vec<u32>),
    /// Drops what cannot be part of a counterexample.
    Trim,
    /// Splits into cases by which letters of the orbit of `letter` (from 1) are in S, at the marked
    /// node `state` (from 0).
    Split { state: u32, letter: u8 },
    /// Splits into cases by which letter is outside S.
    Outsider,
    /// The region plainly holds no counterexample.
    Done,
    /// The region is a counterexample, which other evidence excuses.
    Excused,
    /// No duel recurs anywhere. Each entry is a node, letters known to be in S, and a rank.
    Growth(Vec<(u32, Vec<u8>, u32)>),
}
