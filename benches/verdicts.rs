//! The speed of `check` and `verify` on graphs: `cargo bench --bench verdicts`.
//!
//! `benches/peers.py` times the criterion beside badic. A word after `--` picks rows by name.

mod common;

use std::hint::black_box;

use common::best;
use mcfc::certificate::Certificate;
use mcfc::check::{DEFAULT_BUDGET, Options, check, statuses};
use mcfc::graph::{Graph, GraphBuilder, Letter, NodeId, Side};
use mcfc::search::{Query, search};
use mcfc::verify::verify;
use mcfc::{Algorithm, Property, Spec, Status};

fn class(permutation: &[Letter], labelled: bool) -> Graph {
    let order: Vec<Letter> = permutation.iter().map(|letter| letter - 1).collect();
    let class =
        if labelled { Graph::labelled_rauzy_class(&order) } else { Graph::rauzy_class(&order) };
    class.expect("an irreducible permutation")
}

/// The graph with one follower changed, so that the winner does not always stay.
fn changed(graph: &Graph) -> Graph {
    let mut builder = GraphBuilder::new(graph.dimension());
    for node in graph.nodes() {
        let [first, second] = graph.followers(node);
        let strays = |other: &NodeId| !graph.letters(*other).contains(&graph.letters(node)[0]);
        let elsewhere = graph.nodes().take(if node == 0 { usize::MAX } else { 0 }).find(strays);
        builder.node(graph.letters(node), [elsewhere.unwrap_or(first), second]);
        for side in Side::BOTH {
            if let Some(order) = graph.arrow(node, side).relabelling {
                builder.relabel(node, side, order);
            }
        }
    }
    builder.build().expect("a valid graph")
}

/// Node k compares two neighbouring letters, and moves on by `steps`.
fn ring(dimension: u32, nodes: u32, steps: [u32; 2]) -> Graph {
    let mut builder = GraphBuilder::new(dimension as usize);
    for k in 0..nodes {
        let letters = [k % dimension, (k + 1) % dimension].map(|letter| letter as Letter);
        builder.node(letters, steps.map(|step| (k + step) % nodes));
    }
    builder.build().expect("a valid graph")
}

fn row(name: &str, graph: Graph) {
    let (letters, nodes) = (graph.dimension(), graph.node_count());
    let algorithm = Algorithm::from(graph);
    let mut options = Options::default();
    options.simulate = false;
    let (criterion, _) = best(|| check(&algorithm, &Options::only(&[Property::NonDegenerating])));
    let (all, findings) = best(|| check(&algorithm, &options));
    let certificate = Certificate::new(&algorithm, &options);
    let (replay, verified) = best(|| verify(&algorithm, &certificate));
    verified.expect("a valid certificate");
    let ergodic = findings.status(Property::Ergodic).unwrap_or(Status::Unknown);
    let [criterion, all, replay] = [criterion, all, replay].map(|seconds| 1e3 * seconds);
    println!(
        "| {name} | {letters} | {nodes} | {ergodic} | {criterion:.3} | {all:.3} | {replay:.3} |"
    );
}

fn small_graphs(dimension: usize, nodes: usize) {
    let mut graphs = Vec::new();
    let (query, control) = (Query::new(dimension, nodes), Default::default());
    search(&query, &Default::default(), &control, |found| graphs.push(found.graph()))
        .expect("a size within the limits");
    let each = |properties: &[Property]| {
        let decide = |graph| statuses(graph, properties, DEFAULT_BUDGET).map(black_box).count();
        1e6 * best(|| graphs.iter().map(decide).sum::<usize>()).0 / graphs.len() as f64
    };
    let (two, all) = (each(&[Property::RauzyType, Property::Ergodic]), each(Property::ALL));
    println!("| {dimension} | {nodes} | {} | {two:.2} | {all:.2} |", graphs.len());
}

fn main() {
    const LARGE: [Letter; 10] = [4, 3, 7, 6, 5, 10, 9, 8, 2, 1];
    const ROTATION: [Letter; 8] = [2, 3, 4, 5, 6, 7, 8, 1];
    let cyclic = |d| {
        let spec = Spec::load("cyclic", &[("d", d)]).expect("a spec of the catalog");
        spec.algorithm().as_graph().expect("a graph").clone()
    };
    let rows: [(&str, &dyn Fn() -> Graph); 10] = [
        ("section 3.2", &|| cyclic(24)),
        ("section 3.2", &|| cyclic(64)),
        ("section 3.2, the loser moves on", &|| ring(64, 64, [1, 0])),
        ("ring", &|| ring(4, 10_000, [1, 2])),
        ("ring", &|| ring(4, 100_000, [1, 2])),
        ("labelled class of (2 3 4 5 6 7 8 1)", &|| class(&ROTATION, true)),
        ("the labelled class, one follower changed", &|| changed(&class(&ROTATION, true))),
        ("class of (4 3 7 6 5 10 9 8 2 1)", &|| class(&LARGE, false)),
        ("that class, one follower changed", &|| changed(&class(&LARGE, false))),
        ("class of (17 … 2 1)", &|| class(&(1..=17).rev().collect::<Vec<_>>(), false)),
    ];
    let word = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let picked = |name: &str| word.as_ref().is_none_or(|word| name.contains(word));
    println!("| graph | letters | nodes | ergodic | criterion, ms | check, ms | verify, ms |");
    println!("| --- | ---: | ---: | --- | ---: | ---: | ---: |");
    rows.iter().filter(|(name, _)| picked(name)).for_each(|(name, graph)| row(name, graph()));
    if picked("small") {
        println!("\n| letters | nodes | graphs | rauzy_type and ergodic, µs | every status, µs |");
        println!("| ---: | ---: | ---: | ---: | ---: |");
        small_graphs(3, 5);
        small_graphs(4, 5);
    }
}
