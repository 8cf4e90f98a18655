//! An iterate Tⁿ of a map, as shuffle tables: its tests, and the matrices of its cylinders.
//!
//! Each lane has an index into the tables, which starts at 0. At a test, a lane keeps its index if
//! it is not negative on the wall, and gets a new one if it is. After the last test the index names
//! its cylinder. All lanes take the tests of one depth at once, so the cost is the depth of the
//! decision tree and not its size.

use dashu_base::Abs;

use super::shuffle_table::{ENTRIES, NARROW, ShuffleTable, control};
use super::tree::{DecisionTree, Node, scaled_to_fit};
use crate::base::matrix::Matrix;

/// The most coordinates.
pub(super) const MAX_DIMENSION: usize = 4;

pub(super) struct Iterate {
    pub(super) levels: Vec<Level>,
    /// The entries of the matrices that move the point, row by row, then of those for the duals.
    pub(super) matrices: Vec<ShuffleTable>,
    /// Whether it has more than [`NARROW`] cylinders.
    pub(super) is_wide: bool,
    /// A bit for each index that ends in a gap between the pieces of a partial map.
    pub(super) gaps: u16,
    /// Whether every matrix has determinant ±1.
    pub(super) unimodular: bool,
}

/// The tests at one depth. For an index that has no test left, the wall is 0.
#[derive(Default)]
pub(super) struct Level {
    pub(super) wall: [ShuffleTable; MAX_DIMENSION],
    /// The bits that change in the control of a lane that is negative on its wall.
    pub(super) flip: ShuffleTable,
    /// Whether more than [`NARROW`] indices are in use before these tests.
    pub(super) is_wide: bool,
}

/// What the tests so far say of the lanes with one index.
#[derive(Clone)]
struct Cylinder {
    node: usize,
    steps_left: usize,
    /// The product of the steps that are decided.
    forward: Matrix,
}

impl Cylinder {
    /// Takes the steps that need no test, and gives the wall and the sides of the next test.
    fn next_test(&mut self, tree: &DecisionTree, dimension: usize) -> Option<(usize, [usize; 2])> {
        while self.steps_left > 0 {
            match &tree.nodes[self.node] {
                &Node::Test { wall, sides } => return Some((wall, sides)),
                Node::Leaf(piece) => {
                    self.forward = &piece.as_ref()?.forward(dimension) * &self.forward;
                    (self.node, self.steps_left) = (0, self.steps_left - 1);
                }
            }
        }
        None
    }
}

impl Iterate {
    /// `None` if the cylinders are too many, or some entry does not fit in a table.
    pub(super) fn new(tree: &DecisionTree, dimension: usize, steps: usize) -> Option<Self> {
        let start = Cylinder { node: 0, steps_left: steps, forward: Matrix::identity(dimension) };
        let (mut cylinders, mut levels) = (vec![start], Vec::new());
        loop {
            let count = cylinders.len();
            let mut level = Level { is_wide: count > NARROW, ..Level::default() };
            for index in 0..count {
                let cylinder = &mut cylinders[index];
                let Some((wall, sides)) = cylinder.next_test(tree, dimension) else { continue };
                let wall = cylinder.forward.transpose().apply(&scaled_to_fit(&tree.walls[wall]));
                for (table, entry) in level.wall.iter_mut().zip(&wall) {
                    table.set(index, entry)?;
                }
                cylinder.node = sides[0];
                let negative = Cylinder { node: sides[1], ..cylinder.clone() };
                (cylinders.len() < ENTRIES).then_some(())?;
                level.flip.set_bits(index, control(index) ^ control(cylinders.len()));
                cylinders.push(negative);
            }
            if cylinders.len() == count {
                break;
            }
            levels.push(level);
        }
        let mut matrices = vec![ShuffleTable::default(); 2 * dimension.pow(2)];
        let (mut gaps, mut unimodular) = (0, true);
        for (index, Cylinder { steps_left, forward, .. }) in cylinders.iter().enumerate() {
            gaps |= u16::from(*steps_left > 0) << index;
            unimodular &= forward.determinant().abs().is_one();
            let entries = [forward.rows(), forward.inverse()?.transpose().rows()].concat().concat();
            for (table, entry) in matrices.iter_mut().zip(&entries) {
                table.set(index, entry)?;
            }
        }
        Some(Self { levels, matrices, is_wide: cylinders.len() > NARROW, gaps, unimodular })
    }

    /// Whether no product with an entry of a wall or a matrix rounds.
    pub(super) fn multiplies_exactly(&self) -> bool {
        let walls = self.levels.iter().flat_map(|level| &level.wall);
        walls.chain(&self.matrices).all(ShuffleTable::multiplies_exactly)
    }
}
