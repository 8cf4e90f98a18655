//! A standalone step function in Rust, C or Python.
//!
//! The code takes the step that [`exact::step`](crate::model::orbit::step) takes, or says why it cannot.
//! It reads the cases itself, since it must spell out all of them and not follow one point.
//! A name or an ω appears only inside an escaped string literal.

mod backend;
mod c;
mod congruence;
mod expression;
mod options;
mod program;
mod python;
mod rust;
mod template;

use dashu_base::BitTest;
use itertools::Itertools;

pub use options::{EmitError, Language, Options};

use crate::model::graph::{Graph, Letter, Side};
use crate::{Algorithm, base::numbering::Numbering};
use backend::{Backend, NodeText};
use program::StepCode;

/// The most bytes of source code for the table of nodes: about a million nodes.
const TABLE_BYTES: usize = 128 << 20;

/// The source code of one step of `algorithm`. It needs nothing but the language's own library.
///
/// ```
/// use mcfc::emit::{Language, Options, compile};
///
/// let euclid = mcfc::graph::Graph::rauzy_class(&[1, 0])?.into();
/// let code = compile(&euclid, "euclid", &Options::new(Language::Python))?;
/// assert!(code.contains("def step("));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn compile(algorithm: &Algorithm, name: &str, options: &Options) -> Result<String, EmitError> {
    let fit = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_';
    let prefix = &options.prefix;
    if !prefix.starts_with(|c: char| c.is_ascii_lowercase()) || !prefix.chars().all(fit) {
        return Err(EmitError::Prefix);
    }
    let float = options.float && options.language != Language::Python;
    let options = &Options { float, ..options.clone() };
    let backend: &dyn Backend = match options.language {
        Language::Rust => &rust::Rust(options),
        Language::C => &c::C(options),
        Language::Python => &python::Python(options),
    };
    let algorithm = algorithm.as_written();
    let (map, chart) = (algorithm.as_map(), algorithm.spelling().chart);
    // Doubles and Python take a point of a chart, and lift it to the cone by a last coordinate 1.
    // Integers take its numerators and their denominator.
    let lifts = chart && (float || options.language == Language::Python);
    let program = map.map_or_else(StepCode::empty, |map| StepCode::of(map, chart));
    let signed = map.is_some_and(|map| map.state(0).signed);
    let states = map.map_or(&[][..], |map| &map.states);
    let has_states = states.len() > 1;
    let named = states
        .iter()
        .map(|state| format!("    {},", options.string(state.name.as_deref().unwrap_or_default())));
    let (needed, allowed) = (program.growth.bit_len(), backend.constant_bits());
    if needed > allowed {
        return Err(EmitError::Constants { needed, allowed });
    }
    let grows = !program.growth.is_one();
    let growth = grows.then(|| format!(" / {}", options.number(&program.growth)));
    let mut values = backend.values();
    values.extend([
        ("name", options.string(name)),
        ("step", if lifts { "cone_step" } else { "step" }.into()),
        ("state_count", states.len().to_string()),
        ("states", named.collect_vec().join("\n")),
        ("dimension", algorithm.dimension().to_string()),
        ("growth", growth.unwrap_or_default()),
        ("domain", backend.domain(&program.domain)),
        ("cases", backend.block(&program.body, true).join("\n")),
    ]);
    if let Some(graph) = algorithm.as_graph() {
        values.extend(tables(graph, options, backend)?);
    }
    let flags = [
        ("graph", algorithm.as_graph().is_some()),
        ("map", map.is_some()),
        ("stateless", map.is_some() && !has_states),
        ("states", has_states),
        ("chart", lifts && !has_states),
        ("chart_states", lifts && has_states),
        ("fractions", chart && !lifts),
        ("lifts", lifts),
        ("positive_cone", map.is_some() && algorithm.lies_in_positive_cone()),
        ("signed_cone", signed && !chart),
        ("signed", signed),
        ("unsigned", !signed),
        ("float", float),
        ("limit", grows || float || signed),
        // C warns of a function that is not used.
        ("sort", program.has_sort || map.is_some() && algorithm.lies_in_positive_cone()),
        ("remainder", program.has_remainder),
        ("division", program.has_division),
        ("checked_division", program.has_fraction && !float),
    ];
    Ok(template::fill(backend.template(), &flags, &values))
}

fn tables(
    graph: &Graph,
    options: &Options,
    backend: &dyn Backend,
) -> Result<[(&'static str, String); 4], EmitError> {
    let identity = (0..graph.dimension() as Letter).collect_vec();
    let mut orders = Numbering::default();
    orders.number(identity.as_slice());
    let rows = graph.nodes().map(|node| {
        let order = |side| graph.arrow(node, side).relabelling.unwrap_or(&identity);
        let relabellings = Side::BOTH.map(|side| orders.number(order(side)));
        let row = NodeText {
            omega: options.string(&graph.omega(node)),
            letters: graph.letters(node).iter().join(", "),
            followers: graph.followers(node).iter().join(", "),
            relabellings: relabellings.iter().join(", "),
        };
        format!("    {},", backend.node(row))
    });
    let mut nodes = String::new();
    for row in rows {
        nodes.extend([if nodes.is_empty() { "" } else { "\n" }, &row]);
        if nodes.len() > TABLE_BYTES {
            return Err(EmitError::TooLarge(TABLE_BYTES));
        }
    }
    let line = |order: &&[Letter]| format!("    {},", backend.list(&order.iter().join(", ")));
    Ok([
        ("node_count", graph.node_count().to_string()),
        ("nodes", nodes),
        ("relabelling_count", orders.items.len().to_string()),
        ("relabellings", orders.items.iter().map(line).join("\n")),
    ])
}
