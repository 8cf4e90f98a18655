//! The search for charts and a length of words that give a negative bound.

use std::array::from_fn;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::chart::Chart;
use super::job::Choices;
use super::sample::Sample;
use super::sum::{SIMPLICES, STEPS};
use super::words::Words;
use crate::Control;

/// The fewest simplices of the first attempt, and how many times more each later one has.
const FIRST: u64 = 2500;
const GROWTH: u64 = 6;

/// A sum over more simplices than this takes seconds. The search does none of those, and proposes
/// one, so that shards need not wait for each other.
const LONG: u64 = 1 << 25;

/// What the bounds on the masses may add to the mean that a sample gives, in a long sum.
const MARGIN: f64 = 0.03;

/// What stands for 1 in a chart.
const UNIT: f64 = 256.0;

/// Tries longer and longer words, until `proves` accepts a short sum or a long one is worth doing.
/// The error is the last length that the budget allowed.
pub(super) fn search<const D: usize>(
    words: &Words<D>,
    budget: u64,
    control: &Control,
    proves: &mut dyn FnMut(&Choices) -> bool,
) -> Result<Choices, usize> {
    let terms = words.cones.iter().map(|cone| cone.terms.len()).max().unwrap_or(0);
    // In simplices. The fit costs at most as much as the sum.
    let mut left = budget / (D.pow(3) / 8 + terms * D / 16).max(1) as u64;
    let counts = words.counts(STEPS, |cone| cone.simplices.len());
    let sizes: Vec<u64> = counts.iter().map(|counts| words.total(counts)).collect();
    let plain = from_fn(|i| from_fn(|j| if i == j || i == D - 1 { UNIT } else { 0.0 }));
    let charts = words.rays.iter().map(|rays| Chart::new(plain, rays));
    let mut charts: Vec<_> = charts.collect::<Option<_>>().ok_or(0usize)?;
    // The sample only guides the search, so it needs no seed from the user.
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    // A larger budget starts with longer words, which give a better bound.
    let (mut tried, mut wanted) = (0, (left / 128).clamp(FIRST, 1 << 24));
    let mut longest = None;
    loop {
        let affordable = sizes.partition_point(|&size| size <= (left / 3).min(SIMPLICES));
        let steps = sizes.partition_point(|&size| size <= wanted).max(tried + 2).min(affordable);
        let steps = steps.saturating_sub(1);
        if steps <= tried || control.is_cancelled() {
            return longest.filter(|_| !control.is_cancelled()).ok_or(tried);
        }
        let size = sizes[steps];
        let Some(sample) = Sample::new(words, steps, (size / 400).clamp(100, 20_000), &mut random)
        else {
            return longest.ok_or(tried);
        };
        left -= sample.fit(&mut charts, &words.rays, size, control);
        let (mean, error) = sample.estimate(&charts);
        let fineness = (size / 8).max(FIRST / 2);
        let choices =
            Choices { steps, fineness, charts: charts.iter().map(Chart::entries).collect() };
        if mean < error && size <= LONG {
            left = left.saturating_sub(size + 2 * fineness);
            if proves(&choices) {
                return Ok(choices);
            }
        } else if mean + 3.0 * error + MARGIN < 0.0 && !control.is_cancelled() {
            return Ok(choices);
        } else if mean < error {
            longest = Some(choices);
        }
        (tried, wanted) = (steps, wanted.saturating_mul(GROWTH));
    }
}
