//! Infinitely many branches, as finitely many families.
//!
//! Where a quotient a / b is large, a *shear* x ↦ x + ⟨b, x⟩·u raises it by a fixed amount. If the
//! step gives the same for a point and for all its shears, one slab of branches stands for the rest.

use std::cmp::Ordering;
use std::convert::Infallible;
use std::slice;
use std::sync::Arc;

use itertools::Itertools;

use super::options::Obstacle;
use crate::base::budget::Budget;
use crate::base::matrix::{add_multiple, dot};
use crate::model::cone::{Cone, Vector, fractions};
use crate::model::graph::NodeId;
use crate::model::map::{Oracle, Outcome};
use crate::model::partition::{Cylinder, Partition, Tail};
use crate::{Algorithm, Integer, Matrix, Rational};

/// The quotients from which the branches may repeat, tried in turn.
const THRESHOLDS: [usize; 5] = [2, 8, 32, 256, 4096];

/// The largest amount by which a shear raises a quotient.
const PERIOD: usize = 12;

/// x ↦ x + ⟨rate, x⟩·direction. The rate is positive where it is used.
#[derive(Clone, Debug)]
pub(super) struct Shear {
    pub(super) direction: Vector,
    pub(super) rate: Vec<Rational>,
}

/// One cylinder, and with a shear all its images under that. They go to the same cones.
pub(super) struct Family<'a> {
    pub(super) cylinder: Cylinder<'a>,
    shear: Option<Arc<Shear>>,
}

/// What the algorithm does on a cone.
pub(super) struct Branches<'a> {
    pub(super) families: Vec<Family<'a>>,
    /// Whether it takes no step on a set of positive measure.
    pub(super) has_gap: bool,
}

impl<'a> Branches<'a> {
    fn new(partition: Partition<'a>, shear: Option<Arc<Shear>>) -> Self {
        let family = |cylinder| Family { cylinder, shear: shear.clone() };
        let families = partition.cylinders.into_iter().map(family).collect();
        Self { families, has_gap: !partition.holes.is_empty() }
    }

    fn and(mut self, other: Self) -> Self {
        self.families.extend(other.families);
        Self { has_gap: self.has_gap || other.has_gap, ..self }
    }
}

/// Each cylinder by itself, without the tails.
impl<'a> From<Partition<'a>> for Branches<'a> {
    fn from(partition: Partition<'a>) -> Self {
        Self::new(partition, None)
    }
}

impl Family<'_> {
    /// The preimages of x are M·x + j·⟨rate, x⟩·direction for j = 0, 1, …, where M is the first matrix.
    pub(super) fn run(&self) -> Option<Shear> {
        let Shear { direction, rate } = self.shear.as_deref()?;
        let rate = self.cylinder.induction().0.transpose().apply(rate);
        Some(Shear { direction: direction.clone(), rate })
    }
}

impl Shear {
    /// The transpose of x ↦ ⟨rate, x⟩·direction.
    pub(super) fn dual(&self) -> Matrix {
        Matrix::from_fn(self.rate.len(), |i, j| &self.rate[i] * &self.direction[j])
    }

    /// The form that has at x the value of `row` at the image of x.
    fn pull(&self, row: &[Rational]) -> Vec<Rational> {
        plus(row, dot(row, &fractions(&self.direction)), &self.rate)
    }
}

fn plus(row: &[Rational], factor: Rational, other: &[Rational]) -> Vec<Rational> {
    let mut sum = row.to_vec();
    add_multiple(&mut sum, &factor, other);
    sum
}

/// All the branches of `node` that meet a solid cone.
pub(super) fn branches<'a>(
    algorithm: &'a Algorithm,
    node: NodeId,
    cone: &Cone,
    budget: &mut Budget,
) -> Result<Branches<'a>, Obstacle> {
    for largest in THRESHOLDS {
        let partition = algorithm.partition(node, slice::from_ref(cone), Some(largest), budget)?;
        let tails = partition.tails.iter();
        let repeating: Option<Vec<_>> = tails
            .map(|tail| repeating(algorithm, node, tail, largest, budget))
            .try_collect::<_, Vec<_>, _>()?
            .into_iter()
            .collect();
        if let Some(repeating) = repeating {
            return Ok(repeating.into_iter().fold(partition.into(), Branches::and));
        }
    }
    Err(Obstacle::ManyQuotients)
}

/// The families that fill a tail, unless they only start at larger quotients.
fn repeating<'a>(
    algorithm: &'a Algorithm,
    node: NodeId,
    Tail { cone, excess, divisor }: &Tail,
    largest: usize,
    budget: &mut Budget,
) -> Result<Option<Branches<'a>>, Obstacle> {
    let at = |row: &[Rational], ray: &Vector| dot(row, &fractions(ray));
    // One quotient may be a multiple of another.
    let further = Some(PERIOD * (largest + PERIOD));
    let tips = cone.rays().iter().filter(|ray| !at(excess, ray).is_zero()).collect_vec();
    // The shears of the slab fill the tail if that is a pyramid with its tip at an infinite quotient.
    let tip = match (&tips[..], tips.iter().filter(|ray| at(divisor, ray).is_zero()).count()) {
        ([tip], 1) => *tip,
        (_, 1) => return Ok(None),
        (_, 0) => {
            let all = algorithm.partition(node, slice::from_ref(cone), further, budget)?;
            return Ok(all.tails.is_empty().then(|| all.into()));
        }
        _ => return Err(Obstacle::InfinitelyManyBranches),
    };
    for period in 1..=PERIOD {
        let scale = Rational::from(period) / at(excess, tip);
        let rate = divisor.iter().map(|entry| entry * &scale).collect();
        let shear = Arc::new(Shear { direction: tip.clone(), rate });
        let ceiling =
            plus(&excess.iter().map(|entry| -entry).collect_vec(), period.into(), divisor);
        let slab = cone.cut(&[ceiling]).solid(budget)?.into_iter().collect_vec();
        let slab = algorithm.partition(node, &slab, further, budget)?;
        budget.spend(slab.cells.len() * cone.dimension().pow(3) * 64)?;
        if slab.tails.iter().any(is_unbounded) {
            return Err(Obstacle::InfinitelyManyBranches);
        } else if slab.tails.is_empty()
            && slab.cells.iter().all(|cell| persists(algorithm, node, cell, &shear))
        {
            return Ok(Some(Branches::new(slab, Some(shear))));
        }
    }
    if largest < 256 { Ok(None) } else { Err(Obstacle::InfinitelyManyBranches) }
}

fn is_unbounded(Tail { cone, excess, divisor }: &Tail) -> bool {
    let mut rays = cone.rays().iter().map(|ray| fractions(ray));
    rays.any(|ray| dot(divisor, &ray).is_zero() && !dot(excess, &ray).is_zero())
}

/// Whether every shear of a cell, on which the step gets the same answers, goes where the cell does.
///
/// It does if one shear changes no remainder and no divisor, and moves no comparison towards a tie.
/// For then, one question after another, each value is affine in the number of shears.
fn persists(algorithm: &Algorithm, node: NodeId, cell: &Cone, shear: &Shear) -> bool {
    let d = cell.dimension();
    let centre =
        fractions(&(0..d).map(|k| cell.rays().iter().map(|ray| &ray[k]).sum()).collect_vec());
    let rate = dot(&shear.rate, &centre);
    let sheared = plus(&centre, rate.clone(), &fractions(&shear.direction));
    let [(before, first), (after, second)] = [&centre, &sheared].map(|point| {
        let mut log = Log { point, questions: Vec::new() };
        let Ok(outcome) = algorithm.branch(node, &mut log);
        (log.questions, outcome)
    });
    let agrees = |pair: (&Question, &Question)| match pair {
        (Question::Sign(old, sign), Question::Sign(new, _)) => {
            let change = plus(&shear.pull(new), Rational::NEG_ONE, old);
            let slope = dot(&change, &centre) / &rate;
            (slope.is_zero() || slope.cmp(&Rational::ZERO) == *sign)
                && plus(&change, -slope, &shear.rate).iter().all(Rational::is_zero)
        }
        (Question::Division(old), Question::Division(new)) => {
            *old == new.each_ref().map(|row| shear.pull(row))
        }
        _ => false,
    };
    let same_step = match (first, second) {
        (Outcome::Piece(old), Outcome::Piece(new)) => {
            let pulled = new.forward(d).rows().iter().map(|row| shear.pull(row)).collect_vec();
            old.next() == new.next() && old.forward(d).rows() == pulled
        }
        (Outcome::Outside, Outcome::Outside) => true,
        _ => false,
    };
    same_step && before.len() == after.len() && before.iter().zip(&after).all(agrees)
}

enum Question {
    Sign(Vec<Rational>, Ordering),
    /// The remainder and the divisor.
    Division([Vec<Rational>; 2]),
}

/// Answers for a point, and keeps the questions.
struct Log<'a> {
    point: &'a [Rational],
    questions: Vec<Question>,
}

impl Oracle for Log<'_> {
    type Doubt = Infallible;

    fn sign(&mut self, row: &[Rational]) -> Result<Ordering, Infallible> {
        let sign = self.point.sign(row)?;
        self.questions.push(Question::Sign(row.to_vec(), sign));
        Ok(sign)
    }

    fn quotient(&mut self, a: &[Rational], b: &[Rational]) -> Result<Option<Integer>, Infallible> {
        let quotient = self.point.quotient(a, b)?;
        let rest = plus(a, (-quotient.clone().unwrap_or_default()).into(), b);
        self.questions.push(Question::Division([rest, b.to_vec()]));
        Ok(quotient)
    }
}
