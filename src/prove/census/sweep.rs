//! A search as a long run: each unit decides a range of the graphs.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::counts::Counts;
use super::found::{Entry, Statuses, builder};
use super::query::{Query, SearchError};
use super::rank::{self, Leaders};
use super::space::{Node, Space};
use crate::measure::job::Job;
use crate::prove::decide::{DEFAULT_BUDGET, statuses};
use crate::{Control, Property, Status};

/// Even a small search is cut into about this many units, for its threads and shards.
const LEAST_UNITS: u64 = 256;

/// The listed graphs that a line of a file gathers before it is written.
const LINE_ENTRIES: usize = 1024;

/// What one unit found, or several in a row.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Tally {
    pub(super) counts: Counts,
    pub(super) matching: u64,
    pub(super) measured: u64,
    pub(super) entries: Vec<Entry>,
}

pub(super) struct Sweep {
    query: Query,
    space: Space,
    unit_size: u64,
    /// What must be decided of every graph: the two that are counted, then those of the filters.
    asked: Vec<Property>,
}

impl Sweep {
    pub(super) fn new(query: &Query) -> Result<Self, SearchError> {
        query.validate()?;
        let Query { dimension, nodes, seed, .. } = *query;
        let space = match query.sample {
            Some(draws) => Space::Sample { dimension, nodes, draws, seed },
            None => Space::all(dimension, nodes).ok_or(SearchError::TooMany)?,
        };
        // A unit should take about a second at most, and hold few graphs in memory.
        let largest = match query.rank_steps {
            Some(steps) => 256 * Query::RANK_STEPS / steps,
            None if query.most_listed() <= 100 => (1 << 20) / (nodes * dimension) as u64,
            None => (1 << 14) / nodes as u64,
        };
        let unit_size = largest.min(space.size() / LEAST_UNITS).max(1);
        let mut asked = vec![Property::RauzyType, Property::Ergodic];
        asked.extend(query.filters.iter().map(|filter| filter.property));
        Ok(Self { query: query.clone(), space, unit_size, asked })
    }

    fn decide(&self, number: u64, nodes: &[Node], tally: &mut Tally, control: &Control) {
        let Self { query, .. } = self;
        let graph = builder(query.dimension, nodes).build().expect("the space holds graphs");
        let all = || statuses(&graph, Statuses::KEPT, DEFAULT_BUDGET).collect::<Statuses>();
        let has_room = (tally.entries.len() as u64) < query.most_listed();
        // A graph that is sure to be listed is decided once, in full.
        let known = (has_room && query.filters.is_empty()).then(all);
        let passes = match known {
            Some(known) => self.count(self.asked.iter().map(|&key| known.get(key)), tally),
            None => self.count(statuses(&graph, &self.asked, DEFAULT_BUDGET), tally),
        };
        if passes && (has_room || query.rank_steps.is_some()) {
            let statuses = known.unwrap_or_else(all);
            let entry = Entry { number, nodes: nodes.to_vec(), statuses, exponent: None };
            self.keep(entry, tally, control);
        }
    }

    /// Counts a graph by the statuses of what was asked, and says whether it passes the filters.
    fn count(&self, mut found: impl Iterator<Item = Status>, tally: &mut Tally) -> bool {
        let mut next = || found.next().expect("a status for each property asked");
        tally.counts += Counts::of_one(next(), next());
        let passes = self.query.filters.iter().all(|filter| next() == filter.status);
        tally.matching += u64::from(passes);
        passes
    }

    fn keep(&self, mut entry: Entry, tally: &mut Tally, control: &Control) {
        if self.query.rank_steps.is_some() {
            entry.exponent = rank::screen(&self.query, &entry, control);
            if entry.exponent.is_none() {
                return;
            }
            tally.measured += 1;
        }
        tally.entries.push(entry);
    }
}

impl Job for Sweep {
    const KIND: &'static str = "search";
    type Plan = Query;
    type Tally = Tally;

    fn plan(&self) -> &Query {
        &self.query
    }

    fn units(&self) -> u64 {
        self.space.size().div_ceil(self.unit_size)
    }

    fn run(&self, unit: u64, control: &Control) -> Tally {
        let first = unit * self.unit_size;
        let numbers = first..self.space.size().min(first.saturating_add(self.unit_size));
        let mut tally = Tally::default();
        self.space.visit(numbers, |number, nodes| {
            (!control.is_cancelled()).then(|| self.decide(number, nodes, &mut tally, control))
        });
        if self.query.rank_steps.is_some() {
            rank::keep_best(&self.query, &mut tally.entries);
        }
        tally
    }

    fn sieve(&self) -> impl FnMut(&mut Tally) {
        let (mut room, mut leaders) = (self.query.most_listed(), Leaders::default());
        move |tally| {
            if self.query.rank_steps.is_some() {
                return leaders.sift(&self.query, &mut tally.entries);
            }
            tally.entries.truncate(room.try_into().unwrap_or(usize::MAX));
            room -= tally.entries.len() as u64;
        }
    }

    fn has_room(&self, tally: &Tally) -> bool {
        self.query.rank_steps.is_some() || tally.entries.len() < LINE_ENTRIES
    }

    fn join(&self, tally: &mut Tally, next: Tally) {
        tally.counts += next.counts;
        tally.matching += next.matching;
        tally.measured += next.measured;
        tally.entries.extend(next.entries);
        if self.query.rank_steps.is_some() {
            rank::thin(&self.query, &mut tally.entries);
        }
    }

    fn summarize(summary: &mut Value, tally: &Tally) {
        let mut counts = Counts::deserialize(&summary["counts"]).unwrap_or_default();
        counts += tally.counts;
        *summary = json!({"counts": counts});
    }
}
