//! Simplicial cones with small integer rays, on which a map is run symbolically.

use std::cmp::Ordering;

use crate::base::budget::{Budget, Spent};
use crate::base::matrix::Matrix;
use crate::base::number::{Integer, Rational, primitive};
use crate::model::cone::Vector;
use crate::model::graph::{Letter, NodeId};
use crate::model::map::{Oracle, Outcome, State};

/// The points x = B·y with y ≥ 0. Column k of B is the ray of letter k.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Simplex {
    /// The state of the map that its points are in.
    pub(crate) state: NodeId,
    dimension: usize,
    /// Ray after ray.
    entries: Vec<i32>,
}

/// Why a map does not do one thing on all of a simplex.
pub(super) enum Doubt {
    /// It compares with 0 a form that has these values on the rays, some of each sign.
    Mixed(Vec<i128>),
    /// The numbers are too large, or a divisor is not positive.
    Hopeless,
}

impl Simplex {
    pub(super) fn new(state: NodeId, rays: &[Vector]) -> Option<Self> {
        let entries = rays.iter().flatten().map(|entry| entry.try_into().ok());
        Some(Self { state, dimension: rays.len(), entries: entries.collect::<Option<_>>()? })
    }

    pub(crate) fn rays(&self) -> std::slice::Chunks<'_, i32> {
        self.entries.chunks(self.dimension)
    }

    pub(crate) fn ray(&self, letter: Letter) -> &[i32] {
        &self.entries[usize::from(letter) * self.dimension..][..self.dimension]
    }

    /// The matrix B.
    pub(crate) fn basis(&self) -> Matrix {
        let entry = |row: usize, column: usize| self.entries[column * self.dimension + row].into();
        Matrix::from_fn(self.dimension, entry)
    }

    /// The largest entry, without its sign.
    pub(super) fn height(&self) -> u32 {
        self.entries.iter().map(|entry| entry.unsigned_abs()).max().unwrap_or(0)
    }

    pub(super) fn weight(&self, letter: Letter) -> i64 {
        self.ray(letter).iter().copied().map(i64::from).sum()
    }

    /// The half where `winner` beats `loser`, in the coordinates after the subtraction.
    pub(super) fn half(&self, winner: Letter, loser: Letter) -> Option<Self> {
        let mut half = self.clone();
        let ray = &mut half.entries[usize::from(loser) * self.dimension..];
        for (entry, added) in ray.iter_mut().zip(self.ray(winner)) {
            *entry = entry.checked_add(*added)?;
        }
        Some(half)
    }

    /// The image under a linear map, if its rays are again small integers.
    pub(super) fn image(&self, matrix: &Matrix) -> Option<Self> {
        let mut image = self.clone();
        for (k, row) in matrix.rows().iter().enumerate() {
            let row = cleared(&[row.as_slice(), &[Rational::ONE]].concat()).ok()?;
            let scale = i128::from(row[self.dimension]);
            for (letter, value) in self.values(&row).into_iter().enumerate() {
                let whole = match scale {
                    1 => value,
                    _ => (value % scale == 0).then(|| value / scale)?,
                };
                image.entries[letter * self.dimension + k] = whole.try_into().ok()?;
            }
        }
        Some(image)
    }

    /// The image under a linear map, on the shortest integer vectors along its rays.
    pub(super) fn shortest_image(&self, matrix: &Matrix) -> Option<Self> {
        let ray = |ray: &[i32]| {
            primitive(&matrix.apply(&ray.iter().map(|&entry| entry.into()).collect::<Vec<_>>()))
        };
        Self::new(self.state, &self.rays().map(ray).collect::<Vec<_>>())
    }

    /// The shortest multiples of the rays on which a form with these `values` has one size, or is 0.
    pub(super) fn aligned(&self, values: &[i128]) -> Option<Self> {
        let sizes = || values.iter().map(|value| value.unsigned_abs());
        let shares =
            sizes().filter(|&size| size != 0).map(|size| Rational::ONE / Rational::from(size));
        let mut times = primitive(&shares.collect::<Vec<_>>()).into_iter();
        let ray = |(ray, size): (&[i32], u128)| {
            let times = if size == 0 { Integer::ONE } else { times.next()? };
            Some(ray.iter().map(|&entry| entry * &times).collect())
        };
        Self::new(self.state, &self.rays().zip(sizes()).map(ray).collect::<Option<Vec<_>>>()?)
    }

    /// A cone of the plane, cut into at most `room` that have determinant ±1, if that is easy.
    /// Halving keeps the determinant, and the cones of a larger one are slow to repeat.
    pub(super) fn unimodular_parts(&self, room: usize) -> Option<Vec<Self>> {
        let &[a, b, c, d] = &self.entries[..] else { return None };
        let ([mut a, mut b, c, d], mut parts) = ([a, b, c, d].map(i64::from), Vec::new());
        while (a, b) != (c, d) {
            let size =
                Some((a * d - b * c).abs()).filter(|&size| size < 1 << 22 && parts.len() < room)?;
            let k = (0..size).find(|k| (c + k * a) % size == 0 && (d + k * b) % size == 0)?;
            let next = ((c + k * a) / size, (d + k * b) / size);
            let entries = [a, b, next.0, next.1].map(|entry| entry as i32).into();
            parts.push(Self { entries, ..*self });
            (a, b) = next;
        }
        Some(parts)
    }

    /// How many times each ray holds the image of the ray of `source`, to which it is parallel.
    pub(super) fn factors(&self, source: &Self, matrix: &Matrix) -> Vec<Rational> {
        let factor = |(ray, image): (&[i32], &Vec<Rational>)| {
            let k = ray.iter().position(|&entry| entry != 0).expect("a ray is not 0");
            Rational::from(ray[k]) / &image[k]
        };
        self.rays().zip((matrix * &source.basis()).transpose().rows()).map(factor).collect()
    }

    /// The sign of a form on the interior, unless it has both.
    pub(super) fn sign(&self, row: &[i64]) -> Option<Ordering> {
        sign(self.values(row)).ok()
    }

    /// The same cone, whose ray k is the old ray `order[k]`.
    pub(super) fn reordered(&self, order: &[Letter]) -> Self {
        let entries = order.iter().flat_map(|&letter| self.ray(letter)).copied().collect();
        Self { entries, ..*self }
    }

    /// The letters by their rays. Reordered so, simplices with the same rays are equal.
    pub(super) fn standard_order(&self) -> Vec<Letter> {
        let mut order: Vec<Letter> = (0..self.dimension as Letter).collect();
        order.sort_by_key(|&letter| self.ray(letter));
        order
    }

    /// Answers for all points of the interior.
    pub(super) fn interior(&self) -> Inside<'_> {
        Inside { simplex: self, questions: 0 }
    }

    /// What a map does on the interior.
    pub(super) fn ask(
        &self,
        state: &State,
        budget: &mut Budget,
    ) -> Result<Result<Outcome, Doubt>, Spent> {
        let mut interior = self.interior();
        let answer = state.piece(&mut interior);
        budget.spend(self.cost(interior.questions + self.dimension) + state.operations.len())?;
        Ok(answer)
    }

    /// The work of forming so many rows, and of asking for their signs.
    pub(super) fn cost(&self, rows: usize) -> usize {
        rows * (self.dimension + 10).pow(2) / 2
    }

    fn values(&self, row: &[i64]) -> Vec<i128> {
        let value = |ray: &[i32]| {
            row.iter().zip(ray).map(|(&a, &b)| i128::from(a) * i128::from(b)).sum::<i128>()
        };
        self.rays().map(value).collect()
    }
}

/// A positive multiple of the fractions that has small integer entries.
pub(super) fn cleared(row: &[Rational]) -> Result<Vec<i64>, Doubt> {
    let small = |entry: &Integer| i32::try_from(entry).map(i64::from).map_err(|_| Doubt::Hopeless);
    match row.iter().all(|entry| entry.denominator().is_one()) {
        true => row.iter().map(|entry| small(entry.numerator())).collect(),
        false => primitive(row).iter().map(small).collect(),
    }
}

pub(super) struct Inside<'a> {
    simplex: &'a Simplex,
    pub(super) questions: usize,
}

impl Oracle for Inside<'_> {
    type Doubt = Doubt;

    fn sign(&mut self, row: &[Rational]) -> Result<Ordering, Doubt> {
        self.questions += 1;
        sign(self.simplex.values(&cleared(row)?))
    }

    fn quotient(&mut self, a: &[Rational], b: &[Rational]) -> Result<Option<Integer>, Doubt> {
        self.questions += 1;
        let both = cleared(&[a, b].concat())?;
        let [a, b] = [&both[..a.len()], &both[a.len()..]].map(|row| self.simplex.values(row));
        if sign(b.clone())?.is_le() {
            return Err(Doubt::Hopeless);
        }
        let floors = a.iter().zip(&b).filter(|(_, b)| **b > 0).map(|(a, b)| a.div_euclid(*b));
        let least = floors.min().and_then(|least| i32::try_from(least).ok());
        let least = i128::from(least.ok_or(Doubt::Hopeless)?);
        let rest = |quotient| a.iter().zip(&b).map(|(a, b)| a - quotient * b).collect();
        for quotient in [least - 1, least, least + 1] {
            sign(rest(quotient))?;
        }
        Ok(Some(least.into()))
    }
}

fn sign(values: Vec<i128>) -> Result<Ordering, Doubt> {
    match (values.iter().any(|&value| value > 0), values.iter().any(|&value| value < 0)) {
        (true, true) => Err(Doubt::Mixed(values)),
        (above, below) => Ok(above.cmp(&below)),
    }
}
