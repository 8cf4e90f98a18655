//! A simplex as its list of rays, and what a map does inside it.

use std::cmp::Ordering;

use crate::base::matrix::{Matrix, add_multiple, dot};
use crate::base::number::{Integer, Rational, primitive};
use crate::model::graph::NodeId;
use crate::model::map::{Map, Oracle, Outcome, Piece, State};
use crate::prove::replay::Rejection;

/// The most parts of a simplex on which the map is tried.
const PARTS: usize = 1 << 16;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Basis {
    pub(super) state: NodeId,
    pub(super) rays: Vec<Vec<Rational>>,
}

impl Basis {
    /// Refuses rays that are not a basis.
    pub(super) fn read(map: &Map, state: NodeId, rays: &[Vec<i32>]) -> Result<Self, Rejection> {
        let d = map.dimension;
        let rays: Vec<Vec<_>> =
            rays.iter().map(|ray| ray.iter().map(|&k| k.into()).collect()).collect();
        let square = rays.len() == d && rays.iter().all(|ray| ray.len() == d);
        if !square || Matrix::from_rows(rays.clone()).determinant().is_zero() {
            return Err(Rejection::new("the rays of a simplex are not a basis"));
        }
        if state as usize >= map.states.len() {
            return Err(Rejection::new("a simplex is in a state that does not exist"));
        }
        Ok(Self { state, rays })
    }

    pub(super) fn image(&self, matrix: &Matrix) -> Self {
        Self { state: self.state, rays: self.rays.iter().map(|ray| matrix.apply(ray)).collect() }
    }

    /// Whether the map has no case anywhere in the interior.
    pub(super) fn is_gap(&self, state: &State) -> bool {
        self.outcome(state) == Some(Outcome::Outside)
    }

    /// Whether each ray is a positive multiple of the other's.
    pub(super) fn is_parallel_to(&self, other: &Self) -> bool {
        let mut pairs = self.rays.iter().zip(&other.rays);
        self.state == other.state && pairs.all(|(a, b)| primitive(a) == primitive(b))
    }

    /// How many times each ray holds the other's, to which it is parallel.
    pub(super) fn factors(&self, other: &Self) -> Vec<Rational> {
        self.rays.iter().zip(&other.rays).map(|(a, b)| dot(a, b) / dot(b, b)).collect()
    }

    /// The piece that the map applies on all of the interior, if there is one.
    pub(super) fn piece(&self, state: &State) -> Option<Piece> {
        match self.outcome(state)? {
            Outcome::Piece(piece) => Some(piece),
            _ => None,
        }
    }

    /// What the map does at every irrational point, if that is one step. A comparison that cuts the
    /// simplex is tried both ways.
    fn outcome(&self, state: &State) -> Option<Outcome> {
        let same_step = |a: &Outcome, b: &Outcome| match (a, b) {
            (Outcome::Piece(a), Outcome::Piece(b)) => (&a.forward, a.next) == (&b.forward, b.next),
            _ => a == b,
        };
        let (mut open, mut found) = (vec![Vec::new()], None);
        for _ in 0..PARTS {
            let Some(positive) = open.pop() else { return found };
            match state.piece(&mut Part { simplex: self, positive: &positive }) {
                Ok(outcome) if found.as_ref().is_none_or(|old| same_step(old, &outcome)) => {
                    found = Some(outcome);
                }
                Err(Some(rows)) => open.extend(rows.map(|row| [&positive[..], &[row]].concat())),
                _ => return None,
            }
        }
        None
    }
}

/// The points of a simplex at which some primitive rows are positive.
struct Part<'a> {
    simplex: &'a Basis,
    positive: &'a [Vec<Integer>],
}

impl Oracle for Part<'_> {
    /// A row that cuts the simplex, and its opposite. A quotient that varies gives none.
    type Doubt = Option<[Vec<Integer>; 2]>;

    fn sign(&mut self, row: &[Rational]) -> Result<Ordering, Self::Doubt> {
        self.simplex.sign(row).or_else(|()| {
            let row = primitive(row);
            let sides = [row.iter().map(|entry| -entry).collect(), row];
            let side = sides.iter().position(|side| self.positive.contains(side));
            side.map(|side| [Ordering::Less, Ordering::Greater][side]).ok_or(Some(sides))
        })
    }

    fn quotient(&mut self, a: &[Rational], b: &[Rational]) -> Result<Option<Integer>, Self::Doubt> {
        self.simplex.quotient(a, b).map_err(|()| None)
    }
}

impl Oracle for &Basis {
    /// The answer differs from point to point.
    type Doubt = ();

    fn sign(&mut self, row: &[Rational]) -> Result<Ordering, ()> {
        let signs = self.rays.iter().map(|ray| dot(row, ray).cmp(&Rational::ZERO));
        let mut signs = signs.filter(|sign| sign.is_ne());
        let first = signs.next().unwrap_or(Ordering::Equal);
        signs.all(|sign| sign == first).then_some(first).ok_or(())
    }

    fn quotient(&mut self, a: &[Rational], b: &[Rational]) -> Result<Option<Integer>, ()> {
        if self.sign(b)?.is_le() {
            return Err(());
        }
        let at_centre = |row| self.rays.iter().fold(Rational::ZERO, |sum, ray| sum + dot(row, ray));
        let quotient = (at_centre(a) / at_centre(b)).floor();
        let mut rest = a.to_vec();
        add_multiple(&mut rest, &(-&quotient).into(), b);
        self.sign(&rest)?;
        add_multiple(&mut rest, &Rational::NEG_ONE, b);
        self.sign(&rest).map(|_| Some(quotient))
    }
}
