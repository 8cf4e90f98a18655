//! Replays a bound on θ₂, with no code of the search that found it.
//!
//! `docs/mathematics/strong-convergence.md` has the argument, and `checker-sum.md` beside it the
//! steps of this program and its allowances for rounding.

// The loops run over the indices of the formulas, and code on lanes can use no closures.
#![allow(clippy::needless_range_loop)]

// In exact arithmetic: the hypotheses.
mod cone;
mod density;
mod diagram;
mod fault;
mod identity;

// In doubles: the sum.
mod cylinders;
mod integrand;
mod mass;
mod norm;
mod simplices;
mod sum;
mod totals;
mod word;

use cylinders::Table;
use density::Summand;
pub(super) use fault::Fault;
use integrand::{Chart, Integrand};
use serde::Serialize;
use sum::{Cylinders, Meter, Stop};
pub(super) use totals::{Goal, Totals};
use word::{MAX_DIMENSION, Word, Words, total};

use crate::base::budget::Budget;
use crate::prove::certificate::strong_convergence::Proof;
use crate::{Algorithm, Control};

/// The longest words. The allowance for rounding counts on it.
const STEPS: usize = 256;

/// The operations that the exact part may take.
const EXACT_OPERATIONS: u64 = 200_000_000;

/// Halving seldom makes more simplices than this for each unit of the fineness.
const HALVES_PER_FINENESS: u64 = 8;

// The next four fix the units and the order of the additions, and so belong to the format of shards.

/// The most units of a sum.
const UNITS: u64 = 1 << 12;
/// A sum has at most one unit for so many simplices.
const UNIT_SIMPLICES: u64 = 1 << 18;
/// The tables of suffixes have at most so many simplices for each vertex on average, and in all.
const TABLE_SIMPLICES: u64 = 1 << 8;
const ALL_TABLE_SIMPLICES: u64 = 1 << 16;

/// Calls a function with the dimension as its constant.
macro_rules! in_dimension {
    ($d:expr, $($function:ident)::+($($argument:expr),*)) => {
        match $d {
            2 => $($function)::+::<2>($($argument),*),
            3 => $($function)::+::<3>($($argument),*),
            4 => $($function)::+::<4>($($argument),*),
            5 => $($function)::+::<5>($($argument),*),
            6 => $($function)::+::<6>($($argument),*),
            _ => unreachable!("the dimension has been tested"),
        }
    };
}

/// The integral of a proof whose hypotheses hold.
pub(super) struct Integral {
    dimension: usize,
    words: Words,
    charts: Vec<Chart>,
    integrands: Vec<Integrand>,
    /// A simplex is halved while the upper bound of its mass is more than this.
    threshold: f64,
    pub(super) goal: Goal,
    /// About how many simplices the sum looks at, with the halves.
    pub(super) work: u64,
}

impl Integral {
    /// Tests every hypothesis of `proof` but that the algorithm is ergodic on the simplex.
    pub(super) fn new(
        algorithm: &Algorithm,
        proof: &Proof,
        control: &Control,
    ) -> Result<Self, Fault> {
        let &Proof { steps, fineness, bound: stated, .. } = proof;
        let dimension = algorithm.dimension();
        if !(2..=MAX_DIMENSION).contains(&dimension) {
            return Err(Fault::Dimension);
        }
        if !((1..=STEPS).contains(&steps) && fineness > 0 && stated < 0.0) {
            return Err(Fault::Settings);
        }
        let budget = &mut Budget::new(EXACT_OPERATIONS).until(control);
        let summands = proof.density.iter().map(|part| Summand::read(algorithm, part));
        let summands = summands.collect::<Result<Vec<_>, _>>()?;
        let cones = summands.iter().map(|summand| (summand.state, summand.cone.clone()));
        let (vertices, starts) = diagram::diagram(algorithm, cones, budget)?;
        density::test_equation(&summands, &vertices, &starts, budget)?;
        let charts = integrand::charts(algorithm, &proof.charts, &vertices)?;
        let integrands = integrand::integrands(&summands, &starts, &charts)?;
        let words = Words::new(&vertices)?;

        let mut mass = 0.0;
        for integrand in &integrands {
            let uncut = Table::new(&words, &charts, integrand.start, 0)?;
            mass += in_dimension!(dimension, sum::rough_mass(integrand, &uncut))?;
        }
        let counts = words.counts(steps, |end| words.simplices[end].len() as u64);
        let simplices = total(starts.iter().map(|&start| counts[steps][start]));
        let work = simplices.saturating_add(fineness.saturating_mul(HALVES_PER_FINENESS));
        let (threshold, goal) = (mass / fineness as f64, Goal { steps, simplices, stated });
        Ok(Self { dimension, words, charts, integrands, threshold, goal, work })
    }

    /// Cuts the sum into units, by the first letters of the words.
    pub(super) fn into_units(self) -> Result<Units, Fault> {
        let (words, steps) = (&self.words, self.goal.steps);
        let wanted = (self.work / UNIT_SIMPLICES).clamp(1, UNITS);
        let counts = words.counts(steps, |_| 1);
        let beginnings =
            |length: usize| total(self.integrands.iter().map(|f| counts[length][f.start]));
        let first = (0..=steps).rfind(|&length| beginnings(length) <= wanted).unwrap_or(0);
        let counts = words.counts(steps - first, |end| words.simplices[end].len() as u64);
        let room = (TABLE_SIMPLICES * self.charts.len() as u64).min(ALL_TABLE_SIMPLICES);
        let last = counts.iter().rposition(|counts| total(counts.iter().copied()) <= room);
        Units::new(self, wanted, first, last.unwrap_or(0))
    }
}

/// A sum, cut into independent units.
pub(super) struct Units {
    integral: Integral,
    pub(super) count: u64,
    /// The beginnings of the words, each with the index of its integrand. A unit is a run of them.
    beginnings: Vec<(usize, Word)>,
    /// The letters between a beginning and a suffix.
    letters: usize,
    tables: Vec<Table>,
}

impl Units {
    /// At most `count` units, with beginnings of `first` letters and suffixes of `last`.
    fn new(integral: Integral, count: u64, first: usize, last: usize) -> Result<Self, Fault> {
        let Integral { words, charts, integrands, goal, .. } = &integral;
        let mut beginnings = Vec::new();
        for (index, integrand) in integrands.iter().enumerate() {
            words.extend(&Word::empty(integrand.start), first, &mut |word| {
                beginnings.push((index, word.clone()));
                Ok::<_, Fault>(())
            })?;
        }
        let tables = (0..charts.len()).map(|start| Table::new(words, charts, start, last));
        let tables = tables.collect::<Result<_, _>>()?;
        let (count, letters) = (count.min(beginnings.len() as u64), goal.steps - first - last);
        Ok(Self { integral, count, beginnings, letters, tables })
    }

    /// The cones and branches in their order. Units of two runs fit together only if it is the same.
    pub(super) fn layout(&self) -> impl Serialize {
        (&self.integral.words, self.beginnings.len(), self.letters)
    }

    /// The totals of a unit, unless `meter` stops it.
    pub(super) fn sum(&self, unit: u64, meter: Meter) -> Option<Totals> {
        let Self {
            integral: Integral { dimension, words, integrands, threshold, .. }, tables, ..
        } = self;
        let boundary = |unit| (self.beginnings.len() as u64 * unit / self.count) as usize;
        let mut totals = Totals::default();
        for (index, word) in &self.beginnings[boundary(unit)..boundary(unit + 1)] {
            let (integrand, letters, threshold) = (&integrands[*index], self.letters, *threshold);
            let cylinders = Cylinders { words, tables, integrand, word, letters, threshold };
            match in_dimension!(dimension, Cylinders::sum(&cylinders, meter)) {
                Ok(more) => totals.add(more),
                Err(Stop::OutOfRange) => return Some(Totals::OUT_OF_RANGE),
                Err(Stop::Asked) => return None,
            }
        }
        Some(totals)
    }
}

#[cfg(test)]
mod tests;
