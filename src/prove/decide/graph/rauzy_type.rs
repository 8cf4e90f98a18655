//! `rauzy_type`: all five assumptions hold.
//!
//! Assumption 1 implies assumption 4, so only the budget can leave this unknown.

use super::verdict::{Verdict, reason};
use super::{connected, convergence, isolated, loops, predecessors};
use crate::base::notation::listed;
use crate::prove::decide::facts::Facts;
use crate::prove::decide::witness::Witness;
use crate::{Property, Status};

type Decide = fn(&Facts) -> Verdict;

/// The four assumptions that decide Rauzy type, the cheapest first.
const ASSUMPTIONS: [(Property, Decide); 4] = [
    (Property::Loop, loops::decide),
    (Property::TwoPredecessors, predecessors::decide),
    (Property::Connected, connected::decide),
    (Property::NoIsolatedSet, isolated::decide),
];

/// Whether all five assumptions hold. It looks no further than the first that does not.
pub(super) fn holds(facts: &Facts) -> bool {
    ASSUMPTIONS.iter().all(|&(_, decide)| facts.quietly(decide).status == Status::Holds)
}

pub(super) fn decide(facts: &Facts) -> Verdict {
    let fails = |decide: Decide| facts.quietly(decide).status == Status::Fails;
    if ASSUMPTIONS.iter().any(|&(_, decide)| fails(decide)) {
        return Verdict::fails(facts, || {
            let all = ASSUMPTIONS
                .into_iter()
                .chain([(Property::Convergence, convergence::decide as Decide)]);
            let mut failing: Vec<Property> =
                all.filter(|&(_, decide)| fails(decide)).map(|(property, _)| property).collect();
            failing.sort();
            let verb = if failing.len() == 1 { "fails" } else { "fail" };
            (reason(format!("{} {verb}", listed(&failing))), Witness::Assumptions { failing })
        });
    }
    match facts.isolated().stop() {
        Some(stop) => Verdict::stopped(facts, "isolated sets", stop),
        None => Verdict::holds(facts, || reason("all five assumptions hold")),
    }
}
