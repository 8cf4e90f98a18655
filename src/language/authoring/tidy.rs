//! Evens out the white space of TOML, and leaves everything else where it is.

use itertools::Itertools;
use toml_edit::visit_mut::{self, VisitMut};
use toml_edit::{Array, Decor, DocumentMut, InlineTable, Item, KeyMut, RawString, Table};

use crate::language::diagnostic::Draft;
use crate::language::syntax::toml::tables;

/// The most memory that a table takes in the editor's tree.
const TABLE_BYTES: usize = 2000;

pub(super) fn tidy(text: &str) -> Result<String, Draft> {
    let mut tidied = String::new();
    let mut pieces = tables::pieces(text).into_iter().peekable();
    while let Some(piece) = pieces.next() {
        tables::ensure_room(piece, TABLE_BYTES)?;
        let mut document: DocumentMut =
            piece.parse().map_err(|_| super::unfaithful("formatted"))?;
        Tidy.visit_document_mut(&mut document);
        if pieces.peek().is_none() {
            document.set_trailing(lines_before(&format!("{}\n", raw(Some(document.trailing())))));
        }
        // The root table of a piece has no header, and needs no gap.
        document.decor_mut().clear();
        tidied.push_str(&document.to_string());
    }
    let text = tidied.trim_matches('\n');
    Ok(if text.is_empty() { String::new() } else { format!("{text}\n") })
}

struct Tidy;

impl VisitMut for Tidy {
    fn visit_table_mut(&mut self, table: &mut Table) {
        let before = lines_before(raw(table.decor().prefix()));
        let gap = if before.contains("\n\n") || before.starts_with('\n') { "" } else { "\n" };
        *table.decor_mut() = Decor::new(format!("{gap}{before}"), line_end(table.decor()));
        visit_mut::visit_table_mut(self, table);
    }

    fn visit_table_like_kv_mut(&mut self, mut key: KeyMut<'_>, item: &mut Item) {
        if let Item::Value(value) = item {
            *key.leaf_decor_mut() = Decor::new(lines_before(raw(key.leaf_decor().prefix())), " ");
            *value.decor_mut() = Decor::new(" ", line_end(value.decor()));
        }
        visit_mut::visit_table_like_kv_mut(self, key, item);
    }

    // One that spans lines keeps its author's layout, and the comments in it.
    fn visit_array_mut(&mut self, array: &mut Array) {
        if !array.to_string().contains('\n') {
            visit_mut::visit_array_mut(self, array);
            array.fmt();
        }
    }

    fn visit_inline_table_mut(&mut self, table: &mut InlineTable) {
        if !table.to_string().contains('\n') {
            visit_mut::visit_inline_table_mut(self, table);
            table.fmt();
        }
    }
}

fn raw(text: Option<&RawString>) -> &str {
    text.and_then(RawString::as_str).unwrap_or_default()
}

/// The comments above a line, not indented, with at most one blank line in a row.
fn lines_before(prefix: &str) -> String {
    let whole_lines = &prefix[..prefix.rfind('\n').map_or(0, |at| at + 1)];
    let lines = whole_lines.lines().map(str::trim).dedup_by(|a, b| a.is_empty() && b.is_empty());
    lines.map(|line| format!("{line}\n")).join("")
}

fn line_end(decor: &Decor) -> String {
    Some(raw(decor.suffix()).trim())
        .filter(|comment| !comment.is_empty())
        .map_or(String::new(), |comment| format!(" {comment}"))
}
