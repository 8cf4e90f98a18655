//! Nodes with what is known there of a set S of letters, and the arrows among them.

use crate::model::graph::{Arrow, Graph, LetterSet, NodeId, Side};

#[derive(Clone, Copy)]
pub(super) struct CaseNode {
    pub(super) node: NodeId,
    /// The letters known to be in S, and known not to be, one bit each.
    pub(super) inside: u64,
    pub(super) outside: u64,
    /// Where each arrow ends, unless it is cut.
    pub(super) next: [Option<u32>; 2],
}

pub(super) struct Case<'a> {
    pub(super) graph: &'a Graph,
    pub(super) states: Vec<CaseNode>,
}

pub(super) fn has(set: u64, letter: u8) -> bool {
    LetterSet(set).contains(letter)
}

pub(super) fn carry(arrow: &Arrow, set: u64) -> u64 {
    arrow.carry(LetterSet(set)).0
}

impl<'a> Case<'a> {
    pub(super) fn whole(graph: &'a Graph) -> Self {
        let state =
            |node| CaseNode { node, inside: 0, outside: 0, next: graph.followers(node).map(Some) };
        Self { graph, states: graph.nodes().map(state).collect() }
    }

    pub(super) fn all_letters(&self) -> u64 {
        LetterSet::all(self.graph.dimension()).0
    }

    /// The arrows of a state that are not cut, each with the state at its end.
    pub(super) fn arrows(&self, from: usize) -> impl Iterator<Item = (Arrow<'a>, usize)> + use<'a> {
        let (graph, CaseNode { node, next, .. }) = (self.graph, self.states[from]);
        let arrow = move |side| Some((graph.arrow(node, side), next[side as usize]? as usize));
        Side::BOTH.into_iter().filter_map(arrow)
    }

    /// `(from, arrow, to)` for every arrow that is not cut.
    pub(super) fn edges(&self) -> impl Iterator<Item = (usize, Arrow<'a>, usize)> {
        let from = |from| self.arrows(from).map(move |(arrow, to)| (from, arrow, to));
        (0..self.states.len()).flat_map(from)
    }

    /// Adds to each set the letters that can be carried to its state.
    pub(super) fn carried(&self, mut sets: Vec<u64>) -> Vec<u64> {
        let mut changed: std::collections::VecDeque<usize> = (0..sets.len()).collect();
        while let Some(from) = changed.pop_front() {
            for (arrow, to) in self.arrows(from) {
                let more = sets[to] | carry(&arrow, sets[from]);
                if more != std::mem::replace(&mut sets[to], more) {
                    changed.push_back(to);
                }
            }
        }
        sets
    }

    /// Whether S may be proper and hold both letters of the state.
    pub(super) fn may_duel(&self, place: usize) -> bool {
        let CaseNode { node, inside, outside, .. } = self.states[place];
        inside != self.all_letters() && !self.graph.letters(node).iter().any(|&l| has(outside, l))
    }

    /// The greatest set of states that do not escape, for some choice of their undecided letters.
    /// A node that compares two outsiders can be in it only if `outsiders_meet`.
    pub(super) fn staying(&self, outsiders_meet: bool) -> Vec<bool> {
        let mut sources = vec![Vec::new(); self.states.len()];
        self.edges().for_each(|(from, _, to)| sources[to].push(from));
        let mut stays = vec![true; self.states.len()];
        let mut doubtful: Vec<usize> = (0..stays.len()).collect();
        while let Some(place) = doubtful.pop() {
            let CaseNode { node, inside, outside, next } = self.states[place];
            let [first, second] = next.map(|to| to.is_some_and(|to| stays[to as usize]));
            let [i, j] = self.graph.letters(node);
            let may_stay = (!has(outside, i) && !has(outside, j) && first && second)
                || (!has(inside, i) && !has(outside, j) && first)
                || (!has(outside, i) && !has(inside, j) && second)
                || (!has(inside, i) && !has(inside, j) && outsiders_meet && (first || second));
            if stays[place] && !may_stay {
                stays[place] = false;
                doubtful.extend(&sources[place]);
            }
        }
        stays
    }

    /// Whether some state may compare two letters of S and not escape.
    pub(super) fn holds_a_duel(&self, outsiders_meet: bool) -> bool {
        let stays = self.staying(outsiders_meet);
        let held = |place| self.arrows(place).filter(|&(_, to)| stays[to]).count() == 2;
        (0..self.states.len()).any(|place| self.may_duel(place) && held(place))
    }
}
