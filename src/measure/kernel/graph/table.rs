//! The arrows of a graph, packed so that a lane needs one load for each.

use crate::base::limits::DIMENSION;
use crate::measure::kernel::rows::PITCH;
use crate::model::graph::{Graph, Letter, NodeId, Side};

/// For each place of a node, the letter that stands there. A relabelling permutes this list, while
/// each coordinate stays in the row of its letter.
pub(super) type Order = [Letter; DIMENSION];

/// An arrow, in one word. From the low end: winner, loser, whether it is a loop, and the target.
///
/// A letter is given as the offset of its row.
#[derive(Clone, Copy)]
pub(super) struct PackedArrow(u64);

impl PackedArrow {
    /// What a lane has followed before its first step.
    pub(super) const START: Self = Self::to(0);

    const LOOP: u64 = 1 << 32;

    /// Stands for any arrow to `target`. Its winner is no letter.
    #[inline(always)]
    pub(super) const fn to(target: NodeId) -> Self {
        Self(1 | (target as u64) << 33)
    }

    fn new(winner: Letter, loser: Letter, is_loop: bool, target: NodeId) -> Self {
        let onward = (u64::from(is_loop) * Self::LOOP) | u64::from(target) << 33;
        Self(onward).between(winner, loser)
    }

    #[inline(always)]
    fn between(self, winner: Letter, loser: Letter) -> Self {
        let rows = (u64::from(winner) | u64::from(loser) << 16) * PITCH as u64;
        Self(self.0 >> 32 << 32 | rows)
    }

    #[inline(always)]
    pub(super) fn winner(self) -> usize {
        usize::from(self.0 as u16)
    }

    #[inline(always)]
    pub(super) fn loser(self) -> usize {
        (self.0 as u32 >> 16) as usize
    }

    /// Whether it returns to its node and relabels nothing.
    #[inline(always)]
    pub(super) fn is_loop(self) -> bool {
        self.0 & Self::LOOP != 0
    }

    #[inline(always)]
    pub(super) fn target(self) -> usize {
        (self.0 >> 33) as usize
    }

    /// The same arrow, with the letters that `order` has at the places of its winner and loser.
    #[inline(always)]
    pub(super) fn reordered(self, order: &Order) -> Self {
        let moved = |place: usize| order[place / PITCH % DIMENSION];
        self.between(moved(self.winner()), moved(self.loser()))
    }
}

/// A different bit for each letter, from the offset of its row and with no division.
#[inline(always)]
pub(super) fn letter_bit(row: usize) -> u64 {
    // Multiplying by an odd number permutes the residues.
    const { assert!(PITCH % 16 == 8 && DIMENSION <= 64) };
    1 << (row / 8 % 64)
}

pub(in crate::measure::kernel) struct ArrowTable {
    dimension: usize,
    /// The two arrows of each node.
    pub(super) arrows: Vec<[PackedArrow; 2]>,
    /// For each arrow an index into `relabellings`. Empty if none relabels.
    pub(super) relabelling_ids: Vec<[u32; 2]>,
    relabellings: Vec<Order>,
    /// Whether there is an arrow along which one letter can beat another for ever.
    pub(in crate::measure::kernel) has_loop: bool,
}

impl ArrowTable {
    pub(in crate::measure::kernel) fn new(graph: &Graph) -> Self {
        let each = |node, side| {
            let arrow = graph.arrow(node, side);
            let is_loop = arrow.target == node && arrow.relabelling.is_none();
            PackedArrow::new(arrow.winner, arrow.loser, is_loop, arrow.target)
        };
        let arrows = graph.nodes().map(|node| Side::BOTH.map(|side| each(node, side))).collect();
        let mut relabelling_ids =
            vec![[0; 2]; if graph.relabels() { graph.node_count() } else { 0 }];
        let mut relabellings = Vec::new();
        for arrow in graph.arrows().take_while(|_| graph.relabels()) {
            let id = graph.relabelling_id(arrow.source, arrow.side);
            relabelling_ids[arrow.source as usize][arrow.side as usize] = id as u32;
            relabellings.resize(relabellings.len().max(id + 1), identity());
            if let Some(order) = arrow.relabelling {
                relabellings[id][..order.len()].copy_from_slice(order);
            }
        }
        let has_loop = graph.arrows().filter(|arrow| arrow.source == arrow.target).any(|arrow| {
            let stays =
                |letter| arrow.relabelling.is_none_or(|order| order[usize::from(letter)] == letter);
            stays(arrow.winner) && stays(arrow.loser)
        });
        Self { dimension: graph.dimension(), arrows, relabelling_ids, relabellings, has_loop }
    }

    pub(super) fn relabels(&self) -> bool {
        !self.relabelling_ids.is_empty()
    }

    #[inline(always)]
    pub(super) fn relabel(&self, id: u32, order: &mut Order) {
        let old = *order;
        let relabelling = &self.relabellings[id as usize];
        for (letter, &from) in order.iter_mut().zip(&relabelling[..self.dimension]) {
            *letter = old[usize::from(from) % DIMENSION];
        }
    }
}

pub(super) fn identity() -> Order {
    std::array::from_fn(|place| place as Letter)
}
