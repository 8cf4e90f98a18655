//! `convergence`, assumption 4: every orbit with rationally independent coordinates tends to 0.
//!
//! The sum of the coordinates falls by the loser at each step, so a letter that loses infinitely
//! often tends to 0, and must then win infinitely often. If an orbit does not tend to 0, the letters
//! that keep losing are a proper set that *starves* the others: on some closed walk each of them
//! wins and no other letter loses. Such a set is isolated, so assumption 1 implies this one.
//!
//! A trap refutes it. So does a starving pair: the matrix of its walk is hyperbolic on the pair,
//! whose eigenvector is irrational and shrinks geometrically, so large outsiders never run out.

use super::trap;
use super::verdict::{Verdict, reason};
use super::words::{self, STARVING, STARVING_PAIR, letters};
use crate::model::graph::LetterSet;
use crate::prove::decide::facts::{Answer, Facts};
use crate::prove::decide::sets::{Goal, winning_walk};
use crate::prove::decide::witness::Witness;

/// The proof that it holds, if there is one.
pub(super) fn proof(facts: &Facts) -> Option<Verdict> {
    facts.set(Goal::Starving).is_absent().then(|| {
        Verdict::holds(facts, || {
            reason("every orbit with rationally independent coordinates tends to 0").because(
                "no closed walk lets a letter stop losing while every letter that loses also wins",
                STARVING,
            )
        })
    })
}

pub(super) fn decide(facts: &Facts) -> Verdict {
    let graph = facts.graph;
    if let Some(proof) = proof(facts) {
        return proof;
    }
    if facts.set(Goal::Starving).stop().is_some() && facts.isolated().is_absent() {
        return Verdict::holds(facts, || {
            reason("every orbit with rationally independent coordinates tends to 0")
                .because("there is no isolated set", STARVING)
        });
    }
    if let Some(trapped) = facts.trap() {
        return Verdict::fails(facts, || trap::explain(graph, trapped));
    }
    match (facts.starving_pair(), facts.set(Goal::Starving)) {
        (Answer::Found(region), _) => {
            Verdict::fails(facts, || {
                let (pair, walk) = winning_walk(graph, region);
                let finding = reason(format!("{} can shrink forever while no other letter loses", letters(pair)))
                .because(words::walk(graph, &walk), None)
                .because(
                    "an orbit with rationally independent coordinates repeats that walk forever, and \
                     its other letters keep a positive limit",
                    STARVING_PAIR,
                );
                (finding, Witness::StarvingPair { letters: LetterSet(pair), walk })
            })
        }
        (Answer::Stopped(stop), _) => Verdict::stopped(facts, "starving sets", *stop),
        (Answer::Absent(_), _) if let Some(stop) = facts.traps(1).stop => {
            Verdict::stopped(facts, "traps", stop)
        }
        (Answer::Absent(_), starving) => Verdict::unknown(facts, || {
            let region = starving.found().expect("a set starves the others");
            let (set, walk) = winning_walk(graph, region);
            reason(format!(
                "{} can play on while no other letter loses; it is not known whether an orbit with \
                 rationally independent coordinates does so",
                letters(set)
            ))
            .because(words::walk(graph, &walk), None)
        }),
    }
}
