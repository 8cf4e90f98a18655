//! Validation of maps, and the way from a map's text to its verdicts.
//!
//! `cargo bench --bench lowering [NAME]`. Each time is the best of several runs.

mod common;

use common::best;
use mcfc::check::{Options, check};
use mcfc::{Property, Spec};

const MAPS: [&str; 9] = [
    "brun",
    "brun-multiplicative",
    "selmer",
    "poincare",
    "fully-subtractive",
    "triangle",
    "triangle-fast",
    "jacobi-perron",
    "jacobi-perron-subtractive",
];

fn load(name: &str, d: i64) -> Spec {
    Spec::load(name, &[("d", d)]).expect("the catalog is well formed")
}

fn main() {
    let wanted = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let maps =
        || MAPS.into_iter().filter(|name| wanted.as_ref().is_none_or(|wanted| wanted == name));

    println!("Loading and validating, in ms (target: 1000 for d = 12)");
    let dimensions = [3, 4, 8, 12, 32];
    println!("{:26}{}", "", dimensions.map(|d| format!("{:>9}", format!("d = {d}"))).concat());
    for name in maps() {
        let times = dimensions.map(|d| format!("{:9.2}", 1e3 * best(|| load(name, d)).0));
        println!("{name:26}{}", times.concat());
    }

    println!("\nFrom spec to verdicts (targets: 36 ms for Brun with d = 4, a hundredth of");
    println!("badic's 3.6 s; 1000 ms for Selmer with d = 10 and Brun with d = 32)");
    println!("{:26}{:>3}{:>10}{:>11}{:>7}  ergodic", "", "d", "ms", "simplices", "nodes");
    let mut options = Options::default();
    options.simulate = false;
    let largest = |name| if name == "brun" { 32 } else { 8 };
    for (name, d) in maps().flat_map(|name| [3, 4, 6, 10, largest(name)].map(|d| (name, d))) {
        let mut findings = Default::default();
        let time = 1e3 * best(|| findings = check(load(name, d).algorithm(), &options)).0;
        let status = findings.status(Property::Ergodic).expect("all properties were asked for");
        let [simplices, nodes] = match findings.lowered_graph {
            Some(Ok(graph)) => [graph.nodes_before_minimizing, graph.nodes].map(|n| n.to_string()),
            _ => ["-"; 2].map(String::from),
        };
        println!("{name:26}{d:3}{time:10.2}{simplices:>11}{nodes:>7}  {status}");
    }
}
