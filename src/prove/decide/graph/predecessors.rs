//! `two_predecessors`, assumption 2.
//!
//! Exactly two arrows enter each node, and they differ in their source or in their relabelling.
//! The graph of Euclid's algorithm, one node on two letters, is the paper's own exception.

use smallvec::{SmallVec, smallvec};

use super::verdict::{Verdict, reason};
use crate::model::graph::{Graph, NodeId, Side};
use crate::prove::decide::facts::Facts;
use crate::prove::decide::witness::{ArrowId, Witness};

pub(super) fn decide(facts: &Facts) -> Verdict {
    let graph = facts.graph;
    let Some(node) = first_offender(graph) else {
        return Verdict::holds(facts, || reason("two different arrows enter each node"));
    };
    if graph.node_count() == 1 && graph.dimension() == 2 {
        return Verdict::holds(facts, || {
            reason("one node on two letters is Euclid's algorithm, the paper's own exception")
        });
    }
    Verdict::fails(facts, || {
        let entering = graph.arrows().filter(|arrow| arrow.target == node);
        let arrows: Vec<ArrowId> = entering.map(|arrow| (arrow.source, arrow.side)).collect();
        let label = graph.label(node);
        let text = match arrows[..] {
            [] => format!("no arrow enters {label}"),
            [_] => format!("only one arrow enters {label}"),
            [(source, _), _] => {
                format!("both arrows into {label} come from {}", graph.label(source))
            }
            _ => format!("{} arrows enter {label}", arrows.len()),
        };
        (reason(text), Witness::Predecessors { node, arrows })
    })
}

/// A node with too many arrows comes first, since one of those is the arrow to change.
fn first_offender(graph: &Graph) -> Option<NodeId> {
    let mut counts: SmallVec<[u8; 32]> = smallvec![0; graph.node_count()];
    let mut twice = None;
    for node in graph.nodes() {
        let followers = graph.followers(node);
        for follower in followers {
            counts[follower as usize] = counts[follower as usize].saturating_add(1);
        }
        let relabelling = |side| graph.relabelling_id(node, side);
        if followers[0] == followers[1] && relabelling(Side::First) == relabelling(Side::Second) {
            twice = twice.or(Some(followers[0]));
        }
    }
    // There are two arrows for each node, so if one has too few then another has too many.
    counts.iter().position(|&count| count > 2).map(|node| node as NodeId).or(twice)
}
