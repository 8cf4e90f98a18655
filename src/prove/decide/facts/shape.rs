//! The strongly connected components of the graph itself.

use std::collections::VecDeque;

use dashu_base::Gcd;

use crate::model::graph::{Graph, LetterSet, NodeId, Side};
use crate::prove::decide::sets::{Components, MarkedNode, NONE, spread};

/// Where walks end up.
#[derive(Debug)]
pub(crate) struct Shape {
    pub(crate) connected: bool,
    /// The components that no arrow leaves, by their first node. There is at least one.
    pub(crate) closed: Vec<Vec<MarkedNode>>,
}

impl Shape {
    pub(super) fn of(graph: &Graph, components: &mut Components) -> Self {
        let whole: Vec<MarkedNode> = MarkedNode::blank(graph).collect();
        components.find(&whole);
        if components.count == 1 {
            return Self { connected: true, closed: vec![whole] };
        }
        let (mut states, mut starts) = (Vec::new(), Vec::new());
        components.lay_out(&whole, &mut states, |start| starts.push(start));
        starts.push(states.len());
        let mut closed: Vec<Vec<MarkedNode>> = starts
            .windows(2)
            .map(|ends| &states[ends[0]..ends[1]])
            .filter(|region| region.iter().all(|marked| !marked.next.contains(&NONE)))
            .map(<[MarkedNode]>::to_vec)
            .collect();
        closed.sort_by_key(|region| region[0].node);
        Self { connected: false, closed }
    }

    /// The closed component that leaves out the most letters, if any does. The letters that it
    /// compares are inside.
    pub(super) fn idle(&self, graph: &Graph) -> Option<Vec<MarkedNode>> {
        let all = LetterSet::all(graph.dimension()).0;
        let mut compared = Vec::new();
        let mut best: Option<Vec<MarkedNode>> = None;
        for region in &self.closed {
            spread(graph, region, &mut compared, |_, marked| marked.compared(graph));
            let fewest = best.as_ref().map_or(all, |best| best[0].inside).count_ones();
            if compared[0].count_ones() < fewest {
                let mark = |(marked, &inside): (&MarkedNode, &u64)| MarkedNode {
                    inside,
                    outside: all & !inside,
                    ..*marked
                };
                best = Some(region.iter().zip(&compared).map(mark).collect());
            }
        }
        best
    }

    /// The greatest common divisor of the weights of the cycles in the first closed component.
    pub(crate) fn period(&self, weight: impl Fn(NodeId, Side) -> u64) -> u64 {
        let region = &self.closed[0];
        let mut depths = vec![u64::MAX; region.len()];
        depths[0] = 0;
        let mut queue = VecDeque::from([0]);
        let mut period = 0;
        while let Some(from) = queue.pop_front().filter(|_| period != 1) {
            for (side, to) in region[from].arrows() {
                let depth = depths[from] + weight(region[from].node, side);
                if depths[to] == u64::MAX {
                    depths[to] = depth;
                    queue.push_back(to);
                } else if depths[to] != depth {
                    period = depth.abs_diff(depths[to]).gcd(period);
                }
            }
        }
        period
    }
}
