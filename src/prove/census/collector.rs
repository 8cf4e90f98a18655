//! Turns the tallies of a search into its list and its census.

use super::counts::{Census, Counts};
use super::found::{Entry, Found};
use super::query::Query;
use super::rank;
use super::sweep::Tally;
use crate::Control;
use crate::measure::job::{Ending, Schedule};

pub(super) struct Collector<L> {
    census: Census,
    /// The leaders of a ranking so far.
    best: Vec<Entry>,
    list: L,
}

impl<L: FnMut(Found)> Collector<L> {
    pub(super) fn new(query: &Query, list: L) -> Self {
        let census = Census {
            query: query.clone(),
            partial: false,
            matching: 0,
            measured: query.rank_steps.map(|_| 0),
            listed: 0,
            counts: Counts::default(),
        };
        Self { census, best: Vec::new(), list }
    }

    pub(super) fn add(&mut self, tally: Tally) {
        self.census.counts += tally.counts;
        self.census.matching += tally.matching;
        let Some(measured) = &mut self.census.measured else { return self.list(tally.entries) };
        *measured += tally.measured;
        self.best.extend(tally.entries);
        rank::thin(&self.census.query, &mut self.best);
    }

    pub(super) fn finish(
        mut self,
        ending: Ending,
        schedule: &Schedule,
        control: &Control,
    ) -> Census {
        let mut best = std::mem::take(&mut self.best);
        rank::keep_best(&self.census.query, &mut best);
        let confirmed = rank::confirm(&self.census.query, &mut best, schedule, control);
        self.list(best);
        self.census.partial = ending.partial || !confirmed;
        self.census
    }

    fn list(&mut self, entries: Vec<Entry>) {
        for entry in entries {
            if self.census.listed < self.census.query.most_listed() {
                self.census.listed += 1;
                (self.list)(Found::new(&self.census.query, entry));
            }
        }
    }
}
