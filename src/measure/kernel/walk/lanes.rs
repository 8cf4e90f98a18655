//! Where the lanes of a block are in a graph, and how they step.
//!
//! A step is a few short passes over the lanes: to choose the arrows, to count, to divide on loops
//! and to follow. In one pass the chain of loads is so long that the processor can overlap only a
//! few lanes, and the two passes in the middle compile to vector instructions.

use std::hint::select_unpredictable;

use pulp::{Simd, WithSimd};

use super::shortcut::{SHORT, Shortcut};
use super::table::{Move, Order, Table, bit, identity};
use crate::measure::kernel::rows::{LANES, Layout, PITCH, Row, Rows};
use crate::model::graph::NodeId;

/// The most moves between two looks for a shortcut.
const LEG: usize = 10;

pub(in crate::measure::kernel) struct Walk<'a> {
    table: &'a Table,
    /// The arrow that each lane took last, between the letters and not their places.
    last: [Move; LANES],
    /// Empty unless the graph relabels.
    orders: Vec<Order>,
    /// The two letters of the last arrow before it was followed, as its node lists them.
    compared: [Row; 2],
    /// How often each lane follows its arrow in this move.
    laps: Row,
    /// The winner of the last move that was counted.
    winner: [u64; LANES],
    /// The sets of letters that have won, and lost, since the last look for a shortcut.
    winners: [u64; LANES],
    losers: [u64; LANES],
    /// How often the winner has changed, outside shortcuts.
    runs: [u64; LANES],
    skipped_steps: Row,
    skipped_runs: Row,
    shortcut: Shortcut,
}

/// Some moves of every lane, to be dispatched. A move takes all the laps of a loop at once.
pub(in crate::measure::kernel) struct Hurry<'a, 'b> {
    pub(in crate::measure::kernel) walk: &'a mut Walk<'b>,
    pub(in crate::measure::kernel) rows: &'a mut Rows,
    pub(in crate::measure::kernel) moves: usize,
}

impl WithSimd for Hurry<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self { walk, rows, moves } = self;
        let (layout, data) = (rows.layout, rows.flat());
        let legs = moves.div_ceil(LEG);
        for leg in 0..legs {
            (walk.winners, walk.losers) = ([0; LANES], [0; LANES]);
            for _ in 0..(moves + leg) / legs {
                if walk.table.has_loop {
                    walk.choose::<true>(data, 0..LANES);
                    walk.divide();
                    follow::<true>(walk, data, layout, 0..LANES);
                } else {
                    walk.choose::<false>(data, 0..LANES);
                    follow::<false>(walk, data, layout, 0..LANES);
                }
                walk.count();
            }
            walk.take_shortcuts(data, layout);
        }
    }
}

impl<'a> Walk<'a> {
    pub(in crate::measure::kernel) fn new(table: &'a Table) -> Self {
        Self {
            table,
            last: [Move::START; LANES],
            orders: vec![identity(); if table.relabels() { LANES } else { 0 }],
            compared: [[0.0; LANES]; 2],
            laps: [1.0; LANES],
            winner: [Move::START.winner() as u64; LANES],
            winners: [0; LANES],
            losers: [0; LANES],
            runs: [0; LANES],
            skipped_steps: [0.0; LANES],
            skipped_runs: [0.0; LANES],
            shortcut: Shortcut::default(),
        }
    }

    pub(in crate::measure::kernel) fn node(&self, lane: usize) -> NodeId {
        self.last[lane].target() as NodeId
    }

    pub(in crate::measure::kernel) fn relabels(&self) -> bool {
        self.table.relabels()
    }

    /// The letter that stands at `place`.
    pub(in crate::measure::kernel) fn letter(&self, lane: usize, place: usize) -> usize {
        self.orders.get(lane).map_or(place, |order| order[place].into())
    }

    /// The plain steps beyond one for each move.
    pub(in crate::measure::kernel) fn skipped(&self, lane: usize) -> f64 {
        self.skipped_steps[lane]
    }

    /// The runs of wins by one letter that have begun in a [`Hurry`].
    pub(in crate::measure::kernel) fn runs(&self, lane: usize) -> f64 {
        self.runs[lane] as i64 as f64 + self.skipped_runs[lane]
    }

    pub(in crate::measure::kernel) fn reset_counts(&mut self) {
        self.runs.fill(0);
        self.skipped_steps.fill(0.0);
        self.skipped_runs.fill(0.0);
    }

    pub(in crate::measure::kernel) fn copy_lane(&mut self, from: usize, to: usize) {
        (self.last[to], self.winner[to]) = (self.last[from], self.winner[from]);
        if self.table.relabels() {
            self.orders[to] = self.orders[from];
        }
    }

    /// Takes plain steps in these lanes.
    pub(in crate::measure::kernel) fn advance(
        &mut self,
        rows: &mut Rows,
        steps: usize,
        lanes: impl Iterator<Item = usize> + Clone,
    ) {
        let (layout, data) = (rows.layout, rows.flat());
        for _ in 0..steps {
            self.choose::<false>(data, lanes.clone());
            follow::<false>(self, data, layout, lanes.clone());
        }
    }

    /// With `KEEP` it also keeps the two values that it has compared.
    #[inline(always)]
    fn choose<const KEEP: bool>(&mut self, x: &[f64], lanes: impl Iterator<Item = usize> + Clone) {
        let table = self.table;
        if !table.relabels() {
            let moves = &table.moves[..];
            for lane in lanes {
                self.pick::<KEEP>(moves[self.last[lane].target()], x, lane);
            }
            return;
        }
        // Such a graph is too large to unfold. Fetching all nodes first overlaps the cache misses.
        let mut nodes = [([Move::START; 2], [0; 2]); LANES];
        for lane in lanes.clone() {
            let node = self.last[lane].target();
            nodes[lane] = (table.moves[node], table.relabelling_ids[node]);
        }
        for lane in lanes {
            let (([first, second], ids), order) = (nodes[lane], &self.orders[lane]);
            let side = self.pick::<KEEP>([first.under(order), second.under(order)], x, lane);
            table.relabel(ids[usize::from(side)], &mut self.orders[lane]);
        }
    }

    /// Takes one of the arrows of a node, and says whether it is the second.
    #[inline(always)]
    fn pick<const KEEP: bool>(
        &mut self,
        [first, second]: [Move; 2],
        x: &[f64],
        lane: usize,
    ) -> bool {
        let (a, b) = (x[first.winner() + lane], x[first.loser() + lane]);
        self.last[lane] = select_unpredictable(a < b, second, first);
        if KEEP {
            (self.compared[0][lane], self.compared[1][lane]) = (a, b);
        }
        a < b
    }

    /// Finds the laps of the lanes that have chosen a loop.
    #[inline(always)]
    fn divide(&mut self) {
        /// Adding it rounds to a whole number.
        const WHOLE: f64 = (1u64 << 52) as f64;
        for lane in 0..LANES {
            let (a, b) = (self.compared[0][lane], self.compared[1][lane]);
            let quotient = if a < b { b } else { a } / if a < b { a } else { b };
            let laps = quotient * SHORT - 0.5 + WHOLE - WHOLE;
            let divides = self.last[lane].is_loop() & (laps > 1.0) & (laps < f64::INFINITY);
            self.laps[lane] = if divides { laps } else { 1.0 };
            self.skipped_steps[lane] += self.laps[lane] - 1.0;
        }
    }

    #[inline(always)]
    fn count(&mut self) {
        for lane in 0..LANES {
            let (winner, loser) = (self.last[lane].winner(), self.last[lane].loser());
            self.runs[lane] += u64::from(winner as u64 != self.winner[lane]);
            self.winner[lane] = winner as u64;
            self.winners[lane] |= bit(winner);
            self.losers[lane] |= bit(loser);
        }
    }

    /// Looks for a unipotent cycle where no winner of this leg has lost, and takes all its laps.
    #[inline(always)]
    fn take_shortcuts(&mut self, data: &mut [f64], layout: Layout) {
        let mut stalled = 0u64;
        for lane in 0..LANES {
            stalled |= u64::from(self.winners[lane] & self.losers[lane] == 0) << lane;
        }
        while stalled != 0 {
            let lane = stalled.trailing_zeros() as usize;
            stalled &= stalled - 1;
            let (shortcut, last) = (&mut self.shortcut, &mut self.last[lane]);
            if shortcut.find(self.table, &data[lane..], last.target(), self.orders.get(lane)) {
                shortcut.take(&mut data[lane..], layout);
                self.skipped_steps[lane] += shortcut.laps * shortcut.cycle.len() as f64;
                self.skipped_runs[lane] += shortcut.runs(last.winner());
                *last = shortcut.cycle[shortcut.cycle.len() - 1];
                self.winner[lane] = last.winner() as u64;
            }
        }
    }
}

/// Subtracts each loser from its winner, and in each dual adds the winner to the loser: once, or
/// with `LAPS` as often as the lane has laps.
#[inline(always)]
fn follow<const LAPS: bool>(
    walk: &Walk,
    data: &mut [f64],
    layout: Layout,
    lanes: impl Iterator<Item = usize> + Clone,
) {
    let length = layout.dimension * PITCH;
    let (x, duals) = data.split_at_mut(length);
    let mut duals = duals.chunks_exact_mut(length).map(|dual| &mut dual[..length]);
    match layout.duals {
        0 => follow_with::<LAPS, _>(walk, Some(x), [], lanes.clone()),
        1 => follow_with::<LAPS, _>(walk, Some(x), [duals.next()], lanes.clone()),
        _ => follow_with::<LAPS, _>(walk, Some(x), [duals.next(), duals.next()], lanes.clone()),
    }
    while let Some(dual) = duals.next() {
        match duals.next() {
            None => follow_with::<LAPS, _>(walk, None, [Some(dual)], lanes.clone()),
            other => follow_with::<LAPS, _>(walk, None, [Some(dual), other], lanes.clone()),
        }
    }
}

/// A few vectors at a time share the work of finding and checking the rows.
#[inline(always)]
fn follow_with<const LAPS: bool, const N: usize>(
    walk: &Walk,
    mut x: Option<&mut [f64]>,
    duals: [Option<&mut [f64]>; N],
    lanes: impl Iterator<Item = usize>,
) {
    let mut duals = duals.map(|dual| dual.expect("the layout has so many duals"));
    for lane in lanes {
        let (taken, laps) = (walk.last[lane], if LAPS { walk.laps[lane] } else { 1.0 });
        let (winner, loser) = (taken.winner() + lane, taken.loser() + lane);
        if let Some(x) = &mut x {
            x[winner] -= laps * x[loser];
        }
        for dual in &mut duals {
            dual[loser] += laps * dual[winner];
        }
    }
}
