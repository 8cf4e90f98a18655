//! A simplex as its list of rays, and what a map does inside it.

use std::cmp::Ordering;

use crate::base::matrix::{Matrix, add_multiple, dot};
use crate::base::number::{Integer, Rational, primitive};
use crate::model::graph::NodeId;
use crate::model::map::{Map, Oracle, Outcome, Piece, State};
use crate::prove::replay::Rejection;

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
    pub(super) fn is_gap(mut self: &Self, state: &State) -> bool {
        state.piece(&mut self) == Ok(Outcome::Outside)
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
    pub(super) fn piece(mut self: &Self, state: &State) -> Option<Piece> {
        match state.piece(&mut self) {
            Ok(Outcome::Piece(piece)) => Some(piece),
            _ => None,
        }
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
