//! What one pass over a graph shows, with no set of letters to choose.

use dashu_base::Gcd;
use itertools::Itertools;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Reversed, Walker};

use super::case::has;
use crate::model::graph::{Arrow, Graph, LetterSet, NodeId, Side};

pub(super) struct Walks<'a> {
    graph: &'a Graph,
    links: DiGraph<(), ()>,
    entering: Vec<Vec<Arrow<'a>>>,
}

impl<'a> Walks<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        let mut entering = vec![Vec::new(); graph.node_count()];
        graph.arrows().for_each(|arrow| entering[arrow.target as usize].push(arrow));
        let links = DiGraph::from_edges(graph.arrows().map(|arrow| (arrow.source, arrow.target)));
        Self { graph, links, entering }
    }

    /// The nodes that `node` reaches, each after one that leads to it.
    pub(super) fn reached_from(&self, node: NodeId) -> Vec<NodeId> {
        let walker = Dfs::new(&self.links, NodeIndex::from(node)).iter(&self.links);
        walker.map(|node| node.index() as NodeId).collect()
    }

    pub(super) fn all_reach(&self, node: NodeId) -> bool {
        let backward = Reversed(&self.links);
        Dfs::new(backward, NodeIndex::from(node)).iter(backward).count() == self.graph.node_count()
    }

    /// The most classes that the nodes reached from `start` fall into, such that each arrow goes on
    /// by as many classes as it weighs.
    pub(super) fn period(&self, start: NodeId, weight: impl Fn(&Arrow) -> u64) -> u64 {
        let mut times = vec![None; self.graph.node_count()];
        times[start as usize] = Some(0);
        let mut period = 0u64;
        for node in self.reached_from(start) {
            for arrow in Side::BOTH.map(|side| self.graph.arrow(node, side)) {
                let time: u64 = times[node as usize].expect("it has been led to") + weight(&arrow);
                let gap = time.abs_diff(*times[arrow.target as usize].get_or_insert(time));
                period = if gap == 0 { period } else { gap.gcd(period) };
            }
        }
        period
    }

    /// Whether every node reaches `node`, and the weights of the cycles through it share no factor.
    pub(super) fn is_aperiodic(&self, node: NodeId, weight: impl Fn(&Arrow) -> u64) -> bool {
        self.all_reach(node) && self.period(node, weight) == 1
    }

    pub(super) fn two_predecessors(&self) -> bool {
        let two = |arrows: &Vec<Arrow>| {
            arrows.len() == 2 && arrows.iter().map(|a| (a.source, a.relabelling)).all_unique()
        };
        (self.graph.node_count(), self.graph.dimension()) == (1, 2) || self.entering.iter().all(two)
    }

    pub(super) fn has_loop(&self) -> bool {
        self.graph.arrows().any(|arrow| arrow.source == arrow.target && arrow.relabelling.is_none())
    }

    pub(super) fn winner_stays(&self) -> bool {
        self.graph.arrows().all(|arrow| {
            let winner = arrow.carry(LetterSet(1 << arrow.winner));
            self.graph.letters(arrow.target).iter().any(|&letter| winner.contains(letter))
        })
    }

    /// Whether from every node, every letter can come to be compared.
    pub(super) fn no_letter_idles(&self) -> bool {
        let compared = |node| self.graph.letters(node).into_iter().collect::<LetterSet>().0;
        let mut sets: Vec<u64> = self.graph.nodes().map(compared).collect();
        let mut changed: std::collections::VecDeque<usize> = (0..sets.len()).collect();
        while let Some(node) = changed.pop_front() {
            for arrow in &self.entering[node] {
                let set = sets[node];
                let back = arrow.relabelling.map_or(set, |order| {
                    (0..)
                        .zip(order)
                        .filter(|&(new, _)| has(set, new))
                        .map(|(_, old)| 1 << old)
                        .sum()
                });
                let source = &mut sets[arrow.source as usize];
                if back & !*source != 0 {
                    *source |= back;
                    changed.push_back(arrow.source as usize);
                }
            }
        }
        sets.iter().all(|&set| set == LetterSet::all(self.graph.dimension()).0)
    }
}
