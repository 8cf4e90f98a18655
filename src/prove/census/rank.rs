//! Ranks graphs by their approximation exponent.
//!
//! The leaders among many short runs are partly the lucky ones, so their first estimates are too
//! high. They are measured again on other orbits, and only that measurement is reported.

use std::num::NonZero;

use rustc_hash::FxHashSet;

use super::fingerprint::Fingerprint;
use super::found::{Entry, builder};
use super::query::Query;
use crate::measure::job::Schedule;
use crate::measure::simulate::{self, Estimate, Measurement, Options, Proved};
use crate::model::graph::Graph;
use crate::{Control, Property, Status};

/// How many times longer the second measurement is.
const CONFIRMATION: u64 = 50;

/// A first, short measurement. There is none where orbits do not tend to 0.
pub(super) fn screen(query: &Query, entry: &Entry, control: &Control) -> Option<Estimate> {
    if entry.statuses.get(Property::ConvergenceAe) == Status::Fails {
        return None;
    }
    measure(query, entry, query.rank_steps?, !query.seed, NonZero::new(1), control)
}

/// Sorts `entries`, the best first, and keeps as many different graphs as are listed.
pub(super) fn keep_best(query: &Query, entries: &mut Vec<Entry>) {
    sort(entries);
    if query.sample.is_some() {
        let mut seen = FxHashSet::default();
        entries.retain(|entry| seen.insert(Fingerprint::of(&graph(query, entry))));
    }
    entries.truncate(query.most_listed() as usize);
}

/// As [`keep_best`], but only once they are twice too many. Says whether they were.
pub(super) fn thin(query: &Query, entries: &mut Vec<Entry>) -> bool {
    let is_crowded = entries.len() as u64 > 2 * query.most_listed();
    if is_crowded {
        keep_best(query, entries);
    }
    is_crowded
}

/// The best graphs so far.
#[derive(Default)]
pub(super) struct Leaders {
    best: Vec<Entry>,
    /// An exponent that a whole list of graphs has reached.
    bar: Option<f64>,
}

impl Leaders {
    /// Takes out of `entries` those that can no longer make the list, and notes the others.
    pub(super) fn sift(&mut self, query: &Query, entries: &mut Vec<Entry>) {
        entries.retain(|entry| self.bar.is_none_or(|bar| value(entry) >= bar));
        self.best.extend_from_slice(entries);
        if thin(query, &mut self.best) {
            self.bar = self.best.get(query.most_listed() as usize - 1).map(value);
        }
    }
}

/// Measures the leaders again and sorts them by that. False if it was cancelled first.
pub(super) fn confirm(
    query: &Query,
    entries: &mut Vec<Entry>,
    schedule: &Schedule,
    control: &Control,
) -> bool {
    let steps = query.rank_steps.unwrap_or_default() * CONFIRMATION;
    let mut finished = true;
    control.expect(entries.len() as u64);
    for entry in entries.iter_mut() {
        let exponent = measure(query, entry, steps, query.seed, schedule.threads, control);
        if control.is_cancelled() {
            finished = false;
            break;
        }
        entry.exponent = exponent;
        control.advance(1);
    }
    entries.retain(|entry| entry.exponent.is_some());
    sort(entries);
    finished
}

fn value(entry: &Entry) -> f64 {
    entry.exponent.map_or(f64::MIN, |exponent| exponent.value)
}

fn sort(entries: &mut [Entry]) {
    entries.sort_by(|a, b| value(b).total_cmp(&value(a)).then(a.number.cmp(&b.number)));
}

fn graph(query: &Query, entry: &Entry) -> Graph {
    builder(query.dimension, &entry.nodes).build().expect("a listed graph")
}

fn measure(
    query: &Query,
    entry: &Entry,
    steps: u64,
    seed: u64,
    threads: Option<NonZero<usize>>,
    control: &Control,
) -> Option<Estimate> {
    let options = Options {
        steps,
        seed,
        exponents: Some(2),
        only: vec![Measurement::Lyapunov],
        schedule: Schedule { threads, checkpoint: None },
        control: control.nested(),
        ..Options::default()
    };
    let proved = match entry.statuses.get(Property::ConvergenceAe) {
        Status::Holds => Proved::TendsToZero,
        _ => Proved::Nothing,
    };
    let analysis = simulate::analyze(&graph(query, entry).into(), &options, &|_| proved);
    analysis.ok()?.lyapunov?.approximation_exponent
}
