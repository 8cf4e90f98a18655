//! Takes all the laps round a cycle on which no winner loses by one division.
//!
//! Such a cycle has a unipotent matrix. A loop is the shortest kind, and the cycles of a Rauzy
//! class on which one letter keeps winning are another. They are found from the point as it comes,
//! so a graph of any size needs no preparation.

use super::table::{Move, Offset, Order, Table, letter, side};
use crate::measure::kernel::rows::{Layout, PITCH};
use crate::model::graph::NodeId;

/// The most arrows in a cycle.
const LONGEST: usize = 1024;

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
        start: NodeId,
        order: Option<&Order>,
    ) -> bool {
        let value = |offset: Offset| x[usize::from(offset)];
        let (mut node, mut now) = (start, order.copied());
        let (mut winners, mut losers) = (0u64, 0u64);
        self.cycle.clear();
        while self.cycle.is_empty() || node != start || now.as_ref() != order {
            let mut moves = table.moves[node as usize];
            if let Some(now) = &now {
                moves = [moves[0].under(now), moves[1].under(now)];
            }
            let side = side(moves[0], x, 0);
            let taken = moves[side];
            winners |= 1 << letter(taken.winner);
            losers |= 1 << letter(taken.loser);
            if winners & losers != 0 || self.cycle.len() == LONGEST {
                return false;
            }
            self.cycle.push(taken);
            if let Some(now) = &mut now {
                table.relabel(table.relabelling_ids[node as usize][side], now);
            }
            node = taken.target;
        }
        // The losers stay as they are, so a winner keeps winning while it can pay for a whole lap.
        let mut laps = f64::INFINITY;
        while winners != 0 {
            let winner = winners.trailing_zeros() as Offset * PITCH as Offset;
            winners &= winners - 1;
            let beaten = self.cycle.iter().filter(|taken| taken.winner == winner);
            laps = laps.min(value(winner) / beaten.map(|taken| value(taken.loser)).sum::<f64>());
        }
        // Falling a little short leaves a huge quotient a remainder that is more than rounding.
        laps *= 1.0 - 1e-12;
        self.laps = if laps < 1e18 { laps as i64 as f64 } else { laps };
        self.laps >= 1.0 && self.laps.is_finite()
    }

    #[inline(always)]
    pub(super) fn take(&self, data: &mut [f64], layout: Layout) {
        for taken in &self.cycle {
            let (winner, loser) = (usize::from(taken.winner), usize::from(taken.loser));
            data[winner] -= self.laps * data[loser];
            for first in (0..layout.duals).map(|dual| layout.dual(dual) * PITCH) {
                data[first + loser] += self.laps * data[first + winner];
            }
        }
    }

    /// How often the winner changes on the way, if `before` has won last.
    pub(super) fn runs(&self, before: Offset) -> f64 {
        let (first, last) = (self.cycle[0].winner, self.cycle[self.cycle.len() - 1].winner);
        let within = self.cycle.array_windows().filter(|[a, b]| a.winner != b.winner).count();
        let between = (self.laps - 1.0) * f64::from(first != last);
        f64::from(before != first) + self.laps * within as f64 + between
    }
}
