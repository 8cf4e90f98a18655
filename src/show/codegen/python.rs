//! Python, which must also mean the same under Sage's preparser: it has no `^`, no `..`, no `/`
//! between integers and no import that has to come first.

use itertools::Itertools;

use super::options::Options;
use super::program::{Statement, Test};
use super::target::{Row, Target};

pub(super) struct Python<'a>(pub(super) &'a Options);

impl Target for Python<'_> {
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

    fn domain(&self, tests: &[Test]) -> String {
        let error = "raise ValueError(\"the point is outside the domain\")";
        tests
            .iter()
            .map(|test| format!("    if not {}:\n        {error}", self.0.test(test)))
            .join("\n")
    }

    fn node(&self, Row { omega, letters, followers, relabellings }: Row) -> String {
        format!("({omega}, ({letters}), ({followers}), ({relabellings}))")
    }

    fn statement(&self, statement: &Statement, _: bool) -> Vec<String> {
        let spell = self.0;
        vec![match statement {
            Statement::Comment(text) => format!("# {text}"),
            Statement::Declare => return Vec::new(),
            Statement::Set(test) => format!("holds = {}", spell.test(test)),
            Statement::Sort { name, items } => format!("{name} = sorted([{}])", spell.sums(items)),
            Statement::Remainder { name, dividend, divisor } => {
                format!("{name} = _remainder({}, {})", spell.sum(dividend), spell.sum(divisor))
            }
            Statement::If(test, body) => {
                let opening = format!("if {}:", spell.test(test));
                return [vec![opening], self.block(body, false)].concat();
            }
            Statement::Finish(state, point) => {
                let mut point = point.iter().map(|(sum, scale)| match scale.is_one() {
                    true => spell.sum(sum),
                    false => format!("_divide({}, {scale})", spell.sum(sum)),
                });
                format!(
                    "return {}[{}]",
                    state.iter().map(|state| format!("{state}, ")).join(""),
                    point.join(", ")
                )
            }
            Statement::Invalid => {
                "raise ValueError(\"the point is in the domain of no such state\")".into()
            }
            Statement::Outside => "raise Stop(\"outside\")".into(),
        }]
    }
}
