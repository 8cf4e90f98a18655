//! Rust.

use itertools::Itertools;

use super::options::Options;
use super::program::{Statement, Sum, Test};
use super::target::{Row, Target};
use crate::base::number::Integer;

pub(super) struct Rust<'a>(pub(super) &'a Options);

impl Target for Rust<'_> {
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

    fn domain(&self, tests: &[Test]) -> String {
        tests.iter().map(|test| format!("\n        && {}", self.0.test(test))).collect()
    }

    fn node(&self, Row { omega, letters, followers, relabellings }: Row) -> String {
        let arrows = format!("followers: [{followers}], relabellings: [{relabellings}]");
        format!("Node {{ omega: {omega}, letters: [{letters}], {arrows} }}")
    }

    fn statement(&self, statement: &Statement, last: bool) -> Vec<String> {
        let spell = self.0;
        vec![match statement {
            Statement::Comment(text) => format!("// {text}"),
            Statement::Declare => "let mut holds;".into(),
            Statement::Set(test) => format!("holds = {};", spell.test(test)),
            Statement::Sort { name, items } => {
                format!("let {name} = sorted([{}]);", spell.sums(items))
            }
            Statement::Remainder { name, dividend, divisor } => {
                format!("let {name} = remainder({}, {})?;", spell.sum(dividend), spell.sum(divisor))
            }
            Statement::If(test, body) => {
                let opening = format!("if {} {{", spell.test(test));
                return [vec![opening], self.block(body, false), vec!["}".into()]].concat();
            }
            Statement::Finish(state, point) => {
                let point = point.iter().map(|(sum, scale)| self.quotient(sum, scale)).join(", ");
                let next =
                    state.map_or(format!("[{point}]"), |state| format!("({state}, [{point}])"));
                if last { format!("Ok({next})") } else { format!("return Ok({next});") }
            }
            Statement::Outside | Statement::Invalid => {
                let stop =
                    if matches!(statement, Statement::Outside) { "Outside" } else { "Invalid" };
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
    fn quotient(&self, sum: &Sum, scale: &Integer) -> String {
        if scale.is_one() {
            self.0.sum(sum)
        } else if self.0.float {
            format!("{} / {}", self.0.operand(sum), self.0.number(scale))
        } else {
            format!("divide({}, {scale})?", self.0.sum(sum))
        }
    }
}
