//! A point whose coordinates are rational combinations of a few real numbers.

use std::cmp::Ordering;

use itertools::Itertools;

use super::basis::{Basis, Undecided};
use crate::base::matrix::dot;
use crate::base::number::{Integer, Rational};
use crate::model::map::Oracle;

/// The point is the sum of the vectors `parts[k]`, each times number k of the basis.
pub(super) struct ExactPoint {
    pub(super) parts: Vec<Vec<Rational>>,
    pub(super) basis: Basis,
}

impl ExactPoint {
    pub(super) fn rational(x: Vec<Rational>) -> Self {
        Self { parts: vec![x], basis: Basis::rational() }
    }

    pub(super) fn dimension(&self) -> usize {
        self.parts[0].len()
    }

    fn combination(&self, of: impl Fn(&[Rational]) -> Rational) -> Vec<Rational> {
        self.parts.iter().map(|part| of(part)).collect()
    }

    /// The sign of a linear function of the point.
    pub(super) fn sign_of(
        &mut self,
        function: impl Fn(&[Rational]) -> Rational,
    ) -> Result<Ordering, Undecided> {
        self.basis.sign(&self.combination(function))
    }

    /// The value of a linear function of the point, as [`Basis::value`] gives it.
    pub(super) fn value_of(
        &mut self,
        function: impl Fn(&[Rational]) -> Rational,
    ) -> Result<Rational, Undecided> {
        self.basis.value(&self.combination(function))
    }

    pub(super) fn coordinates(&mut self) -> Result<Vec<Rational>, Undecided> {
        (0..self.dimension()).map(|k| self.value_of(|x| x[k].clone())).collect()
    }

    /// Whether the point with the parts `other` is proved to be on the line of this one.
    pub(super) fn is_parallel(&mut self, other: &[Vec<Rational>]) -> bool {
        let d = self.dimension();
        let Some(pivot) =
            (0..d).find(|&k| self.sign_of(|x| x[k].clone()).is_ok_and(Ordering::is_ne))
        else {
            return false;
        };
        (0..d).filter(|&k| k != pivot).all(|k| {
            let (own, theirs) = (&self.parts, other);
            self.basis
                .vanishes(|a, b| &own[a][k] * &theirs[b][pivot] - &own[a][pivot] * &theirs[b][k])
        })
    }

    /// How many of the coordinates are 0.
    pub(super) fn zeros(&mut self) -> Result<usize, Undecided> {
        let signs = (0..self.dimension()).map(|k| self.sign_of(|x| x[k].clone()));
        signs.process_results(|signs| signs.filter(|sign| sign.is_eq()).count())
    }

    /// Whether the point with the parts `other` is this one.
    pub(super) fn equals(&mut self, other: &[Vec<Rational>]) -> Result<bool, Undecided> {
        let mut differences = (0..self.dimension()).map(|k| self.compare(other, k, k));
        Ok(differences.find(|sign| *sign != Ok(Ordering::Equal)).transpose()?.is_none())
    }

    /// Whether the point with the parts `other` has the coordinates of this one, in any order.
    pub(super) fn is_reordering(&mut self, other: &[Vec<Rational>]) -> Result<bool, Undecided> {
        let mut unmatched = (0..self.dimension()).collect_vec();
        for theirs in 0..self.dimension() {
            let signs = unmatched.iter().map(|&own| self.compare(other, theirs, own));
            match signs.process_results(|mut signs| signs.position(Ordering::is_eq))? {
                Some(place) => unmatched.remove(place),
                None => return Ok(false),
            };
        }
        Ok(true)
    }

    /// Compares coordinate `theirs` of the point with the parts `other` with coordinate `own` here.
    fn compare(
        &mut self,
        other: &[Vec<Rational>],
        theirs: usize,
        own: usize,
    ) -> Result<Ordering, Undecided> {
        let difference = other.iter().zip(&self.parts).map(|(a, b)| &a[theirs] - &b[own]);
        self.basis.sign(&difference.collect_vec())
    }
}

impl Oracle for ExactPoint {
    type Doubt = Undecided;

    fn sign(&mut self, row: &[Rational]) -> Result<Ordering, Undecided> {
        self.sign_of(|x| dot(row, x))
    }

    fn quotient(
        &mut self,
        dividend: &[Rational],
        divisor: &[Rational],
    ) -> Result<Option<Integer>, Undecided> {
        let [dividend, divisor] = [dividend, divisor].map(|row| self.combination(|x| dot(row, x)));
        self.basis.quotient(&dividend, &divisor)
    }
}
