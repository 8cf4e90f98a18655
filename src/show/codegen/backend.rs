//! What the writer of one language provides.

use super::program::{CodeStatement, Predicate};

/// One node of a graph, spelt out: a string literal and three lists without their brackets.
pub(super) struct NodeText {
    pub(super) omega: String,
    pub(super) letters: String,
    pub(super) followers: String,
    pub(super) relabellings: String,
}

pub(super) trait Backend {
    fn template(&self) -> &'static str;

    /// The placeholders that only this template has.
    fn values(&self) -> Vec<(&'static str, String)>;

    /// The most bits of a constant.
    fn constant_bits(&self) -> usize;

    /// The code that refuses a point which fails one of these tests.
    fn domain(&self, tests: &[Predicate]) -> String;

    fn node(&self, row: NodeText) -> String;

    /// A list of constants, in its brackets.
    fn list(&self, items: &str) -> String {
        format!("[{items}]")
    }

    /// The lines of a statement. `last` says that it ends the function.
    fn statement(&self, statement: &CodeStatement, last: bool) -> Vec<String>;

    /// The lines of a block, indented.
    fn block(&self, statements: &[CodeStatement], outermost: bool) -> Vec<String> {
        let lines = statements.iter().enumerate().flat_map(|(k, statement)| {
            self.statement(statement, outermost && k + 1 == statements.len())
        });
        lines.map(|line| format!("    {line}")).collect()
    }
}
