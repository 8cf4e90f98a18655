//! The TOML syntax. The document is walked by hand, so that every mistake is reported, not the first.

mod excerpt;
pub(crate) mod keys;
mod parts;
mod pasted;
mod reader;
mod statements;
pub(crate) mod tables;

use ::toml::de::DeTable;

use excerpt::Excerpt;
pub(crate) use pasted::plain;
use reader::Reader;

use super::scan::{self, Token};
use super::tree::Document;
use crate::base::source::Source;
use crate::language::diagnostic::Log;

pub(super) fn parse(source: &Source, log: &mut Log) -> Document {
    let text = source.text();
    let plain = plain(text);
    let runs = tables::runs(&plain);
    let rest = Excerpt::without(&plain, &runs);
    let Some(table) = rest.parse(source, log) else { return Document::broken(text) };
    let statements = Reader { source, plain: &plain, runs: &runs, log }.document(&table);
    let comments = scan::tokens(text, true).filter(|(_, token)| *token == Token::Comment);
    Document { statements, comments: comments.map(|(range, _)| range.into()).collect() }
}

/// Whether a TOML text is plainly about something else: it parses, has keys, and none of them
/// is, or nearly is, a key that only a spec has.
pub(crate) fn is_foreign(text: &str) -> bool {
    let plain = plain(text);
    if shows_a_spec(&plain) || tables::ensure_room(&plain, excerpt::TABLE_BYTES).is_err() {
        return false;
    }
    let (table, errors) = DeTable::parse_recoverable(&plain);
    let is_spec_key = |key: &str| crate::base::spelling::nearest(key, keys::TELLING).is_some();
    let has_spec_key = table.get_ref().iter().any(|(key, value)| {
        let key: &str = key.get_ref();
        // Tool files say `node = "20"`; in a spec these two are tables.
        is_spec_key(key) && !(key.len() <= 5 && key != "rauzy" && value.get_ref().is_str())
    });
    let is_started = table
        .get_ref()
        .keys()
        .all(|key| keys::ROOT.iter().any(|known| known.name == key.get_ref()));
    errors.is_empty() && !has_spec_key && !is_started
}

/// Whether a TOML text, even one with errors, plainly describes an algorithm.
pub(crate) fn is_plainly_a_spec(text: &str) -> bool {
    let plain = plain(text);
    let defines = || {
        let table = DeTable::parse_recoverable(&plain).0.into_inner();
        let has = |keys: &[&str]| keys.iter().any(|&key| table.contains_key(key));
        has(keys::DEFINING) || has(&["chart", "coordinates"]) && has(&["domain", "case", "state"])
    };
    shows_a_spec(&plain) || tables::ensure_room(&plain, excerpt::TABLE_BYTES).is_ok() && defines()
}

/// Tells nearly every spec by its first lines, so that only loading parses it.
fn shows_a_spec(text: &str) -> bool {
    let lines = text.lines().map(str::trim_start).filter(|line| !line.starts_with('#'));
    let is_top = |line: &&str| {
        !line.starts_with('[')
            && !line.contains("\"\"\"")
            && !line.contains("'''")
            && !line.contains('{')
    };
    let mut keys = lines.take_while(is_top).filter_map(|line| line.split_once('='));
    keys.any(|(key, _)| keys::DEFINING.contains(&key.trim_end()))
        || text.lines().any(|line| line.trim_end() == "[[state.case]]")
        || tables::tables(text).any(|table| table.is_node_or_case())
}
