//! A diagram in Graphviz's DOT.

use std::fmt::{self, Display};

use itertools::Itertools;

use super::diagram::Diagram;
use crate::base::escape;

impl Diagram<'_> {
    /// The graph in DOT. The start has a double outline.
    pub fn dot(&self) -> String {
        self.streamed_dot().to_string()
    }

    /// Is written a node at a time: there may be millions.
    pub(crate) fn streamed_dot(&self) -> impl Display {
        fmt::from_fn(|f| {
            writeln!(f, "{}digraph \"{}\" {{", self.comments("//"), inert(self.name))?;
            for node in self.nodes() {
                let start = if node == 0 { ", peripheries=2" } else { "" };
                writeln!(f, "  n{} [label=\"{}\"{start}];", node + 1, inert(&self.label(node)))?;
            }
            for node in self.nodes() {
                for edge in self.edges(node) {
                    let outcome = format!("{} beats {}", edge.winner + 1, edge.loser + 1);
                    let label = [outcome].into_iter().chain(edge.relabel()).join("\\n");
                    writeln!(f, "  n{} -> n{} [label=\"{label}\"];", node + 1, edge.target + 1)?;
                }
            }
            writeln!(f, "}}")
        })
    }
}

/// Inside quotes, Graphviz reads both backslash escapes and HTML entities.
fn inert(text: &str) -> String {
    escape::terminal(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
