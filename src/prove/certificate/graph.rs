//! The evidence about a graph. `docs/mathematics/certificates.md` says how each fact is replayed.

use serde::{Deserialize, Serialize};

use crate::model::graph::{Graph, LetterSet, NodeId, Side};
use crate::prove::decide::facts::{Answer, Known, Trapped, Traps, Why};
pub(crate) use crate::prove::decide::sets::Deduction;
use crate::prove::decide::sets::{Goal, State, winning_walk};

/// A node, counted from 0, and a set S as it stands there, with letters from 1.
pub(crate) type Marked = (NodeId, Vec<u8>);

/// A closed walk of G_S on which each letter of S wins.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Walk {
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
    IsolatedSet(Walk),
    /// S is a pair, and no other letter loses.
    StarvingPair(Walk),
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

/// All that is known, but for what one pass over the graph shows.
pub(super) fn gather(graph: &Graph, mut known: Known) -> Vec<Fact> {
    let mut evidence = Vec::new();
    if let Some(shape) = known.shape.get() {
        let node = shape.closed[0][0].node;
        evidence.push(match shape.closed.get(1) {
            Some(other) => Fact::Apart([node, other[0].node]),
            None => Fact::Sink(node),
        });
        let factor = known.period.get().filter(|&&period| period > 1);
        evidence.extend(factor.map(|&factor| Fact::Period { node, factor }));
        let aperiodic = known.period.get() == Some(&1) && shape.closed.len() == 1;
        evidence.extend(aperiodic.then_some(Fact::Aperiodic(node)));
    }
    evidence.extend(known.idle.take().flatten().map(trap));
    for goal in [Goal::Isolated, Goal::Starving, Goal::Degenerate, Goal::Cage] {
        evidence.extend(known.sets[goal as usize].take().and_then(|found| set(graph, goal, found)));
    }
    if let Some(Answer::Found(pair)) = known.starving_pair.get() {
        evidence.push(Fact::StarvingPair(walk(graph, pair)));
    }
    if let Some(Answer::Absent(steps)) = known.second_cage.take() {
        evidence.push(Fact::OneCage(steps));
    }
    let [one, two] = known.traps.map(|traps| traps.into_inner());
    match two.or(one) {
        Some(Traps { answer: Answer::Found(traps), .. }) => {
            evidence.extend(traps.into_iter().map(trap))
        }
        Some(Traps { answer: Answer::Absent(steps), excuses, .. }) if graph.dimension() == 4 => {
            let excuses = excuses.iter().map(|cage| marked(cage)).collect();
            evidence.push(Fact::NoTrap { steps, excuses });
        }
        _ => {}
    }
    evidence
}

fn set(graph: &Graph, goal: Goal, answer: Answer) -> Option<Fact> {
    Some(match (goal, answer) {
        (Goal::Isolated, Answer::Absent(steps)) => Fact::NoIsolatedSet(steps),
        (Goal::Starving, Answer::Absent(steps)) => Fact::NoStarvingSet(steps),
        (Goal::Degenerate, Answer::Absent(steps)) => Fact::NonDegenerating(steps),
        (Goal::Cage, Answer::Absent(steps)) => Fact::NoCage(steps),
        (Goal::Starving, Answer::Found(region)) if region[0].inside.count_ones() == 2 => {
            Fact::StarvingPair(walk(graph, &region))
        }
        (Goal::Isolated | Goal::Starving, Answer::Found(region)) => {
            Fact::IsolatedSet(walk(graph, &region))
        }
        (Goal::Degenerate, Answer::Found(region)) => Fact::Degenerate(marked(&region)),
        _ => return None,
    })
}

pub(super) fn trap(trapped: Trapped) -> Fact {
    let states = marked(&trapped.states);
    match trapped.why {
        Why::Idle => Fact::Idle(states),
        Why::Balanced(subsystem) => Fact::Trap { states, subsystem },
    }
}

fn mark(node: NodeId, set: u64) -> Marked {
    (node, LetterSet(set).numbers())
}

fn marked(region: &[State]) -> Vec<Marked> {
    region.iter().map(|state| mark(state.node, state.inside)).collect()
}

fn walk(graph: &Graph, region: &[State]) -> Walk {
    let (set, arrows) = winning_walk(graph, region);
    Walk { start: mark(arrows[0].0, set), sides: arrows.iter().map(|arrow| arrow.1).collect() }
}
