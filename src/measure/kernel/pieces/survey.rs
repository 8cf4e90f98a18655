//! Finds the walls of a state, and what it does on each side of them.

use std::cmp::Ordering;

use crate::Algorithm;
use crate::base::budget::Budget;
use crate::base::number::{Integer, Rational, primitive};
use crate::model::branch::Branch;
use crate::model::cone::{Cone, fractions, negated};
use crate::model::graph::NodeId;
use crate::model::map::{Oracle, Outcome};

/// The most walls of one state.
const WALLS: usize = 12;

/// The most nodes in the tree of one state.
const NODES: usize = 512;

/// The work that one kernel spends on leaving out walls that miss a region. It is an economy only.
pub(super) const PRUNING: u64 = 200_000;

pub(super) enum Node<'a> {
    /// The later nodes for the points that are not negative on this wall, and for those that are.
    Fork { wall: usize, sides: [usize; 2] },
    /// `None` where no step is taken.
    Leaf(Option<Branch<'a>>),
}

/// A tree of decisions, whose root is the first node.
pub(super) struct Survey<'a> {
    /// In lowest terms, and with a positive first entry other than 0.
    pub(super) walls: Vec<Vec<Integer>>,
    pub(super) nodes: Vec<Node<'a>>,
}

impl<'a> Survey<'a> {
    /// `None` if the state takes a remainder, or has too many walls or regions.
    pub(super) fn new(
        algorithm: &'a Algorithm,
        state: NodeId,
        pruning: &mut Budget,
    ) -> Option<Self> {
        let mut survey = Self { walls: Vec::new(), nodes: Vec::new() };
        let domain = algorithm.domain(state);
        // For each node the rows that are known to be positive there.
        let mut regions = vec![domain.rows().to_vec()];
        while let Some(known) = regions.get_mut(survey.nodes.len()) {
            let mut signs = Signs { dimension: domain.dimension(), known, pruning };
            let node = match algorithm.branch(state, &mut signs) {
                Ok(Outcome::Piece(branch)) => Node::Leaf(Some(branch)),
                Ok(_) => Node::Leaf(None),
                Err(Doubt::Wall(row)) => {
                    let sides =
                        [row.clone(), negated(&row)].map(|side| [&known[..], &[side]].concat());
                    regions.extend(sides);
                    let wall = survey.walls.iter().position(|wall| *wall == row);
                    let wall = wall.unwrap_or(survey.walls.len());
                    survey.walls.extend((wall == survey.walls.len()).then_some(row));
                    (wall < WALLS && regions.len() <= NODES).then_some(())?;
                    Node::Fork { wall, sides: [regions.len() - 2, regions.len() - 1] }
                }
                Err(Doubt::Quotient) => return None,
            };
            survey.nodes.push(node);
        }
        Some(survey)
    }

    /// The node of a point that is negative on the walls whose bits are set.
    pub(super) fn leaf(&self, negatives: usize) -> usize {
        let mut node = 0;
        while let Node::Fork { wall, sides } = self.nodes[node] {
            node = sides[negatives >> wall & 1];
        }
        node
    }
}

/// A wall, halved until no entry is too large for a double. Small entries stay exact.
pub(super) fn fitted(wall: &[Integer]) -> Vec<Rational> {
    let bits = wall.iter().map(dashu_base::BitTest::bit_len).max().unwrap_or(0);
    let size = Rational::from(Integer::ONE << bits);
    fractions(wall).into_iter().map(|entry| entry / &size).collect()
}

enum Doubt {
    /// It may take both signs.
    Wall(Vec<Integer>),
    Quotient,
}

/// Answers for almost every point of a region.
struct Signs<'a> {
    dimension: usize,
    known: &'a mut Vec<Vec<Integer>>,
    pruning: &'a mut Budget,
}

impl Signs<'_> {
    /// A quick test that may miss, and is never wrong.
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

impl Oracle for Signs<'_> {
    type Doubt = Doubt;

    fn sign(&mut self, row: &[Rational]) -> Result<Ordering, Doubt> {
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
            return Err(Doubt::Wall(if is_flipped { opposite } else { row }));
        };
        self.known.push(positive);
        Ok(sign)
    }

    fn quotient(&mut self, _: &[Rational], _: &[Rational]) -> Result<Option<Integer>, Doubt> {
        Err(Doubt::Quotient)
    }
}
