//! Kerckhoff's balance estimate, on which every proof of ergodicity here rests.
//!
//! It says that from any matrix of induction, a fixed share of the orbits reach a balanced matrix
//! before the norm has grown by a fixed factor. It holds if there is no *cage*: a strongly connected
//! part of G_S, with a node that compares two letters of S, that no arrow of G_S leaves from a node
//! that compares a letter of S.
//!
//! A cage gives an isolated set, and a node that does not escape. So each of `no_isolated_set` and
//! `non_degenerating` rules cages out, and some graphs have neither property and still no cage.

use super::verdict::{Verdict, reason};
use super::words::{BALANCE, FOUGERON, letters, nodes, place};
use crate::prove::decide::facts::{Answer, Facts};
use crate::prove::decide::finding::Finding;
use crate::prove::decide::sets::Goal;

/// Why there is no cage.
#[derive(Clone, Copy)]
pub(super) enum Balance {
    NonDegenerating,
    NoIsolatedSet,
    NoCage,
}

/// The proof of the estimate, if there is one. A published criterion is preferred.
pub(super) fn proof(facts: &Facts) -> Option<Balance> {
    if facts.stays_in_play() {
        Some(Balance::NonDegenerating)
    } else if facts.trap().is_some() {
        None
    } else if facts.set(Goal::Degenerate).is_absent() {
        Some(Balance::NonDegenerating)
    } else if facts.isolated().is_absent() {
        Some(Balance::NoIsolatedSet)
    } else {
        facts.set(Goal::Cage).is_absent().then_some(Balance::NoCage)
    }
}

impl Balance {
    pub(super) fn premise(self) -> &'static str {
        match self {
            Self::NonDegenerating => "it is non-degenerating",
            Self::NoIsolatedSet => "it has no isolated set",
            Self::NoCage => "it has no cage",
        }
    }

    pub(super) fn explain(self, finding: Finding) -> Finding {
        let cites = if let Self::NonDegenerating = self { FOUGERON } else { BALANCE };
        finding.because(format!("{}, which gives the balance estimate", self.premise()), cites)
    }
}

/// What stands in the way, where there is neither a proof of the estimate nor a trap.
pub(super) fn missing(facts: &Facts) -> Verdict {
    match (facts.set(Goal::Cage), facts.traps(1).stop) {
        (Answer::Found(_), Some(stop)) => Verdict::stopped(facts, "traps", stop),
        (Answer::Found(cage), None) => Verdict::unknown(facts, || {
            let cage = facts.smallest(Goal::Cage, cage);
            let (these, region) = (letters(cage[0].inside), place(facts.graph, &nodes(&cage)));
            reason(format!(
                "{these} race against the others, and no known rule says who shrinks faster"
            ))
            .because(
                format!(
                    "{these} have a cage in {region}, so the balance estimate is missing; and \
                     there is no trap"
                ),
                None,
            )
        }),
        (Answer::Stopped(stop), _) => Verdict::stopped(facts, "cages", *stop),
        (Answer::Absent(_), _) => unreachable!("a graph with no cage has the balance estimate"),
    }
}
