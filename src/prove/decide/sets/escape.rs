//! Which marked nodes of a component may fail to escape from it.
//!
//! A node that compares two letters of S stays if both of its arrows do; a node that compares one,
//! if the arrow on which that letter loses does; any other node, if either arrow does. An arrow
//! stays if it ends at a marked node of the region that stays. While S is known only in part, a
//! marked node stays if it does for some choice of its own two letters, which can only add marked
//! nodes.

use super::marked::{MarkedNode, NONE};
use crate::model::graph::Graph;

#[derive(Debug, Default)]
pub(crate) struct Escape {
    pub(crate) stays: Vec<bool>,
    /// The arrows into each marked node, as linked lists.
    first: Vec<u32>,
    links: Vec<u32>,
    escaped: Vec<u32>,
}

impl Escape {
    /// Finds the marked nodes that stay, and says whether all do. Without `outsiders_meet`, a node that
    /// compares no letter of S escapes.
    pub(crate) fn find(
        &mut self,
        graph: &Graph,
        region: &[MarkedNode],
        outsiders_meet: bool,
    ) -> bool {
        self.stays.clear();
        self.stays.resize(region.len(), true);
        for place in 0..region.len() {
            self.test(graph, region, place, outsiders_meet);
        }
        if self.escaped.is_empty() {
            return true;
        }
        self.first.clear();
        self.first.resize(region.len(), NONE);
        self.links.clear();
        for (arrow, to) in region.iter().flat_map(|marked| marked.next).enumerate() {
            let first = self.first.get_mut(to as usize);
            self.links.push(first.map_or(NONE, |first| std::mem::replace(first, arrow as u32)));
        }
        while let Some(place) = self.escaped.pop() {
            let mut arrow = self.first[place as usize];
            while arrow != NONE {
                self.test(graph, region, arrow as usize / 2, outsiders_meet);
                arrow = self.links[arrow as usize];
            }
        }
        false
    }

    #[inline]
    fn test(&mut self, graph: &Graph, region: &[MarkedNode], place: usize, outsiders_meet: bool) {
        if !self.stays[place] {
            return;
        }
        let marked = &region[place];
        let [i, j] = marked.winners(graph);
        let [first, second] = self.arrows_stay(marked);
        let may_be_in = |letter: u64| marked.outside & letter == 0;
        let may_be_out = |letter: u64| marked.inside & letter == 0;
        let stays = (first && second && may_be_in(i | j))
            || (first && may_be_out(i) && may_be_in(j))
            || (second && may_be_in(i) && may_be_out(j))
            || ((first || second) && outsiders_meet && may_be_out(i | j));
        if !stays {
            self.stays[place] = false;
            self.escaped.push(place as u32);
        }
    }

    #[inline]
    fn arrows_stay(&self, marked: &MarkedNode) -> [bool; 2] {
        let stays = |to: u32| self.stays.get(to as usize) == Some(&true);
        [stays(marked.next[0]), stays(marked.next[1])]
    }

    /// The first marked node that may compare two letters of S and still not escape.
    pub(crate) fn held_duel(&self, graph: &Graph, region: &[MarkedNode]) -> Option<usize> {
        region.iter().position(|marked| {
            marked.compared(graph) & marked.outside == 0 && self.arrows_stay(marked) == [true; 2]
        })
    }
}
