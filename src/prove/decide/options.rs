//! What to check, and how hard to try.

use serde_json::Value;

use crate::measure::job::Schedule;
use crate::prove::strong_convergence::Summed;
use crate::{Control, Property};

/// The states that one search may visit unless told otherwise: a few seconds of work.
pub const DEFAULT_BUDGET: u64 = 100_000_000;

/// The settings of [`check`](super::check).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The properties to decide. With `None`, all of them, but `strong_convergence` gets only a
    /// small part of the budget.
    pub only: Option<Vec<Property>>,
    /// The states that each search over sets of letters may visit before it answers `unknown`. It
    /// bounds memory too: no region has more than an eighth of it.
    pub budget: u64,
    /// Whether an unknown verdict says what a short, seeded simulation suggests.
    pub simulate: bool,
    /// Stops the call. What is not decided by then is unknown.
    pub control: Control,
    /// The threads and the checkpoint of the sum for `strong_convergence`.
    pub schedule: Schedule,
    /// What shards and checkpoints of that sum keep for a merge.
    pub(crate) premises: Option<Value>,
    /// That sum, if shards have done it.
    pub(crate) summed: Option<Summed>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            only: None,
            budget: DEFAULT_BUDGET,
            simulate: true,
            control: Control::default(),
            schedule: Schedule::default(),
            premises: None,
            summed: None,
        }
    }
}

impl Options {
    /// The default settings, for these properties alone.
    pub fn only(properties: &[Property]) -> Self {
        Self { only: Some(properties.to_vec()), ..Self::default() }
    }

    /// Whether `only` lists the property, which gives it the whole budget.
    pub(crate) fn names(&self, property: Property) -> bool {
        self.only.is_some() && self.asks_for(property)
    }

    pub(crate) fn asks_for(&self, property: Property) -> bool {
        self.only.as_ref().is_none_or(|only| only.contains(&property))
    }

    /// The properties to decide on a graph, each once and in order.
    pub(crate) fn properties(&self) -> impl Iterator<Item = Property> {
        let asked = |&name: &Property| name != Property::StrongConvergence && self.asks_for(name);
        Property::ALL.iter().copied().filter(asked)
    }
}

/// What to try when a search has run out of `budget`.
pub(super) fn raise(budget: u64) -> String {
    format!("try `--budget {:e}`", budget.saturating_mul(10).max(DEFAULT_BUDGET))
}
