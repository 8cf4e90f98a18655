//! Tells quickly which piece of a map applies at a point.
//!
//! The exact definition is asked once for each cell, and its questions become the walls of that cell.

use std::cmp::Ordering;
use std::convert::Infallible;

use smallvec::SmallVec;

use crate::base::matrix::add_multiple;
use crate::base::number::{Integer, Rational};
use crate::model::graph::NodeId;
use crate::model::map::{Map, Oracle, Outcome, Piece};

/// The entries of a linear form that are not 0, after their places. Most walls have two or three.
type Wall = SmallVec<[(usize, f64); 3]>;

/// The points above each wall.
struct Cell {
    state: NodeId,
    walls: Vec<Wall>,
    piece: Piece,
}

/// The cells met so far.
#[derive(Default)]
pub(super) struct Cells(Vec<Cell>);

impl Cells {
    /// The likely ones are met early, and a picture has colours for no others.
    const MOST: usize = 100;

    /// The index of the cell of `x`, unless it is a rare one.
    pub fn find(&mut self, map: &Map, state: NodeId, x: &[f64]) -> Option<usize> {
        let above = |wall: &Wall| wall.iter().map(|&(k, entry)| entry * x[k]).sum::<f64>() >= 0.0;
        let known =
            self.0.iter().position(|cell| cell.state == state && cell.walls.iter().all(above));
        if known.is_some() || self.0.len() == Self::MOST {
            return known;
        }
        let point =
            x.iter().map(|&entry| Rational::try_from(entry).ok()).collect::<Option<Vec<_>>>()?;
        let mut witness = Recorder { point: &point, walls: Vec::new(), on_a_wall: false };
        let Ok(Outcome::Piece(piece)) = map.state(state).piece(&mut witness) else { return None };
        (!witness.on_a_wall).then(|| {
            self.0.push(Cell { state, walls: witness.walls, piece });
            self.0.len() - 1
        })
    }

    pub fn piece(&self, cell: usize) -> &Piece {
        &self.0[cell].piece
    }
}

/// Answers for one point, and notes where the answers stay the same.
struct Recorder<'a> {
    point: &'a [Rational],
    walls: Vec<Wall>,
    on_a_wall: bool,
}

impl Oracle for Recorder<'_> {
    type Doubt = Infallible;

    fn sign(&mut self, row: &[Rational]) -> Result<Ordering, Infallible> {
        let sign = self.point.sign(row)?;
        self.on_a_wall |= sign.is_eq() && !row.iter().all(Rational::is_zero);
        let entries = row.iter().enumerate().filter(|(_, entry)| !entry.is_zero());
        let side = f64::from(sign as i8);
        self.walls.push(entries.map(|(k, entry)| (k, side * entry.to_f64().value())).collect());
        Ok(sign)
    }

    fn quotient(
        &mut self,
        dividend: &[Rational],
        divisor: &[Rational],
    ) -> Result<Option<Integer>, Infallible> {
        let quotient = self.point.quotient(dividend, divisor)?;
        for bound in quotient.iter().flat_map(|quotient| [quotient.clone(), quotient + 1]) {
            let mut rest = dividend.to_vec();
            add_multiple(&mut rest, &(-bound).into(), divisor);
            self.sign(&rest)?;
        }
        Ok(quotient)
    }
}
