//! Reads what is pasted from LaTeX, in specs, starts and claims alike.
//!
//! The text is respelt in plain signs before a grammar sees it, so no grammar knows of LaTeX.

use std::ops::Range;

use super::decimals::{self, Tail};
use crate::base::{limits, spelling};

/// Commands without arguments, by what they are read as.
const SPELLINGS: &[(&str, &[&str])] = &[
    ("≤", &["le", "leq", "leqq", "leqslant"]),
    ("≥", &["ge", "geq", "geqq", "geqslant"]),
    ("≠", &["ne", "neq"]),
    ("<", &["lt"]),
    (">", &["gt"]),
    ("·", &["cdot", "times", "ast"]),
    ("/", &["div"]),
    (" mod ", &["bmod", "mod", "%"]),
    ("→", &["to", "rightarrow", "longrightarrow", "mapsto", "longmapsto"]),
    ("∧", &["land", "wedge"]),
    ("∨", &["lor", "vee"]),
    ("¬", &["neg", "lnot"]),
    ("∈", &["in"]),
    ("∉", &["notin"]),
    ("|", &["vert"]),
    (" abs(", &["lvert"]),
    (")", &["rvert"]),
    ("[", &["lbrack"]),
    ("]", &["rbrack"]),
    (" ℓ", &["ell"]),
    ("±", &["pm"]),
    ("⌊", &["lfloor"]),
    ("⌋", &["rfloor"]),
    ("⌈", &["lceil"]),
    ("⌉", &["rceil"]),
    ("⟨", &["langle"]),
    ("⟩", &["rangle"]),
    ("\\{", &["{", "lbrace"]),
    ("\\}", &["}", "rbrace"]),
    ("∑", &["sum"]),
    ("∏", &["prod"]),
    (" ", &["left", "right", "big", "bigl", "bigr", "Big", "Bigl", "Bigr", "displaystyle"]),
    (" ", &["bigg", "biggl", "biggr", "Bigg", "Biggl", "Biggr", "quad", "qquad"]),
    (" ", &[",", ";", ":", "!", " ", "(", ")", "[", "]"]),
];

/// Commands that are read as their own names.
const FUNCTIONS: &[&str] = &["min", "max", "exp", "log", "ln", "sin", "cos", "tan"];

const FRACTIONS: &[&str] = &["frac", "dfrac", "tfrac"];

/// Commands that only choose the type in which their argument is set.
const FONTS: &[&str] = &[
    "mathrm",
    "mathit",
    "mathbf",
    "mathsf",
    "mathnormal",
    "boldsymbol",
    "bm",
    "operatorname",
    "text",
    "textrm",
    "textit",
    "mbox",
];

/// A text in plain signs.
pub(crate) struct Plain {
    pub(crate) text: String,
    /// For each byte and for the end, where it comes from in the text as written. Never falls.
    pub(crate) origins: Vec<usize>,
}

/// LaTeX that has no plain spelling.
pub(crate) struct Unread {
    pub(crate) span: Range<usize>,
    pub(crate) message: String,
    pub(crate) help: &'static str,
}

/// `text` without LaTeX, or `None` if it has no sign of any. Strings and comments stay as they are.
pub(crate) fn respell(text: &str) -> Result<Option<Plain>, Unread> {
    if !text.bytes().any(|byte| matches!(byte, b'\\' | b'{' | b'$'))
        && !decimals::may_have_tail(text)
    {
        return Ok(None);
    }
    let plain = Plain { text: String::new(), origins: Vec::new() };
    let mut translator =
        Translator { text, at: 0, depth: 0, has_command: text.contains('\\'), plain };
    while translator.at < text.len() {
        translator.token()?;
    }
    translator.plain.origins.push(text.len());
    Ok(Some(translator.plain).filter(|plain| plain.text != text))
}

/// What the command `\name` is read as, if it has no arguments.
pub(crate) fn spelling(name: &str) -> Option<&'static str> {
    SPELLINGS.iter().find(|(_, names)| names.contains(&name)).map(|&(plain, _)| plain)
}

/// Whether `\name` is read.
pub(crate) fn is_command(name: &str) -> bool {
    let others = [FUNCTIONS, FRACTIONS, FONTS, &["sqrt"]];
    spelling(name).or(spelling::greek(name)).is_some()
        || others.iter().any(|names| names.contains(&name))
}

/// The name of a command, given the text after its backslash.
pub(crate) fn command_name(rest: &str) -> &str {
    let letters = rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len());
    &rest[..rest.ceil_char_boundary(letters.max(1))]
}

struct Translator<'a> {
    text: &'a str,
    at: usize,
    /// How many arguments of commands are open here.
    depth: usize,
    /// Without a command the text need not be LaTeX, and its braces need not be mere grouping.
    has_command: bool,
    plain: Plain,
}

impl<'a> Translator<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Writes `plain` for the next `length` bytes.
    fn put(&mut self, plain: &str, length: usize) {
        self.plain.text.push_str(plain);
        self.plain.origins.resize(self.plain.text.len(), self.at);
        self.at += length;
    }

    fn copy(&mut self, length: usize) {
        self.plain.text.push_str(&self.rest()[..length]);
        self.plain.origins.extend(self.at..self.at + length);
        self.at += length;
    }

    fn token(&mut self) -> Result<(), Unread> {
        let rest = self.rest();
        let through = |end: char| rest.find(end).map_or(rest.len(), |at| at + end.len_utf8());
        match rest.chars().next() {
            Some('\\') => return self.command(),
            Some('{') if self.has_command || self.plain.text.trim_end().ends_with('^') => {
                return self.argument("(", ")");
            }
            Some('{') => return self.argument("{", "}"),
            Some('.') if !self.plain.text.ends_with('.') => return self.decimal_point(),
            Some('_') if rest.starts_with("_{") || rest.starts_with("_\\") => {
                return self.subscript();
            }
            Some('_') => {
                self.join_to_stem();
                self.copy(1);
            }
            Some('$') => self.put(" ", 1),
            Some('#') => self.copy(through('\n')),
            Some('“') => self.copy(through('”')),
            Some('"') => {
                let mut escaped = false;
                let end = rest[1..].find(|c| {
                    let was_escaped = std::mem::replace(&mut escaped, false);
                    escaped = c == '\\' && !was_escaped;
                    c == '"' && !was_escaped
                });
                self.copy(end.map_or(rest.len(), |end| end + 2));
            }
            other => self.copy(other.map_or(0, char::len_utf8)),
        }
        Ok(())
    }

    /// Keeps the letters that come next out of the name that was just written.
    fn end_name(&mut self) {
        if self.rest().starts_with(|c: char| c.is_alphanumeric() && !spelling::is_subscript(c)) {
            self.put(" ", 0);
        }
    }

    /// Drops the space before a subscript, such as that for the closing brace in `\mathbf{x}_1`.
    fn join_to_stem(&mut self) {
        if self.text[..self.at].ends_with('}') || self.rest().starts_with("_{") {
            self.plain.text.truncate(self.plain.text.trim_end().len());
            self.plain.origins.truncate(self.plain.text.len());
        }
    }

    /// `x_{12}` and `x_{k}` become the names `x_12` and `x_k`. Any other subscript keeps its braces.
    fn subscript(&mut self) -> Result<(), Unread> {
        self.join_to_stem();
        let stem = self.plain.text.trim_end_matches(|c: char| c.is_ascii_digit());
        let follows_name = stem.ends_with(|c: char| c.is_alphabetic() || c == '_');
        self.copy(1);
        let start = self.plain.text.len();
        self.argument("{", "}")?;
        let inner = &self.plain.text[start + 1..self.plain.text.len() - 1];
        let word = inner.trim();
        let is_number = !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
        let is_word = word.starts_with(char::is_alphabetic)
            && word.chars().all(|c| c.is_alphabetic() || c.is_ascii_digit());
        if follows_name && (is_number || is_word) {
            let first = start + 1 + inner.len() - inner.trim_start().len();
            let end = first + word.len();
            self.plain.text.truncate(end);
            self.plain.origins.truncate(end);
            self.plain.text.drain(start..first);
            self.plain.origins.drain(start..first);
            self.end_name();
        }
        Ok(())
    }

    fn decimal_point(&mut self) -> Result<(), Unread> {
        self.copy(1);
        match decimals::tail(self.rest()) {
            None => {}
            Some(Tail::Repeating(digits, length)) => self.put(&digits, length),
            Some(Tail::Unclear(length)) => {
                return unread(
                    self.at - 1..self.at + length,
                    "this could be a repeating decimal or a rounded one",
                    "put the period in parentheses, as in `0.1(6)` for 1/6, or write the digits alone",
                );
            }
        }
        Ok(())
    }

    fn command(&mut self) -> Result<(), Unread> {
        let name = command_name(&self.rest()[1..]);
        let (length, after) = (1 + name.len(), &self.rest()[1 + name.len()..]);
        let span = self.at..self.at + length;
        match (name, spelling(name)) {
            ("sum" | "prod", _)
                if after.starts_with(['_', '^']) || after.starts_with("\\limits") =>
            {
                let message = format!("LaTeX's `\\{name}` is not read with limits");
                return unread(span, message, "write it as in `sum(x[k] for k in 1..d)`");
            }
            // `\left|` and `\right|` become brackets, so that they nest.
            ("left" | "bigl" | "Bigl" | "biggl" | "Biggl", _) if let Some(bar) = bar(after) => {
                self.put(" abs(", length + bar)
            }
            ("right" | "bigr" | "Bigr" | "biggr" | "Biggr", _) if let Some(bar) = bar(after) => {
                self.put(")", length + bar)
            }
            (_, Some(plain)) => self.put(plain, length),
            _ if let Some(letter) = spelling::greek(name) => {
                if self.plain.text.ends_with(char::is_alphanumeric) {
                    self.put(" ", 0);
                }
                self.put(letter, length);
                self.end_name();
            }
            _ if FUNCTIONS.contains(&name) => {
                self.put(" ", 1);
                self.copy(name.len());
            }
            _ if FONTS.contains(&name) => {
                self.put("", length);
                self.argument(" ", " ")?;
            }
            _ if FRACTIONS.contains(&name) => self.fraction(span)?,
            ("sqrt", _) if after.starts_with("[3]") || after.starts_with("[4]") => {
                self.put(if after.starts_with("[3]") { "∛" } else { "∜" }, length + 3);
                self.argument("(", ")")?;
            }
            ("sqrt", _) if after.starts_with('[') => {
                return unread(
                    span,
                    "this root is not read",
                    "write it as a power, as in `2^(1/5)`",
                );
            }
            ("sqrt", _) => {
                self.put(" sqrt", length);
                self.argument("(", ")")?;
            }
            _ => {
                let message = format!("the LaTeX command `\\{name:.40}` is not read");
                return unread(span, message, advice(name));
            }
        }
        Ok(())
    }

    fn fraction(&mut self, command: Range<usize>) -> Result<(), Unread> {
        let before = self.plain.text.trim_end();
        let stem = before.trim_end_matches(|c: char| c.is_ascii_digit());
        let follows_integer = stem.len() < before.len()
            && !stem.ends_with(|c: char| c.is_alphabetic() || "_^.".contains(c));
        self.put("(", command.len());
        let above = self.term()?;
        self.put("/", 0);
        let below = self.term()?;
        // The `)` of the fraction has the same place in the source as that of its denominator.
        self.plain.text.push(')');
        self.plain.origins.push(self.plain.origins.last().copied().unwrap_or(self.at));
        if follows_integer && above && below {
            let help = "put `+` or `*` before the fraction";
            return unread(
                command.start..self.at,
                "this could be a mixed number or a product",
                help,
            );
        }
        Ok(())
    }

    /// One side of a fraction, in brackets if it needs them. Tells whether it is an integer.
    fn term(&mut self) -> Result<bool, Unread> {
        let start = self.plain.text.len();
        self.argument("(", ")")?;
        let end = self.plain.text.len() - 1;
        let inner = &self.plain.text[start + 1..end];
        let all = |text: &str, test: fn(char) -> bool| !text.is_empty() && text.chars().all(test);
        let is_integer = all(inner, |c| c.is_ascii_digit());
        let index = inner.strip_prefix("x[").and_then(|rest| rest.strip_suffix(']'));
        let index = index.or(inner.strip_prefix("x_")).unwrap_or(inner);
        if all(index, |c| c.is_ascii_digit()) || index.len() == 1 && all(index, char::is_alphabetic)
        {
            self.plain.text.replace_range(start..=start, " ");
            self.plain.text.replace_range(end.., " ");
        }
        Ok(is_integer)
    }

    /// A group in braces or else one token, as in `\frac12`, between `open` and `close`.
    fn argument(&mut self, open: &str, close: &str) -> Result<(), Unread> {
        self.at = self.text.len() - self.rest().trim_start().len();
        let (start, is_group) = (self.at, self.rest().starts_with('{'));
        if self.depth == limits::NESTING {
            let message = format!("this is nested more than {} deep", limits::NESTING);
            return unread(start..start, message, "leave out the braces that are not needed");
        }
        if self.rest().is_empty() || self.rest().starts_with('}') {
            return unread(start..start, "an argument is missing here", "put it in `{` and `}`");
        }
        self.depth += 1;
        self.put(open, usize::from(is_group));
        if is_group {
            while !self.rest().starts_with('}') {
                if self.rest().is_empty() {
                    return unread(start..start + 1, "this `{` is not closed", "add a `}`");
                }
                self.token()?;
            }
        } else {
            self.token()?;
        }
        self.put(close, usize::from(is_group));
        self.depth -= 1;
        Ok(())
    }
}

/// The length of the vertical bar at the start of `text`, with the space before it.
fn bar(text: &str) -> Option<usize> {
    let rest = text.trim_start();
    let after = rest.strip_prefix('|').or_else(|| rest.strip_prefix("\\vert"))?;
    Some(text.len() - after.len())
}

fn unread(
    span: Range<usize>,
    message: impl Into<String>,
    help: &'static str,
) -> Result<(), Unread> {
    Err(Unread { span, message: message.into(), help })
}

fn advice(command: &str) -> &'static str {
    match command {
        "dots" | "ldots" | "cdots" | "dotsc" | "dotsb" => {
            "write a range, as in `1..d` or `x[1..d]`"
        }
        "pmod" => "write `a mod b`",
        "begin" | "end" | "\\" => "paste the formulas alone, without the layout around them",
        "infty" => "leave out a bound that is infinite, as in `x >= 0`",
        "overline" | "bar" | "dot" => "it marks the period of a decimal, as in `0.1\\overline{6}`",
        _ => "write it in plain signs",
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, TestRunner};

    use super::*;

    #[test]
    fn every_byte_knows_its_place_in_the_text_as_written() {
        let pieces = [
            "\\frac", "\\sqrt", "\\le", "\\text", "\\", "{", "}", "x", "_", "1", "é", " ", "\"",
            "#", ".", "\\bar", "\\alpha", "\\left|",
        ];
        let texts = prop::collection::vec(prop::sample::select(pieces.to_vec()), 0..10);
        let config = Config { cases: 20_000, failure_persistence: None, ..Config::default() };
        let random = proptest::test_runner::TestRng::deterministic_rng(config.rng_algorithm);
        let outcome = TestRunner::new_with_rng(config, random).run(&texts, |pieces| {
            let text = pieces.concat();
            match respell(&text) {
                Ok(None) => {}
                Ok(Some(plain)) => {
                    prop_assert_eq!(plain.origins.len(), plain.text.len() + 1);
                    prop_assert!(plain.origins.is_sorted());
                    let mut starts = plain.text.char_indices().map(|(at, _)| plain.origins[at]);
                    prop_assert!(starts.all(|origin| text.is_char_boundary(origin)));
                }
                Err(unread) => prop_assert!(text.get(unread.span).is_some()),
            }
            Ok(())
        });
        outcome.unwrap();
    }
}
