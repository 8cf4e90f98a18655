//! Where the lanes of a block are in a graph, and how they step.
//!
//! A step is two passes over the lanes, one to choose the arrows and one to follow them. In one
//! pass the chain of loads is so long that the processor can overlap only a few lanes.

use super::shortcut::Shortcut;
use super::table::{Move, Offset, Order, Table, identity, side};
use crate::measure::kernel::rows::{LANES, Layout, PITCH, Row, Rows};
use crate::model::graph::NodeId;

/// A shortcut is looked for where one letter is this many times the other.
const LOPSIDED: f64 = 12.0;

pub(in crate::measure::kernel) struct Walk<'a> {
    table: &'a Table,
    /// The arrow that each lane took last, between the letters and not their places.
    last: [Move; LANES],
    /// Empty unless the graph relabels.
    orders: Vec<Order>,
    /// How often the winner has changed, outside shortcuts.
    runs: [u64; LANES],
    skipped_steps: Row,
    skipped_runs: Row,
    shortcut: Shortcut,
}

impl<'a> Walk<'a> {
    pub(in crate::measure::kernel) fn new(table: &'a Table) -> Self {
        Self {
            table,
            last: [Move { winner: Offset::MAX, loser: 0, target: 0 }; LANES],
            orders: vec![identity(); if table.relabels() { LANES } else { 0 }],
            runs: [0; LANES],
            skipped_steps: [0.0; LANES],
            skipped_runs: [0.0; LANES],
            shortcut: Shortcut::default(),
        }
    }

    pub(in crate::measure::kernel) fn node(&self, lane: usize) -> NodeId {
        self.last[lane].target
    }

    /// The letter that stands at `place`.
    pub(in crate::measure::kernel) fn letter(&self, lane: usize, place: usize) -> usize {
        self.orders.get(lane).map_or(place, |order| order[place].into())
    }

    /// The plain steps that shortcuts have stood for.
    pub(in crate::measure::kernel) fn skipped(&self, lane: usize) -> f64 {
        self.skipped_steps[lane]
    }

    /// The runs of wins by one letter that have begun.
    pub(in crate::measure::kernel) fn runs(&self, lane: usize) -> f64 {
        self.runs[lane] as f64 + self.skipped_runs[lane]
    }

    pub(in crate::measure::kernel) fn reset_counts(&mut self) {
        self.runs.fill(0);
        self.skipped_steps.fill(0.0);
        self.skipped_runs.fill(0.0);
    }

    pub(in crate::measure::kernel) fn copy_lane(&mut self, from: usize, to: usize) {
        self.last[to] = self.last[from];
        if self.table.relabels() {
            self.orders[to] = self.orders[from];
        }
    }

    /// Takes plain steps in every lane.
    pub(in crate::measure::kernel) fn advance(&mut self, rows: &mut Rows, steps: usize) {
        let (layout, data) = (rows.layout, rows.flat());
        for _ in 0..steps {
            match self.table.relabels() {
                true => self.choose_and_relabel(data),
                false => self.choose(data),
            }
            follow(&self.last, data, layout);
        }
    }

    #[inline(always)]
    fn choose(&mut self, x: &[f64]) {
        let table = &self.table.moves[..];
        for (lane, last) in self.last.iter_mut().enumerate() {
            let moves = &table[last.target as usize];
            let taken = moves[side(moves[0], x, lane)];
            self.runs[lane] += u64::from(taken.winner != last.winner);
            *last = taken;
        }
    }

    fn choose_and_relabel(&mut self, x: &[f64]) {
        // Such a graph is too large to unfold. Fetching all nodes first overlaps the cache misses.
        let table = self.table;
        let nodes = self.last.map(|last| last.target as usize);
        let nodes = nodes.map(|node| (table.moves[node], table.relabelling_ids[node]));
        for (lane, (order, (moves, ids))) in self.orders.iter_mut().zip(&nodes).enumerate() {
            let side = side(moves[0].under(order), x, lane);
            let taken = moves[side].under(order);
            self.runs[lane] += u64::from(taken.winner != self.last[lane].winner);
            self.last[lane] = taken;
            table.relabel(ids[side], order);
        }
    }

    /// Takes each lane that is about to go round a unipotent cycle through all its whole laps.
    pub(in crate::measure::kernel) fn take_shortcuts(&mut self, rows: &mut Rows) {
        let (layout, data) = (rows.layout, rows.flat());
        let mut lopsided = 0u64;
        for (lane, last) in self.last.iter().enumerate() {
            let next = self.table.moves[last.target as usize][0];
            let next = self.orders.get(lane).map_or(next, |order| next.under(order));
            let [a, b] = [next.winner, next.loser].map(|letter| data[usize::from(letter) + lane]);
            lopsided |= u64::from((a > LOPSIDED * b) | (b > LOPSIDED * a)) << lane;
        }
        while lopsided != 0 {
            let lane = lopsided.trailing_zeros() as usize;
            lopsided &= lopsided - 1;
            let (shortcut, last) = (&mut self.shortcut, &mut self.last[lane]);
            if shortcut.find(self.table, &data[lane..], last.target, self.orders.get(lane)) {
                shortcut.take(&mut data[lane..], layout);
                self.skipped_steps[lane] += shortcut.laps * shortcut.cycle.len() as f64;
                self.skipped_runs[lane] += shortcut.runs(last.winner);
                *last = shortcut.cycle[shortcut.cycle.len() - 1];
            }
        }
    }
}

/// Subtracts each loser from its winner, and in each dual adds the winner to the loser.
#[inline(always)]
fn follow(moves: &[Move; LANES], data: &mut [f64], layout: Layout) {
    let length = layout.dimension * PITCH;
    let (x, duals) = data.split_at_mut(length);
    let mut duals = duals.chunks_exact_mut(length).map(|dual| &mut dual[..length]);
    match layout.duals {
        0 => follow_with(moves, Some(x), []),
        1 => follow_with(moves, Some(x), [duals.next()]),
        _ => follow_with(moves, Some(x), [duals.next(), duals.next()]),
    }
    while let Some(dual) = duals.next() {
        match duals.next() {
            Some(other) => follow_with(moves, None, [Some(dual), Some(other)]),
            None => follow_with(moves, None, [Some(dual)]),
        }
    }
}

/// A few vectors at a time share the work of finding and checking the rows.
#[inline(always)]
fn follow_with<const N: usize>(
    moves: &[Move; LANES],
    mut x: Option<&mut [f64]>,
    duals: [Option<&mut [f64]>; N],
) {
    let mut duals = duals.map(|dual| dual.expect("the layout has so many duals"));
    for (lane, taken) in moves.iter().enumerate() {
        let (winner, loser) = (usize::from(taken.winner) + lane, usize::from(taken.loser) + lane);
        if let Some(x) = &mut x {
            x[winner] -= x[loser];
        }
        for dual in &mut duals {
            dual[loser] += dual[winner];
        }
    }
}
