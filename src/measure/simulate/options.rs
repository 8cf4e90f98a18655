//! What to measure, and why that may be refused.

use serde::{Deserialize, Serialize};

use crate::Control;
use crate::measure::job::{JobError, Schedule};

/// One of the things that an analysis measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Measurement {
    /// The Lyapunov exponents.
    Lyapunov,
    /// Where orbits end up: at 0, at another limit, in an absorbing cone or outside a partial map.
    Convergence,
    /// How often the induction matrix becomes balanced.
    Balance,
}

/// The settings of an analysis. Start from [`Options::default`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The steps spent on the exponents, over all orbits.
    pub steps: u64,
    /// How many exponents to measure, the largest first. By default all.
    pub exponents: Option<usize>,
    /// Decides the result, whatever the threads, the shards and the processor.
    pub seed: u64,
    /// What to measure. Empty means everything.
    pub only: Vec<Measurement>,
    /// The orbits followed for convergence, and again for balance.
    pub orbits: u64,
    /// β: a matrix is balanced if no column sum is more than β times another.
    pub beta: f64,
    /// K: the factor by which the norm may grow before the matrix is balanced.
    pub growth: f64,
    /// Whether to keep the exponents as they converge, in [`Lyapunov::history`](super::Lyapunov).
    pub history: bool,
    /// Threads and checkpoint.
    pub schedule: Schedule,
    /// Watches the run, and stops it with a partial result.
    pub control: Control,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            steps: 100_000_000,
            exponents: None,
            seed: 1,
            only: Vec::new(),
            orbits: 4096,
            beta: 10.0,
            growth: 100.0,
            history: false,
            schedule: Schedule::default(),
            control: Control::default(),
        }
    }
}

impl Options {
    /// Centuries of work, and far enough below 2^64 for the counts to add up.
    const MOST_STEPS: u64 = 1_000_000_000_000_000_000;
    const MOST_ORBITS: u64 = 1_000_000_000;
    const MOST_GROWTH: f64 = 1e100;

    pub(super) fn wants(&self, measurement: Measurement) -> bool {
        self.only.is_empty() || self.only.contains(&measurement)
    }

    pub(super) fn validate(&self, dimension: usize) -> Result<(), AnalyzeError> {
        let problem = match self.exponents {
            Some(count) if !(1..=dimension).contains(&count) => {
                format!("exponents must be between 1 and the dimension, {dimension}, not {count}")
            }
            _ if self.steps > Self::MOST_STEPS => "steps must be at most 1e18".into(),
            _ if !(1..=Self::MOST_ORBITS).contains(&self.orbits) => {
                format!("orbits must be between 1 and 1e9, not {}", self.orbits)
            }
            _ if !(self.beta > 1.0 && self.beta.is_finite()) => {
                format!("beta must be a finite number above 1, not {}", self.beta)
            }
            _ if !(self.growth > 1.0 && self.growth <= Self::MOST_GROWTH) => {
                format!("growth must be above 1 and at most 1e100, not {:?}", self.growth)
            }
            _ => return Ok(()),
        };
        Err(AnalyzeError::Options(problem))
    }
}

/// Why there is no analysis. What merely cannot be measured is no error: the result says why.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AnalyzeError {
    /// An option is out of range.
    #[error("{0}")]
    Options(String),
    /// The algorithm is beyond the kernel.
    #[error("{0}")]
    Unsupported(String),
    /// A checkpoint or a shard cannot be used.
    #[error(transparent)]
    Job(#[from] JobError),
}
