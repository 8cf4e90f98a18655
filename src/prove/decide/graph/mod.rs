//! The properties of a graph: one file for each, with its definition and its argument on top.

mod balance;
mod connected;
mod convergence;
mod convergence_ae;
mod ergodic;
mod exact;
mod isolated;
mod loops;
mod non_degenerating;
mod normalized_ergodic;
mod predecessors;
mod rauzy_type;
mod trap;
mod verdict;
mod words;

pub(super) use isolated::isolated;
pub(super) use trap::{describe as describe_trap, witness as trap_witness};
use verdict::Verdict;

use super::facts::{Detail, Facts, Known};
use super::finding::{Finding, Findings};
use super::options::Options;
use crate::model::graph::Graph;
use crate::{Property, Status};

pub(super) fn check(graph: &Graph, options: &Options, detail: Detail) -> (Findings, Known) {
    let facts = Facts::new(graph, detail, options.budget, Some(&options.control));
    let find = |property| (property, decide(&facts, property).into_finding(graph));
    let properties = options.properties().map(find).collect();
    (Findings { properties, ..Findings::default() }, facts.known)
}

/// The statuses of `properties`, without reasons or witnesses, for sweeps over many small graphs.
///
/// Each is decided when the iterator reaches it, and is what [`check`](super::check) would say.
pub fn statuses(
    graph: &Graph,
    properties: &[Property],
    budget: u64,
) -> impl Iterator<Item = Status> {
    let facts = Facts::new(graph, Detail::Statuses, budget, None);
    properties.iter().map(move |&property| match property {
        Property::StrongConvergence => {
            let ergodic = decide(&facts, Property::NormalizedErgodic).status;
            let options = Options { budget, ..Options::default() };
            super::strong_convergence::find(&graph.clone().into(), Some(ergodic), &options).status
        }
        _ => decide(&facts, property).status,
    })
}

fn decide(facts: &Facts, property: Property) -> Verdict {
    match property {
        Property::NoIsolatedSet => isolated::decide(facts),
        Property::TwoPredecessors => predecessors::decide(facts),
        Property::Loop => loops::decide(facts),
        Property::Convergence => convergence::decide(facts),
        Property::Connected => connected::decide(facts),
        Property::RauzyType => rauzy_type::decide(facts),
        Property::NonDegenerating => non_degenerating::decide(facts),
        Property::ConvergenceAe => convergence_ae::decide(facts),
        Property::Ergodic => ergodic::decide(facts),
        Property::NormalizedErgodic => normalized_ergodic::decide(facts),
        Property::Exact => exact::decide(facts),
        Property::StrongConvergence => unreachable!("it does not follow from facts about a graph"),
        Property::TerminatesAe => {
            Verdict::unknown(facts, || Finding::inapplicable("a graph takes a step at every point"))
        }
    }
}
