//! A graph written out as a spec.

use std::fmt::{self, Write};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::base::escape;
use crate::base::source::Syntax;
use crate::model::graph::{Graph, Letter, NodeId, Side};

/// The text of a spec that loads as `graph`, node for node. It states no expectation.
///
/// ```
/// use mcfc::{Syntax, export::spec};
///
/// let euclid = mcfc::graph::Graph::rauzy_class(&[1, 0])?;
/// assert!(spec(&euclid, "euclid", Syntax::Dsl).ends_with("node (1, 2, \"2 1\") -> \"2 1\", \"2 1\"\n"));
/// # Ok::<(), mcfc::graph::GraphError>(())
/// ```
pub fn spec(graph: &Graph, name: &str, syntax: Syntax) -> String {
    let mut uses = FxHashMap::default();
    graph.nodes().for_each(|node| *uses.entry(graph.omega(node)).or_insert(0) += 1);
    let shared = graph.nodes().map(|node| uses[&graph.omega(node)] > 1).collect();
    Written { graph, name, syntax, shared }.to_string()
}

struct Written<'a> {
    graph: &'a Graph,
    name: &'a str,
    syntax: Syntax,
    /// Whether each node shares its ω, so that a follower needs its full label.
    shared: Vec<bool>,
}

impl fmt::Display for Written<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, dimension) = (self.word(self.name), self.graph.dimension());
        match self.syntax {
            Syntax::Dsl => writeln!(f, "algorithm {name}\ndimension {dimension}\n")?,
            Syntax::Toml => writeln!(f, "format = 1\nname = {name}\ndimension = {dimension}")?,
        }
        self.graph.nodes().try_for_each(|node| match self.syntax {
            Syntax::Dsl => self.dsl_node(f, node),
            Syntax::Toml => self.toml_node(f, node),
        })
    }
}

impl Written<'_> {
    fn dsl_node(&self, f: &mut impl Write, node: NodeId) -> fmt::Result {
        let [first, second] = Side::BOTH.map(|side| {
            let arrow = self.graph.arrow(node, side);
            let relabel = arrow.relabelling.map(|order| format!(" relabel ({})", list(order)));
            self.follower(arrow.target) + &relabel.unwrap_or_default()
        });
        writeln!(f, "node {} -> {first}, {second}", self.label(node))
    }

    fn toml_node(&self, f: &mut impl Write, node: NodeId) -> fmt::Result {
        let [i, j] = self.graph.letters(node).map(|letter| letter + 1);
        let [first, second] = self.graph.followers(node).map(|target| self.follower(target));
        writeln!(f, "\n[[node]]\ni = {i}\nj = {j}\nomega = {}", self.omega(node))?;
        writeln!(f, "followers = [{first}, {second}]")?;
        let orders = Side::BOTH.map(|side| self.graph.arrow(node, side).relabelling);
        if orders != [None; 2] {
            let identity = (0..self.graph.dimension() as Letter).collect_vec();
            let [first, second] = orders.map(|order| list(order.unwrap_or(&identity)));
            writeln!(f, "relabel = [[{first}], [{second}]]")?;
        }
        Ok(())
    }

    fn follower(&self, node: NodeId) -> String {
        if self.shared[node as usize] { self.label(node) } else { self.omega(node) }
    }

    fn label(&self, node: NodeId) -> String {
        let parts = format!("{}, {}", list(&self.graph.letters(node)), self.omega(node));
        if self.syntax == Syntax::Dsl { format!("({parts})") } else { format!("[{parts}]") }
    }

    fn omega(&self, node: NodeId) -> String {
        self.word(&escape::braces(&self.graph.omega(node)))
    }

    /// Quotes `text`, unless the DSL reads it bare.
    fn word(&self, text: &str) -> String {
        let plain = text.starts_with(|c: char| c.is_ascii_alphabetic())
            && text.ends_with(|c: char| c.is_ascii_alphanumeric())
            && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-');
        if plain && self.syntax == Syntax::Dsl { text.into() } else { escape::quoted(text) }
    }
}

fn list(letters: &[Letter]) -> String {
    letters.iter().map(|letter| letter + 1).join(", ")
}
