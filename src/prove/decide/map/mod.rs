//! The properties of a piecewise map. `docs/mathematics/maps.md` has the arguments.
//!
//! The verdicts are carried over from the map's graph. The paper's assumptions are about a graph,
//! and are read on the one that some maps are in their own coordinates.

mod carried;
mod entering;
mod isolated;
mod limits;
mod own;
mod tame;

use crate::prove::certificate::lowering::Taming;
pub(crate) use entering::Entering;
pub(crate) use isolated::Isolation;

use serde_json::json;

use super::facts::{Detail, Known, Trapped};
use super::finding::{Finding, Findings, LoweredGraph};
use super::graph;
use super::options::{DEFAULT_BUDGET, Options, raise};
use crate::model::graph::NodeId;
use crate::model::lower::{self, Cones, Minimized, NoCones, NoGraph};
use crate::model::map::Map;
use crate::{Property, Status};
use carried::{Transfer, sources};

/// The properties that are about orbits, and so mean the same for a map as for a graph.
const VERDICTS: [Property; 6] = [
    Property::Convergence,
    Property::ConvergenceAe,
    Property::Ergodic,
    Property::NormalizedErgodic,
    Property::Exact,
    Property::TerminatesAe,
];

/// What the findings about a map rest on.
pub(crate) struct Grounds {
    pub(crate) cones: Cones,
    /// What is known of the graph of simplices.
    pub(crate) known: Known,
    /// The hypotheses of Theorem B, if that graph rescales.
    pub(crate) taming: Taming,
    /// A node of its one closed component, if that meets the hypotheses of Theorem A and the weights
    /// of its cycles share no factor.
    pub(crate) aperiodic: Option<NodeId>,
    /// Traps of that graph, if they show that the direction of the limit varies.
    pub(crate) limits: Vec<Trapped>,
    pub(crate) entering: Entering,
    /// If the map is one node in its own coordinates, what was found of its isolated sets.
    pub(crate) own: Option<Option<Isolation>>,
    /// The grounds of the map without its absorbing cone, where that is not shown to be entered.
    pub(crate) whole_domain: Option<Box<Grounds>>,
}

pub(super) fn check(map: &Map, options: &Options, detail: Detail) -> (Findings, Option<Grounds>) {
    if options.properties().next().is_none() {
        return (Findings::default(), None);
    }
    let (cones, lowering) = match lower::generalized(map, &effort(options)) {
        Ok(found) => found,
        Err(why) => return (without_cones(map, &why, options), None),
    };
    let (mut grounds, of_cones) = Grounds::of(map, cones, options, detail);
    let minimized = lowering.as_ref().ok().map(|minimized| &minimized.graph);
    let transfer = Transfer { map, grounds: &grounds, minimized, of_cones: &of_cones, options };
    let own_graph = lowering.as_ref().ok().and_then(|minimized| minimized.own.as_ref());
    let own = own::Reading::new(map, own_graph);
    let find = |property| match property {
        Property::TerminatesAe if !map.partial => total(),
        _ if VERDICTS.contains(&property) => transfer.finding(property),
        _ if lowering.is_err() => of_no_graph(),
        Property::TwoPredecessors | Property::NonDegenerating => Finding::inapplicable(
            "this is a property of a graph, and a map has many; see the lowered graph",
        ),
        _ => own.finding(property),
    };
    let properties = options.properties().map(|property| (property, find(property))).collect();
    let lowered = match &lowering {
        Ok(minimized) => {
            let graph = summary(minimized, &grounds.cones, &of_cones, options);
            Findings {
                lowered: Some(json!(graph)),
                lowered_graph: Some(Ok(graph)),
                ..Findings::default()
            }
        }
        Err(obstacle) => without_graph(obstacle, options),
    };
    let mut findings = Findings { properties, ..lowered };
    grounds.own = own_graph.map(|_| own.isolation.into_inner());
    grounds.whole_domain = (grounds.entering.doubt(options))
        .and_then(|_| on_whole_domain(map, &mut findings, options, detail));
    (findings, Some(grounds))
}

impl Grounds {
    /// Decides the graph of simplices, and finds what else the verdicts of `options` need.
    fn of(map: &Map, cones: Cones, options: &Options, detail: Detail) -> (Self, Findings) {
        let (of_cones, known, taming) = match &cones.rescales {
            Some(rescales) => tame::check(&cones.graph, rescales, options),
            None => {
                let only = options.properties().flat_map(|property| sources(map, property));
                let options = Options { only: Some(only.collect()), ..options.clone() };
                let (findings, known) = graph::check(&cones.graph, &options, detail);
                (findings, known, Taming::default())
            }
        };
        let bears = |property, source, status| {
            options.properties().any(|asked| asked == property)
                && !cones.ends()
                && of_cones.status(source) == Some(status)
        };
        // No rule proves a graph ergodic without the hypotheses of Theorem A or B.
        let shape =
            known.shape.get().filter(|_| bears(Property::Exact, Property::Ergodic, Status::Holds));
        let aperiodic = shape
            .filter(|shape| shape.period(|node, side| cones.weight(node, side)) == 1)
            .map(|shape| shape.closed[0][0].node);
        let simplex = Property::NormalizedErgodic;
        let limits = match cones.rescales.is_none() && bears(simplex, simplex, Status::Fails) {
            true => limits::varying(map, &cones, options, detail),
            false => Vec::new(),
        };
        let entering = Entering::of(map, options);
        let (own, whole_domain) = (None, None);
        (Self { cones, known, taming, aperiodic, limits, entering, own, whole_domain }, of_cones)
    }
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

/// The options for lowering, with a budget that grows with that of `options`.
fn effort(options: &Options) -> lower::Options {
    let usual = u128::from(lower::Options::default().budget);
    let budget = usual * u128::from(options.budget) / u128::from(DEFAULT_BUDGET);
    lower::Options {
        budget: budget.try_into().unwrap_or(u64::MAX),
        control: options.control.clone(),
    }
}

fn total() -> Finding {
    Finding::inapplicable("the map is not partial, so it takes a step at almost every point")
}

fn of_no_graph() -> Finding {
    Finding::inapplicable("this is a property of a graph, and none was found")
}

fn explained(failure: &NoGraph, options: &Options) -> String {
    match failure {
        NoGraph::Budget | NoGraph::Domain => format!("{failure}; {}", raise(options.budget)),
        _ => failure.to_string(),
    }
}

/// What is said of the lowered graph where there is none.
fn without_graph(obstacle: &NoGraph, options: &Options) -> Findings {
    Findings {
        lowered: Some(json!({ "nodes": null, "reason": explained(obstacle, options) })),
        lowered_graph: Some(Err(obstacle.clone())),
        ..Findings::default()
    }
}

/// The findings of a map that has no graph of simplices.
fn without_cones(map: &Map, why: &NoCones, options: &Options) -> Findings {
    let NoCones { obstacle, failure } = why;
    let reason = format!("no graph was found: {}", explained(failure, options));
    let unknown = |property| match property {
        Property::TerminatesAe if !map.partial => total(),
        _ if VERDICTS.contains(&property) => Finding::new(Status::Unknown, &reason),
        _ => of_no_graph(),
    };
    let properties = options.properties().map(|property| (property, unknown(property))).collect();
    Findings { properties, ..without_graph(obstacle, options) }
}

fn summary(
    minimized: &Minimized,
    cones: &Cones,
    of_cones: &Findings,
    options: &Options,
) -> LoweredGraph {
    let Minimized { graph: minimized, entries, .. } = minimized;
    let mut findings = match *minimized == cones.graph {
        true => of_cones.clone(),
        false => graph::check(minimized, options, Detail::Reasons).0,
    };
    findings.properties.retain(|property, _| options.properties().any(|asked| asked == *property));
    LoweredGraph {
        nodes: minimized.node_count(),
        nodes_before_minimizing: cones.graph.node_count(),
        entries: entries.len(),
        reason: cones.correspondence(),
        properties: findings.properties,
    }
}

#[cfg(test)]
mod tests;
