//! The integral of log ‖D‖ over simplices, four at a time. One that holds much of the mass is halved.

use std::ops::Add;

use serde::{Deserialize, Serialize};

use super::chart::norms;
use super::mass::Terms;
use super::packed::{Packed, Row, in_lane, load_row, total};
use super::rounding::{SLACK, Square, logarithm};
use crate::Control;
use crate::base::lanes::{self, LANES, Lanes, OnLanes};

/// How often a simplex may be halved. Beyond that its numbers might leave the range of doubles.
const HALVINGS: u32 = 60;

/// So many batches are added up before they join the rest, which keeps the chains of sums short.
const STRETCH: u32 = 1 << 16;

/// The integral of the logarithm of the norm is at most `gain` − `loss`, and that of 1 at most `mass`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Totals {
    pub(super) gain: f64,
    pub(super) loss: f64,
    pub(super) mass: f64,
}

impl Add for Totals {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (gain, loss) = (self.gain + other.gain, self.loss + other.loss);
        Self { gain, loss, mass: self.mass + other.mass }
    }
}

/// A simplex in each lane, as a part of a cylinder.
pub(super) struct Batch<const D: usize> {
    /// The matrix of the cylinder's word, from chart to chart.
    pub(super) word: Packed<D>,
    /// A bound on the error of its norm, at any point of the cylinder.
    pub(super) error: [f64; LANES],
    /// At the corners: the `D` − 1 coordinates in the chart, and then the forms of the density.
    pub(super) values: Vec<Row<D>>,
    pub(super) volume: [f64; LANES],
    pub(super) halvings: [u32; LANES],
    /// The other lanes count for nothing.
    pub(super) used: usize,
}

/// One lane of a [`Batch`], without its values.
struct Half<const D: usize> {
    word: Square<D>,
    error: f64,
    volume: f64,
    halvings: u32,
}

/// Adds up simplices under one summand of the density.
pub(super) struct Integral<'a, const D: usize> {
    terms: &'a Terms<D>,
    /// A simplex that may have more mass than this is halved.
    grain: f64,
    /// What [`lanes::run`] adds next.
    pub(super) batch: Batch<D>,
    /// A stack of those that are still to be added, and their values one after the other.
    halves: Vec<Half<D>>,
    values_of_halves: Vec<[f64; D]>,
    means: Vec<Row<D>>,
    /// The gain, loss and mass of the last `batches` batches.
    recent: [[f64; LANES]; 3],
    batches: u32,
    earlier: Totals,
}

impl<'a, const D: usize> Integral<'a, D> {
    pub(super) fn new(terms: &'a Terms<D>, grain: f64) -> Self {
        let (zeros, forms) = ([0.0; LANES], terms.forms.len());
        let (word, values) = ([[zeros; D]; D], vec![[zeros; D]; D - 1 + forms]);
        Self {
            terms,
            grain,
            batch: Batch {
                word,
                error: zeros,
                values,
                volume: zeros,
                halvings: [0; LANES],
                used: 0,
            },
            halves: Vec::new(),
            values_of_halves: Vec::new(),
            means: vec![[zeros; D]; forms],
            recent: [zeros; 3],
            batches: 0,
            earlier: Totals::default(),
        }
    }

    /// Adds the simplices of the batch that are light enough, and keeps the halves of the others.
    #[inline(always)]
    fn add_batch<L: Lanes>(&mut self, zero: L) {
        let volume = zero.load(self.batch.volume);
        let high = self.terms.high(&self.batch.values[D - 1..], volume);
        let mut counts = [0.0; LANES];
        for (lane, &mass) in total(&high).to_array().iter().enumerate().take(self.batch.used) {
            if mass > self.grain && mass.is_finite() && self.batch.halvings[lane] < HALVINGS {
                self.halve(lane);
            } else {
                counts[lane] = 1.0;
            }
        }
        if counts == [0.0; LANES] {
            return;
        }
        let low = self.terms.low(&self.batch.values[D - 1..], volume, &mut self.means);
        let (mut word, mut points) = ([[zero; D]; D], [[zero; D]; D]);
        for i in 0..D {
            word[i] = load_row(zero, &self.batch.word[i]);
            points[i] = load_row(zero, &self.batch.values[i.min(D - 2)]);
        }
        let mut norms = norms(&word, &points);
        for norm in &mut norms {
            *norm = *norm + zero.load(self.batch.error);
        }
        // The norm is convex, and its logarithm lies below the tangent at `mean`.
        let mean = total(&norms) * zero.splat(1.0 / D as f64);
        let mut level = mean.to_array();
        for level in &mut level {
            *level = logarithm(*level) - 1.0 + SLACK;
        }
        let (level, slope) = (zero.load(level), zero.splat(1.0) / mean);
        let (mut gain, mut loss) = (zero, zero);
        for i in 0..D {
            let growth = level + norms[i] * slope;
            // In this order `max` passes a NaN on.
            gain = gain + zero.max(growth) * high[i];
            loss = loss + zero.max(zero - growth) * low[i];
        }
        for (recent, part) in self.recent.iter_mut().zip([gain, loss, total(&high)]) {
            *recent = (zero.load(*recent) + part * zero.load(counts)).to_array();
        }
        self.batches += 1;
        if self.batches == STRETCH {
            self.carry();
        }
    }

    fn carry(&mut self) {
        let [gain, loss, mass] = std::mem::take(&mut self.recent).map(|lanes| lanes.iter().sum());
        (self.earlier, self.batches) = (self.earlier + Totals { gain, loss, mass }, 0);
    }

    /// Cuts a simplex of the batch at the middle of its longest edge.
    fn halve(&mut self, lane: usize) {
        let (batch, first) = (&self.batch, self.values_of_halves.len());
        self.values_of_halves.extend(batch.values.iter().map(|row| in_lane(row, lane)));
        let (points, mut longest) = (&self.values_of_halves[first..first + D - 1], (0.0, 0, 1));
        for i in 0..D {
            for j in i + 1..D {
                let length: f64 = points.iter().map(|y| (y[i] - y[j]) * (y[i] - y[j])).sum();
                longest = if length >= longest.0 { (length, i, j) } else { longest };
            }
        }
        self.values_of_halves.extend_from_within(first..);
        let (one, other) = self.values_of_halves[first..].split_at_mut(batch.values.len());
        let (_, i, j) = longest;
        for (one, other) in one.iter_mut().zip(other) {
            let middle = (one[i] + one[j]) / 2.0;
            (one[i], other[j]) = (middle, middle);
        }
        let half = || Half {
            word: std::array::from_fn(|i| in_lane(&batch.word[i], lane)),
            error: batch.error[lane],
            volume: batch.volume[lane] / 2.0,
            halvings: batch.halvings[lane] + 1,
        };
        self.halves.extend([half(), half()]);
    }

    /// Adds halves, and theirs, until fewer than `least` are left.
    pub(super) fn add_halves(&mut self, least: usize, control: &Control) {
        while self.halves.len() >= least && !control.is_cancelled() {
            let (batch, rows) = (&mut self.batch, self.means.len() + D - 1);
            batch.used = self.halves.len().min(LANES);
            let first = self.halves.len() - batch.used;
            for lane in 0..LANES {
                let place = first + lane.min(batch.used - 1);
                let Half { word, error, volume, halvings } = &self.halves[place];
                (batch.error[lane], batch.volume[lane]) = (*error, *volume);
                batch.halvings[lane] = *halvings;
                let values = batch.values.iter_mut().zip(&self.values_of_halves[place * rows..]);
                let put = |(lanes, row): (&mut Row<D>, &[f64; D])| {
                    (0..D).for_each(|k| lanes[k][lane] = row[k]);
                };
                batch.word.iter_mut().zip(word).for_each(put);
                values.for_each(put);
            }
            self.halves.truncate(first);
            self.values_of_halves.truncate(first * rows);
            lanes::run(&mut *self);
        }
    }

    pub(super) fn finish(mut self, control: &Control) -> Totals {
        self.add_halves(1, control);
        self.carry();
        self.earlier
    }
}

/// Adds the batch.
impl<const D: usize> OnLanes for &mut Integral<'_, D> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        self.add_batch(zero);
    }
}
