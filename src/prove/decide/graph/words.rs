//! The phrases that reasons share, and the results that they cite.

use itertools::Itertools;

use crate::base::notation::listed;
use crate::model::graph::{Graph, LetterSet, NodeId};
use crate::prove::decide::sets::MarkedNode;
use crate::prove::decide::witness::ArrowId;

pub(super) const THEOREM_1: Option<&str> = Some("Chaika and Nogueira, Theorem 1");
pub(super) const COROLLARY_1: Option<&str> = Some("Chaika and Nogueira, Corollary 1");
pub(super) const THEOREM_A: Option<&str> = Some("graphs.md, Theorem A");
pub(super) const FOUGERON: Option<&str> = Some("Fougeron, arXiv 2001.01367");
pub(super) const WINNER_STAYS: Option<&str> = Some("graphs.md, Lemma 1");
pub(super) const STARVING: Option<&str> = Some("graphs.md, Lemma 2");
pub(super) const STARVING_PAIR: Option<&str> = Some("graphs.md, Lemma 3");
pub(super) const BALANCE: Option<&str> = Some("graphs.md, Lemmas 4 and 5");
pub(super) const AFTER_BALANCE: Option<&str> = Some("graphs.md, Lemma 6");
pub(super) const TRAP: Option<&str> = Some("graphs.md, Lemma 7");
pub(super) const TRAPS_ON_THE_SIMPLEX: Option<&str> = Some("graphs.md, Lemma 8");
pub(super) const FOUR_LETTERS: Option<&str> = Some("graphs.md, Lemma 10");
pub(super) const ONE_CAGE: Option<&str> = Some("graphs.md, Lemma 11");

/// `letter 3`, `letters 1 and 2`.
pub(super) fn letters(set: u64) -> String {
    LetterSet(set).spelt()
}

/// The form of a verb that agrees with [`letters`].
pub(super) fn verb(set: u64, one: &'static str, many: &'static str) -> &'static str {
    if set.is_power_of_two() { one } else { many }
}

/// The nodes of a region, each once.
pub(super) fn nodes(region: &[MarkedNode]) -> Vec<NodeId> {
    region.iter().map(|marked| marked.node).sorted_unstable().dedup().collect()
}

/// `node (1, 2, a)`, `the 5 nodes around (1, 2, a)`.
pub(super) fn place(graph: &Graph, nodes: &[NodeId]) -> String {
    match nodes {
        [node] => format!("node {}", graph.label(*node)),
        _ if nodes.len() == graph.node_count() => "the whole graph".to_owned(),
        _ if nodes.len() <= 3 => format!("nodes {}", listed(nodes.iter().map(|&n| graph.label(n)))),
        _ => format!("the {} nodes around {}", nodes.len(), graph.label(nodes[0])),
    }
}

/// The first arrows of a closed walk.
pub(super) fn walk(graph: &Graph, arrows: &[ArrowId]) -> String {
    const SPELT: usize = 6;
    let spell = |&(node, side): &ArrowId| {
        let arrow = graph.arrow(node, side);
        format!("{} beats {} at {}", arrow.winner + 1, arrow.loser + 1, graph.label(node))
    };
    let spelt = arrows.iter().take(SPELT).map(spell).join("; ");
    match arrows.len() {
        ..=SPELT => format!("the closed walk: {spelt}"),
        length => format!("the closed walk of {length} arrows: {spelt}; …"),
    }
}
