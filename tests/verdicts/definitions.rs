//! `check` against the brute force, and its witnesses against their definitions.

use mcfc::Property;
use mcfc::Property::*;
use mcfc::Status::{self, *};
use mcfc::check::{ArrowId, DEFAULT_BUDGET, Options, Witness, check, statuses};
use mcfc::graph::{Graph, Letter, LetterSet};
use proptest::prelude::*;

use crate::brute_force::{Plain, cycle_lengths, reach};
use crate::graphs::{any_graph, census, findings, options, seeded};

fn decided(holds: bool) -> Status {
    if holds { Holds } else { Fails }
}

fn either(holds: bool, fails: bool) -> Status {
    assert!(!(holds && fails), "a property is both proved and refuted");
    if holds || fails { decided(holds) } else { Unknown }
}

fn two_predecessors(graph: &Graph) -> bool {
    let entered_twice = |node| {
        let entering = graph.arrows().filter(|arrow| arrow.target == node);
        let ways: Vec<_> = entering.map(|arrow| (arrow.source, arrow.relabelling)).collect();
        ways.len() == 2 && ways[0] != ways[1]
    };
    (graph.node_count(), graph.dimension()) == (1, 2) || graph.nodes().all(entered_twice)
}

/// Every status, by the rules of docs/mathematics/graphs.md.
fn expected(graph: &Graph, plain: &Plain) -> Vec<(Property, Status)> {
    let reach = reach(graph);
    let connected = reach.iter().all(|nodes| nodes.len() == graph.node_count());
    let apart = reach.iter().any(|a| reach.iter().any(|b| a.is_disjoint(b)));
    let has_loop = graph.arrows().any(|a| a.source == a.target && a.relabelling.is_none());
    let (isolated, starving) = (plain.isolated().is_some(), plain.starving());
    let (balance, criterion) = (!plain.has_cage(), plain.non_degenerating());
    let (idle, traps, d) = (plain.idle_letters(), plain.traps(), graph.dimension());
    let trap = !idle.is_empty() || !traps.is_empty();
    let two_limits = idle.iter().any(|&letters| letters >= 2)
        || traps.iter().flatten().any(|state| state.1.len() + 2 <= d);
    let one_cage =
        traps.len() == 1 && plain.caged_sets().all(|set| set.count_ones() as usize == d - 1);
    let normalized = (balance && !apart) || (one_cage && connected);
    assert!(balance || (isolated && !criterion), "either criterion rules out cages");
    let rauzy = !isolated && two_predecessors(graph) && has_loop && connected;
    let recurrent = graph.nodes().filter(|node| reach.iter().all(|nodes| nodes.contains(node)));
    let lengths = cycle_lengths(graph, recurrent);
    let periodic = (2..=graph.node_count()).any(|p| lengths.iter().all(|length| length % p == 0));
    let converges = starving.is_none() || balance || (graph.dimension() == 4 && !trap);
    vec![
        (NoIsolatedSet, decided(!isolated)),
        (TwoPredecessors, decided(two_predecessors(graph))),
        (Loop, decided(has_loop)),
        (Convergence, either(starving.is_none(), trap || starving == Some(2))),
        (Connected, decided(connected)),
        (RauzyType, decided(rauzy)),
        (NonDegenerating, decided(criterion)),
        (ConvergenceAe, either(converges, trap)),
        (Ergodic, either(balance && !apart, trap || apart)),
        (NormalizedErgodic, either(normalized, apart || two_limits || traps.len() > 1)),
        (Exact, either(balance && !apart && !periodic, trap || apart || periodic)),
    ]
}

/// The winner and loser of each arrow of a closed walk, by their names at its start, and where the
/// letters stand at its end.
fn follow(graph: &Graph, walk: &[ArrowId]) -> (Vec<(Letter, Letter)>, Vec<Letter>) {
    let mut names: Vec<Letter> = (0..graph.dimension() as Letter).collect();
    let mut games = Vec::new();
    for (k, &(node, side)) in walk.iter().enumerate() {
        let arrow = graph.arrow(node, side);
        assert_eq!(arrow.target, walk[(k + 1) % walk.len()].0);
        games.push((names[arrow.winner as usize], names[arrow.loser as usize]));
        if let Some(order) = arrow.relabelling {
            names = order.iter().map(|&old| names[old as usize]).collect();
        }
    }
    (games, names)
}

fn assert_isolated(graph: &Graph, set: LetterSet, walk: &[ArrowId]) -> Vec<(Letter, Letter)> {
    let (games, names) = follow(graph, walk);
    assert!((2..graph.dimension()).contains(&set.len()));
    assert!(set.iter().all(|letter| set.contains(names[letter as usize])));
    assert!(set.iter().all(|letter| games.iter().any(|game| game.0 == letter)));
    assert!(games.iter().all(|&(winner, loser)| !set.contains(winner) || set.contains(loser)));
    games
}

fn assert_witness(graph: &Graph, plain: &Plain, witness: &Witness) {
    match witness {
        Witness::IsolatedSet { letters, walk } => {
            assert_isolated(graph, *letters, walk);
            assert_eq!(Some(letters.len() as u32), plain.isolated());
        }
        Witness::StarvingPair { letters, walk } => {
            let games = assert_isolated(graph, *letters, walk);
            assert!(letters.len() == 2 && games.iter().all(|game| letters.contains(game.1)));
        }
        Witness::ShortestCycle { walk } => {
            follow(graph, walk);
            assert_eq!(Some(&walk.len()), cycle_lengths(graph, graph.nodes()).first());
        }
        Witness::Unreachable { from, to } => assert!(!reach(graph)[*from as usize].contains(to)),
        Witness::ClosedSets { first, second } => {
            for set in [first, second] {
                assert!(reach(graph)[set[0] as usize].iter().eq(set));
            }
            assert!(first.iter().all(|node| !second.contains(node)));
        }
        Witness::Degenerate { letters, node, .. } => {
            assert!(graph.letters(*node).iter().all(|&letter| letters.contains(letter)));
        }
        _ => {}
    }
}

fn assert_agrees(graph: &Graph) {
    let (found, plain) = (findings(graph), Plain::labelled(graph));
    for (property, status) in expected(graph, &plain) {
        assert_eq!(found.status(property), Some(status), "{property}\n{found}");
    }
    for finding in found.properties.values() {
        assert_eq!(finding.witness.is_some(), finding.status == Fails);
        finding.witness.iter().for_each(|witness| assert_witness(graph, &plain, witness));
    }
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn small_graphs_agree_with_the_brute_force(graph in any_graph(4, 7)) {
        assert_agrees(&graph);
    }

    #[test]
    fn a_status_does_not_depend_on_what_else_is_asked(graph in any_graph(6, 8)) {
        let all = findings(&graph);
        let alone = statuses(&graph, Property::ALL, DEFAULT_BUDGET);
        prop_assert!(alone.eq(all.properties.values().map(|finding| finding.status)));
        // `strong_convergence` gets more work when it is named.
        for (&property, finding) in all.properties.range(..Property::StrongConvergence) {
            let mut options = options();
            options.only = Options::only(&[property]).only;
            let one = check(&graph.clone().into(), &options);
            prop_assert!(one.properties.values().eq([finding]));
        }
    }

    #[test]
    fn a_small_budget_loses_verdicts_but_never_changes_one(graph in any_graph(6, 8), budget in 0..600u64) {
        let (all, mut options) = (findings(&graph), options());
        options.budget = budget;
        for (property, finding) in check(&graph.into(), &options).properties {
            if Some(finding.status) != all.status(property) {
                prop_assert_eq!(finding.status, Unknown);
                prop_assert!(finding.reason.contains("--budget"), "{property}: {}", finding.reason);
            }
        }
    }

    #[test]
    fn three_letters_are_always_decided(graph in any_graph(3, 12)) {
        let found = findings(&graph);
        for property in [Convergence, ConvergenceAe, Ergodic] {
            prop_assert_ne!(found.status(property), Some(Unknown));
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn graphs_on_five_letters_agree_with_the_brute_force(graph in any_graph(5, 6)) {
        assert_agrees(&graph);
    }
}

#[test]
fn every_graph_with_four_letters_and_four_nodes_agrees_with_the_brute_force() {
    census(4, 4).iter().for_each(assert_agrees);
}
