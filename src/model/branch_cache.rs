//! Tells quickly which branch an algorithm takes at a sample point, given in doubles.
//!
//! The exact definition is asked at one point. The linear forms whose signs it looks at bound a
//! *cell*, and every later point in that cell takes the same branch.

use std::cmp::Ordering;
use std::convert::Infallible;

use smallvec::SmallVec;

use crate::Algorithm;
use crate::base::matrix::add_multiple;
use crate::base::number::{Integer, Rational};
use crate::model::branch::Branch;
use crate::model::graph::{NodeId, Side};
use crate::model::map::{Oracle, Outcome};

/// A linear form, as the index and the value of each entry that is not 0. Most walls have two or three.
type Wall = SmallVec<[(usize, f64); 3]>;

/// The points of a state at which no wall is negative.
struct Cell<'a> {
    state: NodeId,
    walls: Vec<Wall>,
    branch: Branch<'a>,
}

/// Stands for a branch, in the cache that gave it. One branch may have several keys.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct BranchKey(Key);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Arrow(NodeId, Side),
    Cell(usize),
}

/// The cells met so far.
pub(crate) struct BranchCache<'a> {
    algorithm: &'a Algorithm,
    cells: Vec<Cell<'a>>,
}

impl<'a> BranchCache<'a> {
    /// Cells are searched one by one. The likely ones are met early, so few are kept.
    const MOST: usize = 100;

    pub(crate) fn new(algorithm: &'a Algorithm) -> Self {
        Self { algorithm, cells: Vec::new() }
    }

    /// The branch that `state` takes at `x`, unless there is none or it is a rare one.
    #[inline]
    pub(crate) fn find(&mut self, state: NodeId, x: &[f64]) -> Option<BranchKey> {
        // One comparison decides an arrow, which spares a large graph all cells.
        if let Algorithm::Graph(graph) = self.algorithm {
            let [i, j] = graph.letters(state).map(|letter| x[usize::from(letter)]);
            let side = if i >= j { Side::First } else { Side::Second };
            return Some(BranchKey(Key::Arrow(state, side)));
        }
        self.cell(state, x).map(|cell| BranchKey(Key::Cell(cell)))
    }

    /// The branch of a key, with the state that takes it.
    pub(crate) fn get(&self, key: BranchKey) -> (NodeId, Branch<'a>) {
        match key.0 {
            Key::Cell(cell) => (self.cells[cell].state, self.cells[cell].branch.clone()),
            Key::Arrow(state, side) => {
                let graph = self.algorithm.as_graph().expect("only a graph has arrows");
                (state, Branch::Arrow(graph.arrow(state, side)))
            }
        }
    }

    fn cell(&mut self, state: NodeId, x: &[f64]) -> Option<usize> {
        let above = |wall: &Wall| wall.iter().map(|&(k, entry)| entry * x[k]).sum::<f64>() >= 0.0;
        let known =
            self.cells.iter().position(|cell| cell.state == state && cell.walls.iter().all(above));
        if known.is_some() || self.cells.len() == Self::MOST {
            return known;
        }
        let point =
            x.iter().map(|&entry| Rational::try_from(entry).ok()).collect::<Option<Vec<_>>>()?;
        let mut recorder = Recorder { point: &point, walls: Vec::new(), on_a_wall: false };
        let Ok(Outcome::Piece(branch)) = self.algorithm.branch(state, &mut recorder) else {
            return None;
        };
        (!recorder.on_a_wall).then(|| {
            self.cells.push(Cell { state, walls: recorder.walls, branch });
            self.cells.len() - 1
        })
    }
}

/// Answers for one point, and records each form that it is asked about as a wall.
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
