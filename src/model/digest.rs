//! SHA-256 digests, which bind a stored file to its algorithm and to its own content.

use std::fmt::Write as _;
use std::io;

use serde::Serialize;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::Algorithm;
use crate::model::graph::{Graph, NodeId, Side};
use crate::model::map::{Atom, Condition, Form, Inequalities, Map, Operation, State};

struct Hasher(Sha256);

impl io::Write for Hasher {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The digest of `value` written as JSON without white space.
pub(crate) fn of(value: &impl Serialize) -> String {
    let mut out = io::BufWriter::new(Hasher(Sha256::new()));
    serde_json::to_writer(&mut out, value).expect("hashing takes any bytes");
    let Ok(Hasher(hash)) = out.into_inner() else { unreachable!("hashing takes any bytes") };
    hash.finalize().iter().fold("sha256:".to_owned(), |mut text, byte| {
        write!(text, "{byte:02x}").expect("a string takes any text");
        text
    })
}

/// The same for every way to write the algorithm: syntax, comments, loops and name play no part.
pub(crate) fn of_algorithm(algorithm: &Algorithm) -> String {
    match algorithm {
        Algorithm::Graph(graph) => of(&("graph", graph.dimension(), Nodes(graph))),
        Algorithm::Map(map) => of(&map_json(map)),
    }
}

/// Streamed, since there may be millions.
struct Nodes<'a>(&'a Graph);

impl Serialize for Nodes<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let graph = self.0;
        let row = |node: NodeId| {
            let relabellings = Side::BOTH.map(|side| graph.arrow(node, side).relabelling);
            (graph.letters(node), graph.omega(node), graph.followers(node), relabellings)
        };
        serializer.collect_seq(graph.nodes().map(row))
    }
}

fn map_json(map: &Map) -> Value {
    let with_arrows = |state: &State| {
        json!([
            state_json(state, map.partial),
            state.cases.iter().map(|case| case.next).collect::<Value>()
        ])
    };
    match map.only_state() {
        Some(state) => state_json(state, map.partial),
        None => json!(["states", map.states.iter().map(with_arrows).collect::<Value>()]),
    }
}

fn state_json(state: &State, partial: bool) -> Value {
    let State { dimension, domain, absorbing, operations, cases, .. } = state;
    let rows = |rows: &Inequalities| -> Vec<Vec<String>> {
        rows.iter().map(|row| row.iter().map(ToString::to_string).collect()).collect()
    };
    let forms = |forms: &[Form]| forms.iter().map(form_json).collect::<Value>();
    let operations = operations.iter().map(|operation| match operation {
        Operation::Sort(sorted) => json!(["sort", forms(sorted)]),
        Operation::Remainder { dividend, divisor } => {
            json!(["remainder", form_json(dividend), form_json(divisor)])
        }
    });
    let cases =
        cases.iter().map(|case| json!([condition_json(&case.condition), forms(&case.step)]));
    let (operations, cases) = (operations.collect::<Value>(), cases.collect::<Value>());
    json!([
        "map",
        dimension,
        rows(domain),
        absorbing.as_ref().map(rows),
        partial,
        operations,
        cases
    ])
}

fn form_json(form: &Form) -> Value {
    let term = |(atom, coefficient): &(Atom, crate::Rational)| match atom {
        Atom::Coordinate(k) => json!([coefficient.to_string(), k]),
        Atom::Output { operation, index } => json!([coefficient.to_string(), operation, index]),
    };
    form.terms().iter().map(term).collect()
}

fn condition_json(condition: &Condition) -> Value {
    let each = |parts: &[Condition]| parts.iter().map(condition_json).collect::<Value>();
    match condition {
        Condition::Positive { form, strict } => json!(["positive", form_json(form), strict]),
        Condition::All(parts) => json!(["all", each(parts)]),
        Condition::Any(parts) => json!(["any", each(parts)]),
    }
}
