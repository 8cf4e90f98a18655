//! Takes all the laps round a cycle on which no winner loses by one division.
//!
//! Such a cycle has a unipotent matrix. The cycles of a Rauzy class on which one letter keeps
//! winning are of this kind. They are found from the point as it comes,
//! so a graph of any size needs no preparation.

use super::table::{Move, Order, Table, bit};
use crate::measure::kernel::rows::{Layout, PITCH};

/// The most arrows in a cycle.
const LONGEST: usize = 1024;

/// Falling short by this factor leaves a huge quotient a remainder that is more than rounding.
pub(super) const SHORT: f64 = 1.0 - 1e-12;

/// A cycle, and how often a lane goes round it. Its methods take rows that start at that lane.
#[derive(Default)]
pub(super) struct Shortcut {
    pub(super) cycle: Vec<Move>,
    pub(super) laps: f64,
}

impl Shortcut {
    /// Looks for a cycle from `start` that the point `x` goes round at least once.
    #[inline(always)]
    pub(super) fn find(
        &mut self,
        table: &Table,
        x: &[f64],
        start: usize,
        order: Option<&Order>,
    ) -> bool {
        let value = |row: usize| x[row];
        let (mut node, mut now) = (start, order.copied());
        let (mut winners, mut losers, mut landmark) = (0u64, 0u64, start);
        self.cycle.clear();
        loop {
            let (mut moves, from) = (table.moves[node], node);
            if let Some(now) = &now {
                moves = [moves[0].under(now), moves[1].under(now)];
            }
            let side = usize::from(value(moves[0].winner()) < value(moves[0].loser()));
            let taken = moves[side];
            winners |= bit(taken.winner());
            losers |= bit(taken.loser());
            if winners & losers != 0 || self.cycle.len() == LONGEST {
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
            if node == landmark && order.is_none() {
                return false;
            }
            landmark = if self.cycle.len().is_power_of_two() { node } else { landmark };
        }
        // The losers stay as they are, so a winner keeps winning while it can pay for a whole lap.
        let mut laps = f64::INFINITY;
        for winner in self.cycle.iter().map(|taken| taken.winner()) {
            if winners & bit(winner) == 0 {
                continue;
            }
            winners ^= bit(winner);
            let paid = |taken: &Move| f64::from(taken.winner() == winner) * value(taken.loser());
            laps = laps.min(value(winner) / self.cycle.iter().map(paid).sum::<f64>());
        }
        laps *= SHORT;
        self.laps = if laps < 1e18 { laps as i64 as f64 } else { laps };
        self.laps >= 1.0 && self.laps.is_finite()
    }

    #[inline(always)]
    pub(super) fn take(&self, data: &mut [f64], layout: Layout) {
        for taken in &self.cycle {
            let (winner, loser) = (taken.winner(), taken.loser());
            data[winner] -= self.laps * data[loser];
            for first in (0..layout.duals).map(|dual| layout.dual(dual) * PITCH) {
                data[first + loser] += self.laps * data[first + winner];
            }
        }
    }

    /// How often the winner changes on the way, if `before` has won last.
    pub(super) fn runs(&self, before: usize) -> f64 {
        let (first, last) = (self.cycle[0].winner(), self.cycle[self.cycle.len() - 1].winner());
        let within = self.cycle.array_windows().filter(|[a, b]| a.winner() != b.winner()).count();
        let between = (self.laps - 1.0) * f64::from(first != last);
        f64::from(before != first) + self.laps * within as f64 + between
    }
}
