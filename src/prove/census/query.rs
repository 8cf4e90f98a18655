//! What a search is asked for.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::measure::job::JobError;
use crate::{Property, Status, base::limits};

/// The most nodes of a graph that is drawn at random.
const MOST_SAMPLED_NODES: usize = 1000;

/// How many graphs a ranking keeps unless it is told, and how many it can keep.
const RANKED: u64 = 20;
const MOST_RANKED: u64 = 100_000;

/// Which graphs to go through, and which of them to list.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Query {
    /// The number of letters.
    pub dimension: usize,
    /// The number of nodes.
    pub nodes: usize,
    /// Draws so many graphs at random, with replacement, instead of going through all.
    pub sample: Option<u64>,
    /// A graph is listed if it passes all of these.
    pub filters: Vec<Filter>,
    /// Lists at most so many graphs. The counts still cover all.
    pub limit: Option<u64>,
    /// Measures each graph that passes for so many steps, and lists those with the largest
    /// approximation exponents: 20 of them, unless there is a limit.
    pub rank_steps: Option<u64>,
    /// Seeds the sample and the ranking.
    #[serde(with = "decimal")]
    pub seed: u64,
}

impl Query {
    /// Enough steps to screen a graph for a ranking.
    pub const RANK_STEPS: u64 = 200_000;

    /// Lists every graph of this size.
    pub fn new(dimension: usize, nodes: usize) -> Self {
        let filters = Vec::new();
        Self { dimension, nodes, sample: None, filters, limit: None, rank_steps: None, seed: 1 }
    }

    pub(super) fn most_listed(&self) -> u64 {
        self.limit.unwrap_or(if self.rank_steps.is_some() { RANKED } else { u64::MAX })
    }

    pub(super) fn validate(&self) -> Result<(), SearchError> {
        let within = |what, value: u64, least: u64, most: u64| {
            let error = SearchError::OutOfRange { what, value, least, most };
            if (least..=most).contains(&value) { Ok(()) } else { Err(error) }
        };
        within("the dimension", self.dimension as u64, 2, limits::DIMENSION as u64)?;
        within("the number of nodes", self.nodes as u64, 1, MOST_SAMPLED_NODES as u64)?;
        if let Some(draws) = self.sample {
            within("the size of the sample", draws, 1, 1 << 53)?;
        }
        if let Some(steps) = self.rank_steps {
            within("the steps for each graph", steps, 50_000, 1 << 40)?;
            within("the limit of a ranking", self.most_listed(), 1, MOST_RANKED)?;
        }
        Ok(())
    }
}

/// A seed as a string, which every reader of JSON keeps exact.
mod decimal {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub(super) fn serialize<S: Serializer>(seed: &u64, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(seed)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(source: D) -> Result<u64, D::Error> {
        String::deserialize(source)?.parse().map_err(D::Error::custom)
    }
}

/// Asks that a property has a status. It is written `exact=fails`, or `exact` for `exact=holds`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Filter {
    /// The property.
    pub property: Property,
    /// The status that it must have.
    pub status: Status,
}

impl FromStr for Filter {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (property, status) = text.split_once('=').unwrap_or((text, "holds"));
        Ok(Self { property: property.parse()?, status: status.parse()? })
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.property, self.status)
    }
}

/// Why a search has no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SearchError {
    /// A number of the query is too small or too large.
    #[error("{what} must be between {least} and {most}, not {value}")]
    OutOfRange {
        /// Which number.
        what: &'static str,
        /// Its value.
        value: u64,
        /// The least that it may be.
        least: u64,
        /// The most that it may be.
        most: u64,
    },
    /// No computer could go through all the graphs.
    #[error("there are too many graphs of this size to go through; draw a sample (--sample 1e6)")]
    TooMany,
    /// A checkpoint or a shard cannot be used.
    #[error(transparent)]
    Job(#[from] JobError),
}
