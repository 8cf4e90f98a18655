//! The `arrows` kernel: in an iteration each lane follows one arrow of the graph.
//!
//! An iteration is four short passes over the lanes: choose the arrows, divide on loops, update the
//! vectors, and count the runs. As one pass its chain of loads is so long that the processor can
//! overlap only a few lanes. Apart, the division and the count compile to vector instructions.

use std::hint::select_unpredictable;

use pulp::{Simd, WithSimd};

use super::shortcut::{Shortcut, safe_floor};
use super::table::{ArrowTable, Order, PackedArrow, identity, letter_bit};
use crate::measure::kernel::rows::{LANES, Layout, PITCH, Row, Rows};
use crate::model::graph::NodeId;

/// The most iterations between two searches for a shortcut.
const SHORTCUT_INTERVAL: usize = 10;

/// The node of each lane, and its counts of steps and runs.
pub(in crate::measure::kernel) struct GraphLanes<'a> {
    table: &'a ArrowTable,
    /// The arrow that each lane followed last, with its relabellings so far applied.
    pub(super) last: [PackedArrow; LANES],
    /// The order of the letters in each lane. Empty unless the graph relabels.
    orders: Vec<Order>,
    /// The two values that each lane compared last.
    compared: [Row; 2],
    /// How often each lane follows its arrow in this iteration.
    repeats: Row,
    /// The row offset of the winner of each lane's current run.
    pub(super) winner: [u64; LANES],
    /// The sets of letters that have won, and lost, since the last search for a shortcut.
    winners: [u64; LANES],
    losers: [u64; LANES],
    /// How often the winner has changed, outside shortcuts.
    pub(super) runs: [u64; LANES],
    /// The plain steps beyond one for each iteration.
    skipped_steps: Row,
    /// The runs inside shortcuts.
    skipped_runs: Row,
    shortcut: Shortcut,
}

/// Iterations that take all the repeats of a loop or a cycle at once, for `Arch::dispatch`.
pub(in crate::measure::kernel) struct Accelerate<'a, 'b> {
    pub(in crate::measure::kernel) graph: &'a mut GraphLanes<'b>,
    pub(in crate::measure::kernel) rows: &'a mut Rows,
    pub(in crate::measure::kernel) iterations: usize,
}

impl WithSimd for Accelerate<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self { graph, rows, iterations } = self;
        let (layout, data) = (rows.layout, rows.flat());
        let intervals = iterations.div_ceil(SHORTCUT_INTERVAL);
        for interval in 0..intervals {
            (graph.winners, graph.losers) = ([0; LANES], [0; LANES]);
            for _ in 0..(iterations + interval) / intervals {
                if graph.table.has_loop {
                    graph.choose::<true>(data, 0..LANES);
                    graph.divide();
                    follow::<true>(graph, data, layout, 0..LANES);
                } else {
                    graph.choose::<false>(data, 0..LANES);
                    follow::<false>(graph, data, layout, 0..LANES);
                }
                graph.count();
            }
            graph.take_shortcuts(data, layout);
        }
    }
}

impl<'a> GraphLanes<'a> {
    pub(in crate::measure::kernel) fn new(table: &'a ArrowTable) -> Self {
        Self {
            table,
            last: [PackedArrow::START; LANES],
            orders: vec![identity(); if table.relabels() { LANES } else { 0 }],
            compared: [[0.0; LANES]; 2],
            repeats: [1.0; LANES],
            winner: [PackedArrow::START.winner() as u64; LANES],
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

    /// The plain steps beyond one for each iteration.
    pub(in crate::measure::kernel) fn skipped_steps(&self, lane: usize) -> f64 {
        self.skipped_steps[lane]
    }

    /// The runs of wins by one letter that have begun. [`GraphLanes::advance`] does not count them.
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

    /// Chooses the next arrow of these lanes. With `KEEP` it also keeps the values compared.
    #[inline(always)]
    fn choose<const KEEP: bool>(&mut self, x: &[f64], lanes: impl Iterator<Item = usize> + Clone) {
        let table = self.table;
        if !table.relabels() {
            let arrows = &table.arrows[..];
            for lane in lanes {
                self.pick::<KEEP>(arrows[self.last[lane].target()], x, lane);
            }
            return;
        }
        // Such a graph is too large to unfold. Fetching all nodes first overlaps the cache misses.
        let mut nodes = [([PackedArrow::START; 2], [0; 2]); LANES];
        for lane in lanes.clone() {
            let node = self.last[lane].target();
            nodes[lane] = (table.arrows[node], table.relabelling_ids[node]);
        }
        for lane in lanes {
            let (([first, second], ids), order) = (nodes[lane], &self.orders[lane]);
            let side =
                self.pick::<KEEP>([first.reordered(order), second.reordered(order)], x, lane);
            table.relabel(ids[usize::from(side)], &mut self.orders[lane]);
        }
    }

    /// Takes one of the arrows of a node, and says whether it is the second.
    #[inline(always)]
    fn pick<const KEEP: bool>(
        &mut self,
        [first, second]: [PackedArrow; 2],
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

    /// Finds how often each lane follows its arrow: once, or on a loop as long as the winner wins.
    #[inline(always)]
    fn divide(&mut self) {
        for lane in 0..LANES {
            let (a, b) = (self.compared[0][lane], self.compared[1][lane]);
            let quotient = if a < b { b } else { a } / if a < b { a } else { b };
            let repeats = safe_floor(quotient);
            let divides = self.last[lane].is_loop() & (repeats > 1.0) & (repeats < f64::INFINITY);
            self.repeats[lane] = if divides { repeats } else { 1.0 };
            self.skipped_steps[lane] += self.repeats[lane] - 1.0;
        }
    }

    /// Counts the new runs, and notes who has won and lost.
    #[inline(always)]
    fn count(&mut self) {
        for lane in 0..LANES {
            let (winner, loser) = (self.last[lane].winner(), self.last[lane].loser());
            self.runs[lane] += u64::from(winner as u64 != self.winner[lane]);
            self.winner[lane] = winner as u64;
            self.winners[lane] |= letter_bit(winner);
            self.losers[lane] |= letter_bit(loser);
        }
    }

    /// Takes a shortcut, if there is one, in each lane where no recent winner has also lost.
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
                self.skipped_steps[lane] += shortcut.repeats * shortcut.cycle.len() as f64;
                self.skipped_runs[lane] += shortcut.runs(last.winner());
                *last = shortcut.cycle[shortcut.cycle.len() - 1];
                self.winner[lane] = last.winner() as u64;
            }
        }
    }
}

/// Subtracts each loser from its winner, and in each dual adds the winner to the loser: once, or
/// with `REPEATS` as often as [`GraphLanes::divide`] found.
#[inline(always)]
fn follow<const REPEATS: bool>(
    graph: &GraphLanes,
    data: &mut [f64],
    layout: Layout,
    lanes: impl Iterator<Item = usize> + Clone,
) {
    let length = layout.dimension * PITCH;
    let (x, duals) = data.split_at_mut(length);
    let mut duals = duals.chunks_exact_mut(length).map(|dual| &mut dual[..length]);
    match layout.duals {
        0 => follow_with::<REPEATS, _>(graph, Some(x), [], lanes.clone()),
        1 => follow_with::<REPEATS, _>(graph, Some(x), [duals.next()], lanes.clone()),
        _ => follow_with::<REPEATS, _>(graph, Some(x), [duals.next(), duals.next()], lanes.clone()),
    }
    while let Some(dual) = duals.next() {
        match duals.next() {
            None => follow_with::<REPEATS, _>(graph, None, [Some(dual)], lanes.clone()),
            other => follow_with::<REPEATS, _>(graph, None, [Some(dual), other], lanes.clone()),
        }
    }
}

/// Updates the point and `N` duals in one pass, so that they share the loads and bounds checks.
#[inline(always)]
fn follow_with<const REPEATS: bool, const N: usize>(
    graph: &GraphLanes,
    mut x: Option<&mut [f64]>,
    duals: [Option<&mut [f64]>; N],
    lanes: impl Iterator<Item = usize>,
) {
    let mut duals = duals.map(|dual| dual.expect("the layout has so many duals"));
    for lane in lanes {
        let (taken, repeats) = (graph.last[lane], if REPEATS { graph.repeats[lane] } else { 1.0 });
        let (winner, loser) = (taken.winner() + lane, taken.loser() + lane);
        if let Some(x) = &mut x {
            x[winner] -= repeats * x[loser];
        }
        for dual in &mut duals {
            dual[loser] += repeats * dual[winner];
        }
    }
}
