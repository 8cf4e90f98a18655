//! Merges the nodes from which the same games are played, up to the names of the letters.
//!
//! Refining colours of nodes and of their letters proposes the merges. Each is then proved by
//! following both nodes along all paths, so a wrong proposal costs only time.

use std::hash::BuildHasher;

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::base::numbering::Numbering;
use crate::model::graph::{Arrow, Graph, GraphBuilder, Letter, NodeId, Side};

/// How many ways to match letters of equal colour are tried for a pair of nodes.
const MATCHINGS: usize = 24;

/// How many pairs of nodes are compared, for each node, before the rest are left unmerged.
const PAIRS: usize = 200;

/// A *twin* of a node makes the same comparisons along every walk. Its letter k is the other's
/// letter `order[k]`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Twin {
    pub(super) node: NodeId,
    pub(super) order: Vec<Letter>,
}

/// The smaller graph, and the twin in it of each of the `starts`. The first of them is its start.
pub(super) fn minimize(graph: &Graph, starts: &[NodeId]) -> (Graph, Vec<Twin>) {
    let twins = twins(graph);
    let mut kept = Numbering::default();
    let twin = |&start: &NodeId| {
        let Twin { node, order } = twins[start as usize].clone();
        Twin { node: kept.number(node), order }
    };
    let starts = starts.iter().map(twin).collect();
    let mut builder = GraphBuilder::new(graph.dimension());
    let mut done = 0;
    while let Some(&old) = kept.items.get(done) {
        let followers = graph.followers(old).map(|target| &twins[target as usize]);
        let node = builder.node(graph.letters(old), followers.map(|twin| kept.number(twin.node)));
        for (side, twin) in Side::BOTH.into_iter().zip(followers) {
            let arrow = graph.arrow(old, side);
            builder.relabel(
                node,
                side,
                &twin.order.iter().map(|&k| origin(&arrow, k)).collect_vec(),
            );
        }
        done += 1;
    }
    (builder.build().expect("a quotient of a graph is a graph"), starts)
}

/// The letter that an arrow moves to `place`.
fn origin(arrow: &Arrow, place: Letter) -> Letter {
    arrow.relabelling.map_or(place, |order| order[usize::from(place)])
}

/// The place that an arrow moves each letter to.
fn places(arrow: &Arrow, dimension: usize) -> Vec<Letter> {
    let mut places = vec![0; dimension];
    (0..dimension as Letter).for_each(|place| places[usize::from(origin(arrow, place))] = place);
    places
}

/// For each node, the first that is shown to be its twin.
fn twins(graph: &Graph) -> Vec<Twin> {
    let d = graph.dimension();
    let colours = colours(graph);
    let mut proofs =
        Proofs { graph, proved: FxHashSet::default(), allowance: PAIRS * graph.node_count() };
    let mut firsts: FxHashMap<Vec<u64>, Vec<NodeId>> = FxHashMap::default();
    let mut twin = |node: NodeId| {
        let own = &colours[node as usize];
        let alike = firsts.entry(own.iter().copied().sorted().collect()).or_default();
        for &first in alike.iter().take(MATCHINGS) {
            let mut twins =
                matchings(&colours[first as usize], own).map(|order| Twin { node: first, order });
            if let Some(twin) = twins.find(|twin| proofs.prove(node, twin)) {
                return twin;
            }
        }
        alike.push(node);
        Twin { node, order: (0..d as Letter).collect() }
    };
    graph.nodes().map(&mut twin).collect()
}

/// A colour for each letter of each node. Twins have the same colours on matching letters.
fn colours(graph: &Graph) -> Vec<Vec<u64>> {
    let d = graph.dimension();
    let arrows = graph.arrows().map(|arrow| (arrow, places(&arrow, d))).collect_vec();
    let mut colours = vec![vec![0u64; d]; graph.node_count()];
    let mut count = 0;
    loop {
        let mut next = vec![vec![0u64; d]; graph.node_count()];
        for (arrow, places) in &arrows {
            let (before, after) =
                (&colours[arrow.source as usize], &colours[arrow.target as usize]);
            let at = |letter: Letter| after[usize::from(places[usize::from(letter)])];
            let whole = after.iter().fold(0u64, |sum, colour| sum.wrapping_add(*colour));
            for (letter, colour) in (0..).zip(&mut next[arrow.source as usize]) {
                let role =
                    (letter == arrow.winner, letter == arrow.loser, before[usize::from(letter)]);
                let hash = FxBuildHasher.hash_one((role, at(letter), at(arrow.winner), whole));
                // The hash is nearly linear, and sums of it would collide.
                *colour = colour.wrapping_add(hash.wrapping_mul(hash >> 29 | 1));
            }
        }
        colours = next;
        let distinct = colours.iter().flatten().collect::<FxHashSet<_>>().len();
        if distinct <= count {
            return colours;
        }
        count = distinct;
    }
}

/// Some lists `order` such that letter `order[k]` of `to` has the colour of letter k of `from`.
fn matchings(from: &[u64], to: &[u64]) -> impl Iterator<Item = Vec<Letter>> {
    let by_colour =
        |colours: &[u64]| (0..colours.len()).sorted_by_key(|&k| colours[k]).collect_vec();
    let (sources, targets) = (by_colour(from), by_colour(to));
    let classes = targets.chunk_by(|&a, &b| to[a] == to[b]).map(<[usize]>::to_vec).collect_vec();
    let orders = |class: Vec<usize>| class.clone().into_iter().permutations(class.len());
    classes.into_iter().map(orders).multi_cartesian_product().take(MATCHINGS).map(move |classes| {
        let mut order = vec![0; sources.len()];
        for (&source, target) in sources.iter().zip(classes.concat()) {
            order[source] = target as Letter;
        }
        order
    })
}

struct Proofs<'a> {
    graph: &'a Graph,
    proved: FxHashSet<(NodeId, Twin)>,
    allowance: usize,
}

impl Proofs<'_> {
    /// Whether every path from `node` compares the same letters as the matching path from `twin`.
    fn prove(&mut self, node: NodeId, twin: &Twin) -> bool {
        let graph = self.graph;
        let mut supposed = FxHashSet::default();
        let mut open = std::collections::VecDeque::from([(node, twin.clone())]);
        while let Some(pair) = open.pop_front() {
            let (node, twin) = &pair;
            let same = *node == twin.node && twin.order.is_sorted();
            if same || self.proved.contains(&pair) || supposed.contains(&pair) {
                continue;
            }
            let Some(allowance) = self.allowance.checked_sub(1) else { return false };
            self.allowance = allowance;
            for theirs in Side::BOTH.map(|side| graph.arrow(twin.node, side)) {
                let matched = [theirs.winner, theirs.loser].map(|k| twin.order[usize::from(k)]);
                let arrows = Side::BOTH.map(|side| graph.arrow(*node, side));
                let Some(ours) = arrows.iter().find(|ours| [ours.winner, ours.loser] == matched)
                else {
                    return false;
                };
                let places = places(ours, graph.dimension());
                let mut order = twin.order.iter().map(|&k| places[usize::from(k)]).collect_vec();
                theirs.relabel(&mut order);
                open.push_back((ours.target, Twin { node: theirs.target, order }));
            }
            supposed.insert(pair);
        }
        self.proved.extend(supposed);
        true
    }
}
