//! Keeps a user's text inert in each output format.

mod latex;

use std::fmt::Write;

pub(crate) use latex::{by_engine, latex, latex_comment, latex_paragraph, latex_surplus};

/// Whether a character could move the cursor, start a line or turn text around.
pub(crate) fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// For one line of a terminal: control characters are spelt out.
pub(crate) fn terminal(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unsafe(c) {
            out.extend(c.escape_default());
        } else {
            out.push(c);
        }
    }
    out
}

/// For the text and the quoted attributes of XML, SVG and HTML. Line breaks stay line breaks.
pub(crate) fn xml(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' | '\'' | '\n' | '\t' => {
                write!(out, "&#{};", c as u32).expect("a string takes any text")
            }
            c if is_unsafe(c) => out.extend(c.escape_default()),
            c => out.push(c),
        }
    }
    out
}

/// For a text cell that the `csv` crate will quote: a spreadsheet must not take it for a formula.
pub(crate) fn csv_cell(text: &str) -> String {
    let text = terminal(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}

/// A string literal that both TOML and the DSL read back as `text`.
pub(crate) fn quoted(text: &str) -> String {
    let mut out = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            c if is_unsafe(c) => {
                write!(out, "\\u{:04X}", c as u32).expect("a string takes any text")
            }
            c => out.push(c),
        }
    }
    out.push('"');
    out
}

/// An ω as it is written inside quotes, where a lone brace would start an expression.
pub(crate) fn braces(omega: &str) -> String {
    omega.replace('{', "{{").replace('}', "}}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hostile_text_stays_text() {
        assert_eq!(terminal("a\x1b[2J\nb"), r"a\u{1b}[2J\nb");
        assert_eq!(xml("<a b='c'>&\0"), r"&lt;a b=&#39;c&#39;&gt;&amp;\u{0}");
        assert_eq!(csv_cell(" =1+1"), "' =1+1");
        assert_eq!(quoted("a\"\\\n"), r#""a\"\\\u000A""#);
    }
}
