//! The sum over all cylinders of one length, which is the proof. It makes no choices.
//!
//! A word is a *prefix* and a *suffix*. The suffixes from each cone are few, and are tabulated once.
//! A unit of work is a range of prefixes.

use std::ops::Range;

use itertools::Itertools;

use super::chart::Chart;
use super::packed::{Packed, each, larger, one_times, pack, reciprocals, scaled, store_row};
use super::rounding::{EXACT, Square, exact_product, largest, product, row_times};
use super::simplices::{Batch, Integral, Totals};
use super::words::{Word, Words};
use crate::Control;
use crate::base::lanes::{self, LANES, Lanes, OnLanes};

/// The longest words.
pub(super) const STEPS: usize = 64;

/// The most simplices of all cylinders, and the greatest fineness: hours of work.
pub(super) const SIMPLICES: u64 = 1 << 36;

/// The most simplices in the table of one cone, and of all, unless suffixes are empty.
const TABLE: (u64, u64) = (1 << 8, 1 << 14);

/// The fewest simplices in a unit, and the most units.
const UNIT: u64 = 1 << 15;
const UNITS: u64 = 1 << 12;

/// Times the size of the terms of the cocycle's entries, this bounds the norm of their errors: 2⁻⁴².
const CANCELLATION: f64 = 1.0 / (1u64 << 42) as f64;

/// Up to [`LANES`] suffixes, each with a simplex of the cone at its end.
struct Suffixes<const D: usize> {
    /// The columns are the rays of that simplex, taken back to the start of the suffix.
    rays: Packed<D>,
    /// The size of the determinant of `rays`.
    determinant: [f64; LANES],
    /// The induction matrix times the inverse of the chart at the end.
    word: Packed<D>,
    /// At least the sum of the sizes of the terms of any entry of `word`.
    size: [f64; LANES],
    used: usize,
}

/// The suffixes from one cone, and the largest entry of their rays.
struct Table<const D: usize>(Vec<Suffixes<D>>, f64);

pub(super) struct Sum<const D: usize> {
    words: Words<D>,
    charts: Vec<Chart<D>>,
    tables: Vec<Table<D>>,
    /// For each length up to that of a prefix, the number of words from each cone.
    prefixes: Vec<Vec<u64>>,
    /// A simplex that may have more mass than this is halved.
    grain: f64,
    pub(super) cylinders: u64,
    pub(super) units: u64,
}

impl<const D: usize> Sum<D> {
    /// Over the words of `steps` steps. A simplex is halved while it may hold more than one part in
    /// `fineness` of the mass. `None` if the numbers are out of range.
    pub(super) fn new(
        words: &Words<D>,
        charts: &[Chart<D>],
        steps: usize,
        fineness: u64,
    ) -> Option<Self> {
        ((1..=STEPS).contains(&steps) && (1..=SIMPLICES).contains(&fineness)).then_some(())?;
        let words = words.sorted();
        let simplices = words.counts(steps, |cone| cone.simplices.len());
        let cylinders = Some(words.total(&simplices[steps])).filter(|&all| all <= SIMPLICES)?;
        let fits = |counts: &&Vec<u64>| {
            counts.iter().all(|&count| count <= TABLE.0) && counts.iter().sum::<u64>() <= TABLE.1
        };
        let suffix = simplices[1..].iter().take_while(fits).count();
        let tables = (0..words.cones.len()).map(|cone| table(&words, charts, cone, suffix));
        let prefixes = words.counts(steps - suffix, |_| 1);
        let masses = words.starts().map(|start| words.rough_mass(start, &Word::empty(start)));
        Some(Self {
            tables: tables.collect::<Option<_>>()?,
            grain: masses.sum::<Option<f64>>()? / fineness as f64,
            units: (cylinders / UNIT).min(words.total(prefixes.last()?)).clamp(1, UNITS),
            charts: charts.to_vec(),
            words,
            prefixes,
            cylinders,
        })
    }

    /// `None` if the numbers get out of range.
    pub(super) fn unit(&self, unit: u64, control: &Control) -> Option<Totals> {
        let length = self.prefixes.len() - 1;
        let all = self.words.total(&self.prefixes[length]);
        let mut wanted = all * unit / self.units..all * (unit + 1) / self.units;
        let mut totals = Totals::default();
        for start in self.words.starts() {
            let Some(own) = take(&mut wanted, self.prefixes[length][start]) else { continue };
            let mut integral = Integral::new(&self.words.cones[start].terms, self.grain);
            self.each_prefix(&Word::empty(start), length, own, &mut |prefix| {
                (!control.is_cancelled()).then_some(())?;
                self.add_prefix(start, prefix, &mut integral, control)
            })?;
            totals = totals + integral.finish(control);
        }
        Some(totals).filter(|totals| (totals.gain + totals.loss + totals.mass).is_finite())
    }

    /// Visits those of the words that go on from `word` for `left` steps whose places are `wanted`.
    fn each_prefix(
        &self,
        word: &Word<D>,
        left: usize,
        mut wanted: Range<u64>,
        visit: &mut dyn FnMut(&Word<D>) -> Option<()>,
    ) -> Option<()> {
        let Some(left) = left.checked_sub(1) else { return visit(word) };
        for step in &self.words.cones[word.end].steps {
            if let Some(own) = take(&mut wanted, self.prefixes[left][step.end]) {
                self.each_prefix(&word.then(step)?, left, own, visit)?;
            }
        }
        Some(())
    }

    fn add_prefix(
        &self,
        start: usize,
        prefix: &Word<D>,
        integral: &mut Integral<D>,
        control: &Control,
    ) -> Option<()> {
        let (start, Table(table, ray)) = (&self.words.cones[start], &self.tables[prefix.end]);
        let chart = &product(&self.charts[start.node].rows, &prefix.matrix);
        let forms = start.terms.forms.iter().map(|form| row_times(form, &prefix.matrix));
        let forms = &forms.collect_vec();
        (D as f64 * largest(chart).max(largest(forms)) * ray < EXACT).then_some(())?;
        let word = &chart.map(|row| row.map(|entry| entry * prefix.scale));
        let (size, determinant) = (D as f64 * largest(word), prefix.determinant);
        for suffixes in table {
            let batch = &mut integral.batch;
            lanes::run(Cylinders { chart, forms, word, size, determinant, suffixes, batch });
            lanes::run(&mut *integral);
            integral.add_halves(LANES, control);
        }
        Some(())
    }
}

/// The part of `wanted` below `count`, unless it is empty. The rest is counted from there on.
fn take(wanted: &mut Range<u64>, count: u64) -> Option<Range<u64>> {
    let own = wanted.start..wanted.end.min(count);
    *wanted = wanted.start.saturating_sub(count)..wanted.end.saturating_sub(count);
    (!own.is_empty()).then_some(own)
}

fn table<const D: usize>(
    words: &Words<D>,
    charts: &[Chart<D>],
    cone: usize,
    steps: usize,
) -> Option<Table<D>> {
    let mut suffixes = vec![Word::empty(cone)];
    for _ in 0..steps {
        let longer = suffixes
            .iter()
            .flat_map(|word| words.cones[word.end].steps.iter().map(|step| word.then(step)));
        suffixes = longer.collect::<Option<_>>()?;
    }
    let mut entries = Vec::new();
    for suffix in suffixes {
        let end = &words.cones[suffix.end];
        let matrix = suffix.matrix.map(|row| row.map(|entry| entry * suffix.scale));
        let inverse = &charts[end.node].inverse;
        let (word, size) = (product(&matrix, inverse), largest(&matrix) * largest(inverse));
        for (rays, determinant) in &end.simplices {
            let rays = exact_product(&suffix.matrix, rays)?;
            entries.push((rays, suffix.determinant * determinant, word, D as f64 * size));
        }
    }
    let packed = entries.chunks(LANES).map(|chunk| Suffixes {
        rays: pack(each(chunk, |entry| entry.0)),
        determinant: each(chunk, |entry| entry.1),
        word: pack(each(chunk, |entry| entry.2)),
        size: each(chunk, |entry| entry.3),
        used: chunk.len(),
    });
    Some(Table(packed.collect(), entries.iter().map(|entry| largest(&entry.0)).fold(0.0, f64::max)))
}

/// Fills a batch with the cylinders of one prefix and some suffixes.
struct Cylinders<'a, const D: usize> {
    /// The chart and the forms of the density, each times the prefix's matrix of integers.
    chart: &'a Square<D>,
    forms: &'a [[f64; D]],
    /// The chart times the prefix's induction matrix, and at least the sum of the sizes in any row.
    word: &'a Square<D>,
    size: f64,
    determinant: f64,
    suffixes: &'a Suffixes<D>,
    batch: &'a mut Batch<D>,
}

impl<const D: usize> OnLanes for Cylinders<'_, D> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let Self { chart, forms, word, size, determinant, suffixes, batch } = self;
        let scales = reciprocals(one_times(zero, &chart[D - 1], &suffixes.rays));
        let (points, values) = batch.values.split_at_mut(D - 1);
        let mut farthest = zero;
        for (row, points) in chart.iter().zip(points) {
            let coordinates = scaled(one_times(zero, row, &suffixes.rays), &scales);
            farthest = larger(farthest, &coordinates);
            *points = store_row(&coordinates);
        }
        for (form, values) in forms.iter().zip(values) {
            *values = store_row(&scaled(one_times(zero, form, &suffixes.rays), &scales));
        }
        for (row, product) in word.iter().zip(&mut batch.word) {
            product[..D - 1]
                .copy_from_slice(&store_row(&one_times(zero, row, &suffixes.word))[..D - 1]);
        }
        let mut volume = zero.splat(determinant) * zero.load(suffixes.determinant);
        for scale in scales {
            volume = volume * scale;
        }
        let error = zero.splat(CANCELLATION * size) * zero.load(suffixes.size);
        batch.error = (error * (zero.splat(1.0) + farthest)).to_array();
        (batch.volume, batch.halvings, batch.used) = (volume.to_array(), [0; LANES], suffixes.used);
    }
}

#[cfg(test)]
mod tests;
