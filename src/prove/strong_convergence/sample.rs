//! Cylinders drawn by their mass, to which the charts are fitted. That is safe, since any charts give
//! a true bound.

use std::array::from_fn;

use itertools::{Itertools, iproduct};
use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::chart::{Chart, norms};
use super::packed::{Packed, each, larger, one_times, pack, reciprocals, scaled, times, total};
use super::rounding::{Square, exact_product, largest, logarithm};
use super::words::{Word, Words};
use crate::Control;
use crate::base::lanes::{self, LANES, Lanes, OnLanes};

/// Moving the origin of a chart changes no norm. This small part of the size of the numbers is added
/// to each norm, so that of such charts the fit prefers one that is centred: 2⁻⁴⁰.
const SIZE_PENALTY: f64 = 1.0 / (1u64 << 40) as f64;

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
        let end = &words.cones[word.end];
        if step == steps {
            let (rays, _) = &end.simplices[random.random_range(0..end.simplices.len())];
            let (nodes, rays) =
                ([words.cones[start].node, end.node], exact_product(&word.matrix, rays)?);
            return Some(Draw { nodes, word, rays, weight: mass / chance });
        }
        choices =
            end.steps.iter().map(|step| Some((start, word.then(step)?))).collect::<Option<_>>()?;
    }
    None
}

/// Up to [`LANES`] draws between the same two states.
struct Group<const D: usize> {
    nodes: [usize; 2],
    word: Packed<D>,
    rays: Packed<D>,
    used: usize,
}

pub(super) struct Sample<const D: usize> {
    /// In the order of the groups.
    draws: Vec<Draw<D>>,
    groups: Vec<Group<D>>,
}

/// Gives for each draw the logarithm of the mean norm at its corners.
struct Growths<'a, const D: usize>(&'a Sample<D>, &'a [Chart<D>]);

impl<const D: usize> OnLanes for Growths<'_, D> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> Vec<f64> {
        let Self(sample, charts) = self;
        let inverses = charts.iter().map(|chart| pack([chart.inverse; LANES])).collect_vec();
        let sizes = charts.iter().map(|chart| largest(&chart.inverse)).collect_vec();
        let mut sums = Vec::with_capacity(sample.draws.len());
        for group in &sample.groups {
            let (chart, inverse) = (&charts[group.nodes[0]].rows, &inverses[group.nodes[1]]);
            let scales = reciprocals(one_times(zero, &chart[D - 1], &group.rays));
            let (mut word, mut points) = ([[zero; D]; D], [[zero; D]; D]);
            let (mut entry, mut coordinate) = (zero, zero);
            for i in 0..D {
                let row = one_times(zero, &chart[i], &group.word);
                word[i] = times(&row, inverse);
                points[i] = scaled(one_times(zero, &chart[i], &group.rays), &scales);
                (entry, coordinate) = (larger(entry, &row), larger(coordinate, &points[i]));
            }
            let weight = zero.splat(SIZE_PENALTY * (D * D) as f64 * sizes[group.nodes[1]]);
            let sum =
                total(&norms(&word, &points)) + weight * entry * (zero.splat(1.0) + coordinate);
            sums.extend_from_slice(&sum.to_array()[..group.used]);
        }
        sums.into_iter().map(|sum| logarithm(sum / D as f64)).collect()
    }
}

impl<const D: usize> Sample<D> {
    /// `None` if the numbers get out of range.
    pub(super) fn new(
        words: &Words<D>,
        steps: usize,
        count: u64,
        random: &mut Xoshiro256PlusPlus,
    ) -> Option<Self> {
        let draws = (0..count).map(|_| draw(words, steps, random));
        let mut draws: Vec<_> = draws.collect::<Option<_>>()?;
        draws.sort_by_key(|draw| draw.nodes);
        let induction = |Draw { word, .. }: &Draw<D>| {
            word.matrix.map(|row| row.map(|entry| entry * word.scale))
        };
        let alike = draws.chunk_by(|a, b| a.nodes == b.nodes);
        let groups = alike.flat_map(|alike| alike.chunks(LANES)).map(|draws| Group {
            nodes: draws[0].nodes,
            word: pack(each(draws, induction)),
            rays: pack(each(draws, |draw| draw.rays)),
            used: draws.len(),
        });
        Some(Self { groups: groups.collect(), draws })
    }

    fn average(&self, values: impl IntoIterator<Item = f64>) -> f64 {
        let weights = self.draws.iter().map(|draw| draw.weight);
        let weighted = weights.clone().zip(values).map(|(weight, value)| weight * value);
        weighted.sum::<f64>() / weights.sum::<f64>()
    }

    fn mean(&self, charts: &[Chart<D>]) -> f64 {
        self.average(lanes::run(Growths(self, charts)))
    }

    /// An estimate of the mean logarithm of the norm, and its standard error.
    pub(super) fn estimate(&self, charts: &[Chart<D>]) -> (f64, f64) {
        let growths = lanes::run(Growths(self, charts));
        let mean = self.average(growths.iter().copied());
        let variance = self.average(growths.iter().map(|growth| (growth - mean) * (growth - mean)));
        (mean, (variance / self.draws.len() as f64).sqrt())
    }

    /// Adds to one row ever smaller parts of another. Gives the simplices that this took, which
    /// are at most `allowed`.
    pub(super) fn fit(
        &self,
        charts: &mut [Chart<D>],
        rays: &[Vec<[f64; D]>],
        allowed: u64,
        control: &Control,
    ) -> u64 {
        let (mut best, mut part, mut spent) = (self.mean(charts), 0.25, 0);
        while part >= 1.0 / 64.0 {
            let before = best;
            for (i, j, node, sign) in iproduct!(0..D, 0..D, 0..charts.len(), [1.0, -1.0]) {
                if spent + self.draws.len() as u64 > allowed || control.is_cancelled() {
                    return spent;
                }
                spent += self.draws.len() as u64;
                let mut rows = charts[node].rows;
                let row = D - 1 - i;
                rows[row] = from_fn(|k| rows[row][k] + (sign * part * rows[j][k]).round());
                let Some(moved) = Chart::new(rows, &rays[node]) else { continue };
                let old = std::mem::replace(&mut charts[node], moved);
                match self.mean(charts) {
                    mean if mean < best => best = mean,
                    _ => charts[node] = old,
                }
            }
            if before - best < 1e-3 {
                part /= 2.0;
            }
        }
        spent
    }
}
