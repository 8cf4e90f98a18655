//! Many letters and many nodes. The budget counts work, so it stands in for a clock.

use mcfc::Property::{self, *};
use mcfc::Status::*;
use mcfc::check::{Findings, Witness, check};
use mcfc::graph::{Graph, GraphBuilder, Letter, Side};

use crate::common::sized;
use crate::graphs::{graph, options};

fn within(budget: u64, graph: &Graph) -> Findings {
    let mut options = options();
    options.budget = budget;
    check(&graph.clone().into(), &options)
}

fn assert_all_hold(found: &Findings) {
    // With a loop the measure is infinite, and there is no θ₂. No orbit ends.
    let mut properties = Property::ALL.iter().filter(|&&name| name <= Property::Exact);
    assert!(properties.all(|&property| found.status(property) == Some(Holds)), "{found}");
}

#[test]
fn the_example_of_section_3_2_is_decided_in_every_dimension() {
    for d in [3, 24, 64] {
        assert_all_hold(&within(100_000, sized("cyclic", d).algorithm().as_graph().unwrap()));
    }
}

#[test]
fn the_search_is_pruned_where_the_winner_does_not_stay() {
    // The same cycle, but the letter that moves on is the loser.
    let found =
        within(1_000_000, &graph(64, (0..64).map(|k| [k + 1, (k + 1) % 64 + 1, (k + 1) % 64, k])));
    assert_eq!(found.status(NoIsolatedSet), Some(Holds), "{found}");
    assert_eq!(found.status(NonDegenerating), Some(Holds), "{found}");
}

#[test]
fn a_rauzy_class_takes_a_few_passes_for_each_letter() {
    let hyperelliptic: Vec<Letter> = (0..13).rev().collect();
    let classes = [
        Graph::rauzy_class(&hyperelliptic),
        Graph::labelled_rauzy_class(&[1, 2, 3, 4, 5, 6, 7, 0]),
    ];
    for class in classes.map(Result::unwrap) {
        assert_all_hold(&within(8 * (class.node_count() * class.dimension()) as u64, &class));
    }
}

#[test]
fn a_long_ring_takes_linear_work_and_no_deep_stack() {
    let n = 120_000;
    let ring = graph(3, (0..n).map(|k| [k % 3 + 1, (k + 1) % 3 + 1, (k + 1) % n, (k + 2) % n]));
    let found = within(100 * u64::from(n), &ring);
    assert_ne!(found.status(Ergodic), Some(Unknown));
    let finding = &found.properties[&Loop];
    assert!(
        matches!(&finding.witness, Some(Witness::ShortestCycle { walk }) if walk.len() == 60_000)
    );
    assert!(finding.reason.contains("the shortest cycle has"));
}

/// One node whose arrows shuffle 64 letters, so that no letter can be decided alone.
fn shuffle() -> Graph {
    let mut builder = GraphBuilder::new(64);
    builder.node([0, 1], [0, 0]);
    for (side, stride) in [(Side::First, 5), (Side::Second, 11)] {
        builder.relabel(
            0,
            side,
            &(0..64u32).map(|k| ((stride * k + 7) % 64) as Letter).collect::<Vec<_>>(),
        );
    }
    builder.build().unwrap()
}

#[test]
fn a_hopeless_search_says_how_to_go_on() {
    let found = within(100_000, &shuffle());
    let applicable = found.properties.iter().filter(|(name, _)| **name != TerminatesAe);
    let open: Vec<_> = applicable.map(|(_, f)| f).filter(|f| f.status == Unknown).collect();
    assert!(!open.is_empty() && open.iter().all(|f| f.reason.contains("--budget")), "{found}");
}

#[test]
fn a_cancelled_search_is_unknown() {
    let options = options();
    options.control.cancel();
    let found = check(&shuffle().into(), &options);
    assert!(found.properties[&NoIsolatedSet].reason.contains("interrupted"));
}
