use std::collections::BTreeSet;

use itertools::Itertools;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::found::builder;
use super::space::Space;
use super::{Fingerprint, repair};
use crate::model::graph::{Graph, GraphBuilder, Letter, NodeId, Side};
use crate::{Property, Status};

/// Each node's arrows as (winner, target, relabelling).
type Table = Vec<[(Letter, NodeId, Vec<Letter>); 2]>;

fn random_table(dimension: Letter, nodes: NodeId, random: &mut Random) -> Table {
    let mut order = |shuffled: f64| {
        let mut order = (0..dimension).collect_vec();
        if random.random_bool(shuffled) {
            order.shuffle(random);
        }
        (order, random.random_range(0..nodes))
    };
    let node = |_| {
        let letters = order(1.0).0;
        [0, 1].map(|side| (letters[side], order(0.0).1, order(0.25).0))
    };
    (0..nodes).map(node).collect()
}

fn graph(table: &Table) -> Graph {
    let mut builder = GraphBuilder::new(table[0][0].2.len());
    for [first, second] in table {
        let node = builder.node([first.0, second.0], [first.1, second.1]);
        builder.relabel(node, Side::First, &first.2);
        builder.relabel(node, Side::Second, &second.2);
    }
    builder.build().unwrap()
}

fn renamed(table: &Table, letters: &[Letter], nodes: &[NodeId]) -> Table {
    let mut renamed = table.clone();
    for (arrows, &node) in table.iter().zip(nodes) {
        renamed[node as usize] = arrows.clone().map(|(winner, target, order)| {
            let mut new = order.clone();
            for (&place, &from) in letters.iter().zip(&order) {
                new[usize::from(place)] = letters[usize::from(from)];
            }
            (letters[usize::from(winner)], nodes[target as usize], new)
        });
        renamed[node as usize].sort();
    }
    renamed
}

fn least_renaming(table: &Table) -> Table {
    let (dimension, count) = (table[0][0].2.len(), table.len());
    let nodes = (0..count as NodeId).permutations(count).collect_vec();
    let all = (0..dimension as Letter).permutations(dimension).cartesian_product(&nodes);
    all.map(|(letters, nodes)| renamed(table, &letters, nodes)).min().unwrap()
}

#[test]
fn fingerprints_are_equal_just_when_some_renaming_is() {
    let mut random = Random::seed_from_u64(1);
    for (dimension, nodes) in [(4, 1), (5, 1), (3, 2), (4, 2), (2, 3), (3, 3)] {
        let tables = (0..600).map(|_| random_table(dimension, nodes, &mut random));
        let pairs: BTreeSet<_> =
            tables.map(|table| (least_renaming(&table), Fingerprint::of(&graph(&table)))).collect();
        assert!(pairs.len() < 600, "some tables must coincide");
        assert!(pairs.iter().map(|pair| &pair.0).all_unique());
        assert!(pairs.iter().map(|pair| pair.1).all_unique());
    }
}

#[test]
fn larger_graphs_keep_their_fingerprint_under_renaming() {
    let mut random = Random::seed_from_u64(2);
    for _ in 0..50 {
        let table = random_table(8, 12, &mut random);
        let (mut letters, mut nodes) = ((0..8).collect_vec(), (0..12).collect_vec());
        letters.shuffle(&mut random);
        nodes.shuffle(&mut random);
        let other = renamed(&table, &letters, &nodes);
        assert_eq!(Fingerprint::of(&graph(&table)), Fingerprint::of(&graph(&other)));
    }
}

#[test]
fn a_very_symmetric_graph_stops_at_the_budget() {
    let loops = |count| {
        let nodes = (0..count).map(|node| ([0, 1], [node, node])).collect_vec();
        Fingerprint::of(&builder(2, &nodes).build().unwrap())
    };
    assert_ne!(loops(50_000), loops(50_001));
}

fn fingerprints(dimension: usize, space: &Space) -> Vec<Fingerprint> {
    let mut found = Vec::new();
    space.visit(0..space.size(), |_, nodes| {
        found.push(Fingerprint::of(&builder(dimension, nodes).build().unwrap()));
        Some(())
    });
    found
}

#[test]
fn each_graph_is_listed_once_and_every_draw_is_one_of_them() {
    for (dimension, nodes) in [(2, 1), (5, 1), (2, 7), (3, 5), (4, 4), (9, 3)] {
        let all = fingerprints(dimension, &Space::all(dimension, nodes).unwrap());
        let distinct: BTreeSet<_> = all.iter().collect();
        assert_eq!(distinct.len(), all.len());
        let sample = Space::Sample { dimension, nodes, draws: 2000, seed: 3 };
        assert!(fingerprints(dimension, &sample).iter().all(|draw| distinct.contains(draw)));
    }
}

#[test]
fn a_misdirected_follower_is_put_back() {
    let expected = [(Property::RauzyType, Status::Holds)];
    let class = Graph::rauzy_class(&[3, 2, 1, 0]).unwrap();
    for arrow in class.arrows() {
        let follower = (arrow.target + 1) % 7;
        let broken =
            repair::Repair { node: arrow.source, side: arrow.side, follower }.apply(&class);
        let mended = repair(&broken, &expected).unwrap().apply(&broken);
        let status =
            crate::prove::decide::statuses(&mended, &[Property::RauzyType], 1 << 20).next();
        assert_eq!(status, Some(Status::Holds));
    }
    // No follower can make up for a letter that is never compared.
    let idle = builder(3, &[([0, 1], [0, 1]), ([0, 1], [0, 0])]).build().unwrap();
    assert_eq!(repair(&idle, &expected), None);
}
