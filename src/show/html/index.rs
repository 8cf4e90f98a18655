//! The table that compares the specs of a folder.

use super::markup::{Html, document, leaf, link, table, tag, tag_with, text};
use super::results::{FIGURES, Results};
use super::{measurements, verdicts};
use crate::Property;
use crate::base::notation::counted;
use crate::language::diagnostic::Severity;
use crate::prove::analyze::{Estimate, Step};
use crate::show::review::Review;

const PROPERTIES: [Property; 3] = [Property::RauzyType, Property::Ergodic, Property::Exact];

/// What is kept of one spec.
pub(super) struct IndexRow {
    pub review: Review,
    /// The address of its page.
    page: Option<String>,
    figures: [Option<Estimate>; 3],
    /// Whether the exponents count a run of steps as one.
    is_accelerated: bool,
    has_density: bool,
}

impl IndexRow {
    pub fn new(results: Results, page: Option<String>) -> Self {
        let is_accelerated =
            results.analysis.as_ref().is_ok_and(|analysis| analysis.step != Step::Plain);
        Self {
            page,
            figures: results.figures(),
            is_accelerated,
            has_density: results.density.is_ok(),
            review: results.review,
        }
    }

    pub fn unloaded(review: Review) -> Self {
        Self { review, page: None, figures: [None; 3], is_accelerated: false, has_density: false }
    }

    fn html(&self, number: usize) -> Html {
        let review = &self.review;
        let name =
            self.page.as_ref().map_or_else(|| text(&review.name), |page| link(page, &review.name));
        let kind =
            review.dimension.map_or("", |_| if review.nodes.is_some() { "graph" } else { "map" });
        let mut cells =
            vec![tag_with("td", &[("title", &review.title())], [name]), leaf("td", kind)];
        cells.extend(
            [review.dimension, review.nodes]
                .map(|size| numeric(size.map(|size| (size as f64, size.to_string())))),
        );
        let failure =
            |words| tag_with("a.fails", &[("href", &format!("#errors-{number}"))], [text(words)]);
        let outcome = match (review.passes(), review.dimension) {
            (true, _) => text("passes"),
            (false, Some(_)) => failure("fails"),
            (false, None) => failure("does not load"),
        };
        cells.push(tag("td", [outcome]));
        cells.extend(PROPERTIES.map(|property| {
            let finding = review.findings.properties.get(&property).filter(|found| found.applies);
            tag("td", finding.map(|finding| verdicts::status(finding.status)))
        }));
        cells.extend(self.figures.iter().enumerate().map(|(k, figure)| {
            let mark = if self.is_accelerated && k < 2 { " †" } else { "" };
            numeric(
                figure.map(|figure| {
                    (figure.value, format!("{}{mark}", measurements::aligned(figure)))
                }),
            )
        }));
        cells.push(leaf("td", if self.has_density { "found" } else { "" }));
        tag("tr", cells)
    }
}

/// A cell that sorts by its value.
fn numeric(content: Option<(f64, String)>) -> Html {
    let (key, shown) = content.map(|(value, shown)| (value.to_string(), shown)).unwrap_or_default();
    tag_with("td", &[("data-key", &key)], [text(shown)])
}

pub(super) fn write(folder: &str, rows: &[IndexRow], command: &str) -> String {
    let heads = ["algorithm", "kind", "d", "nodes", "check"]
        .into_iter()
        .chain(PROPERTIES.map(Property::name))
        .chain(FIGURES)
        .chain(["density"]);
    let heads = heads.map(|head| tag_with("th", &[("scope", "col")], [leaf("button", head)]));
    let failed = rows.iter().enumerate().filter(|(_, row)| !row.review.passes());
    let totals = format!(
        "{}, {} with errors. Choose a heading to sort by it.",
        counted(rows.len(), "spec"),
        failed.clone().count()
    );
    let notes = "± is one standard error. † marks an exponent for which a run of steps counts as one, so that it compares only with its like; 1 − θ₂/θ₁ does not depend on that.";
    let errors = failed.map(|(k, IndexRow { review, .. })| {
        let errors =
            review.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
        tag_with(
            "section",
            &[("id", &format!("errors-{}", k + 1))],
            [leaf("h2", review.title()), verdicts::diagnostics(errors)],
        )
    });
    let comparison =
        table("table.sortable", heads, rows.iter().enumerate().map(|(k, row)| row.html(k + 1)));
    let origin =
        format!("Made by mcfc {}. This command gives the same results:", env!("CARGO_PKG_VERSION"));
    let reproduce =
        tag("section", [leaf("h2", "Reproduce"), leaf("p", origin), leaf("pre.wrapped", command)]);
    let main = [comparison, leaf("p.note", notes)].into_iter().chain(errors).chain([reproduce]);
    document(
        &format!("{folder} · mcfc"),
        [tag("header", [leaf("h1", folder), leaf("p", totals)]), tag("main", main)],
    )
}
