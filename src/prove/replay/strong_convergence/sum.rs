//! The sum over all cylinders whose words have a given beginning.

use super::cylinders::{Prefix, Suffixes, Table};
use super::fault::Fault;
use super::integrand::{Chart, Integrand};
use super::simplices::{Four, Halves, Simplices};
use super::totals::Totals;
use super::word::{MAX_DIMENSION, Word, Words};
use super::{mass, norm};
use crate::base::lanes::{self, LANES, Lanes, OnLanes, Portable};

/// The most times that a simplex is halved. The allowances for rounding count on it.
const HALVINGS: u8 = 60;

/// Twice the relative error of a bound on a mass, which has fewer than 2¹³ roundings.
const MASS_ERROR: f64 = 1.0 / (1u64 << 39) as f64;

/// The work is reported each time that so many more simplices have been looked at.
const REPORT: u64 = 1 << 13;

/// Is told how many more simplices have been looked at, and says whether to go on.
pub(super) type Meter<'a> = &'a dyn Fn(u64) -> bool;

/// Why a sum has no totals.
#[derive(Debug)]
pub(super) enum Stop {
    /// The meter said so.
    Asked,
    OutOfRange,
}

impl From<Fault> for Stop {
    /// Products of words have no other fault.
    fn from(_: Fault) -> Self {
        Self::OutOfRange
    }
}

/// The cylinders of the words that are `word`, then any `letters` letters, then a tabulated suffix.
pub(super) struct Cylinders<'a> {
    pub(super) words: &'a Words,
    /// One for each vertex.
    pub(super) tables: &'a [Table],
    pub(super) integrand: &'a Integrand,
    pub(super) word: &'a Word,
    pub(super) letters: usize,
    /// A simplex is halved while the upper bound of its mass is more than this.
    pub(super) threshold: f64,
}

impl Cylinders<'_> {
    pub(super) fn sum<const D: usize>(&self, meter: Meter) -> Result<Totals, Stop> {
        let Integrand { chart, forms, .. } = self.integrand;
        let mut simplices = Simplices::new(forms.len());
        let mut sum = Accumulator::<D> {
            integrand: self.integrand,
            threshold: self.threshold,
            meter,
            unreported: 0,
            means: simplices.forms.clone(),
            halves: Halves::default(),
            totals: Totals::default(),
        };
        self.words.extend(self.word, self.letters, &mut |word| {
            let table = &self.tables[word.end];
            let prefix = Prefix::new(chart, forms, word, table)?;
            for suffixes in &table.suffixes {
                lanes::run(Place(&prefix, suffixes, &mut simplices));
                sum.totals.simplices += simplices.count as u64;
                sum.add(&simplices)?;
                while let Some(halves) = sum.halves.pop_full() {
                    sum.add(&halves)?;
                }
            }
            Ok::<_, Stop>(())
        })?;
        while let Some(halves) = sum.halves.pop() {
            sum.add(&halves)?;
        }
        sum.report()?;
        Ok(sum.totals)
    }
}

/// Jensen's lower bound on the mass of an integrand, from the `table` of its uncut cone.
pub(super) fn rough_mass<const D: usize>(
    integrand: &Integrand,
    table: &Table,
) -> Result<f64, Fault> {
    let (zero, mut total) = (Portable::ZERO, 0.0);
    // Only the last row of a chart counts here. This one scales the corners to Σ x = 1.
    let chart = Chart { matrix: [[1.0; MAX_DIMENSION]; MAX_DIMENSION], ..integrand.chart.clone() };
    let prefix = Prefix::<D>::new(&chart, &integrand.forms, &Word::empty(integrand.start), table)?;
    let mut simplices = Simplices::new(integrand.forms.len());
    let mut means = simplices.forms.clone();
    for suffixes in &table.suffixes {
        prefix.place(zero, suffixes, &mut simplices);
        if !mass::upper(zero, &simplices, &integrand.terms)[0].iter().all(|m| m.is_finite()) {
            return Err(Fault::InfiniteMass);
        }
        for bounds in mass::lower(zero, &simplices, &integrand.terms, &mut means) {
            total += bounds.to_array()[..simplices.count].iter().sum::<f64>();
        }
    }
    Ok(total)
}

struct Accumulator<'a, const D: usize> {
    integrand: &'a Integrand,
    threshold: f64,
    meter: Meter<'a>,
    unreported: u64,
    /// Room for [`mass::lower`].
    means: Vec<[Four; D]>,
    halves: Halves<D>,
    totals: Totals,
}

impl<const D: usize> Accumulator<'_, D> {
    /// Adds each simplex to the totals, or puts its halves on the stack.
    fn add(&mut self, simplices: &Simplices<D>) -> Result<(), Stop> {
        lanes::run(Add(self, simplices));
        if self.totals.out_of_range {
            return Err(Stop::OutOfRange);
        }
        self.unreported += simplices.count as u64;
        if self.unreported < REPORT { Ok(()) } else { self.report() }
    }

    fn report(&mut self) -> Result<(), Stop> {
        if (self.meter)(std::mem::take(&mut self.unreported)) { Ok(()) } else { Err(Stop::Asked) }
    }

    #[inline(always)]
    fn add_on<L: Lanes>(&mut self, zero: L, simplices: &Simplices<D>) {
        let terms = &self.integrand.terms;
        let upper = mass::upper(zero, simplices, terms);
        let mut masses = zero;
        for bound in upper {
            masses = masses + zero.load(bound);
        }
        let mut is_summed = [false; LANES];
        for (lane, &mass) in masses.to_array()[..simplices.count].iter().enumerate() {
            if mass > self.threshold && simplices.halvings[lane] < HALVINGS {
                self.halves.push(simplices, lane);
            } else {
                is_summed[lane] = true;
            }
        }
        if is_summed == [false; LANES] {
            return;
        }
        let lower = mass::lower(zero, simplices, terms, &mut self.means);
        let heights = norm::heights(zero, simplices);
        // A positive height is weighed by the upper bound, and a negative one by the lower.
        let (mut positive, mut negative) = (zero, zero);
        for i in 0..D {
            positive = positive + zero.max(heights[i]) * zero.load(upper[i]);
            negative = negative + zero.max(zero - heights[i]) * lower[i];
        }
        let (up, down) = (zero.splat(1.0 + MASS_ERROR), zero.splat(1.0 - MASS_ERROR));
        let (integrals, masses) = ((positive * up - negative * down).to_array(), masses * up);
        let mut sum = Totals::default();
        for (lane, mass) in masses.to_array().into_iter().enumerate() {
            if is_summed[lane] {
                sum.integral += integrals[lane];
                sum.mass += mass;
            }
        }
        self.totals.add(sum);
    }
}

/// [`Prefix::place`], as work for the processor's lanes.
struct Place<'a, const D: usize>(&'a Prefix<D>, &'a Suffixes, &'a mut Simplices<D>);

impl<const D: usize> OnLanes for Place<'_, D> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        self.0.place(zero, self.1, self.2);
    }
}

/// [`Accumulator::add_on`], as work for the processor's lanes.
struct Add<'a, 'b, const D: usize>(&'a mut Accumulator<'b, D>, &'a Simplices<D>);

impl<const D: usize> OnLanes for Add<'_, '_, D> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        self.0.add_on(zero, self.1);
    }
}
