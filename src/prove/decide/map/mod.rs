//! The properties of a piecewise map. `docs/mathematics/maps.md` has the arguments.
//!
//! The verdicts are carried over from the map's graph. The paper's assumptions are about a graph,
//! and are read on the one that some maps are in their own coordinates.

mod carried;
mod entering;
mod isolated;
mod own;

pub(crate) use entering::Entering;
pub(crate) use isolated::Isolation;

use serde_json::json;

use super::facts::{Detail, Known};
use super::finding::{Finding, Findings, LoweredGraph};
use super::graph;
use super::options::{DEFAULT_BUDGET, Options, raise};
use crate::model::lower::{self, Lowering, NoGraph};
use crate::model::map::Map;
use crate::{Property, Status};
use carried::{Carrier, source};

/// The properties that are about orbits, and so mean the same for a map as for a graph.
pub(crate) const VERDICTS: [Property; 5] = [
    Property::Convergence,
    Property::ConvergenceAe,
    Property::Ergodic,
    Property::NormalizedErgodic,
    Property::Exact,
];

/// What the findings about a map rest on.
pub(crate) struct Grounds {
    pub(crate) lowering: Lowering,
    /// About the graph of simplices.
    pub(crate) known: Known,
    pub(crate) entering: Entering,
    pub(crate) isolation: Option<Isolation>,
    /// The grounds of the map without its absorbing cone, where that is not shown to be entered.
    pub(crate) whole_domain: Option<Box<Grounds>>,
}

pub(super) fn check(map: &Map, options: &Options, detail: Detail) -> (Findings, Option<Grounds>) {
    if options.properties().next().is_none() {
        return (Findings::default(), None);
    }
    let lowering = match lowering(map, options) {
        Ok(lowering) => lowering,
        Err(failure) => return (without_graph(&failure, options), None),
    };
    let (of_cones, known) = graph::check(&lowering.cones.graph, &with_sources(options), detail);
    let entering = Entering::of(map, options);
    let carrier = Carrier { map, lowering: &lowering, of_cones: &of_cones, entering, options };
    let own = own::Reading::new(map, lowering.own_graph());
    let find = |property| match property {
        _ if VERDICTS.contains(&property) => carrier.finding(property),
        Property::TwoPredecessors | Property::NonDegenerating => Finding::inapplicable(
            "this is a property of a graph, and a map has many; see the lowered graph",
        ),
        _ => own.finding(property),
    };
    let properties = options.properties().map(|property| (property, find(property))).collect();
    let graph = summary(&lowering, &of_cones, options);
    let mut findings = Findings {
        properties,
        lowered: Some(json!(graph)),
        lowered_graph: Some(Ok(graph)),
        chart: false,
    };
    let whole_domain =
        entering.doubt(options).and_then(|_| on_whole_domain(map, &mut findings, options, detail));
    let isolation = own.isolation.into_inner();
    (findings, Some(Grounds { lowering, known, entering, isolation, whole_domain }))
}

/// Tries the verdicts that are still unknown on the map without its absorbing cone.
fn on_whole_domain(
    map: &Map,
    findings: &mut Findings,
    options: &Options,
    detail: Detail,
) -> Option<Box<Grounds>> {
    let open = VERDICTS.into_iter().filter(|&name| findings.status(name) == Some(Status::Unknown));
    let options = Options { only: Some(open.collect()), ..options.clone() };
    let (whole, grounds) = check(&map.without_absorbing(), &options, detail);
    let decided = whole.properties.into_iter().filter(|(_, found)| found.status != Status::Unknown);
    // Its witnesses speak of another graph than the one that is shown.
    findings
        .properties
        .extend(decided.map(|(name, found)| (name, Finding { witness: None, ..found })));
    grounds.map(Box::new)
}

/// Lowers with a budget that grows with that of `options`.
fn lowering(map: &Map, options: &Options) -> Result<Lowering, NoGraph> {
    let usual = u128::from(lower::Options::default().budget);
    let budget = usual * u128::from(options.budget) / u128::from(DEFAULT_BUDGET);
    let budget = budget.try_into().unwrap_or(u64::MAX);
    lower::lower(map, &lower::Options { budget, control: options.control.clone() })
}

/// The options for the graph: what is asked of the map, and what may refute that.
fn with_sources(options: &Options) -> Options {
    let sources = options.properties().flat_map(|property| [property, source(property)]);
    Options { only: Some(sources.collect()), ..options.clone() }
}

fn without_graph(failure: &NoGraph, options: &Options) -> Findings {
    let reason = match failure {
        NoGraph::Budget | NoGraph::Domain => format!("{failure}; {}", raise(options.budget)),
        _ => failure.to_string(),
    };
    let unknown = |property| match VERDICTS.contains(&property) {
        true => Finding::new(Status::Unknown, format!("no graph was found: {reason}")),
        false => Finding::inapplicable("this is a property of a graph, and none was found"),
    };
    Findings {
        properties: options.properties().map(|property| (property, unknown(property))).collect(),
        lowered: Some(json!({ "nodes": null, "reason": reason })),
        lowered_graph: Some(Err(failure.clone())),
        chart: false,
    }
}

fn summary(lowering: &Lowering, of_cones: &Findings, options: &Options) -> LoweredGraph {
    let minimized = lowering.graph();
    let mut findings = match *minimized == lowering.cones.graph {
        true => of_cones.clone(),
        false => graph::check(minimized, options, Detail::Reasons).0,
    };
    findings.properties.retain(|property, _| options.properties().any(|asked| asked == *property));
    LoweredGraph {
        nodes: minimized.node_count(),
        nodes_before_minimizing: lowering.cones.graph.node_count(),
        entries: lowering.entries().len(),
        reason: lowering.correspondence(),
        properties: findings.properties,
    }
}

#[cfg(test)]
mod tests;
