//! The search for charts and a length of words that give a negative bound.
//!
//! Charts are fitted to a sample of cylinders. That is safe, since any charts give a true bound.

use std::array::from_fn;

use itertools::iproduct;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::chart::Chart;
use super::rounding::{Square, exact_product, logarithm};
use super::sum::{self, SIMPLICES, STEPS};
use super::words::{Word, Words};
use crate::Control;

/// The fewest simplices of the first attempt, and how many times more each later one has.
const FIRST: u64 = 2500;
const GROWTH: u64 = 6;

/// What stands for 1 in a chart.
const UNIT: f64 = 256.0;

pub(super) struct Found {
    pub(super) charts: Vec<Vec<Vec<i32>>>,
    pub(super) steps: usize,
    pub(super) fineness: u64,
    pub(super) cylinders: u64,
    pub(super) bound: f64,
}

/// Tries longer and longer words. The error is the last length that the budget allowed.
pub(super) fn search<const D: usize>(
    words: &Words<D>,
    budget: u64,
    control: &Control,
) -> Result<Found, usize> {
    let terms = words.sheets.iter().map(|sheet| sheet.terms.len()).max().unwrap_or(0);
    // In simplices. The fit costs at most as much as the sum.
    let mut left = budget / (D.pow(3) / 8 + terms * D / 16).max(1) as u64;
    let sizes: Vec<u64> = words.counts(STEPS).iter().map(|counts| words.total(counts)).collect();
    let plain = from_fn(|i| from_fn(|j| if i == j || i == D - 1 { UNIT } else { 0.0 }));
    let charts = words.rays.iter().map(|rays| Chart::new(plain, rays));
    let mut charts: Vec<_> = charts.collect::<Option<_>>().ok_or(0usize)?;
    // The sample only guides the search, so it needs no seed from the user.
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    // A larger budget starts with longer words, which give a better bound.
    let (mut tried, mut wanted) = (0, (left / 128).clamp(FIRST, 1 << 24));
    loop {
        let affordable = sizes.partition_point(|&size| size <= (left / 3).min(SIMPLICES));
        let steps = sizes.partition_point(|&size| size <= wanted).max(tried + 2).min(affordable);
        let steps = steps.saturating_sub(1);
        if steps <= tried || control.is_cancelled() {
            return Err(tried);
        }
        let size = sizes[steps];
        let draws = (0..(size / 400).clamp(100, 20_000)).map(|_| draw(words, steps, &mut random));
        let sample = Sample(draws.collect::<Option<_>>().ok_or(tried)?);
        left -= sample.fit(&mut charts, &words.rays, size, control);
        if sample.is_promising(&charts) {
            let fineness = (size / 8).max(FIRST / 2);
            left = left.saturating_sub(size + 2 * fineness);
            if let Some(bound) = sum::bound(words, &charts, (steps, fineness), control) {
                let rows = |chart: &Chart<D>| chart.rows.map(|row| row.map(|a| a as i32).to_vec());
                let charts = charts.iter().map(|chart| rows(chart).to_vec()).collect();
                return Ok(Found { charts, steps, fineness, cylinders: size, bound });
            }
        }
        (tried, wanted) = (steps, wanted.saturating_mul(GROWTH));
    }
}

/// A simplex of a cylinder, and its mass over the chance of drawing it.
struct Draw<const D: usize> {
    nodes: [usize; 2],
    word: Word<D>,
    rays: Square<D>,
    weight: f64,
}

fn draw<const D: usize>(
    words: &Words<D>,
    steps: usize,
    random: &mut Xoshiro256PlusPlus,
) -> Option<Draw<D>> {
    let mut choices: Vec<_> = words.starts().map(|start| (start, Word::empty(start))).collect();
    let mut chance = 1.0;
    for step in 0.. {
        let masses = choices.iter().map(|(start, word)| words.rough_mass(*start, word));
        let masses: Vec<f64> = masses.collect::<Option<_>>()?;
        let total: f64 = masses.iter().sum();
        let mut rest = random.random::<f64>() * total;
        let chosen = masses.iter().position(|mass| {
            rest -= mass;
            rest <= 0.0
        });
        let chosen = chosen.or(masses.len().checked_sub(1))?;
        let ((start, word), mass) = (choices[chosen], masses[chosen]);
        chance *= mass / total;
        let end = &words.sheets[word.end];
        if step == steps {
            let (rays, _) = &end.simplices[random.random_range(0..end.simplices.len())];
            let (nodes, rays) =
                ([words.sheets[start].node, end.node], exact_product(&word.matrix, rays)?);
            return Some(Draw { nodes, word, rays, weight: mass / chance });
        }
        choices =
            end.steps.iter().map(|step| Some((start, word.then(step)?))).collect::<Option<_>>()?;
    }
    None
}

impl<const D: usize> Draw<D> {
    fn growth(&self, charts: &[Chart<D>]) -> f64 {
        let [start, end] = self.nodes.map(|node| &charts[node]);
        let corners = start.corners(&self.rays);
        let cocycle = start.cocycle((&self.word.matrix, self.word.scale), end, &corners);
        logarithm(cocycle.norms(&corners.points).iter().sum::<f64>() / D as f64)
    }
}

struct Sample<const D: usize>(Vec<Draw<D>>);

impl<const D: usize> Sample<D> {
    fn average(&self, value: impl Fn(&Draw<D>) -> f64) -> f64 {
        let weight: f64 = self.0.iter().map(|draw| draw.weight).sum();
        self.0.iter().map(|draw| draw.weight * value(draw)).sum::<f64>() / weight
    }

    fn mean(&self, charts: &[Chart<D>]) -> f64 {
        self.average(|draw| draw.growth(charts))
    }

    /// Whether the mean growth is within a standard error of being negative.
    fn is_promising(&self, charts: &[Chart<D>]) -> bool {
        let mean = self.mean(charts);
        let square = |deviation: f64| deviation * deviation;
        let variance = self.average(|draw| square(draw.growth(charts) - mean));
        mean < (variance / self.0.len() as f64).sqrt()
    }

    /// Adds to one row ever smaller parts of another. Gives the simplices that this took, which
    /// are at most `allowed`.
    fn fit(
        &self,
        charts: &mut [Chart<D>],
        rays: &[Vec<[f64; D]>],
        allowed: u64,
        control: &Control,
    ) -> u64 {
        let (mut best, mut stride, mut spent) = (self.mean(charts), 0.25, 0);
        while stride >= 1.0 / 64.0 {
            let before = best;
            for (i, j, node, sign) in iproduct!(0..D, 0..D, 0..charts.len(), [1.0, -1.0]) {
                if spent + self.0.len() as u64 > allowed || control.is_cancelled() {
                    return spent;
                }
                spent += self.0.len() as u64;
                let mut rows = charts[node].rows;
                let row = D - 1 - i;
                rows[row] = from_fn(|k| rows[row][k] + (sign * stride * rows[j][k]).round());
                let Some(moved) = Chart::new(rows, &rays[node]) else { continue };
                let old = std::mem::replace(&mut charts[node], moved);
                match self.mean(charts) {
                    mean if mean < best => best = mean,
                    _ => charts[node] = old,
                }
            }
            if before - best < 1e-3 {
                stride /= 2.0;
            }
        }
        spent
    }
}
