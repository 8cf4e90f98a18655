//! Adds expectations to the text of a spec.

use itertools::Itertools;
use toml_edit::{DocumentMut, table, value};

use crate::language::syntax::toml::plain;
use crate::language::syntax::tree::StatementKind;
use crate::{Property, Source, Status, Syntax};

/// The text with each of `statuses` expected, but for the properties that it speaks of already.
/// `None` if that leaves nothing to add, or if it does not parse.
pub(crate) fn expecting(source: &Source, statuses: &[(Property, Status)]) -> Option<String> {
    let document = super::parse(source).ok()?;
    let stated = document.statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Expect(expect) => expect.subject.text.parse::<Property>().ok(),
        _ => None,
    });
    let stated = stated.collect_vec();
    let new = statuses.iter().filter(|(property, _)| !stated.contains(property)).collect_vec();
    if new.is_empty() {
        return None;
    }
    match source.syntax() {
        Syntax::Dsl => {
            let last = document.statements.last().map(|statement| &statement.kind);
            let gap = if matches!(last, Some(StatementKind::Expect(_))) { "" } else { "\n" };
            let lines =
                new.iter().map(|(property, status)| format!("expect {property} {status}\n"));
            Some(format!("{}\n{gap}{}", source.text().trim_end(), lines.format("")))
        }
        Syntax::Toml => {
            let mut toml: DocumentMut = plain(source.text()).parse().ok()?;
            let expect = toml.entry("expect").or_insert_with(table).as_table_like_mut()?;
            for (property, status) in new {
                expect.insert(property.name(), value(status.name()));
            }
            Some(toml.to_string())
        }
    }
}
