//! What an algorithm does at a point.

use std::cmp::Ordering;

use crate::Algorithm;
use crate::base::matrix::Matrix;
use crate::base::number::{Integer, Rational};
use crate::model::graph::{Arrow, NodeId, Side};
use crate::model::map::{Map, Oracle, Outcome, Piece};

/// One linear step, and the state that it leads to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Branch<'a> {
    /// An arrow of a graph. It carries no matrix, since a graph can have millions of arrows.
    Arrow(Arrow<'a>),
    Piece(Piece),
}

impl Algorithm {
    /// What `state` does at the point that `oracle` knows. This is the definition of an algorithm.
    pub(crate) fn branch<O: Oracle>(
        &self,
        state: NodeId,
        oracle: &mut O,
    ) -> Result<Outcome<Branch<'_>>, O::Doubt> {
        Ok(match self {
            Self::Graph(graph) => {
                let [i, j] = graph.letters(state).map(usize::from);
                let mut lead = vec![Rational::ZERO; graph.dimension()];
                (lead[i], lead[j]) = (Rational::ONE, Rational::NEG_ONE);
                let side = Side::BOTH[usize::from(oracle.sign(&lead)? == Ordering::Less)];
                Outcome::Piece(Branch::Arrow(graph.arrow(state, side)))
            }
            Self::Map(map) => match map.state(state).piece(oracle)? {
                Outcome::Piece(piece) => Outcome::Piece(Branch::Piece(piece)),
                Outcome::Outside => Outcome::Outside,
                Outcome::ZeroDivisor => Outcome::ZeroDivisor,
            },
        })
    }

    /// The digits of the `branch` that `state` takes at the point that `oracle` knows.
    pub(crate) fn digits<O: Oracle>(
        &self,
        state: NodeId,
        branch: &Branch,
        oracle: &mut O,
    ) -> Result<Vec<Integer>, O::Doubt> {
        match (self, branch) {
            (Self::Map(map), Branch::Piece(piece)) => map.state(state).digits(piece.case, oracle),
            _ => Ok(Vec::new()),
        }
    }

    /// Whether its points are vectors with no negative coordinate, so that a 0 is a letter that has
    /// run out. In a chart or a signed domain 0 is a value like any other.
    pub(crate) fn lies_in_positive_cone(&self) -> bool {
        let is_signed = |map: &Map| map.spelling.chart || map.state(0).signed;
        !self.as_written().as_map().is_some_and(is_signed)
    }
}

impl Branch<'_> {
    pub(crate) fn next(&self) -> NodeId {
        match self {
            Self::Arrow(arrow) => arrow.target,
            Self::Piece(piece) => piece.next,
        }
    }

    /// The image of a point.
    pub(crate) fn apply(&self, x: &[Rational]) -> Vec<Rational> {
        match self {
            Self::Arrow(arrow) => {
                let mut image = x.to_vec();
                image[usize::from(arrow.winner)] -= &x[usize::from(arrow.loser)];
                arrow.relabel(&mut image);
                image
            }
            Self::Piece(piece) => piece.forward.apply(x),
        }
    }

    /// A, with x' = A·x.
    pub(crate) fn forward(&self, dimension: usize) -> Matrix {
        let columns = Matrix::identity(dimension).rows().iter().map(|x| self.apply(x)).collect();
        Matrix::from_rows(columns).transpose()
    }

    /// The induction matrix M, with M·x' = x. Only on a tie between cases can there be none.
    pub(crate) fn induction(&self, dimension: usize) -> Option<Matrix> {
        match self {
            Self::Arrow(arrow) => Some(arrow.matrix(dimension)),
            Self::Piece(piece) => piece.forward.inverse(),
        }
    }
}
