//! The one changed follower that makes a small graph meet its expectations.

use itertools::iproduct;

use crate::model::graph::{Graph, GraphBuilder, NodeId, Side};
use crate::prove::decide::statuses;
use crate::{Property, Status};

/// Larger graphs get no suggestion.
const MOST_NODES: usize = 64;

/// The states that all tries together may visit: some tens of milliseconds.
const BUDGET: u64 = 4_000_000;

/// An arrow, and the follower that it should have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Repair {
    pub(crate) node: NodeId,
    pub(crate) side: Side,
    pub(crate) follower: NodeId,
}

/// A change after which each property is proved to have its `expected` status, if one is found
/// within the budget. The arrow keeps its relabelling.
pub(crate) fn repair(graph: &Graph, expected: &[(Property, Status)]) -> Option<Repair> {
    // A try that runs out of budget is unknown, which would prove nothing.
    if graph.node_count() > MOST_NODES || expected.iter().any(|pair| pair.1 == Status::Unknown) {
        return None;
    }
    let mut entering = vec![0i32; graph.node_count()];
    graph.arrows().for_each(|arrow| entering[arrow.target as usize] += 1);
    // The likeliest slip leaves one node with an arrow too many and another with one too few.
    let relief = |from: NodeId, to: NodeId| entering[from as usize] - entering[to as usize];
    let mut changes: Vec<_> = iproduct!(graph.arrows(), graph.nodes())
        .filter(|(arrow, follower)| arrow.target != *follower)
        .collect();
    changes.sort_by_key(|(arrow, follower)| -relief(arrow.target, *follower));
    let each = ((4 * graph.node_count() as u64) << graph.dimension().min(10)).min(BUDGET / 16);
    let properties: Vec<_> = expected.iter().map(|pair| pair.0).collect();
    changes
        .into_iter()
        .take((BUDGET / each).min(512) as usize)
        .map(|(arrow, follower)| Repair { node: arrow.source, side: arrow.side, follower })
        .find(|change| {
            let changed = change.apply(graph);
            statuses(&changed, &properties, 4 * each).eq(expected.iter().map(|pair| pair.1))
        })
}

impl Repair {
    pub(super) fn apply(self, graph: &Graph) -> Graph {
        let mut builder = GraphBuilder::new(graph.dimension());
        for node in graph.nodes() {
            let mut followers = graph.followers(node);
            if node == self.node {
                followers[self.side as usize] = self.follower;
            }
            builder.node(graph.letters(node), followers);
        }
        for arrow in graph.arrows() {
            if let Some(order) = arrow.relabelling {
                builder.relabel(arrow.source, arrow.side, order);
            }
        }
        builder.build().expect("only a follower differs")
    }
}
