//! `ergodic`: the map on the cone is ergodic for Lebesgue measure.
//!
//! Theorem 1 says so of a graph of Rauzy type, and Theorem A of any connected graph with the balance
//! estimate. That estimate also takes almost every orbit out of the transient nodes.
//!
//! In a trap the size of the limit is an invariant function that is not constant. Two closed sets
//! of nodes give two invariant sets.

use super::verdict::{Verdict, reason};
use super::words::{AFTER_BALANCE, THEOREM_1, THEOREM_A, nodes, place};
use super::{balance, connected, rauzy_type, trap};
use crate::prove::decide::facts::Facts;

pub(super) fn decide(facts: &Facts) -> Verdict {
    let graph = facts.graph;
    if let Some(refutation) = connected::two_closed_sets(facts) {
        return refutation;
    }
    if rauzy_type::holds(facts) {
        return Verdict::holds(facts, || {
            reason("it is of Rauzy type")
                .because("an algorithm of Rauzy type is ergodic", THEOREM_1)
        });
    }
    if let Some(trapped) = facts.trap() {
        return Verdict::fails(facts, || {
            let (finding, witness) = trap::explain(graph, trapped);
            let text = "the size of the limit is an invariant function that is not constant";
            (finding.because(text, None), witness)
        });
    }
    let Some(balance) = balance::proof(facts) else { return balance::missing(facts) };
    Verdict::holds(facts, || {
        let shape = facts.shape();
        let reach = if shape.connected { "connected" } else { "has one closed component" };
        let verb = if shape.connected { "is " } else { "" };
        let mut finding = balance
            .explain(reason(format!("{} and {verb}{reach}", balance.premise())))
            .because("so almost every orbit tends to 0", AFTER_BALANCE);
        if !shape.connected {
            let closed = place(graph, &nodes(&shape.closed[0]));
            finding = finding
                .because(format!("and almost every orbit ends up in {closed}"), AFTER_BALANCE);
        }
        finding.because(
            "a connected graph whose orbits keep returning to balance is ergodic",
            THEOREM_A,
        )
    })
}
