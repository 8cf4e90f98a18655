//! The table that ends the check of a catalog.

use super::outcome::Review;
use crate::base::notation::counted;
use crate::base::notation::headed_table;
use crate::language::diagnostic::Severity;
use crate::{Property, base::escape};

/// One row for each review, and the totals.
pub fn summary(reviews: &[Review]) -> String {
    let is_known = |property: &Property| {
        reviews.iter().any(|review| review.findings.status(*property).is_some())
    };
    let mut columns: Vec<Property> = [Property::Ergodic, Property::Exact, Property::RauzyType]
        .into_iter()
        .filter(is_known)
        .collect();
    if columns.is_empty() {
        columns.extend(Property::ALL.iter().copied().filter(is_known));
    }
    let cell = |value: Option<String>| value.unwrap_or("-".to_owned());
    let row = |review: &Review| {
        let result = match (review.passes(), review.count(Severity::Warning)) {
            (false, _) => "FAILED".to_owned(),
            (true, 0) => "ok".to_owned(),
            (true, warnings) => format!("ok, {}", counted(warnings, "warning")),
        };
        let sizes =
            [review.dimension, review.nodes].map(|size| cell(size.map(|size| size.to_string())));
        let statuses = columns.iter().map(|&property| {
            let finding = review.findings.properties.get(&property);
            cell(finding.filter(|found| found.applies).map(|found| found.status.to_string()))
        });
        [escape::terminal(&review.title())]
            .into_iter()
            .chain(sizes)
            .chain(statuses)
            .chain([result])
            .collect()
    };
    let names = columns.iter().map(|property| property.name());
    let head: Vec<&str> =
        ["spec", "d", "nodes"].into_iter().chain(names).chain(["result"]).collect();
    let failed = reviews.iter().filter(|review| !review.passes()).count();
    let warnings = reviews.iter().map(|review| review.count(Severity::Warning)).sum();
    format!(
        "{}\n{}: {} ok, {failed} failed, {}\n",
        headed_table(&head, reviews.iter().map(row)),
        counted(reviews.len(), "check"),
        reviews.len() - failed,
        counted(warnings, "warning"),
    )
}
