//! The properties of an algorithm, each with its argument and its witness.

use itertools::Itertools;
use serde_json::Value;

use super::html::{Html, figure, leaf, prose, table, tag, tag_with, text};
use crate::check::{Finding, Line};
use crate::diagnostic::{Diagnostic, Severity};
use crate::export::Diagram;
use crate::picture::{self, diagram};
use crate::review::Review;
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
    parts.extend(review.findings.lowered.as_ref().and_then(of_lowered));
    parts.into_iter().collect()
}

/// The statuses of the graph that a map lowers to.
fn of_lowered(lowered: &Value) -> Option<Html> {
    let row = |(name, finding): (&String, &Value)| {
        let known = finding["status"].as_str()?.parse().ok()?;
        Some(tag(
            "tr",
            [
                tag("td", [leaf("code", name)]),
                tag("td", [status(known)]),
                tag("td", [prose(finding["reason"].as_str()?)]),
            ],
        ))
    };
    let rows = lowered["properties"].as_object()?.iter().filter_map(row);
    let heads = ["property", "status", "reason"].map(|head| leaf("th", head));
    Some(tag(
        "details.lowered",
        [leaf("summary", "The properties of the lowered graph"), table("table", heads, rows)],
    ))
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
fn written(finding: &Finding) -> Option<&Value> {
    finding.shown.as_ref().filter(|shown| shown["kind"] != "assumptions")
}

/// A witness as `check` gives it in JSON, so that every kind of witness shows.
fn fields(value: &Value) -> Html {
    const LISTED: usize = 24;
    let rest = |items: &[Value]| if items.len() > LISTED { ", …" } else { "" };
    match value {
        Value::Object(arrow) if arrow.contains_key("winner") => text(spoken_arrow(value)),
        Value::Object(entries) => {
            let entry = |(key, value): (&String, &Value)| match (key.as_str(), value.as_str()) {
                ("kind", Some(kind)) => [leaf("dt", "witness"), leaf("dd", kind.replace('_', " "))],
                ("lowered", _) => [leaf("dt", "lowered"), tag("dd", [fields(value)])],
                _ => [leaf("dt", key.replace('_', " ")), tag("dd", [fields(value)])],
            };
            tag("dl.witness", entries.iter().filter(|(_, value)| !value.is_null()).flat_map(entry))
        }
        Value::Array(items) if items.iter().any(|item| item.is_object() || item.is_array()) => {
            let lines = items.iter().take(LISTED).map(|item| tag("div", [fields(item)]));
            lines.chain([text(rest(items).trim_start_matches(", "))]).collect()
        }
        // A point must be whole, and has at most as many entries as there are letters.
        Value::Array(items) if items.len() <= crate::limits::DIMENSION => text(plain(value)),
        Value::Array(items) => text(items.iter().take(LISTED).map(plain).join(", ") + rest(items)),
        other => text(plain(other)),
    }
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) if items.is_empty() => "none".into(),
        Value::Array(items) => items.iter().map(plain).join(", "),
        other => other.to_string(),
    }
}

fn spoken_arrow(arrow: &Value) -> String {
    let clause = |key: &str, before: &str, after: &str| {
        arrow
            .get(key)
            .filter(|value| !value.is_null())
            .map_or(String::new(), |value| format!("{before}{}{after}", plain(value)))
    };
    [
        clause("node", "at ", ", "),
        clause("winner", "", ""),
        clause("loser", " beats ", ""),
        clause("relabel", ", relabelling by (", ")"),
        clause("follower", " → ", ""),
    ]
    .concat()
}
