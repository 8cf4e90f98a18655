//! Python. Sage's preparser must not change its meaning, so the code has no `^`, no `..`, no `/`
//! between integers and no `__future__` import.

use itertools::Itertools;

use super::backend::{Backend, NodeText};
use super::options::Options;
use super::program::{CodeStatement, Predicate, Quotient};

pub(super) struct Python<'a>(pub(super) &'a Options);

impl Backend for Python<'_> {
    fn template(&self) -> &'static str {
        include_str!("templates/python.txt")
    }

    fn values(&self) -> Vec<(&'static str, String)> {
        Vec::new()
    }

    /// Python refuses a literal of more than 4300 digits.
    fn constant_bits(&self) -> usize {
        14_000
    }

    fn domain(&self, tests: &[Predicate]) -> String {
        let error = "raise ValueError(\"the point is outside the domain\")";
        tests
            .iter()
            .map(|test| format!("    if not {}:\n        {error}", self.0.test(test)))
            .join("\n")
    }

    fn node(&self, NodeText { omega, letters, followers, relabellings }: NodeText) -> String {
        format!("({omega}, ({letters}), ({followers}), ({relabellings}))")
    }

    fn statement(&self, statement: &CodeStatement, _: bool) -> Vec<String> {
        let spell = self.0;
        vec![match statement {
            CodeStatement::Comment(text) => format!("# {text}"),
            CodeStatement::Declare => return Vec::new(),
            CodeStatement::Set(test) => format!("holds = {}", spell.test(test)),
            CodeStatement::Sort { name, items } => {
                format!("{name} = sorted([{}])", spell.sums(items))
            }
            CodeStatement::Remainder { name, dividend, divisor } => {
                format!("{name} = _remainder({}, {})", spell.sum(dividend), spell.sum(divisor))
            }
            CodeStatement::If(test, body) => {
                let opening = format!("if {}:", spell.test(test));
                return [vec![opening], self.block(body, false)].concat();
            }
            CodeStatement::Return(state, point) => {
                let mut point =
                    point.iter().map(|Quotient { sum, divisor, .. }| match divisor.is_one() {
                        true => spell.sum(sum),
                        false => format!("_divide({}, {divisor})", spell.sum(sum)),
                    });
                format!(
                    "return {}[{}]",
                    state.iter().map(|state| format!("{state}, ")).join(""),
                    point.join(", ")
                )
            }
            CodeStatement::Invalid => {
                "raise ValueError(\"the point is in the domain of no such state\")".into()
            }
            CodeStatement::Outside => "raise Stop(\"outside\")".into(),
        }]
    }
}
