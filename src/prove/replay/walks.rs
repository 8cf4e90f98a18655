//! What one pass over a graph shows, with no set of letters to choose.

use itertools::Itertools;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Reversed, Walker};

use super::case::has;
use crate::model::graph::{Arrow, Graph, LetterSet, NodeId};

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

    /// Whether the nodes reached from `start` fall into `factor` classes that are visited in turn.
    pub(super) fn has_period(&self, start: NodeId, factor: u32) -> bool {
        let mut classes = vec![None; self.graph.node_count()];
        classes[start as usize] = Some(0);
        self.reached_from(start).into_iter().all(|node| {
            let next = classes[node as usize].map(|class: u32| (class + 1) % factor);
            let agrees = |follower: NodeId| {
                classes[follower as usize] = classes[follower as usize].or(next);
                classes[follower as usize] == next
            };
            self.graph.followers(node).into_iter().all(agrees)
        })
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
