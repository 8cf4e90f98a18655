//! C.

use itertools::Itertools;

use super::backend::{Backend, NodeText};
use super::options::Options;
use super::program::{CodeStatement, Predicate, Quotient};

pub(super) struct C<'a>(pub(super) &'a Options);

impl Backend for C<'_> {
    fn template(&self) -> &'static str {
        include_str!("templates/c.txt")
    }

    fn values(&self) -> Vec<(&'static str, String)> {
        let [number, largest, modulo] = match self.0.float {
            true => ["double", "DBL_MAX", "fmod(a, b)"],
            false => ["int64_t", "INT64_MAX", "a % b"],
        };
        vec![
            ("p", self.0.prefix.clone()),
            ("P", self.0.prefix.to_uppercase()),
            ("number", number.into()),
            ("largest", largest.into()),
            ("modulo", modulo.into()),
        ]
    }

    fn constant_bits(&self) -> usize {
        if self.0.float { 53 } else { 63 }
    }

    fn domain(&self, tests: &[Predicate]) -> String {
        let refuse = |test| format!("    if (!({})) {}", self.0.test(test), self.end("INVALID"));
        tests.iter().map(refuse).join("\n")
    }

    fn node(&self, NodeText { omega, letters, followers, relabellings }: NodeText) -> String {
        format!("{{{omega}, {{{letters}}}, {{{followers}}}, {{{relabellings}}}}}")
    }

    fn list(&self, items: &str) -> String {
        format!("{{{items}}}")
    }

    fn statement(&self, statement: &CodeStatement, _: bool) -> Vec<String> {
        let (spell, p) = (self.0, &self.0.prefix);
        match statement {
            CodeStatement::Comment(text) => vec![format!("/* {text} */")],
            CodeStatement::Declare => vec!["int holds;".into()],
            CodeStatement::Set(test) => vec![format!("holds = {};", spell.test(test))],
            CodeStatement::Sort { name, items } => vec![
                format!("{p}_number {name}[] = {{{}}};", spell.sums(items)),
                format!("{p}_sort({name}, {});", items.len()),
            ],
            CodeStatement::Remainder { name, dividend, divisor } => {
                let (a, b) = (spell.sum(dividend), spell.sum(divisor));
                vec![
                    format!("if ({b} == 0) {}", self.end("ZERO")),
                    format!("const {p}_number {name} = {p}_remainder({a}, {b});"),
                ]
            }
            CodeStatement::If(test, body) => {
                let opening = format!("if ({}) {{", spell.test(test));
                [vec![opening], self.block(body, false), vec!["}".into()]].concat()
            }
            CodeStatement::Return(state, point) => (point.iter().enumerate())
                .flat_map(|(k, quotient)| self.assign(k, quotient))
                .chain(state.map(|state| format!("*target = {state};")))
                .chain([self.end("OK")])
                .collect(),
            CodeStatement::Invalid => vec![self.end("INVALID")],
            CodeStatement::Outside => vec![self.end("OUTSIDE")],
        }
    }
}

impl C<'_> {
    fn end(&self, status: &str) -> String {
        format!("return {}_{status};", self.0.prefix.to_uppercase())
    }

    fn assign(&self, k: usize, Quotient { sum, divisor, is_whole }: &Quotient) -> Vec<String> {
        if divisor.is_one() {
            return vec![format!("next[{k}] = {};", self.0.sum(sum))];
        }
        let (sum, divisor) = (self.0.operand(sum), self.0.number(divisor));
        let guard = format!("if ({sum} % {divisor} != 0) {}", self.end("FRACTION"));
        let guard = (!self.0.float && !is_whole).then_some(guard);
        guard.into_iter().chain([format!("next[{k}] = {sum} / {divisor};")]).collect()
    }
}
