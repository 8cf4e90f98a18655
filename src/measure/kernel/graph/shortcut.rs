//! A shortcut: one division that takes all the repeats of a cycle on which no winner loses.
//!
//! Such a cycle has a unipotent matrix. The cycles of a Rauzy class on which one letter keeps
//! winning are of this kind. A cycle is found by following the point, so a graph of any size needs
//! no preparation.

use super::table::{ArrowTable, Order, PackedArrow, letter_bit};
use crate::measure::kernel::rows::{Layout, PITCH};

/// The most arrows in a cycle.
const LONGEST_CYCLE: usize = 1024;

/// Quotients are multiplied by this, so that even a huge one leaves a remainder above rounding.
const UNDERSHOOT: f64 = 1.0 - 1e-12;

/// The floor of `quotient`, or for a huge one slightly less. It compiles to vector instructions.
#[inline(always)]
pub(super) fn safe_floor(quotient: f64) -> f64 {
    /// Adding it rounds to an integer.
    const ROUNDER: f64 = (1u64 << 52) as f64;
    quotient * UNDERSHOOT - 0.5 + ROUNDER - ROUNDER
}

/// A cycle, and how often a lane goes round it. Its methods take rows that start at that lane.
#[derive(Default)]
pub(super) struct Shortcut {
    pub(super) cycle: Vec<PackedArrow>,
    pub(super) repeats: f64,
}

impl Shortcut {
    /// Looks for a cycle from `start` that the point `x` goes round at least once.
    #[inline(always)]
    pub(super) fn find(
        &mut self,
        table: &ArrowTable,
        x: &[f64],
        start: usize,
        order: Option<&Order>,
    ) -> bool {
        let value = |row: usize| x[row];
        let (mut node, mut now) = (start, order.copied());
        let (mut winners, mut losers, mut checkpoint) = (0u64, 0u64, start);
        self.cycle.clear();
        loop {
            let (mut arrows, from) = (table.arrows[node], node);
            if let Some(now) = &now {
                arrows = [arrows[0].reordered(now), arrows[1].reordered(now)];
            }
            let side = usize::from(value(arrows[0].winner()) < value(arrows[0].loser()));
            let taken = arrows[side];
            winners |= letter_bit(taken.winner());
            losers |= letter_bit(taken.loser());
            if winners & losers != 0 || self.cycle.len() == LONGEST_CYCLE {
                return false;
            }
            self.cycle.push(taken);
            if let Some(now) = &mut now {
                table.relabel(table.relabelling_ids[from][side], now);
            }
            node = taken.target();
            if node == start && now.as_ref() == order {
                break;
            }
            // Brent's test for a cycle that misses the start.
            if node == checkpoint && order.is_none() {
                return false;
            }
            checkpoint = if self.cycle.len().is_power_of_two() { node } else { checkpoint };
        }
        // The losers stay as they are, so a winner keeps winning while it exceeds the sum of its losers.
        let mut repeats = f64::INFINITY;
        for winner in self.cycle.iter().map(|taken| taken.winner()) {
            if winners & letter_bit(winner) == 0 {
                continue;
            }
            winners ^= letter_bit(winner);
            let lost =
                |taken: &PackedArrow| f64::from(taken.winner() == winner) * value(taken.loser());
            repeats = repeats.min(value(winner) / self.cycle.iter().map(lost).sum::<f64>());
        }
        repeats *= UNDERSHOOT;
        self.repeats = if repeats < 1e18 { repeats as i64 as f64 } else { repeats };
        self.repeats >= 1.0 && self.repeats.is_finite()
    }

    /// Moves the point and the duals through all the repeats.
    #[inline(always)]
    pub(super) fn take(&self, data: &mut [f64], layout: Layout) {
        for taken in &self.cycle {
            let (winner, loser) = (taken.winner(), taken.loser());
            data[winner] -= self.repeats * data[loser];
            for first in (0..layout.duals).map(|dual| layout.dual(dual) * PITCH) {
                data[first + loser] += self.repeats * data[first + winner];
            }
        }
    }

    /// How often the winner changes during the repeats, if the winner before them was `before`.
    pub(super) fn runs(&self, before: usize) -> f64 {
        let (first, last) = (self.cycle[0].winner(), self.cycle[self.cycle.len() - 1].winner());
        let within = self.cycle.array_windows().filter(|[a, b]| a.winner() != b.winner()).count();
        let between = (self.repeats - 1.0) * f64::from(first != last);
        f64::from(before != first) + self.repeats * within as f64 + between
    }
}
