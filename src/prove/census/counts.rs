//! How many graphs of each kind a search met.

use std::fmt;
use std::ops::AddAssign;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::query::Query;
use crate::Status;
use crate::base::notation::{counted, grouped};
use crate::prove::analyze::Estimate;

/// The graphs of a search, whatever its filters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Counts {
    /// All of them.
    pub graphs: u64,
    /// Those that meet the paper's five assumptions.
    pub rauzy_type: u64,
    /// Those proved ergodic.
    pub ergodic: u64,
    /// Those proved not ergodic.
    pub not_ergodic: u64,
    /// Those whose ergodicity is not decided.
    pub unknown: u64,
}

impl Counts {
    pub(super) fn of_one(rauzy_type: Status, ergodic: Status) -> Self {
        Self {
            graphs: 1,
            rauzy_type: (rauzy_type == Status::Holds).into(),
            ergodic: (ergodic == Status::Holds).into(),
            not_ergodic: (ergodic == Status::Fails).into(),
            unknown: (ergodic == Status::Unknown).into(),
        }
    }
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.graphs += other.graphs;
        self.rauzy_type += other.rauzy_type;
        self.ergodic += other.ergodic;
        self.not_ergodic += other.not_ergodic;
        self.unknown += other.unknown;
    }
}

/// The outcome of a search, apart from the graphs that it listed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Census {
    /// What was asked.
    #[serde(flatten)]
    pub query: Query,
    /// Whether the search was stopped before its end.
    pub partial: bool,
    /// How many graphs pass the filters.
    pub matching: u64,
    /// For a ranking, how many of those have an approximation exponent that could be measured.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub measured: Option<u64>,
    /// How many graphs were listed.
    pub listed: u64,
    /// The graphs by verdict.
    pub counts: Counts,
}

impl Census {
    fn write_count(&self, f: &mut fmt::Formatter<'_>, count: u64, what: &str) -> fmt::Result {
        let (shown, width) = (grouped(count), grouped(self.counts.graphs).len());
        if self.query.sample.is_none() || self.counts.graphs == 0 {
            return writeln!(f, "  {shown:>width$} {what}");
        }
        let share = Estimate::share(count, self.counts.graphs);
        writeln!(f, "  {shown:>width$} {what}: {}", share.percent())
    }
}

impl fmt::Display for Census {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { query, counts, .. } = self;
        let Query { dimension, nodes, seed, .. } = query;
        if self.partial {
            writeln!(f, "partial: the search was stopped before its end")?;
        }
        let (graphs, nodes) = (counted(counts.graphs as usize, "graph"), counted(*nodes, "node"));
        write!(f, "{graphs} with {dimension} letters and {nodes}")?;
        match query.sample {
            Some(_) => writeln!(f, ", drawn at random with seed {seed}")?,
            None => writeln!(f, ", up to renaming")?,
        }
        self.write_count(f, counts.rauzy_type, "of Rauzy type")?;
        self.write_count(f, counts.ergodic, "ergodic")?;
        self.write_count(f, counts.not_ergodic, "not ergodic")?;
        self.write_count(f, counts.unknown, "unknown")?;
        if !query.filters.is_empty() {
            let filters = query.filters.iter().join(" and ");
            self.write_count(f, self.matching, &format!("with {filters}"))?;
        }
        match self.measured {
            Some(measured) => writeln!(
                f,
                "listed the best {} of {measured} with a measured exponent: simulation with seed \
                 {seed}, ± one standard error",
                self.listed
            ),
            None if (1..self.matching).contains(&self.listed) => {
                writeln!(f, "listed the first {}", self.listed)
            }
            None => Ok(()),
        }
    }
}
