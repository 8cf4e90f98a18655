//! Sets the findings against what the spec expects of them.

use itertools::Itertools;

use super::outcome::Review;
use super::witness::WitnessLabeller;
use crate::base::notation::listed;
use crate::base::source::Span;
use crate::language::diagnostic::{Code, Draft, Severity, Suggestion};
use crate::prove::decide::{Finding, Findings, Witness};
use crate::{Property, Spec, Status, Syntax, prove::census};

/// A status that the spec expects. One without a span is implied and not written.
pub(super) type Expected = (Property, Status, Option<Span>);

/// One diagnostic for each witness, and one for each missed expectation that has none.
pub(super) fn judge(spec: &Spec, findings: &Findings, expected: &[Expected]) -> Vec<Draft> {
    let missed =
        expected.iter().filter(|(property, status, _)| findings.status(*property) != Some(*status));
    let missed = missed.copied().collect_vec();
    // A missed expectation is explained by its own witness, and `rauzy_type` by its assumptions'.
    let explains = |properties: &[Property], &(property, status, _): &Expected| {
        let is_assumption =
            properties.iter().any(|failing| Property::ASSUMPTIONS.contains(failing));
        status == Status::Holds
            && (properties.contains(&property) || property == Property::RauzyType && is_assumption)
    };
    let mut unexplained = missed.clone();
    let mut drafts = Vec::new();
    for (mut draft, properties) in witnesses(spec, findings) {
        draft = draft.note(consequence(&properties)).severity(Severity::Note);
        for (property, _, span) in missed.iter().filter(|missed| explains(&properties, missed)) {
            draft = draft.severity(Severity::Error);
            draft.labels.extend(span.map(|span| (span, format!("{property} is expected to hold"))));
        }
        unexplained.retain(|missed| !explains(&properties, missed));
        drafts.push(draft);
    }
    drafts.extend(
        unexplained.iter().map(|missed| unmet(spec, missed, &findings.properties[&missed.0])),
    );
    drafts.sort_by_key(|draft| std::cmp::Reverse(draft.severity));
    if !missed.is_empty() {
        suggest_follower(spec, expected, &mut drafts[0]);
    }
    if is_unasked_failure(findings, expected) {
        drafts[0].notes.push("a graph that states no expectation must be of Rauzy type".into());
    }
    drafts
}

/// Whether a graph fails only because it expects nothing, and so must be of Rauzy type.
fn is_unasked_failure(findings: &Findings, expected: &[Expected]) -> bool {
    matches!(expected, [(property, _, None)] if findings.status(*property) == Some(Status::Fails))
}

/// The expectation with which such a graph can say what it is meant to be.
pub(super) fn accepting(findings: &Findings, expected: &[Expected]) -> Option<(Property, Status)> {
    is_unasked_failure(findings, expected).then(|| match findings.status(Property::Ergodic) {
        Some(Status::Holds) => (Property::Ergodic, Status::Holds),
        _ => (Property::RauzyType, Status::Fails),
    })
}

pub(super) fn advice(spec: &Spec, (property, status): (Property, Status)) -> String {
    let because = if property == Property::Ergodic { "is ergodic, but not" } else { "is not" };
    let line = match spec.source().syntax() {
        Syntax::Dsl => format!("`expect {property} {status}`"),
        Syntax::Toml => format!("`{property} = \"{status}\"` under `[expect]`"),
    };
    format!("the graph {because} of Rauzy type; to accept it as it is, add {line}")
}

/// The statuses that are proved, and the same in all the reviews of one spec.
pub(crate) fn proved(reviews: &[Review]) -> Vec<(Property, Status)> {
    let lines = reviews.iter().take(1).flat_map(|first| first.findings.lines());
    let is_proved = |&(property, status): &(Property, Status)| {
        status != Status::Unknown
            && reviews.iter().all(|review| review.findings.status(property) == Some(status))
    };
    lines.map(|line| (line.property, line.finding.status)).filter(is_proved).collect()
}

/// A diagnostic for each distinct witness of a graph, with the properties that it refutes.
fn witnesses(spec: &Spec, findings: &Findings) -> Vec<(Draft, Vec<Property>)> {
    let Some(graph) = spec.algorithm().as_graph() else { return Vec::new() };
    let labeller = WitnessLabeller { graph, origins: spec.origins() };
    let mut found: Vec<(&Witness, Draft, Vec<Property>)> = Vec::new();
    for (&property, finding) in &findings.properties {
        let Some(witness) = &finding.witness else { continue };
        match found.iter_mut().find(|(known, ..)| *known == witness) {
            Some((.., properties)) => properties.push(property),
            None => found
                .extend(labeller.diagnostic(witness).map(|draft| (witness, draft, vec![property]))),
        }
    }
    found.into_iter().map(|(_, draft, properties)| (draft, properties)).collect()
}

fn consequence(properties: &[Property]) -> String {
    let (assumptions, others): (Vec<_>, Vec<_>) =
        properties.iter().partition(|p| Property::ASSUMPTIONS.contains(p));
    let broken = assumptions.first().map(|&&assumption| {
        let number =
            Property::ASSUMPTIONS.iter().take_while(|&&other| other != assumption).count() + 1;
        let what = if assumption == Property::Connected {
            "connectedness".into()
        } else {
            format!("assumption {number}")
        };
        format!("this breaks {what}, so Theorem 1 does not apply")
    });
    let names = others.iter().map(|property| property.to_string()).collect_vec();
    let refuted = (!names.is_empty()).then(|| {
        format!("{} refutes {}", if broken.is_some() { "it" } else { "this" }, listed(&names))
    });
    broken.into_iter().chain(refuted).join("; ")
}

fn unmet(spec: &Spec, &(property, expected, span): &Expected, finding: &Finding) -> Draft {
    let expected = match expected {
        Status::Holds => "hold",
        Status::Fails => "fail",
        Status::Unknown => "be unknown",
    };
    let draft = match finding.status {
        Status::Unknown => Draft::error(
            Code::Undecided,
            format!("{property} is expected to {expected}, but is unknown"),
        ),
        status => Draft::error(
            Code::UnmetExpectation,
            format!("{property} is expected to {expected}, but it {status}"),
        ),
    };
    let draft = draft.at(span.unwrap_or(spec.origins().whole));
    let steps = spec.origins().cases.iter().map(|case| case.step).unique().take(8);
    let draft = steps.filter(|_| finding.status == Status::Fails).fold(draft, Draft::at);
    let seen = finding.simulation.iter().map(|seen| format!("simulation, no proof: {seen}"));
    seen.fold(draft.note(&finding.reason), Draft::note)
}

/// Where one changed follower would meet every expectation, says so.
fn suggest_follower(spec: &Spec, expected: &[Expected], draft: &mut Draft) {
    let Some(graph) = spec.algorithm().as_graph().filter(|_| spec.origins().is_written_out())
    else {
        return;
    };
    let wanted = expected.iter().map(|&(property, status, _)| (property, status)).collect_vec();
    let Some(repair) = census::repair(graph, &wanted) else { return };
    let omega = graph.omega(repair.follower);
    let is_shared = graph.nodes().filter(|&node| graph.omega(node) == omega).count() > 1;
    let follower = if is_shared { graph.label(repair.follower) } else { omega.to_string() };
    let place = spec.origins().follower(repair.node, repair.side);
    let letters = is_shared.then(|| graph.letters(repair.follower));
    draft.suggestion = Some(Box::new((place, Suggestion::Follower(omega.into_owned(), letters))));
    let advice = format!("with {follower} here, the graph would pass");
    match draft.labels.iter_mut().find(|(span, _)| *span == place) {
        Some((_, said)) => *said = format!("{said}; {advice}"),
        None => draft.labels.push((place, advice)),
    }
}
