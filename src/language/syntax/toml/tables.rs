//! Where the tables of a TOML text start, found without parsing it.
//!
//! A TOML parser's tree is some fifty times as large as the text, so a long text is cut at these
//! places and parsed a piece at a time.

use std::ops::Range;

use crate::language::diagnostic::Draft;
use crate::language::syntax::room::{self, PIECE};
use crate::language::syntax::scan::{self, Token};

/// The start of a table: a header, or the `{` of an item in a list under `node` or `case`.
pub(super) struct Table<'a> {
    pub(super) start: usize,
    /// The start of the line after the last that has more than a comment.
    lead: usize,
    /// What stands in the brackets of a header. For an item, the text up to its list.
    path: &'a str,
    pub(super) brackets: Brackets,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Brackets {
    /// `[name]`
    Single,
    /// `[[name]]`
    Repeated,
    /// `{…}`
    Inline,
}

impl Table<'_> {
    fn keys(&self) -> impl Iterator<Item = &str> {
        self.path.split('.').map(bare)
    }

    /// Whether it is `[[node]]` or `[[case]]`, or one of these inside another.
    pub(super) fn is_node_or_case(&self) -> bool {
        self.brackets == Brackets::Repeated && self.keys().all(|key| matches!(key, "node" | "case"))
    }

    fn is_sibling(&self, other: &Self) -> bool {
        self.brackets == other.brackets
            && match self.brackets {
                Brackets::Inline => self.path.len() == other.path.len(),
                _ => self.keys().eq(other.keys()),
            }
    }

    /// Whether `other`, which comes later, is a part of this table.
    fn holds(&self, other: &Self) -> bool {
        let mut keys = other.keys();
        self.brackets != Brackets::Inline
            && (other.brackets == Brackets::Inline
                || self.keys().all(|key| keys.next() == Some(key)) && keys.next().is_some())
    }
}

fn bare(key: &str) -> &str {
    key.trim().trim_matches(['"', '\''])
}

pub(super) fn tables(text: &str) -> impl Iterator<Item = Table<'_>> {
    let (mut depth, mut lead, mut is_blank) = (0usize, 0, true);
    let (mut line, mut list) = (0, None);
    scan::tokens(text, true).filter_map(move |(range, token)| {
        let start = range.start;
        match token {
            Token::Comment | Token::Other(' ' | '\t') => return None,
            Token::Other('\n') => {
                lead = if is_blank { lead } else { range.end };
                (line, is_blank) = (range.end, true);
                return None;
            }
            _ => {}
        }
        let starts_line = std::mem::replace(&mut is_blank, false);
        let table = match (token, depth) {
            (Token::Other('['), 0) if starts_line => {
                let rest = &text[start..];
                let brackets =
                    if rest.starts_with("[[") { Brackets::Repeated } else { Brackets::Single };
                list = None;
                let path = rest.trim_start_matches('[').split([']', '\n']).next();
                path.map(|path| Table { start, lead, path, brackets })
            }
            (Token::Other('[' | '{'), 0) => {
                let key = text[line..start].trim_end().strip_suffix('=').map(bare);
                let is_list = token == Token::Other('[') && matches!(key, Some("node" | "case"));
                list = is_list.then(|| &text[..start]);
                None
            }
            (Token::Other('{'), 1) => {
                list.map(|path| Table { start, lead, path, brackets: Brackets::Inline })
            }
            _ => None,
        };
        match token {
            Token::Other('[' | '{') => depth += 1,
            Token::Other(']' | '}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        table
    })
}

/// Nodes or cases in a row, which can be cut out of the text and parsed by themselves.
pub(super) struct Run {
    /// The start of the table that they follow, which stays in the text.
    pub(super) after: usize,
    pub(super) range: Range<usize>,
    pub(super) brackets: Brackets,
}

/// The runs of a long text, in order, each at most a piece long.
pub(super) fn runs(text: &str) -> Vec<Run> {
    if text.len() <= PIECE {
        return Vec::new();
    }
    let mut tables = itertools::peek_nth(tables(text));
    let mut runs = Vec::new();
    while let Some(first) = tables.next() {
        if !first.is_node_or_case() && first.brackets != Brackets::Inline {
            continue;
        }
        // The last sibling stays too, since more of it may follow.
        let (mut range, mut passed, mut ahead) = (None::<Range<usize>>, 0, 0);
        while let Some(next) =
            tables.peek_nth(ahead).filter(|next| next.start - first.start < PIECE)
        {
            if first.is_sibling(next) {
                range.get_or_insert(next.start..next.start).end = next.start;
                passed = ahead;
            } else if !first.holds(next) {
                break;
            }
            ahead += 1;
        }
        if let Some(range) = range.filter(|range| !range.is_empty()) {
            runs.push(Run { after: first.start, range, brackets: first.brackets });
            tables.by_ref().take(passed).for_each(drop);
        }
    }
    runs
}

/// A valid text in pieces that are valid TOML themselves. Comments go with the header below them.
pub(crate) fn pieces(text: &str) -> Vec<&str> {
    let (mut pieces, mut start, mut depth) = (Vec::new(), 0, 0);
    for table in tables(text).filter(|table| table.brackets != Brackets::Inline) {
        // A piece that starts inside a table ends with it, for it lacks that table's header.
        if table.lead - start > PIECE || table.keys().count() < depth {
            pieces.push(&text[start..table.lead]);
            (start, depth) = (table.lead, table.keys().count());
        }
    }
    pieces.push(&text[start..]);
    pieces
}

/// Refuses a text whose tree would not fit, if a table in that tree takes `table_bytes`.
pub(crate) fn ensure_room(text: &str, table_bytes: usize) -> Result<(), Draft> {
    if text.len() < PIECE / 2 {
        return Ok(());
    }
    let cost = |(_, token)| match token {
        Token::Other('[' | '{' | '.') => table_bytes,
        Token::Other('=' | ',') => table_bytes / 3,
        Token::Other(c) if c.is_ascii_alphanumeric() || c == ' ' => 24,
        _ => 120,
    };
    room::ensure(8 * text.len() + scan::tokens(text, true).map(cost).sum::<usize>())
}
