//! The walls and pieces of all states, laid out for looking up.

use dashu_base::Abs;
use rustc_hash::FxHashMap;

use super::quad::Quad;
use super::survey::{Node, PRUNING, Survey, fitted};
use crate::Algorithm;
use crate::base::budget::Budget;
use crate::base::matrix::Matrix;
use crate::base::number::Rational;
use crate::model::graph::NodeId;

/// The most coordinates. Beyond them, inverting the pieces takes longer than a run.
pub(super) const DIMENSION: usize = 24;

/// The most bytes of an atlas.
const BYTES: usize = 256 << 20;

/// Where a state's entries start, in [`Atlas::walls`] and in [`Atlas::turns`].
#[derive(Clone, Copy)]
pub(super) struct Page {
    pub(super) walls: u32,
    pub(super) turns: u32,
}

/// What a lane does with one list of signs.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub(super) struct Turn {
    /// Where its two matrices start in [`Atlas::matrices`].
    pub(super) piece: u32,
    pub(super) next: NodeId,
}

/// A matrix is kept four rows at a time, as one quad for each column.
pub(in crate::measure::kernel) struct Atlas {
    pub(super) dimension: usize,
    /// The fours of walls that each state has, once filled up with zeros.
    pub(super) fours: usize,
    pub(super) pages: Vec<Page>,
    pub(super) walls: Vec<Quad>,
    pub(super) turns: Vec<Turn>,
    /// For each piece the matrix that moves the point, then the one that moves the duals.
    pub(super) matrices: Vec<Quad>,
    /// Whether every piece has determinant ±1.
    pub(in crate::measure::kernel) unimodular: bool,
}

impl Atlas {
    /// The piece of a lane that is lost. It is the identity, and is not used for anything else.
    pub(super) const LOST: u32 = 0;

    /// `None` if the pieces are infinitely many, or too many.
    pub(in crate::measure::kernel) fn new(algorithm: &Algorithm) -> Option<Self> {
        let dimension = Some(algorithm.dimension()).filter(|&dimension| dimension <= DIMENSION)?;
        let mut atlas = Self {
            dimension,
            fours: 1,
            pages: Vec::new(),
            walls: Vec::new(),
            turns: Vec::new(),
            matrices: Vec::new(),
            unimodular: true,
        };
        let identity = Matrix::identity(dimension);
        let (lost, idle) = (atlas.add_piece(&identity)?, atlas.add_piece(&identity)?);
        // Only rounding can bring a lane to a gap or a singular piece of a map that has none.
        let gap = if algorithm.is_partial() { lost } else { idle };
        let (mut pieces, mut walls_of_states) = (FxHashMap::default(), Vec::new());
        let mut lists_of_walls = FxHashMap::default();
        let mut pruning = Budget::new(PRUNING);
        for state in algorithm.states() {
            let survey = Survey::new(algorithm, state, &mut pruning)?;
            let mut turn = |node: &Node| {
                let Node::Leaf(Some(branch)) = node else {
                    return Turn { piece: gap, next: state };
                };
                let piece = pieces.entry(branch.forward(dimension));
                match *piece.or_insert_with_key(|forward| atlas.add_piece(forward)) {
                    Some(piece) => Turn { piece, next: branch.next() },
                    None => Turn { piece: idle, next: state },
                }
            };
            let turns: Vec<Turn> = survey.nodes.iter().map(&mut turn).collect();
            let first = atlas.turns.len();
            atlas.turns.extend((0..1 << survey.walls.len()).map(|signs| turns[survey.leaf(signs)]));
            let walls = survey.walls;
            atlas.fours = atlas.fours.max(walls.len().div_ceil(4));
            let count = lists_of_walls.len();
            walls_of_states.push((*lists_of_walls.entry(walls).or_insert(count), first));
            let quads = atlas.matrices.len() + lists_of_walls.len() * atlas.fours * dimension;
            if quads * size_of::<Quad>() + size_of_val(&atlas.turns[..]) > BYTES {
                return None;
            }
        }
        let size = atlas.fours * dimension;
        atlas.walls = vec![Quad::default(); lists_of_walls.len() * size];
        for (walls, index) in lists_of_walls {
            let rows: Vec<_> = walls.iter().map(|wall| fitted(wall)).collect();
            lay_out(&rows, &mut atlas.walls[index * size..][..size]);
        }
        let page = |(list, turns)| Page { walls: (list * size) as u32, turns: turns as u32 };
        atlas.pages = walls_of_states.into_iter().map(page).collect();
        Some(atlas)
    }

    /// As [`Program::cost`](crate::measure::kernel::map::Program::cost).
    pub(in crate::measure::kernel) fn cost(&self) -> usize {
        Self::least_cost(self.dimension) + self.dimension * (self.fours - 1)
    }

    pub(in crate::measure::kernel) fn least_cost(dimension: usize) -> usize {
        8 + dimension * (1 + 2 * dimension.div_ceil(4))
    }

    /// `None` if it is singular.
    fn add_piece(&mut self, forward: &Matrix) -> Option<u32> {
        let (dual, first) = (forward.inverse()?.transpose(), self.matrices.len());
        self.unimodular &= forward.determinant().abs().is_one();
        for matrix in [forward, &dual] {
            let start = self.matrices.len();
            let size = self.dimension.div_ceil(4) * self.dimension;
            self.matrices.resize(start + size, Quad::default());
            lay_out(matrix.rows(), &mut self.matrices[start..]);
        }
        Some(first as u32)
    }
}

fn lay_out(rows: &[Vec<Rational>], quads: &mut [Quad]) {
    for (index, row) in rows.iter().enumerate() {
        for (quad, entry) in quads[index / 4 * row.len()..].iter_mut().zip(row) {
            quad.0[index % 4] = entry.to_f64().value();
        }
    }
}
