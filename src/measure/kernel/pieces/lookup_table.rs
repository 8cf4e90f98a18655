//! The table of the `lookup` kernel: the walls and the matrices of all states.

use dashu_base::Abs;
use rustc_hash::FxHashMap;

use super::f64x4::F64x4;
use super::tree::{DecisionTree, Node, PRUNING_BUDGET, scaled_to_fit};
use crate::Algorithm;
use crate::base::budget::Budget;
use crate::base::matrix::Matrix;
use crate::base::number::Rational;
use crate::model::graph::NodeId;

/// The most coordinates. Beyond them, inverting the pieces takes longer than the simulation.
pub(super) const MAX_DIMENSION: usize = 24;

/// The most bytes of a table.
const MAX_BYTES: usize = 256 << 20;

/// Where a state's entries start, in [`LookupTable::walls`] and in [`LookupTable::transitions`].
#[derive(Clone, Copy)]
pub(super) struct StateOffsets {
    pub(super) walls: u32,
    pub(super) transitions: u32,
}

/// The piece and the next state, for one state and one list of signs.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub(super) struct Transition {
    /// Where its two matrices start in [`LookupTable::matrices`].
    pub(super) piece: u32,
    pub(super) next: NodeId,
}

/// Walls and matrices are stored as [`pack_columns`] writes them.
pub(in crate::measure::kernel) struct LookupTable {
    pub(super) dimension: usize,
    /// Each state has this many groups of four walls. Those that it does not need are 0.
    pub(super) wall_groups: usize,
    pub(super) states: Vec<StateOffsets>,
    pub(super) walls: Vec<F64x4>,
    /// For each state, indexed by the bits that say on which of its walls a point is negative.
    pub(super) transitions: Vec<Transition>,
    /// For each piece the matrix that moves the point, then the one that moves the duals.
    pub(super) matrices: Vec<F64x4>,
    /// Whether every piece has determinant ±1.
    pub(in crate::measure::kernel) unimodular: bool,
}

impl LookupTable {
    /// The piece of a lane that is lost. It is the identity, and is not used for anything else.
    pub(super) const LOST: u32 = 0;

    /// `None` if the pieces are infinitely many, or too many.
    pub(in crate::measure::kernel) fn new(algorithm: &Algorithm) -> Option<Self> {
        let dimension =
            Some(algorithm.dimension()).filter(|&dimension| dimension <= MAX_DIMENSION)?;
        let mut table = Self {
            dimension,
            wall_groups: 1,
            states: Vec::new(),
            walls: Vec::new(),
            transitions: Vec::new(),
            matrices: Vec::new(),
            unimodular: true,
        };
        let identity = Matrix::identity(dimension);
        let (lost, idle) = (table.add_piece(&identity)?, table.add_piece(&identity)?);
        // Only rounding can bring a lane to a gap or a singular piece of a map that has none.
        let gap = if algorithm.is_partial() { lost } else { idle };
        let (mut pieces, mut walls_of_states) = (FxHashMap::default(), Vec::new());
        let mut lists_of_walls = FxHashMap::default();
        let mut pruning = Budget::new(PRUNING_BUDGET);
        for state in algorithm.states() {
            let tree = DecisionTree::new(algorithm, state, &mut pruning)?;
            let mut transition = |node: &Node| {
                let Node::Leaf(Some(branch)) = node else {
                    return Transition { piece: gap, next: state };
                };
                let piece = pieces.entry(branch.forward(dimension));
                match *piece.or_insert_with_key(|forward| table.add_piece(forward)) {
                    Some(piece) => Transition { piece, next: branch.next() },
                    None => Transition { piece: idle, next: state },
                }
            };
            let transitions: Vec<Transition> = tree.nodes.iter().map(&mut transition).collect();
            let first = table.transitions.len();
            table
                .transitions
                .extend((0..1 << tree.walls.len()).map(|signs| transitions[tree.leaf(signs)]));
            let walls = tree.walls;
            table.wall_groups = table.wall_groups.max(walls.len().div_ceil(4));
            let count = lists_of_walls.len();
            walls_of_states.push((*lists_of_walls.entry(walls).or_insert(count), first));
            let vectors =
                table.matrices.len() + lists_of_walls.len() * table.wall_groups * dimension;
            if vectors * size_of::<F64x4>() + size_of_val(&table.transitions[..]) > MAX_BYTES {
                return None;
            }
        }
        let size = table.wall_groups * dimension;
        table.walls = vec![F64x4::default(); lists_of_walls.len() * size];
        for (walls, index) in lists_of_walls {
            let rows: Vec<_> = walls.iter().map(|wall| scaled_to_fit(wall)).collect();
            pack_columns(&rows, &mut table.walls[index * size..][..size]);
        }
        let offsets = |(list, transitions)| StateOffsets {
            walls: (list * size) as u32,
            transitions: transitions as u32,
        };
        table.states = walls_of_states.into_iter().map(offsets).collect();
        Some(table)
    }

    /// As [`Program::cost`](crate::measure::kernel::program::Program::cost).
    pub(in crate::measure::kernel) fn cost(&self) -> usize {
        Self::least_cost(self.dimension) + self.dimension * (self.wall_groups - 1)
    }

    /// The cost with at most four walls in each state.
    pub(in crate::measure::kernel) fn least_cost(dimension: usize) -> usize {
        8 + dimension * (1 + 2 * dimension.div_ceil(4))
    }

    /// Appends the two matrices of a piece, and returns where they start. `None` if it is singular.
    fn add_piece(&mut self, forward: &Matrix) -> Option<u32> {
        let (dual, first) = (forward.inverse()?.transpose(), self.matrices.len());
        self.unimodular &= forward.determinant().abs().is_one();
        for matrix in [forward, &dual] {
            let start = self.matrices.len();
            let size = self.dimension.div_ceil(4) * self.dimension;
            self.matrices.resize(start + size, F64x4::default());
            pack_columns(matrix.rows(), &mut self.matrices[start..]);
        }
        Some(first as u32)
    }
}

/// Writes a matrix in groups of four rows, each group as one vector for each column.
fn pack_columns(rows: &[Vec<Rational>], vectors: &mut [F64x4]) {
    for (index, row) in rows.iter().enumerate() {
        for (vector, entry) in vectors[index / 4 * row.len()..].iter_mut().zip(row) {
            vector.0[index % 4] = entry.to_f64().value();
        }
    }
}
