//! The sum over all cylinders of one length, which is the proof. It makes no choices.

use std::ops::Add;

use itertools::Itertools;
use rayon::prelude::*;

use super::chart::{Chart, Cocycle};
use super::mass::{Masses, Terms, Values};
use super::rounding::{SLACK, Square, above, below, exact_product, logarithm};
use super::words::{Word, Words};
use crate::Control;

/// The longest words.
pub(super) const STEPS: usize = 64;

/// The most simplices of all cylinders, and the greatest fineness: hours of work.
pub(super) const SIMPLICES: u64 = 1 << 36;

/// How often a simplex may be halved. Beyond that its numbers might leave the range of doubles.
const HALVINGS: u32 = 60;

/// Fewer simplices than these are left to one thread.
const TASK: u64 = 1 << 13;

/// A number of six decimals that is negative and at least θ₂, if the words of `steps` steps give one.
/// A simplex is halved while it may hold more than one part in `fineness` of the mass.
pub(super) fn bound<const D: usize>(
    words: &Words<D>,
    charts: &[Chart<D>],
    (steps, fineness): (usize, u64),
    control: &Control,
) -> Option<f64> {
    if !(1..=STEPS).contains(&steps) || !(1..=SIMPLICES).contains(&fineness) {
        return None;
    }
    let counts = words.counts(steps);
    if words.total(&counts[steps]) > SIMPLICES {
        return None;
    }
    let masses = words.starts().map(|start| words.rough_mass(start, &Word::empty(start)));
    let grain = masses.sum::<Option<f64>>()? / fineness as f64;
    let from = |start| {
        Walk { words, charts, counts: &counts, start, grain, control }
            .after(&Word::empty(start), steps)
    };
    let Totals { gain, loss, mass } = total(words.starts().map(from))?;
    let bound = below(below(loss) - above(gain)) / (above(mass) * steps as f64);
    let millionths = (bound * 1e6).floor();
    (millionths.is_finite() && millionths > 0.0).then_some(-millionths / 1e6)
}

/// The integral of the logarithm of the norm is at most `gain` − `loss`, and that of 1 at most `mass`.
#[derive(Clone, Copy, Default)]
struct Totals {
    gain: f64,
    loss: f64,
    mass: f64,
}

impl Add for Totals {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (gain, loss) = (self.gain + other.gain, self.loss + other.loss);
        Self { gain, loss, mass: self.mass + other.mass }
    }
}

/// Always in the same order, so that threads make no difference.
fn total(mut parts: impl Iterator<Item = Option<Totals>>) -> Option<Totals> {
    parts.try_fold(Totals::default(), |sum, part| Some(sum + part?))
}

struct Walk<'a, const D: usize> {
    words: &'a Words<D>,
    charts: &'a [Chart<D>],
    counts: &'a [Vec<u64>],
    start: usize,
    grain: f64,
    control: &'a Control,
}

impl<const D: usize> Walk<'_, D> {
    /// Over the words that go on from `word` for `left` steps.
    fn after(&self, word: &Word<D>, left: usize) -> Option<Totals> {
        let sheet = &self.words.sheets[word.end];
        let next = |step| self.after(&word.then(step)?, left - 1);
        if left == 0 {
            total(sheet.simplices.iter().map(|simplex| self.cylinder(word, simplex)))
        } else if self.counts[left][word.end] < TASK {
            total(sheet.steps.iter().map(next))
        } else if self.control.is_cancelled() {
            None
        } else {
            total(sheet.steps.par_iter().map(next).collect::<Vec<_>>().into_iter())
        }
    }

    fn cylinder(&self, word: &Word<D>, (rays, determinant): &(Square<D>, f64)) -> Option<Totals> {
        let [start, end] = [self.start, word.end].map(|sheet| &self.words.sheets[sheet]);
        let (chart, rays) = (&self.charts[start.node], exact_product(&word.matrix, rays)?);
        let corners = chart.corners(&rays);
        let cocycle = chart.cocycle((&word.matrix, word.scale), &self.charts[end.node], &corners);
        let simplex = Simplex {
            points: corners.points,
            values: start.terms.values(&rays, &corners.scales),
            norms: cocycle.norms(&corners.points),
            volume: word.determinant * determinant * corners.scales.iter().product::<f64>(),
        };
        Some(simplex.totals(&start.terms, &cocycle, self.grain, HALVINGS))
    }
}

/// A part of a cylinder, with what is known at its corners.
#[derive(Clone)]
struct Simplex<const D: usize> {
    points: Square<D>,
    values: Values<D>,
    norms: [f64; D],
    volume: f64,
}

impl<const D: usize> Simplex<D> {
    fn totals(&self, terms: &Terms<D>, cocycle: &Cocycle<D>, grain: f64, halvings: u32) -> Totals {
        let Masses { low, high } = terms.masses(&self.values, self.volume);
        let mass: f64 = high.iter().sum();
        if mass > grain && mass.is_finite() && halvings > 0 {
            let halves = self.halves(cocycle);
            let [a, b] = halves.each_ref().map(|it| it.totals(terms, cocycle, grain, halvings - 1));
            return a + b;
        }
        // The norm is convex, and its logarithm lies below the tangent at `mean`.
        let mean = self.norms.iter().sum::<f64>() / D as f64;
        let level = logarithm(mean) - 1.0 + SLACK;
        let mut totals = Totals { mass, ..Totals::default() };
        for i in 0..D {
            match level + self.norms[i] / mean {
                growth if growth < 0.0 => totals.loss -= growth * low[i],
                growth => totals.gain += growth * high[i],
            }
        }
        totals
    }

    /// Cut at the middle of the longest edge.
    fn halves(&self, cocycle: &Cocycle<D>) -> [Self; 2] {
        let length = |&(i, j): &(usize, usize)| -> f64 {
            self.points.iter().map(|row| (row[i] - row[j]) * (row[i] - row[j])).sum()
        };
        let edges = (0..D).cartesian_product(0..D).filter(|(i, j)| i < j);
        let (i, j) = edges.max_by(|a, b| length(a).total_cmp(&length(b))).expect("D ≥ 2");
        let [norm] = cocycle.norms(&self.points.map(|row| [(row[i] + row[j]) / 2.0]));
        [i, j].map(|moved| {
            let mut half = Self { volume: self.volume / 2.0, ..self.clone() };
            for row in half.points.iter_mut().chain(&mut half.values) {
                row[moved] = (row[i] + row[j]) / 2.0;
            }
            half.norms[moved] = norm;
            half
        })
    }
}
