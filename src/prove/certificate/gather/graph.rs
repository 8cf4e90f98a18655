//! The facts about a graph that its search has found.

use crate::model::graph::{Graph, LetterSet, NodeId};
use crate::prove::certificate::graph::{Fact, Marked, WinningWalk};
use crate::prove::decide::facts::{Answer, Known, Trapped, Traps, Why};
use crate::prove::decide::sets::{Goal, MarkedNode, winning_walk};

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

fn marked(region: &[MarkedNode]) -> Vec<Marked> {
    region.iter().map(|state| mark(state.node, state.inside)).collect()
}

fn walk(graph: &Graph, region: &[MarkedNode]) -> WinningWalk {
    let (set, arrows) = winning_walk(graph, region);
    WinningWalk {
        start: mark(arrows[0].0, set),
        sides: arrows.iter().map(|arrow| arrow.1).collect(),
    }
}
