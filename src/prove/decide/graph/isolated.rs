//! `no_isolated_set`, assumption 1.
//!
//! For a set S of letters, G_S is the graph without the arrows on which a letter of S beats a
//! letter outside S. A set with 2 ≤ |S| < d is *isolated* if G_S has a closed walk on which every
//! letter of S wins. The paper cites Kerckhoff for the term without defining it; this is our
//! reading. Where arrows relabel, S is carried along them.

use super::verdict::{Verdict, reason};
use super::words::{self, WINNER_STAYS, letters};
use crate::Status;
use crate::model::graph::LetterSet;
use crate::prove::decide::facts::{Answer, Facts};
use crate::prove::decide::finding::Finding;
use crate::prove::decide::sets::{Goal, winning_walk};
use crate::prove::decide::witness::Witness;

pub(super) fn decide(facts: &Facts) -> Verdict {
    let graph = facts.graph;
    match facts.isolated() {
        Answer::Absent(_) => Verdict::holds(facts, || {
            let finding =
                reason("no set of letters can play forever without beating another letter");
            if graph.dimension() > 2 && facts.winner_stays() {
                finding.because(
                    "the winner is always compared again, and no closed walk leaves a letter out \
                     while all its losers win",
                    WINNER_STAYS,
                )
            } else {
                finding
            }
        }),
        Answer::Found(region) => Verdict::fails(facts, || {
            let (set, walk) = winning_walk(graph, &facts.smallest(Goal::Isolated, region));
            let finding = isolated(LetterSet(set), graph.dimension())
                .because(words::walk(graph, &walk), None);
            (finding, Witness::IsolatedSet { letters: LetterSet(set), walk })
        }),
        Answer::Stopped(stop) => Verdict::stopped(facts, "isolated sets", *stop),
    }
}

/// The finding that `set` is isolated among so many letters.
pub(in crate::prove::decide) fn isolated(set: LetterSet, dimension: usize) -> Finding {
    let (these, others) = (set.spelt(), letters(LetterSet::all(dimension).0 & !set.0));
    let reason = format!("{these} can play forever without beating {others}");
    Finding { gist: Some(these), ..Finding::new(Status::Fails, reason) }
}
