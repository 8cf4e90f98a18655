//! The `runs` kernel: in an iteration each lane takes a run of wins by one letter.
//!
//! One division takes the repeats of the run's cycle, and a few comparisons find how many arrows
//! follow. A run with more of those goes on in the next iteration. An iteration is several short
//! passes over the lanes. One of them reads the table, and the others compile to vector instructions.

use std::array::from_fn;
use std::hint::{black_box, select_unpredictable};

use pulp::{Simd, WithSimd};

use super::lanes::GraphLanes;
use super::run_table::{Losses, MAX_DIMENSION, MAX_LENGTH, Path, RunTable};
use super::shortcut::safe_floor;
use super::table::PackedArrow;
use crate::measure::kernel::rows::{LANES, PITCH, Row, Rows};

/// Iterations of all lanes, for `Arch::dispatch`.
pub(in crate::measure::kernel) struct AdvanceRuns<'a, 'b> {
    pub(in crate::measure::kernel) table: &'a RunTable,
    pub(in crate::measure::kernel) graph: &'a mut GraphLanes<'b>,
    pub(in crate::measure::kernel) rows: &'a mut Rows,
    pub(in crate::measure::kernel) iterations: usize,
}

impl WithSimd for AdvanceRuns<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        match self.rows.layout.dimension {
            2 => self.run::<2>(),
            3 => self.run::<3>(),
            _ => self.run::<MAX_DIMENSION>(),
        }
    }
}

/// The rows of the point or of a dual.
type Vector<const D: usize> = [[f64; PITCH]; D];

impl AdvanceRuns<'_, '_> {
    #[inline(always)]
    fn run<const D: usize>(self) {
        let Self { table, graph, rows, iterations } = self;
        let vectors: &mut [Vector<D>] = rows.flat().as_chunks_mut().0.as_chunks_mut().0;
        let (x, duals) = vectors.split_first_mut().expect("the point is there");
        let mut passes = Passes::new(table, graph, x);
        for _ in 0..iterations {
            for (runs, path) in graph.runs.iter_mut().zip(&passes.paths) {
                *runs += u64::from(path.begins_run());
            }
            passes.divide(x);
            passes.subtract(x);
            passes.look_up(table);
            for dual in &mut *duals {
                passes.move_dual(dual);
            }
        }
        for (lane, path) in passes.paths.iter().enumerate() {
            graph.last[lane] = PackedArrow::to(path.source());
            let no_letter = PackedArrow::START.winner();
            let winner = select_unpredictable(path.begins_run(), no_letter, path.winner() * PITCH);
            graph.winner[lane] = winner as u64;
        }
    }
}

/// What the passes of an iteration hand on to each other, for each lane.
#[repr(C, align(64))]
struct Passes<const D: usize> {
    paths: [Path; LANES],
    cycles: [Losses; LANES],
    /// The winner after the repeats of its cycle and one more arrow.
    remainders: Row,
    /// How often each letter loses in the repeats. As in [`Losses`], the winner has −0.
    cycle_losses: [Row; D],
    /// Indices into [`RunTable::outcomes`].
    outcomes: [u64; LANES],
    /// How often each letter loses after the repeats.
    losses: [Losses; LANES],
}

impl<const D: usize> Passes<D> {
    /// Chooses the first arrows. Later ones are known from the outcome before.
    #[inline(always)]
    fn new(table: &RunTable, graph: &GraphLanes, x: &Vector<D>) -> Self {
        let mut passes = Self {
            paths: [Path::default(); LANES],
            cycles: [Losses::default(); LANES],
            remainders: [0.0; LANES],
            cycle_losses: [[0.0; LANES]; D],
            outcomes: [0; LANES],
            losses: [Losses::default(); LANES],
        };
        for lane in 0..LANES {
            let starts = &table.starts[graph.last[lane].target()];
            let [a, b] = [starts[0].path.winner(), starts[1].path.winner()];
            let start = starts[usize::from(x[a][lane] < x[b][lane])];
            let is_new = (start.path.winner() * PITCH) as u64 != graph.winner[lane];
            (passes.paths[lane], passes.cycles[lane]) =
                (start.path.beginning_run(is_new), start.cycle);
        }
        passes
    }

    /// Finds the repeats of the cycle after which the first arrow is still taken.
    #[inline(always)]
    fn divide(&mut self, x: &Vector<D>) {
        for lane in 0..LANES {
            let (x, path): ([f64; D], _) = (from_fn(|k| x[k][lane]), self.paths[lane]);
            let cycle: [f64; D] = from_fn(|k| self.cycles[lane].of(k));
            let mut sum = cycle[0] * x[0];
            for k in 1..D {
                sum += cycle[k] * x[k];
            }
            let remainder = at_winner(x, cycle) - at_letter(x, path.letter(1));
            let repeats = safe_floor(remainder / sum);
            let repeats = if (repeats > 0.5) & (repeats < f64::INFINITY) { repeats } else { 0.0 };
            self.remainders[lane] = remainder - repeats * sum;
            for (losses, cycle) in self.cycle_losses.iter_mut().zip(cycle) {
                losses[lane] = repeats * cycle;
            }
        }
    }

    /// Subtracts the next losers from the winner, for as long as it is the larger.
    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "each lane is a column of these arrays")]
    fn subtract(&mut self, x: &mut Vector<D>) {
        // Adding it keeps the compiler from a masked store, which is slow on AMD's processors.
        let zero = black_box(-0.0);
        for lane in 0..LANES {
            let (old, path): ([f64; D], _) = (from_fn(|k| x[k][lane] + zero), self.paths[lane]);
            let (mut rest, mut outcome) = (self.remainders[lane], path.first_outcome());
            // Where two letters are equal but for rounding, the remainder can be just below 0.
            let mut winner = rest.abs();
            for k in 2..MAX_LENGTH + 2 {
                rest -= at_letter(old, path.letter(k));
                outcome += u64::from(rest > 0.0);
                winner = if (k <= MAX_LENGTH) & (rest > 0.0) { rest } else { winner };
            }
            self.outcomes[lane] = outcome;
            for k in 0..D {
                let wins = self.cycle_losses[k][lane].is_sign_negative();
                x[k][lane] = select_unpredictable(wins, winner, old[k]);
            }
        }
    }

    #[inline(always)]
    fn look_up(&mut self, table: &RunTable) {
        let outcomes = &table.outcomes[..];
        for lane in 0..LANES {
            let outcome = outcomes[self.outcomes[lane] as usize];
            (self.paths[lane], self.cycles[lane]) = (outcome.next.path, outcome.next.cycle);
            self.losses[lane] = outcome.losses;
        }
    }

    /// Adds the entry of the winner to that of each loser, as often as it has lost.
    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "each lane is a column of these arrays")]
    fn move_dual(&self, dual: &mut Vector<D>) {
        for lane in 0..LANES {
            let losses: [f64; D] = from_fn(|k| self.losses[lane].of(k));
            let winner = at_winner(from_fn(|k| dual[k][lane]), losses);
            for k in 0..D {
                dual[k][lane] += (losses[k] + self.cycle_losses[k][lane]) * winner;
            }
        }
    }
}

/// The entry of the letter with these two bits.
#[inline(always)]
fn at_letter<const D: usize>(vector: [f64; D], [low, high]: [bool; 2]) -> f64 {
    let first = select_unpredictable(low, vector[1], vector[0]);
    match vector[2..] {
        [] => first,
        [third] => select_unpredictable(high, third, first),
        [third, fourth, ..] => {
            select_unpredictable(high, select_unpredictable(low, fourth, third), first)
        }
    }
}

/// The entry of the letter whose losses are −0.
#[inline(always)]
fn at_winner<const D: usize>(vector: [f64; D], losses: [f64; D]) -> f64 {
    let mut entry = vector[0];
    for k in 1..D {
        entry = select_unpredictable(losses[k].is_sign_negative(), vector[k], entry);
    }
    entry
}
