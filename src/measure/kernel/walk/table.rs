//! A graph laid out for walking.

use crate::base::limits::DIMENSION;
use crate::measure::kernel::rows::PITCH;
use crate::model::graph::{Graph, Letter, NodeId, Side};

/// Where the row of a letter starts.
pub(super) type Offset = u16;

/// For each place of a node, the letter that stands there. A relabelling moves these, and the
/// coordinates stay in the rows of their letters.
pub(super) type Order = [Letter; DIMENSION];

/// An arrow, in one word.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub(super) struct Move {
    pub(super) winner: Offset,
    pub(super) loser: Offset,
    pub(super) target: NodeId,
}

impl Move {
    /// The same move between the letters that stand at its places.
    #[inline(always)]
    pub(super) fn under(self, order: &Order) -> Self {
        let moved = |place: Offset| offset(order[letter(place) % DIMENSION]);
        Self { winner: moved(self.winner), loser: moved(self.loser), ..self }
    }
}

#[inline(always)]
fn offset(letter: Letter) -> Offset {
    Offset::from(letter) * PITCH as Offset
}

#[inline(always)]
pub(super) fn letter(offset: Offset) -> usize {
    usize::from(offset) / PITCH
}

pub(in crate::measure::kernel) struct Table {
    dimension: usize,
    /// The two arrows of each node.
    pub(super) moves: Vec<[Move; 2]>,
    /// For each arrow an index into `relabellings`. Empty if none relabels.
    pub(super) relabelling_ids: Vec<[u32; 2]>,
    relabellings: Vec<Order>,
    /// Whether there is an arrow along which one letter can beat another for ever.
    pub(in crate::measure::kernel) has_loop: bool,
}

impl Table {
    pub(in crate::measure::kernel) fn new(graph: &Graph) -> Self {
        let each = |node, side| {
            let arrow = graph.arrow(node, side);
            Move { winner: offset(arrow.winner), loser: offset(arrow.loser), target: arrow.target }
        };
        let moves = graph.nodes().map(|node| Side::BOTH.map(|side| each(node, side))).collect();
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
        Self { dimension: graph.dimension(), moves, relabelling_ids, relabellings, has_loop }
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

/// Which arrow a lane takes at the node whose first arrow is `first`.
#[inline(always)]
pub(super) fn side(first: Move, x: &[f64], lane: usize) -> usize {
    usize::from(x[usize::from(first.winner) + lane] < x[usize::from(first.loser) + lane])
}

pub(super) fn identity() -> Order {
    std::array::from_fn(|place| place as Letter)
}
