//! Runs a map on a simplex for as long as no comparison cuts it.

use dashu_base::Abs;
use rustc_hash::FxHashSet;

use super::failure::NoGraph;
use super::shortcut::Shortcuts;
use super::simplex::{Doubt, Simplex};
use crate::base::budget::Budget;
use crate::base::control::Control;
use crate::base::matrix::Matrix;
use crate::base::number::Rational;
use crate::model::map::{Map, Outcome, Piece};

/// A linear map that an arrow applies to a whole simplex. Certificates list these as `moves`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Move {
    /// One step of the map.
    Step,
    /// The shortcut with this index.
    Shortcut(usize),
}

/// What the arrows of a graph of simplices may do. Each kind allows all that the earlier ones do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Arrows {
    /// Apply pieces of determinant ±1, as the arrows of an ordinary graph do.
    Unimodular,
    /// Lead to a simplex where the map has no case.
    Ending,
    /// Apply any piece, and scale the rays back to the shortest integer vectors.
    Rescaling,
    /// Then lengthen the rays, so that the next cut falls on the comparison itself.
    Aligning,
}

/// Where a run stops.
pub(super) struct Halt {
    pub(super) moves: Vec<Move>,
    pub(super) simplex: Simplex,
    /// The largest entry of the simplex, before its rays are lengthened.
    pub(super) height: u32,
    /// The rays of the simplex are these multiples of those that the moves give. Empty if all are 1.
    pub(super) factors: Vec<Rational>,
    /// The signs on the rays of the form that the map compares with 0 next. `None` if orbits end.
    pub(super) question: Option<Vec<i128>>,
}

pub(super) struct Runner<'a> {
    map: &'a Map,
    arrows: Arrows,
    pub(super) shortcuts: Shortcuts<'a>,
    budget: Budget,
    control: &'a Control,
    /// The distinct pieces met so far.
    pub(super) pieces: FxHashSet<Matrix>,
}

impl<'a> Runner<'a> {
    pub(super) fn new(map: &'a Map, arrows: Arrows, budget: Budget, control: &'a Control) -> Self {
        let shortcuts = Shortcuts::of(map);
        Self { map, arrows, shortcuts, budget, control, pieces: FxHashSet::default() }
    }

    /// `None` if the rays stop being small integers.
    pub(super) fn run(&mut self, start: Simplex) -> Result<Option<Halt>, NoGraph> {
        if self.control.is_cancelled() {
            return Err(NoGraph::Cancelled);
        }
        let d = self.map.dimension;
        let (mut moves, mut simplex) = (Vec::new(), start.clone());
        let mut product = (self.arrows >= Arrows::Rescaling).then(|| Matrix::identity(d));
        let image = if product.is_some() { Simplex::shortest_image } else { Simplex::image };
        if self.arrows == Arrows::Aligning {
            simplex = image(&simplex, &Matrix::identity(d)).expect("shorter rays fit");
        }
        let question = loop {
            // Room for every letter to be subtracted from many times.
            if moves.len() == 256 * d {
                return Err(NoGraph::NoComparison);
            }
            let forward;
            (forward, simplex) = match self.shortcuts.take(&simplex, image, &mut self.budget)? {
                Some((index, forward, next)) => {
                    moves.push(Move::Shortcut(index));
                    (forward, next)
                }
                None => match simplex.ask(self.map.state(simplex.state), &mut self.budget)? {
                    Ok(Outcome::Piece(piece)) => {
                        self.admit(&piece)?;
                        let Some(mut next) = image(&simplex, &piece.forward) else {
                            return Ok(None);
                        };
                        next.state = piece.next;
                        moves.push(Move::Step);
                        (piece.forward.into(), next)
                    }
                    Ok(Outcome::Outside) if !self.map.partial => return Ok(None),
                    Ok(Outcome::Outside) if self.arrows >= Arrows::Ending => break None,
                    Ok(Outcome::Outside) => return Err(NoGraph::Partial),
                    Ok(Outcome::ZeroDivisor) | Err(Doubt::Hopeless) => return Ok(None),
                    Err(Doubt::Mixed(question)) => break Some(question),
                },
            };
            self.budget.spend(d * d * (d + 20))?;
            if let Some(product) = &mut product {
                self.budget.spend(30 * d * d * (d + 2))?;
                *product = &*forward * product;
            }
        };
        let height = simplex.height();
        if let Some(values) = question.as_ref().filter(|_| self.arrows == Arrows::Aligning) {
            let Some(aligned) = simplex.aligned(values) else { return Ok(None) };
            simplex = aligned;
        }
        let product = product.filter(|_| question.is_some());
        let factors = product.map(|product| simplex.factors(&start, &product));
        let factors = factors.filter(|all| !all.iter().all(Rational::is_one)).unwrap_or_default();
        Ok(Some(Halt { moves, simplex, height, factors, question }))
    }

    fn admit(&mut self, Piece { number, forward, .. }: &Piece) -> Result<(), NoGraph> {
        if self.arrows < Arrows::Rescaling && !self.pieces.contains(forward) {
            self.budget.spend(10 * forward.dimension().pow(3))?;
            let determinant = forward.determinant();
            if !determinant.clone().abs().is_one() {
                return Err(NoGraph::Determinant { case: *number, determinant });
            }
            self.pieces.insert(forward.clone());
        }
        Ok(())
    }
}
