//! `exact`: the map on the cone is exact for Lebesgue measure.
//!
//! Corollary 1 says so of a graph of Rauzy type, and Theorem A of any that it proves ergodic, unless
//! the lengths of the cycles in its closed component share a factor p. Then the time modulo p at
//! which an orbit visits a node is a tail function that is not constant. An exact map is ergodic.

use super::verdict::{Verdict, reason};
use super::words::{COROLLARY_1, THEOREM_A, nodes, place};
use super::{ergodic, rauzy_type};
use crate::Status;
use crate::prove::decide::facts::Facts;
use crate::prove::decide::witness::Witness;

pub(super) fn decide(facts: &Facts) -> Verdict {
    if rauzy_type::holds(facts) {
        return Verdict::holds(facts, || {
            reason("it is of Rauzy type")
                .because("an algorithm of Rauzy type is exact", COROLLARY_1)
        });
    }
    let ergodic = facts.quietly(ergodic::decide).status;
    if ergodic == Status::Fails {
        return ergodic::decide(facts).hence("it is not ergodic", "an exact map is ergodic", None);
    }
    let period = facts.period() as usize;
    if period > 1 {
        return Verdict::fails(facts, || {
            let nodes = nodes(&facts.shape().closed[0]);
            let region = place(facts.graph, &nodes);
            let finding =
                reason(format!("the length of every cycle in {region} is a multiple of {period}"))
                    .because(
                        format!("so an orbit never forgets its starting time modulo {period}"),
                        None,
                    );
            (finding, Witness::Period { period, nodes })
        });
    }
    if ergodic == Status::Unknown {
        return ergodic::decide(facts);
    }
    ergodic::decide(facts).hence(
        "orbits keep returning to balance, and the lengths of its cycles share no factor",
        "it is exact too, as the lengths of the cycles where orbits end up share no factor",
        THEOREM_A,
    )
}
