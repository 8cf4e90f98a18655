//! `loop`, assumption 3: an arrow from a node to itself that does not relabel.
//!
//! Its matrix is unipotent, so its powers grow linearly. The witness of a failure is the shortest
//! cycle that there is.

use super::verdict::{Verdict, reason};
use super::words;
use crate::model::graph::{Graph, Side};
use crate::prove::decide::facts::Facts;
use crate::prove::decide::sets::{Components, MarkedNode, NONE};
use crate::prove::decide::witness::{ArrowId, Witness};

pub(super) fn decide(facts: &Facts) -> Verdict {
    let graph = facts.graph;
    let stays = |node| {
        let is_loop = |side: &Side| {
            graph.followers(node)[*side as usize] == node && graph.relabelling_id(node, *side) == 0
        };
        Side::BOTH.into_iter().find(is_loop).map(|side| graph.arrow(node, side))
    };
    match graph.nodes().find_map(stays) {
        Some(arrow) => Verdict::holds(facts, || {
            let (winner, loser) = (arrow.winner + 1, arrow.loser + 1);
            reason(format!("{winner} beats {loser} and stays at {}", graph.label(arrow.source)))
        }),
        None => Verdict::fails(facts, || {
            let (walk, shortest) = shortest_cycle(graph);
            let text = match (walk.len(), shortest) {
                (1, _) => "every arrow that stays at its node relabels".to_owned(),
                (n, true) => {
                    format!("no arrow stays at its node; the shortest cycle has {n} arrows")
                }
                (n, false) => {
                    format!("no arrow stays at its node; the shortest cycle found has {n} arrows")
                }
            };
            (reason(text).because(words::walk(graph, &walk), None), Witness::ShortestCycle { walk })
        }),
    }
}

/// A cycle, and whether none is shorter. That is quadratic at worst, so the effort is capped.
fn shortest_cycle(graph: &Graph) -> (Vec<ArrowId>, bool) {
    if let Some(arrow) = graph.arrows().find(|arrow| arrow.source == arrow.target) {
        return (vec![(arrow.source, arrow.side)], true);
    }
    let count = graph.node_count();
    let mut states: Vec<MarkedNode> = MarkedNode::blank(graph).collect();
    let mut search = CycleSearch { reached: vec![NONE; count], queue: Vec::new() };
    let mut components = Components::default();
    let mut best = Vec::new();
    let (mut effort, mut next_division) = (0, 0);
    for start in 0..count {
        if effort > 20 * count + 1_000_000 {
            return (best, false);
        }
        // The nodes tried so far are gone, which may have opened up many of the other cycles.
        if effort >= next_division {
            components.find(&states);
            for (marked, rank) in states.iter_mut().zip(&components.ranks) {
                let inner = |to: u32| components.ranks.get(to as usize) == Some(rank);
                marked.next = marked.next.map(|to| if inner(to) { to } else { NONE });
            }
            next_division = effort + count;
        }
        let limit = if best.is_empty() { usize::MAX } else { best.len() };
        best = search.through(&states, start, limit).unwrap_or(best);
        effort += search.queue.len();
        states[start].next = [NONE; 2];
    }
    (best, true)
}

struct CycleSearch {
    /// For each node, the last start that reached it.
    reached: Vec<u32>,
    queue: Vec<Visit>,
}

/// A node, its distance, and the place in the queue and the side that led to it.
type Visit = (usize, usize, Option<(usize, Side)>);

impl CycleSearch {
    /// The shortest cycle through `start`, if it has fewer arrows than `limit`.
    fn through(
        &mut self,
        states: &[MarkedNode],
        start: usize,
        limit: usize,
    ) -> Option<Vec<ArrowId>> {
        self.queue.clear();
        self.queue.push((start, 0, None));
        let mut index = 0;
        while let Some(&(node, distance, _)) = self.queue.get(index).filter(|at| at.1 + 1 < limit) {
            for (side, to) in states[node].arrows() {
                if to == start {
                    let back = std::iter::successors(Some((index, side)), |at| self.queue[at.0].2);
                    let mut cycle: Vec<ArrowId> =
                        back.map(|(at, side)| (states[self.queue[at].0].node, side)).collect();
                    cycle.reverse();
                    return Some(cycle);
                }
                if std::mem::replace(&mut self.reached[to], start as u32) != start as u32 {
                    self.queue.push((to, distance + 1, Some((index, side))));
                }
            }
            index += 1;
        }
        None
    }
}
