//! Runs a map on a simplex for as long as no comparison cuts it.

use dashu_base::Abs;
use rustc_hash::FxHashSet;

use super::failure::NoGraph;
use super::shortcut::Shortcut;
use super::simplex::{Doubt, Simplex};
use crate::base::budget::Budget;
use crate::base::control::Control;
use crate::base::matrix::Matrix;
use crate::model::graph::NodeId;
use crate::model::map::{Map, Outcome, Piece, State};

/// Something done to a whole simplex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Move {
    /// One step of the map.
    Step,
    /// The shortcut with this index.
    Shortcut(usize),
}

/// Where a run stops.
pub(super) struct Halt {
    pub(super) moves: Vec<Move>,
    pub(super) simplex: Simplex,
    /// The values on the rays of the form that the map compares with 0 next.
    pub(super) question: Vec<i128>,
}

pub(super) struct Runner<'a> {
    map: &'a Map,
    shortcuts: Vec<(NodeId, State)>,
    budget: Budget,
    control: &'a Control,
    /// The distinct pieces met so far.
    pub(super) pieces: FxHashSet<Matrix>,
}

impl<'a> Runner<'a> {
    pub(super) fn new(
        map: &'a Map,
        shortcuts: &[(NodeId, Shortcut)],
        budget: Budget,
        control: &'a Control,
    ) -> Self {
        let shortcuts = shortcuts
            .iter()
            .map(|(id, shortcut)| (*id, shortcut.as_state(map.state(*id))))
            .collect();
        Self { map, shortcuts, budget, control, pieces: FxHashSet::default() }
    }

    /// `None` if the rays stop being small integers.
    pub(super) fn run(&mut self, mut simplex: Simplex) -> Result<Option<Halt>, NoGraph> {
        if self.control.is_cancelled() {
            return Err(NoGraph::Cancelled);
        }
        let d = self.map.dimension;
        let mut moves = Vec::new();
        // Room for every letter to be subtracted from many times.
        while moves.len() < 256 * d {
            let (next, state, forward) = match self.shortcut(&simplex)? {
                Some((index, piece)) => (Move::Shortcut(index), simplex.state, piece.forward),
                None => match ask(self.map.state(simplex.state), &simplex, &mut self.budget)? {
                    Ok(Outcome::Piece(piece)) => (Move::Step, piece.next, self.unimodular(piece)?),
                    Ok(Outcome::Outside) if !self.shortcuts.is_empty() && !self.map.partial => {
                        return Ok(None);
                    }
                    Ok(Outcome::Outside) => return Err(NoGraph::Partial),
                    Ok(Outcome::ZeroDivisor) | Err(Doubt::Hopeless) => return Ok(None),
                    Err(Doubt::Mixed(question)) => {
                        return Ok(Some(Halt { moves, simplex, question }));
                    }
                },
            };
            self.budget.spend(d * d * (d + 20))?;
            let Some(image) = simplex.image(&forward) else { return Ok(None) };
            simplex = image;
            simplex.state = state;
            moves.push(next);
        }
        Err(NoGraph::NoComparison)
    }

    /// The first shortcut that is due on all of the simplex.
    fn shortcut(&mut self, simplex: &Simplex) -> Result<Option<(usize, Piece)>, NoGraph> {
        for (index, (state, shortcut)) in self.shortcuts.iter().enumerate() {
            if *state == simplex.state
                && let Ok(Outcome::Piece(piece)) = ask(shortcut, simplex, &mut self.budget)?
            {
                return Ok(Some((index, piece)));
            }
        }
        Ok(None)
    }

    fn unimodular(
        &mut self,
        Piece { number: case, forward, .. }: Piece,
    ) -> Result<Matrix, NoGraph> {
        if !self.pieces.contains(&forward) {
            self.budget.spend(10 * forward.dimension().pow(3))?;
            let determinant = forward.determinant();
            if !determinant.clone().abs().is_one() {
                return Err(NoGraph::Determinant { case, determinant });
            }
            self.pieces.insert(forward.clone());
        }
        Ok(forward)
    }
}

fn ask(
    state: &State,
    simplex: &Simplex,
    budget: &mut Budget,
) -> Result<Result<Outcome, Doubt>, NoGraph> {
    let (answer, questions) = simplex.piece(state);
    let d = state.dimension;
    budget.spend((questions + d) * (d + 10) * (d + 10) / 2 + state.operations.len())?;
    Ok(answer)
}
