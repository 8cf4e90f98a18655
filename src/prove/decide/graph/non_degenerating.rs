//! `non_degenerating`: Fougeron's criterion, in the form that Mercat's package badic uses.
//!
//! Every letter is compared somewhere, and for each S with 2 ≤ |S| < d every node that compares two
//! letters of S *escapes* in G_S. An arrow of G_S is good if it leaves its strongly connected
//! component or ends at a node that escapes. A node that compares a letter of S escapes if some
//! arrow of it is good; any other node, if both are.
//!
//! A letter that is never compared needs no test of its own: take S to be the other letters.

use super::verdict::{Verdict, reason};
use super::words::{WINNER_STAYS, letters, nodes, place};
use crate::model::graph::LetterSet;
use crate::prove::decide::facts::{Answer, Facts};
use crate::prove::decide::sets::{Escape, Goal, MarkedNode};
use crate::prove::decide::witness::Witness;

const HOLDS: &str = "every node that compares two letters of a proper set escapes";

pub(super) fn decide(facts: &Facts) -> Verdict {
    if facts.stays_in_play() {
        return Verdict::holds(facts, || {
            let text = "the winner is always compared again, and no letter drops out of play";
            reason(HOLDS).because(text, WINNER_STAYS)
        });
    }
    if let Some(idle) = facts.idle() {
        return degenerate(facts, &idle.states);
    }
    match facts.set(Goal::Degenerate) {
        Answer::Absent(_) => Verdict::holds(facts, || reason(HOLDS)),
        Answer::Found(region) => degenerate(facts, region),
        Answer::Stopped(stop) => match facts.trap() {
            Some(trap) => degenerate(facts, &trap.states),
            None => Verdict::stopped(facts, "degenerating sets", *stop),
        },
    }
}

fn degenerate(facts: &Facts, region: &[MarkedNode]) -> Verdict {
    Verdict::fails(facts, || {
        let (graph, region) = (facts.graph, &facts.smallest(Goal::Degenerate, region));
        let mut escape = Escape::default();
        escape.find(graph, region, true);
        let held = &region[escape.held_duel(graph, region).expect("a node does not escape")];
        let nodes = nodes(region);
        let finding = reason(format!(
            "for {}, node {} does not escape",
            letters(held.inside),
            graph.label(held.node)
        ))
        .because(
            format!(
                "whoever wins when two of them meet, the walk can be kept in its component: {}",
                place(graph, &nodes)
            ),
            None,
        );
        (finding, Witness::Degenerate { letters: LetterSet(held.inside), node: held.node, nodes })
    })
}
