//! Graphs of nodes (i, j, ω), the algorithms of Chaika and Nogueira.
//!
//! A node compares two letters. The larger wins and has the loser subtracted from it, and the
//! arrow taken may then relabel the letters.

mod builder;
mod letters;
pub(crate) mod names;
mod rauzy;
mod seen;
mod surface;
mod unfold;

use std::borrow::Cow;

pub use builder::{GraphBuilder, GraphError};
pub(crate) use letters::is_permutation;
pub use letters::{Letter, LetterSet};
use names::Names;
pub use surface::{Component, Surface};

use crate::{Matrix, Rational};

/// The index of a node. The start is node 0.
pub type NodeId = u32;

/// Which of its two arrows a node takes.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "snake_case")]
pub enum Side {
    /// `x[i] ≥ x[j]`: letter i wins.
    First,
    /// `x[i] < x[j]`: letter j wins.
    Second,
}

impl Side {
    /// Both sides, in order.
    pub const BOTH: [Self; 2] = [Self::First, Self::Second];
}

/// One outcome of a node's comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Arrow<'a> {
    /// The node that it leaves.
    pub source: NodeId,
    /// Which arrow of that node it is.
    pub side: Side,
    /// The follower.
    pub target: NodeId,
    /// The larger letter, before relabelling.
    pub winner: Letter,
    /// The letter that is subtracted from the winner.
    pub loser: Letter,
    /// After the subtraction the new `x[k]` is the old `x[relabelling[k]]`. Never the identity.
    pub relabelling: Option<&'a [Letter]>,
}

impl Arrow<'_> {
    /// The induction matrix.
    pub(crate) fn matrix(&self, dimension: usize) -> Matrix {
        let mut columns = Matrix::identity(dimension).rows().to_vec();
        self.multiply(&mut columns);
        Matrix::from_rows(columns).transpose()
    }

    /// Multiplies a matrix, given by its columns, by the induction matrix.
    pub(crate) fn multiply(&self, columns: &mut [Vec<Rational>]) {
        let letters = [self.winner, self.loser].map(usize::from);
        let [winner, loser] = columns.get_disjoint_mut(letters).expect("two different letters");
        loser.iter_mut().zip(winner).for_each(|(entry, added)| *entry += &*added);
        if let Some(order) = self.relabelling {
            let moved = order.iter().map(|&old| std::mem::take(&mut columns[usize::from(old)]));
            let mut moved: Vec<_> = moved.collect();
            columns.swap_with_slice(&mut moved);
        }
    }

    /// The places where the letters of `set` stand after this arrow.
    pub(crate) fn carry(&self, set: LetterSet) -> LetterSet {
        self.relabelling.map_or(set, |order| set.relabelled(order))
    }

    /// Moves the values of the letters to their places after this arrow.
    pub(crate) fn relabel<T: Clone>(&self, values: &mut [T]) {
        if let Some(order) = self.relabelling {
            let old = values.to_vec();
            for (value, &from) in values.iter_mut().zip(order) {
                value.clone_from(&old[usize::from(from)]);
            }
        }
    }
}

/// A graph algorithm.
///
/// It has at least one node and between 2 and [`DIMENSION`](crate::base::limits::DIMENSION) letters. Each
/// node compares two different letters, each follower exists and each relabelling is a permutation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    dimension: usize,
    letters: Vec<[Letter; 2]>,
    followers: Vec<[NodeId; 2]>,
    /// For each arrow an index into `relabellings`. Empty if no arrow relabels.
    relabelling_ids: Vec<[u32; 2]>,
    /// The distinct relabellings, end to end. The first is the identity.
    relabellings: Vec<Letter>,
    names: Names,
}

impl Graph {
    /// The number of letters.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.letters.len()
    }

    /// Every node, the start first.
    pub fn nodes(&self) -> std::ops::Range<NodeId> {
        0..self.node_count() as NodeId
    }

    /// The letters `[i, j]` that `node` compares.
    #[inline]
    pub fn letters(&self, node: NodeId) -> [Letter; 2] {
        self.letters[node as usize]
    }

    /// Where `node` leads if i wins, and where if j wins.
    #[inline]
    pub fn followers(&self, node: NodeId) -> [NodeId; 2] {
        self.followers[node as usize]
    }

    /// One arrow of `node`.
    #[inline]
    pub fn arrow(&self, node: NodeId, side: Side) -> Arrow<'_> {
        let letters = self.letters(node);
        let id = self.relabelling_id(node, side);
        Arrow {
            source: node,
            side,
            target: self.followers(node)[side as usize],
            winner: letters[side as usize],
            loser: letters[1 - side as usize],
            relabelling: (id != 0)
                .then(|| &self.relabellings[id * self.dimension..][..self.dimension]),
        }
    }

    /// Every arrow, node by node.
    pub fn arrows(&self) -> impl Iterator<Item = Arrow<'_>> + Clone {
        self.nodes().flat_map(move |node| Side::BOTH.map(|side| self.arrow(node, side)))
    }

    /// Whether any arrow relabels.
    pub fn relabels(&self) -> bool {
        !self.relabelling_ids.is_empty()
    }

    /// Equal for arrows that relabel alike, and 0 for those that do not relabel.
    #[inline]
    pub(crate) fn relabelling_id(&self, node: NodeId, side: Side) -> usize {
        self.relabelling_ids.get(node as usize).map_or(0, |ids| ids[side as usize] as usize)
    }

    /// The ω of `node`. Two nodes may share one if they compare different letters.
    pub fn omega(&self, node: NodeId) -> Cow<'_, str> {
        self.names.get(node, self.dimension)
    }

    /// The full label of `node`, as in `(1, 3, middle)`.
    pub fn label(&self, node: NodeId) -> String {
        let [i, j] = self.letters(node);
        format!("({}, {}, {})", i + 1, j + 1, self.omega(node))
    }
}
