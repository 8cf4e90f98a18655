//! One graph for each rule that goes beyond the published ones, with simulation beside it.

use itertools::Itertools;
use mcfc::Property::*;
use mcfc::Status::*;
use mcfc::check::{Options, Witness, check};
use mcfc::export;
use mcfc::graph::Graph;

use crate::common::Folder;
use crate::graphs::{census, findings, graph};
use crate::simulation::{ORBITS, assert_consistent, fates};

/// Letter 4 only wins while 1, 2 and 3 run Rauzy induction.
fn triple_trap() -> Graph {
    graph(4, [[1, 2, 0, 1], [1, 2, 0, 2], [1, 2, 1, 3], [1, 3, 2, 4], [3, 4, 3, 4]])
}

/// Two pairs race, as in Poincaré's map with four letters.
fn race() -> Graph {
    graph(4, [[1, 2, 0, 1], [1, 3, 0, 2], [1, 2, 1, 3], [1, 3, 2, 4], [2, 4, 3, 4]])
}

#[test]
fn a_graph_with_no_cage_is_ergodic_though_both_criteria_fail() {
    let graph = graph(4, [[1, 2, 0, 1], [3, 4, 1, 2], [2, 1, 3, 4], [4, 2, 0, 2], [2, 4, 3, 4]]);
    let found = findings(&graph);
    let statuses = [NoIsolatedSet, NonDegenerating, Ergodic].map(|p| found.status(p).unwrap());
    assert_eq!(statuses, [Fails, Fails, Holds]);
    assert_eq!(fates(&graph).unbalanced, 0);
}

#[test]
fn three_letters_can_make_a_trap() {
    let found = findings(&triple_trap());
    let Some(Witness::Trap(trap)) = &found.properties[&Ergodic].witness else { panic!("{found}") };
    assert_eq!((trap.letters.len(), trap.idle), (3, false));
    assert!(fates(&triple_trap()).frozen > 1);
}

#[test]
fn transient_nodes_do_not_spoil_ergodicity() {
    let graph = graph(3, [[1, 2, 0, 1], [1, 2, 1, 2], [2, 3, 2, 3], [3, 1, 3, 1]]);
    let found = findings(&graph);
    assert_eq!([Connected, Ergodic].map(|p| found.status(p).unwrap()), [Fails, Holds]);
    assert_eq!(fates(&graph).unbalanced, 0);
}

#[test]
fn a_race_converges_and_stays_open() {
    let found = check(&race().into(), &Options::default());
    assert_eq!([ConvergenceAe, Ergodic].map(|p| found.status(p).unwrap()), [Holds, Unknown]);
    assert!(found.properties[&Ergodic].chain[0].text.contains("balance estimate is missing"));
    assert_eq!(fates(&race()).frozen, 0);
}

#[test]
fn with_three_letters_the_simplex_is_decided_too() {
    let mut sole_traps = Vec::new();
    for graph in census(3, 4) {
        let found = findings(&graph);
        assert_ne!(found.status(NormalizedErgodic), Some(Unknown));
        if found.status(NormalizedErgodic) != found.status(Ergodic) {
            sole_traps.push(graph);
        }
    }
    // Where the rule says that almost every orbit is trapped, most are within a few thousand steps.
    let trapped: usize = sole_traps.iter().step_by(10).map(|graph| fates(graph).unbalanced).sum();
    assert!(trapped * 10 > 8 * ORBITS * sole_traps.len().div_ceil(10), "{trapped}");
}

#[test]
fn simulation_agrees_on_graphs_with_four_letters() {
    census(4, 4).iter().step_by(5).for_each(assert_consistent);
}

#[test]
fn the_point_of_a_trap_can_be_passed_to_run() {
    let graph = graph(3, [[1, 3, 0, 1], [2, 3, 0, 2], [1, 2, 3, 0], [1, 2, 2, 4], [1, 3, 1, 2]]);
    for graph in [graph, triple_trap()] {
        let folder = Folder::new();
        folder.write("trap.mcf", export::spec(&graph, "trap", mcfc::Syntax::Dsl));
        let found = serde_json::to_value(findings(&graph)).unwrap();
        let trap = &found["properties"]["ergodic"]["witness"];
        let point = trap["point"].as_array().unwrap().iter().map(|x| x.as_str().unwrap()).join(",");
        let node = trap["node"].as_str().unwrap();
        let args = [
            "run", "trap.mcf", "--x", &point, "--node", node, "--steps", "5000", "--format", "json",
        ];
        let run = folder.mcfc(&args).json();
        let orbit = run["orbit"].as_array().unwrap();
        let behind = trap["left_behind"][0].as_u64().unwrap() as usize - 1;
        let [first, last] = [&orbit[0], &orbit[orbit.len() - 1]]
            .map(|point| point["x"][behind].as_str().unwrap().parse::<u64>().unwrap());
        assert!(run["stop"] == "zero" && orbit.len() > 5 && 2 * last > first, "{run}");
    }
}
