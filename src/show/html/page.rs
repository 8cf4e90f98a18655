//! The page of one spec.

use super::markup::{Html, absent, document, figure, leaf, link, tag, tag_with, text};
use super::options::{Options, ReportError};
use super::results::{FIGURES, Results, command, drawn, extended, simulated};
use super::{formulas, measurements, verdicts};
use crate::base::notation::counted;
use crate::language::diagnostic::Severity;
use crate::prove::analyze::Analysis;
use crate::show::picture::{self, Kind, diagram};
use crate::{Property, Spec};

/// `index` is the address of the index that the page belongs to.
pub(super) fn write(
    results: &Results,
    index: Option<&str>,
    options: &Options,
) -> Result<String, ReportError> {
    let algorithm = results.spec.algorithm();
    let settings = drawn(options);
    let graph = diagram::find(algorithm, &settings);
    let draw =
        |kind, settings: &picture::Options| figure(&picture::draw(algorithm, kind, settings));
    let measured = |section: fn(&Analysis) -> Html| {
        results.analysis.as_ref().map_or_else(|reason| absent("Not measured", reason), section)
    };
    let sections = [
        ("spec", "Spec", source(results.spec)),
        (
            "verdicts",
            "Verdicts",
            verdicts::section(&results.review, graph.as_ref().ok(), &settings),
        ),
        ("graph", "Graph", figure(&graph.and_then(|graph| diagram::plain(&graph, &settings)))),
        ("cylinders", "Cylinders", draw(Kind::Cylinders, &settings)),
        ("density", "Density", formulas::section(&results.density)),
        ("measure", "Invariant measure", draw(Kind::Measure, &simulated(algorithm, options))),
        (
            "natural-extension",
            "Natural extension",
            draw(Kind::NaturalExtension, &extended(algorithm, options)),
        ),
        ("exponents", "Lyapunov exponents", measured(measurements::exponents)),
        ("orbits", "Convergence", measured(measurements::convergence)),
        ("balance", "Balance", measured(measurements::balance)),
        ("reproduce", "Reproduce", reproduce(results.spec, options)),
    ];
    options.proceed()?;
    let links = sections.iter().map(|(id, title, _)| link(&format!("#{id}"), title));
    let navigation = tag("nav", index.map(|index| link(index, "← Index")).into_iter().chain(links));
    let header = tag(
        "header",
        [
            leaf("h1", results.spec.name()),
            leaf("p", description(results.spec)),
            results.review.findings.verdict().iter().map(|line| leaf("p.answer", line)).collect(),
            facts(results),
            navigation,
        ],
    );
    let section =
        |(id, title, content)| tag_with("section", &[("id", id)], [leaf("h2", title), content]);
    Ok(document(
        &format!("{} · mcfc", results.spec.name()),
        [header, tag("main", sections.map(section))],
    ))
}

fn description(spec: &Spec) -> String {
    let kind = spec.algorithm().kind().replacen(
        "a ",
        if spec.algorithm().is_partial() { "A partial " } else { "A " },
        1,
    );
    let params: String =
        spec.parameters().iter().map(|(name, value)| format!(", {name} = {value}")).collect();
    format!("{kind}, from {}{params}.", spec.source().name())
}

/// What a reader looks for first.
fn facts(results: &Results) -> Html {
    let fact = |name: &str, value: Html| tag("div", [leaf("dt", name), tag("dd", [value])]);
    let check = match (results.review.count(Severity::Error), results.review.expectations) {
        (0, 0) => leaf("span.holds", "well formed"),
        (0, met) => leaf("span.holds", format!("{} met", counted(met, "expectation"))),
        (errors, _) => leaf("span.fails", counted(errors, "error")),
    };
    let status = |property: Property| {
        let finding = results.review.findings.properties.get(&property);
        Some(fact(property.name(), verdicts::status(finding.filter(|found| found.applies)?.status)))
    };
    let statuses = [Property::Ergodic, Property::RauzyType].into_iter().filter_map(status);
    let figures = FIGURES.into_iter().zip(results.figures());
    let figures =
        figures.filter_map(|(name, figure)| Some(fact(name, text(measurements::number(figure?)))));
    tag("dl.facts", [fact("check", check)].into_iter().chain(statuses).chain(figures))
}

fn source(spec: &Spec) -> Html {
    const MOST_LINES: usize = 5000;
    let lines =
        spec.text().lines().take(MOST_LINES).map(|line| leaf("span", format_args!("{line}\n")));
    let left_out = spec.text().lines().count().saturating_sub(MOST_LINES);
    let rest = (left_out > 0)
        .then(|| leaf("p.note", format!("The file goes on for {}.", counted(left_out, "line"))));
    [tag("pre.source", lines)].into_iter().chain(rest).collect()
}

fn reproduce(spec: &Spec, options: &Options) -> Html {
    let (path, preparation) = match spec.source().name() {
        name if name.starts_with('<') && name.ends_with('>') => {
            let path = format!("spec.{}", spec.source().syntax().extension());
            (path.clone(), format!(" With the spec above saved as {path}, this"))
        }
        path => (path.into(), " This".into()),
    };
    let version = env!("CARGO_PKG_VERSION");
    let origin = format!(
        "Made by mcfc {version} with the seed {}.{preparation} command gives the same results:",
        options.seed
    );
    [leaf("p", origin), leaf("pre.wrapped", command(&path, spec.parameters(), options))]
        .into_iter()
        .collect()
}
