//! A *marked node* is a node together with what is known there of a set S of letters.
//!
//! Relabelling moves letters about, so S is carried along the arrows. A *region* is a slice of
//! marked nodes whose arrows point into the same slice.

use crate::model::graph::{Graph, LetterSet, NodeId, Side};

/// In place of a follower: the arrow is forbidden, or it leaves the region.
pub(crate) const NONE: u32 = u32::MAX;

/// Buffers start with this much room, so that a small graph never has to grow them.
pub(super) const SMALL: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct MarkedNode {
    pub(crate) node: NodeId,
    /// The place in the region of each follower, or [`NONE`].
    pub(crate) next: [u32; 2],
    /// The letters known to be in S, one bit each.
    pub(crate) inside: u64,
    /// The letters known not to be in S.
    pub(crate) outside: u64,
}

impl MarkedNode {
    /// Every node of `graph`, with nothing known of S.
    pub(crate) fn blank(graph: &Graph) -> impl Iterator<Item = Self> {
        graph.nodes().map(|node| Self { node, next: graph.followers(node), inside: 0, outside: 0 })
    }

    /// The winner of each side, as a bit.
    #[inline]
    pub(crate) fn winners(&self, graph: &Graph) -> [u64; 2] {
        let [i, j] = graph.letters(self.node);
        [1 << i, 1 << j]
    }

    #[inline]
    pub(crate) fn compared(&self, graph: &Graph) -> u64 {
        let [i, j] = self.winners(graph);
        i | j
    }

    /// Whether the node is known to compare two letters of S.
    pub(crate) fn is_duel(&self, graph: &Graph) -> bool {
        self.compared(graph) & !self.inside == 0
    }

    /// The arrows that stay in the region, each with the place of its follower.
    #[inline]
    pub(crate) fn arrows(&self) -> impl Iterator<Item = (Side, usize)> + use<> {
        let next = self.next;
        let side = move |side: Side| (side, next[side as usize]);
        Side::BOTH
            .into_iter()
            .map(side)
            .filter(|&(_, to)| to != NONE)
            .map(|(s, to)| (s, to as usize))
    }
}

/// Where the letters of `set` stand after an arrow.
#[inline]
pub(crate) fn carry(graph: &Graph, node: NodeId, side: Side, set: u64) -> u64 {
    if set == 0 || !graph.relabels() {
        return set;
    }
    graph.arrow(node, side).carry(LetterSet(set)).0
}

/// Sets `sets` to the letters that `seed` marks at any marked node of a strongly connected region, as
/// they stand at each marked node.
pub(crate) fn spread(
    graph: &Graph,
    region: &[MarkedNode],
    sets: &mut Vec<u64>,
    seed: impl Fn(usize, &MarkedNode) -> u64,
) {
    sets.clear();
    let seeds = region.iter().enumerate().map(|(place, marked)| seed(place, marked));
    if !graph.relabels() {
        sets.resize(region.len(), seeds.fold(0, |all, set| all | set));
        return;
    }
    sets.extend(seeds);
    // A queue, so that letters travel together instead of going round one at a time.
    let mut queue: std::collections::VecDeque<u32> = (0..region.len() as u32).collect();
    let mut queued = vec![true; region.len()];
    while let Some(from) = queue.pop_front() {
        let from = from as usize;
        queued[from] = false;
        for (side, to) in region[from].arrows() {
            let carried = carry(graph, region[from].node, side, sets[from]);
            if carried & !sets[to] != 0 {
                sets[to] |= carried;
                if !std::mem::replace(&mut queued[to], true) {
                    queue.push_back(to as u32);
                }
            }
        }
    }
}
