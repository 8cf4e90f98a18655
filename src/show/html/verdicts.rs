//! The properties of an algorithm, each with its argument and its witness.

use std::fmt::Display;

use itertools::Itertools;

use super::markup::{Html, figure, leaf, prose, table, tag, tag_with, text};
use crate::base::notation::{listed, tuple};
use crate::language::diagnostic::{Diagnostic, Severity};
use crate::model::graph::Letter;
use crate::prove::decide::{Exhibit, Finding, Line, LoweredGraph, ShownArrow};
use crate::show::export::Diagram;
use crate::show::picture::{self, diagram};
use crate::show::review::Review;
use crate::{Property, Status};

pub(super) fn status(status: Status) -> Html {
    tag_with("strong", &[("class", status.name())], [text(status)])
}

pub(super) fn diagnostics<'a>(diagnostics: impl Iterator<Item = &'a Diagnostic>) -> Html {
    diagnostics.map(|diagnostic| leaf("pre", diagnostic.to_string().trim_end())).collect()
}

/// `graph` is what the witnesses speak of.
pub(super) fn section(
    review: &Review,
    graph: Option<&Diagram>,
    options: &picture::Options,
) -> Html {
    let mut parts = vec![
        leaf(
            "p.note",
            "A property holds by a proof, fails with a witness, or is unknown. Simulation never decides it.",
        ),
        diagnostics(
            review.diagnostics.iter().filter(|diagnostic| diagnostic.severity > Severity::Note),
        ),
    ];
    let findings = &review.findings;
    let lines = findings.lines();
    for (k, line @ &Line { property, finding, .. }) in lines.iter().enumerate() {
        let same =
            |other: &&Line| written(finding).is_some() && other.finding.shown == finding.shown;
        let evidence = match lines[..k].iter().find(same) {
            Some(Line { property: earlier, .. }) => {
                tag("p", [prose(&format!("The witness is that against `{earlier}`."))])
            }
            None => {
                let is_drawn =
                    finding.witness.as_ref().is_some_and(|witness| !witness.nodes().is_empty());
                let picture = graph.filter(|_| is_drawn).map(|graph| {
                    figure(&diagram::with_witness(graph, findings, property, options))
                });
                written(finding).map(fields).into_iter().chain(picture).collect()
            }
        };
        parts.push(verdict(line, evidence));
    }
    let seen = |seen| tag("p", [leaf("strong", "Simulation, which proves nothing: "), prose(seen)]);
    parts.extend(findings.simulation().map(seen));
    parts.extend(findings.lowered_graph.iter().flatten().map(of_lowered));
    parts.into_iter().collect()
}

/// The statuses of the graph that a map lowers to.
fn of_lowered(graph: &LoweredGraph) -> Html {
    let rows = graph.properties.iter().map(|(name, finding)| {
        let cells = [leaf("code", name), status(finding.status), prose(&finding.reason)];
        tag("tr", cells.map(|cell| tag("td", [cell])))
    });
    let heads = ["property", "status", "reason"].map(|head| leaf("th", head));
    let summary = leaf("summary", "The properties of the lowered graph");
    tag("details.lowered", [summary, table("table", heads, rows)])
}

fn verdict(&Line { property, finding, like }: &Line, evidence: Html) -> Html {
    let steps = finding.chain.iter().map(|step| {
        let source = step.cites.as_ref().map(|cites| leaf("cite", format!(" [{cites}]")));
        tag("li", [prose(&step.text), source.unwrap_or_default()])
    });
    let chain = (!finding.chain.is_empty()).then(|| tag("ol", steps));
    let argument: Html = chain.into_iter().chain([evidence]).collect();

    let class = if argument == Html::default() { "verdict bare" } else { "verdict" };
    let mut attributes = vec![("class", class), ("id", property.name())];
    if property == Property::Ergodic || finding.status == Status::Fails {
        attributes.push(("open", ""));
    }
    let reason =
        like.map_or_else(|| prose(&finding.reason), |like| prose(&format!("as for `{like}`")));
    let summary =
        tag("summary", [leaf("code", property), status(finding.status), tag("span", [reason])]);
    tag_with("details", &attributes, [summary, tag("div.argument", [argument])])
}

/// The witness, unless it only names failing assumptions, as the reason does.
fn written(finding: &Finding) -> Option<&Exhibit> {
    finding.shown.as_ref().filter(|shown| !matches!(shown, Exhibit::Assumptions { .. }))
}

fn fields(exhibit: &Exhibit) -> Html {
    use Exhibit::*;
    let field = |name: &str, value| [leaf("dt", name), tag("dd", [value])].into_iter().collect();
    let word = |name, value: &dyn Display| field(name, text(value));
    let set = |name, letters: &[Letter]| field(name, text(letters.iter().join(", ")));
    let labels =
        |nodes: &[String], size| field("nodes", text(some(nodes.iter().cloned(), size).join(", ")));
    let moves = |name, walk: &[ShownArrow], length| {
        field(name, some(walk.iter().map(spoken), length).map(|line| leaf("div", line)).collect())
    };
    let inner = |lowered: &Option<Box<_>>| {
        field("in its graph", lowered.iter().map(|inner| fields(inner)).collect())
    };
    let (kind, rest): (_, Vec<Html>) = match exhibit {
        IsolatedSet { letters, length, walk } | StarvingPair { letters, length, walk } => {
            ("closed walk", vec![set("letters", letters), moves("walk", walk, *length)])
        }
        Predecessors { node, count, arrows } => {
            ("predecessors", vec![word("node", node), moves("arrows", arrows, *count)])
        }
        ShortestCycle { length, walk } => ("shortest cycle", vec![moves("walk", walk, *length)]),
        Unreachable { from, to } => ("unreachable", vec![word("from", from), word("to", to)]),
        Assumptions { failing } => ("assumptions", vec![word("failing", &listed(failing))]),
        Degenerate { letters, node, size, nodes } => {
            ("degenerate", vec![set("letters", letters), word("node", node), labels(nodes, *size)])
        }
        Trap { letters, left_behind, node, point, size, nodes } => {
            let start = word("start", &format!("{} at {node}", tuple(point)));
            (
                "trap",
                vec![
                    set("letters", letters),
                    set("left behind", left_behind),
                    start,
                    labels(nodes, *size),
                ],
            )
        }
        TwoTraps { traps } => {
            ("two traps", vec![field("traps", traps.iter().map(fields).collect())])
        }
        ClosedSets { sizes, sets } => {
            ("closed sets", [0, 1].map(|k| labels(&sets[k], sizes[k])).into())
        }
        Period { period, size, nodes } => {
            ("period", vec![word("period", period), labels(nodes, *size)])
        }
        Endless { rays } => ("cone", vec![word("rays", &rays.iter().map(tuple).join(", "))]),
        Lowered { lowered } => ("orbit", vec![inner(lowered)]),
        LoweredTrap { point, lowered } => {
            ("trap", vec![word("start", &tuple(point)), inner(lowered)])
        }
    };
    tag("dl.witness", [word("witness", &kind)].into_iter().chain(rest))
}

/// The first items of so many.
fn some(items: impl Iterator<Item = String>, all: usize) -> impl Iterator<Item = String> {
    const LISTED: usize = 24;
    items.take(LISTED).chain((all > LISTED).then(|| format!("… ({all} in all)")))
}

fn spoken(ShownArrow { node, winner, loser, follower, relabel }: &ShownArrow) -> String {
    let at = node.iter().map(|node| format!("at {node}, ")).join("");
    let order = relabel.iter().map(|order| format!(", relabelling by {}", tuple(order))).join("");
    let to = follower.iter().map(|follower| format!(" → {follower}")).join("");
    format!("{at}{winner} beats {loser}{order}{to}")
}
