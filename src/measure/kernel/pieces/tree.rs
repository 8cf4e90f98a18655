//! The decision tree of a state: tests of signs on walls, which lead to its linear pieces.

use std::cmp::Ordering;

use crate::Algorithm;
use crate::base::budget::Budget;
use crate::base::number::{Integer, Rational, primitive};
use crate::model::branch::Branch;
use crate::model::cone::{Cone, fractions, negated};
use crate::model::graph::NodeId;
use crate::model::map::{Oracle, Outcome};

/// The most walls of one state.
const MAX_WALLS: usize = 12;

/// The most nodes in the tree of one state.
const MAX_NODES: usize = 512;

/// The work that one kernel may spend on leaving out tests whose answer is known. When it is
/// spent, the trees are larger but still right.
pub(super) const PRUNING_BUDGET: u64 = 200_000;

pub(super) enum Node<'a> {
    /// `sides` are the next node for a point that is not negative on the wall, and for one that is.
    Test { wall: usize, sides: [usize; 2] },
    /// `None` where no step is taken.
    Leaf(Option<Branch<'a>>),
}

/// The root is the first node.
pub(super) struct DecisionTree<'a> {
    /// Linear forms in lowest terms, and with a positive first entry other than 0.
    pub(super) walls: Vec<Vec<Integer>>,
    pub(super) nodes: Vec<Node<'a>>,
}

impl<'a> DecisionTree<'a> {
    /// `None` if the state takes a remainder, or has too many walls or regions.
    pub(super) fn new(
        algorithm: &'a Algorithm,
        state: NodeId,
        pruning: &mut Budget,
    ) -> Option<Self> {
        let mut tree = Self { walls: Vec::new(), nodes: Vec::new() };
        let domain = algorithm.domain(state);
        // For each node the rows that are known to be positive there.
        let mut regions = vec![domain.rows().to_vec()];
        while let Some(known) = regions.get_mut(tree.nodes.len()) {
            let mut region = Region { dimension: domain.dimension(), known, pruning };
            let node = match algorithm.branch(state, &mut region) {
                Ok(Outcome::Piece(branch)) => Node::Leaf(Some(branch)),
                Ok(_) => Node::Leaf(None),
                Err(Undecided::Wall(row)) => {
                    let sides =
                        [row.clone(), negated(&row)].map(|side| [&known[..], &[side]].concat());
                    regions.extend(sides);
                    let wall = tree.walls.iter().position(|wall| *wall == row);
                    let wall = wall.unwrap_or(tree.walls.len());
                    tree.walls.extend((wall == tree.walls.len()).then_some(row));
                    (wall < MAX_WALLS && regions.len() <= MAX_NODES).then_some(())?;
                    Node::Test { wall, sides: [regions.len() - 2, regions.len() - 1] }
                }
                Err(Undecided::Quotient) => return None,
            };
            tree.nodes.push(node);
        }
        Some(tree)
    }

    /// The leaf of a point that is negative on just the walls whose bits are set.
    pub(super) fn leaf(&self, negatives: usize) -> usize {
        let mut node = 0;
        while let Node::Test { wall, sides } = self.nodes[node] {
            node = sides[negatives >> wall & 1];
        }
        node
    }
}

/// A wall, halved until no entry is too large for a double. Small entries stay exact.
pub(super) fn scaled_to_fit(wall: &[Integer]) -> Vec<Rational> {
    let bits = wall.iter().map(dashu_base::BitTest::bit_len).max().unwrap_or(0);
    let size = Rational::from(Integer::ONE << bits);
    fractions(wall).into_iter().map(|entry| entry / &size).collect()
}

/// Why a region has no single piece.
enum Undecided {
    /// This form may take both signs in it.
    Wall(Vec<Integer>),
    /// The step takes a remainder.
    Quotient,
}

/// The points at which the `known` forms are positive. It answers for almost all of them at once.
struct Region<'a> {
    dimension: usize,
    known: &'a mut Vec<Vec<Integer>>,
    pruning: &'a mut Budget,
}

impl Region<'_> {
    /// A quick sufficient condition for `row` to be positive in the region.
    fn is_plainly_positive(&self, row: &[Integer]) -> bool {
        let covers = |known: &Vec<Integer>| row.iter().zip(known).all(|(a, b)| a >= b);
        row.iter().all(|a| *a >= Integer::ZERO) || self.known.iter().any(covers)
    }

    fn is_never_positive(&mut self, row: &[Integer]) -> bool {
        let size = (self.dimension * self.known.len()).max(1);
        let side = || Cone::new(self.dimension, &[&self.known[..], &[row.to_vec()]].concat());
        self.pruning.spend(size).is_ok() && matches!(side().interior_point(self.pruning), Ok(None))
    }
}

impl Oracle for Region<'_> {
    type Doubt = Undecided;

    fn sign(&mut self, row: &[Rational]) -> Result<Ordering, Undecided> {
        let Some(first) = row.iter().find(|entry| !entry.is_zero()) else {
            return Ok(Ordering::Equal);
        };
        let (row, is_flipped) = (primitive(row), *first < Rational::ZERO);
        let opposite = negated(&row);
        let (positive, sign) = if self.is_plainly_positive(&row) {
            return Ok(Ordering::Greater);
        } else if self.is_plainly_positive(&opposite) {
            return Ok(Ordering::Less);
        } else if self.is_never_positive(&opposite) {
            (row, Ordering::Greater)
        } else if self.is_never_positive(&row) {
            (opposite, Ordering::Less)
        } else {
            return Err(Undecided::Wall(if is_flipped { opposite } else { row }));
        };
        self.known.push(positive);
        Ok(sign)
    }

    fn quotient(&mut self, _: &[Rational], _: &[Rational]) -> Result<Option<Integer>, Undecided> {
        Err(Undecided::Quotient)
    }
}
