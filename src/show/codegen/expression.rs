//! Literals, sums and tests, which the three languages spell nearly alike.

use itertools::Itertools;

use super::options::{Language, Options};
use super::program::{Combination, Predicate};
use crate::base::notation::combination;
use crate::base::number::Integer;

impl Options {
    pub(super) fn number(&self, value: &Integer) -> String {
        format!("{value}{}", if self.float { ".0" } else { "" })
    }

    /// A string literal of plain ASCII. All that is not plainly harmless is escaped, since C has
    /// trigraphs and Sage's preparser has rules of its own.
    pub(super) fn string(&self, text: &str) -> String {
        let spell = |c: char| match self.language {
            _ if c.is_ascii_alphanumeric() || " -_/@+,()".contains(c) => c.to_string(),
            Language::Rust => c.escape_unicode().to_string(),
            Language::C => c.to_string().bytes().map(|byte| format!("\\{byte:03o}")).join(""),
            Language::Python if c <= '\u{ffff}' => format!("\\u{:04x}", c as u32),
            Language::Python => format!("\\U{:08x}", c as u32),
        };
        format!("\"{}\"", text.chars().map(spell).join(""))
    }

    pub(super) fn sum(&self, sum: &Combination) -> String {
        if sum.is_empty() {
            return self.number(&Integer::ZERO);
        }
        let terms = sum.iter().map(|(whole, name)| (whole.clone().into(), name.clone()));
        combination(terms, |c, name| format!("{} * {name}", self.number(c.numerator())))
    }

    /// A sum that can stand before `/` or `%`.
    pub(super) fn operand(&self, sum: &Combination) -> String {
        if sum.len() > 1 { format!("({})", self.sum(sum)) } else { self.sum(sum) }
    }

    pub(super) fn sums(&self, sums: &[Combination]) -> String {
        sums.iter().map(|sum| self.sum(sum)).join(", ")
    }

    pub(super) fn test(&self, test: &Predicate) -> String {
        let [and, or, not, always, never] = match self.language {
            Language::Rust => [" && ", " || ", "!", "true", "false"],
            Language::C => [" && ", " || ", "!", "1", "0"],
            Language::Python => [" and ", " or ", "not ", "True", "False"],
        };
        let (parts, joint, empty) = match test {
            Predicate::Compare { left, strict, right } => {
                let sign = if *strict { ">" } else { ">=" };
                return format!("{} {sign} {}", self.sum(left), self.sum(right));
            }
            Predicate::Holds(value) => return format!("{}holds", if *value { "" } else { not }),
            Predicate::InState(state) => return format!("state == {state}"),
            Predicate::All(parts) => (parts, and, always),
            Predicate::Any(parts) => (parts, or, never),
        };
        let part = |part: &Predicate| match part {
            Predicate::All(_) | Predicate::Any(_) if parts.len() > 1 => {
                format!("({})", self.test(part))
            }
            _ => self.test(part),
        };
        if parts.is_empty() { empty.into() } else { parts.iter().map(part).join(joint) }
    }
}
