//! Rauzy induction on interval exchanges with flips, and on linear involutions.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Frame, Map, Outlet, State};
use crate::base::budget::Budget;
use crate::base::limits;
use crate::base::number::Rational;
use crate::base::numbering::Numbering;
use crate::model::graph::{Letter, LetterSet};

/// Two rows in which each letter stands twice. The induction cuts at their ends.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Exchange {
    pub(crate) rows: [Vec<Letter>; 2],
    pub(crate) flipped: LetterSet,
}

impl Exchange {
    /// The letters that stand twice in a row.
    pub(crate) fn doubled(&self, row: usize) -> LetterSet {
        self.rows[row].iter().copied().duplicates().collect()
    }

    /// Whether the rows begin with the same intervals, or end with the same one. Induction from the
    /// `left` reads them backwards.
    pub(crate) fn is_reducible(&self, left: bool) -> bool {
        let Self { rows: [top, bottom], .. } = &if left { self.mirrored() } else { self.clone() };
        let start = |row: &[Letter], length| row[..length].iter().copied().sorted().collect_vec();
        top.last() == bottom.last()
            || (1..top.len().min(bottom.len())).any(|k| start(top, k) == start(bottom, k))
    }

    /// The exchange after the last letter of `row` has lost. `None` if the rows have equal lengths
    /// only where that letter is the longer, so that it cannot lose.
    fn induced(&self, row: usize) -> Option<Self> {
        let mut next = self.clone();
        let (loser, winner) = (next.rows[row].pop()?, *self.rows[1 - row].last()?);
        if self.doubled(row).iter().eq([loser]) && self.doubled(1 - row).contains(winner) {
            return None;
        }
        let twin = |row: &[Letter]| row.iter().position(|&letter| letter == winner);
        let (twin_row, goes_before) = match twin(&next.rows[row]) {
            Some(_) => (row, self.flipped.contains(winner)),
            None => (1 - row, true),
        };
        let place = twin(&next.rows[twin_row])? + usize::from(!goes_before);
        next.rows[twin_row].insert(place, loser);
        next.flipped.0 ^= u64::from(self.flipped.contains(winner)) << loser;
        Some(next)
    }

    fn mirrored(&self) -> Self {
        Self { rows: self.rows.clone().map(|row| row.into_iter().rev().collect()), ..*self }
    }

    /// With the letters renamed in the order of their first appearance, and that order.
    fn renamed(&self) -> (Self, Vec<Letter>) {
        let order = self.rows.iter().flatten().copied().unique().collect_vec();
        let name =
            |old: Letter| order.iter().take_while(|&&letter| letter != old).count() as Letter;
        let rows = self.rows.clone().map(|row| row.into_iter().map(name).collect());
        (Self { rows, flipped: self.flipped.iter().map(name).collect() }, order)
    }

    fn spelt(&self, names: &[&str]) -> String {
        let letter = |&letter: &Letter| {
            let sign = if self.flipped.contains(letter) { "-" } else { "" };
            format!("{sign}{}", names[usize::from(letter)])
        };
        self.rows.iter().map(|row| row.iter().map(letter).join(" ")).join(" / ")
    }

    /// The induction, with a state for each exchange that it reaches, unless they are too many. Its
    /// orbits end at the reducible ones. If `reduced`, each step renames the letters.
    pub(crate) fn class(
        &self,
        names: &[&str],
        left: bool,
        reduced: bool,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Option<Map> {
        let (d, mut reached) = (names.len(), Numbering::default());
        let oriented = |exchange: &Self| if left { exchange.mirrored() } else { exchange.clone() };
        let (mut states, mut frames, mut cases) = (Vec::new(), Vec::new(), 0);
        let mut known = FxHashMap::default();
        reached.number(self.clone());
        while let Some(written) = reached.items.get(states.len()).cloned() {
            if reached.items.len() > limits::STATES || is_cancelled() {
                return None;
            }
            let exchange = oriented(&written);
            let letters = exchange.rows.each_ref().map(|row| row[row.len() - 1]);
            let outlet = |row: usize| {
                let next = oriented(&exchange.induced(row)?);
                let (next, order) = if reduced { next.renamed() } else { (next, Vec::new()) };
                let relabelling = reduced.then_some(order);
                Some(Outlet { loser: letters[row], next: reached.number(next), relabelling })
            };
            let goes_on = !written.is_reducible(left);
            let outlets = [1, 0].into_iter().filter(|_| goes_on).filter_map(outlet).collect_vec();
            let mut state = State::node(written.spelt(names), d, &letters, &outlets, &mut cases);
            let doubled = [0, 1].map(|row| exchange.doubled(row));
            let excess = |[more, less]: [LetterSet; 2]| {
                let weight = |k| i8::from(more.contains(k)) - i8::from(less.contains(k));
                (0..d as Letter).map(|k| Rational::from(weight(k))).collect()
            };
            if !doubled[0].is_empty() {
                state.domain = vec![excess(doubled), excess([doubled[1], doubled[0]])];
            }
            let frame = || Frame::of(&state, &mut Budget::new(u64::MAX)).ok().map(Arc::new);
            frames.push(known.entry(doubled).or_insert_with(frame).clone()?);
            states.push(state);
        }
        let partial = states.iter().any(|state| state.cases.is_empty());
        let mut map = Map::new(states, partial);
        map.spelling.names = names.iter().map(|&name| name.to_owned()).collect();
        if !names.iter().all(|name| name.starts_with(char::is_alphabetic)) {
            map.spelling.names.clear();
        }
        Some(map.framed(frames))
    }
}
