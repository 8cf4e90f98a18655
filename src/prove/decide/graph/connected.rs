//! `connected`: every node reaches every node, in the graph as it is written.

use super::verdict::{Verdict, reason};
use super::words::{nodes, place};
use crate::prove::decide::facts::Facts;
use crate::prove::decide::witness::Witness;

pub(super) fn decide(facts: &Facts) -> Verdict {
    let (graph, shape) = (facts.graph, facts.shape());
    if shape.connected {
        return Verdict::holds(facts, || reason("every node reaches every node"));
    }
    Verdict::fails(facts, || {
        let closed = nodes(&shape.closed[0]);
        let beyond = graph.nodes().find(|node| closed.binary_search(node).is_err());
        let (from, to) = (closed[0], beyond.expect("the graph has another component"));
        let text = format!("no walk leads from {} to {}", graph.label(from), graph.label(to));
        (reason(text), Witness::Unreachable { from, to })
    })
}

/// Refutes ergodicity, on the cone and on the simplex, if two components are closed.
pub(super) fn two_closed_sets(facts: &Facts) -> Option<Verdict> {
    let [first, second, ..] = &facts.shape().closed[..] else { return None };
    Some(Verdict::fails(facts, || {
        let [first, second] = [first, second].map(|region| nodes(region));
        let [here, there] = [&first, &second].map(|set| place(facts.graph, set));
        let finding = reason("two disjoint sets of nodes are never left")
            .because(format!("no arrow leaves {here}, and none leaves {there}"), None)
            .because(
                "the orbits that end up in each form an invariant set of positive measure",
                None,
            );
        (finding, Witness::ClosedSets { first, second })
    }))
}
