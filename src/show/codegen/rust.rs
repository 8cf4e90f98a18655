//! Rust.

use itertools::Itertools;

use super::backend::{Backend, NodeText};
use super::options::Options;
use super::program::{CodeStatement, Predicate, Quotient};
use crate::base::number::Integer;

pub(super) struct Rust<'a>(pub(super) &'a Options);

impl Backend for Rust<'_> {
    fn template(&self) -> &'static str {
        include_str!("templates/rust.txt")
    }

    fn values(&self) -> Vec<(&'static str, String)> {
        let [number, compare] =
            if self.0.float { ["f64", "Number::total_cmp"] } else { ["i128", "Number::cmp"] };
        let zero = self.0.number(&Integer::ZERO);
        vec![("number", number.into()), ("compare", compare.into()), ("zero", zero)]
    }

    fn constant_bits(&self) -> usize {
        if self.0.float { 53 } else { 127 }
    }

    fn domain(&self, tests: &[Predicate]) -> String {
        tests.iter().map(|test| format!("\n        && {}", self.0.test(test))).collect()
    }

    fn node(&self, NodeText { omega, letters, followers, relabellings }: NodeText) -> String {
        let arrows = format!("followers: [{followers}], relabellings: [{relabellings}]");
        format!("Node {{ omega: {omega}, letters: [{letters}], {arrows} }}")
    }

    fn statement(&self, statement: &CodeStatement, last: bool) -> Vec<String> {
        let spell = self.0;
        vec![match statement {
            CodeStatement::Comment(text) => format!("// {text}"),
            CodeStatement::Declare => "let mut holds;".into(),
            CodeStatement::Set(test) => format!("holds = {};", spell.test(test)),
            CodeStatement::Sort { name, items } => {
                format!("let {name} = sorted([{}]);", spell.sums(items))
            }
            CodeStatement::Remainder { name, dividend, divisor } => {
                format!("let {name} = remainder({}, {})?;", spell.sum(dividend), spell.sum(divisor))
            }
            CodeStatement::If(test, body) => {
                let opening = format!("if {} {{", spell.test(test));
                return [vec![opening], self.block(body, false), vec!["}".into()]].concat();
            }
            CodeStatement::Return(state, point) => {
                let point = point.iter().map(|quotient| self.quotient(quotient)).join(", ");
                let next =
                    state.map_or(format!("[{point}]"), |state| format!("({state}, [{point}])"));
                if last { format!("Ok({next})") } else { format!("return Ok({next});") }
            }
            CodeStatement::Outside | CodeStatement::Invalid => {
                let stop =
                    if matches!(statement, CodeStatement::Outside) { "Outside" } else { "Invalid" };
                if last {
                    format!("Err(Stop::{stop})")
                } else {
                    format!("return Err(Stop::{stop});")
                }
            }
        }]
    }
}

impl Rust<'_> {
    fn quotient(&self, Quotient { sum, divisor, is_whole }: &Quotient) -> String {
        if divisor.is_one() {
            self.0.sum(sum)
        } else if self.0.float || *is_whole {
            format!("{} / {}", self.0.operand(sum), self.0.number(divisor))
        } else {
            format!("divide({}, {divisor})?", self.0.sum(sum))
        }
    }
}
