//! Undoes what a word processor does to TOML.

use std::borrow::Cow;

use crate::language::syntax::scan::{self, Token};

/// `text` with plain spaces, quotes and minus signs between its strings. No byte moves.
pub(crate) fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let mut out = String::with_capacity(text.len());
    for (range, token) in scan::tokens(text, true) {
        let piece = &text[range];
        match token {
            Token::Other(c) if !c.is_ascii() && scan::is_blank(c) => {
                out.push_str(&" ".repeat(piece.len()))
            }
            Token::Other('−') => out.push_str("  -"),
            Token::String => match piece.strip_prefix('“').and_then(|rest| rest.strip_suffix('”'))
            {
                Some(inner) => out.extend(["  '", inner, "'  "]),
                None => out.push_str(piece),
            },
            _ => out.push_str(piece),
        }
    }
    out.into()
}
