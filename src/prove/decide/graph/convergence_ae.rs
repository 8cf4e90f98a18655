//! `convergence_ae`: almost every orbit tends to 0.
//!
//! It follows from `convergence`. It also follows from the balance estimate: almost every orbit is
//! then balanced again and again, so all its column sums q grow, and x[k]·q[k] is at most the sum
//! of the start. A trap refutes it. With four letters, a graph with no trap converges.

use super::verdict::{Verdict, reason};
use super::words::{AFTER_BALANCE, FOUR_LETTERS};
use super::{balance, convergence, trap};
use crate::prove::decide::facts::Facts;

const HOLDS: &str = "almost every orbit tends to 0";

pub(super) fn decide(facts: &Facts) -> Verdict {
    if let Some(proof) = convergence::proof(facts) {
        return proof.hence(
            HOLDS,
            "so every orbit with rationally independent coordinates tends to 0",
            None,
        );
    }
    if let Some(trapped) = facts.trap() {
        return Verdict::fails(facts, || trap::explain(facts.graph, trapped));
    }
    if let Some(balance) = balance::proof(facts) {
        return Verdict::holds(facts, || {
            let text =
                "so almost every orbit is balanced again and again, and all its letters shrink";
            balance.explain(reason(HOLDS)).because(text, AFTER_BALANCE)
        });
    }
    if facts.graph.dimension() == 4 && facts.traps(1).answer.is_absent() {
        return Verdict::holds(facts, || {
            reason(HOLDS).because("it has four letters and no trap", FOUR_LETTERS)
        });
    }
    balance::missing(facts)
}
