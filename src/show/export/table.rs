//! A diagram as a table and as JSON, and the notes that every format repeats.

use std::fmt;

use itertools::Itertools;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::diagram::{Body, Diagram, Edge};
use crate::base::escape;
use crate::base::notation::{counted, linear_form, strings, table, tuple};
use crate::model::graph::{Letter, NodeId};

fn from_one(letters: &[Letter]) -> Vec<Letter> {
    letters.iter().map(|letter| letter + 1).collect()
}

impl Edge<'_> {
    /// As in `relabel (1, 3, 2)`.
    pub(super) fn relabel(&self) -> Option<String> {
        self.relabelling.map(|order| format!("relabel {}", tuple(from_one(order))))
    }
}

impl Diagram<'_> {
    /// How a map's graph stands to the map, a line at a time. No line holds a control character.
    pub(crate) fn notes(&self) -> Vec<String> {
        let cone = if self.absorbing { "the map on its absorbing cone" } else { "the map" };
        if let Body::Own(..) = self.body {
            let mut notes =
                vec![format!("The arrows are the pieces of {cone}, in its own coordinates.")];
            let order = "A node lists the letters of the start that stand at x[1], x[2], ...";
            notes.extend(self.labelled.then(|| order.into()));
            return notes;
        }
        let Some(change) = &self.change else { return Vec::new() };
        let letters = if change.point.contains('y') { "λ" } else { "y" };
        let entries = change.entries.iter().map(|entry| {
            let x = tuple(entry.basis.iter().map(|row| linear_form(row, letters)));
            let state = entry.state.iter().map(|name| format!(", from the state {name}")).join("");
            escape::terminal(&format!(
                "  {} {x} at node {}{state}",
                change.point,
                self.label(entry.node)
            ))
        });
        let opening = [
            format!("The graph of {cone}: {}.", change.correspondence),
            format!("The point x of the map is the point {letters} >= 0 of the graph, where"),
        ];
        opening.into_iter().chain(entries).collect()
    }

    /// The notes as comments that start with `mark`.
    pub(super) fn comments(&self, mark: &str) -> String {
        self.notes().iter().map(|note| format!("{mark} {note}\n")).collect()
    }

    fn rows(&self, node: NodeId) -> Vec<Vec<String>> {
        let row = |(k, edge): (usize, Edge)| {
            vec![
                if k == 0 { escape::terminal(&self.label(node)) } else { String::new() },
                format!("{} beats {}", edge.winner + 1, edge.loser + 1),
                format!("→ {}", escape::terminal(&self.label(edge.target))),
                edge.relabel().unwrap_or_default(),
            ]
        };
        self.edges(node).into_iter().enumerate().map(row).collect()
    }

    fn node_json(&self, node: NodeId) -> Value {
        let arrows = self.edges(node).into_iter().map(|edge| {
            json!({
                "winner": edge.winner + 1,
                "loser": edge.loser + 1,
                "to": edge.target + 1,
                "relabel": edge.relabelling.map(from_one),
            })
        });
        json!({
            "id": node + 1,
            "omega": self.omega(node),
            "letters": self.graph().map(|graph| from_one(&graph.letters(node))),
            "arrows": arrows.collect_vec(),
        })
    }
}

impl fmt::Display for Diagram<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, count) = (escape::terminal(self.name), self.nodes().len());
        let kind = if self.labelled { "labelled node" } else { "node" };
        writeln!(f, "{name}: {} on {} letters", counted(count, kind), self.dimension)?;
        self.notes().iter().try_for_each(|note| writeln!(f, "{note}"))?;
        writeln!(f)?;
        table(f, "", self.nodes().flat_map(|node| self.rows(node)))
    }
}

/// Writes the nodes one at a time: there may be millions.
struct NodesAsJson<'a>(&'a Diagram<'a>);

impl Serialize for NodesAsJson<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.nodes().map(|node| self.0.node_json(node)))
    }
}

impl Serialize for Diagram<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let lowered = self.change.as_ref().map(|change| {
            let entries = (change.entries.iter()).map(|entry| {
                let basis = entry.basis.iter().map(|row| strings(row)).collect_vec();
                let mut fields = json!({"node": entry.node + 1, "basis": basis});
                entry.state.iter().for_each(|state| fields["state"] = state.as_str().into());
                fields
            });
            json!({"correspondence": change.correspondence, "entries": entries.collect_vec()})
        });
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("name", self.name)?;
        map.serialize_entry("dimension", &self.dimension)?;
        map.serialize_entry("labelled", &self.labelled)?;
        map.serialize_entry("absorbing", &self.absorbing)?;
        map.serialize_entry("lowered", &lowered)?;
        map.serialize_entry("nodes", &NodesAsJson(self))?;
        map.end()
    }
}
