//! `normalized_ergodic`: the map on the simplex is ergodic for Lebesgue measure.
//!
//! It is a factor of the map on the cone. To refute it takes an invariant that ignores scale: which
//! of two closed sets of nodes or which of two traps an orbit ends in, or the ratio of two positive
//! limits.
//!
//! A trap that leaves one letter behind is not enough. If it is the only cage of a connected graph,
//! almost every orbit ends in it. Scaled so that the limit is 1, the map is then the subsystem's map
//! on its cone, which is ergodic. Poincaré's map with d = 3 is of this kind.

use super::verdict::{Verdict, reason};
use super::words::{ONE_CAGE, TRAPS_ON_THE_SIMPLEX};
use super::{connected, ergodic, trap};
use crate::Status;
use crate::prove::decide::facts::{Answer, Facts, Trapped};
use crate::prove::decide::witness::Witness;

pub(super) fn decide(facts: &Facts) -> Verdict {
    if let Some(refutation) = connected::two_closed_sets(facts) {
        return refutation;
    }
    match facts.quietly(ergodic::decide).status {
        Status::Holds => Verdict::holds(facts, || {
            reason("it is a factor of the map on the cone, which is ergodic")
        }),
        Status::Unknown => ergodic::decide(facts),
        Status::Fails => trapped(facts, facts.trap().expect("only a trap is left to refute it")),
    }
}

fn trapped(facts: &Facts, first: &Trapped) -> Verdict {
    if first.left_behind() >= 2 {
        return two_limits(facts, first);
    }
    let traps = facts.traps(2);
    match (traps.answer.found().map(Vec::as_slice), traps.stop) {
        (Some([.., wide]), _) if wide.left_behind() >= 2 => two_limits(facts, wide),
        (Some([first, second]), _) => two_traps(facts, [first, second]),
        (_, Some(stop)) => Verdict::stopped(facts, "traps", stop),
        (_, None) => one_limit(facts, first),
    }
}

fn two_limits(facts: &Facts, trapped: &Trapped) -> Verdict {
    Verdict::fails(facts, || {
        let (finding, witness) = trap::explain(facts.graph, trapped);
        let text = "the ratio of the two largest limits is invariant, ignores scale and varies";
        (finding.because(text, TRAPS_ON_THE_SIMPLEX), witness)
    })
}

fn two_traps(facts: &Facts, traps: [&Trapped; 2]) -> Verdict {
    Verdict::fails(facts, || {
        let traps = traps.map(|trapped| trap::witness(facts.graph, trapped));
        let text = "the orbits that end up in each form an invariant cone of positive measure";
        let finding = reason("there are two traps")
            .because(trap::describe(facts.graph, &traps[0]), None)
            .because(trap::describe(facts.graph, &traps[1]), None)
            .because(text, TRAPS_ON_THE_SIMPLEX);
        (finding, Witness::TwoTraps(traps))
    })
}

fn one_limit(facts: &Facts, trapped: &Trapped) -> Verdict {
    match facts.shape().connected.then(|| facts.second_cage()) {
        Some(Answer::Absent(_)) => Verdict::holds(facts, || {
            let text = "it is connected and has no other cage, so almost every orbit ends up there; \
                        scaled by its limit, the map is that of those letters on their own cone, \
                        which is ergodic";
            reason("almost every orbit ends up in one trap, which leaves one letter behind")
                .because(trap::describe(facts.graph, &trap::witness(facts.graph, trapped)), None)
                .because(text, ONE_CAGE)
        }),
        Some(Answer::Stopped(stop)) => Verdict::stopped(facts, "cages", *stop),
        Some(Answer::Found(_)) | None => Verdict::unknown(facts, || {
            reason(
                "the trap leaves one letter behind, which is no obstacle on the simplex; it is not \
                 known whether almost every orbit ends up in it",
            )
        }),
    }
}
