//! How hard to try, and what can get in the way.

use crate::Control;
use crate::base::budget::{Budget, Spent};

/// The options of [`find`](super::find) and [`test_claim`](super::test_claim).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Draws the points at which the equation is tested.
    pub seed: u64,
    /// The most operations on numbers. The default takes a few seconds.
    pub budget: u64,
    /// Can stop the call.
    pub control: Control,
}

impl Default for Options {
    fn default() -> Self {
        Self { seed: 1, budget: 400_000_000, control: Control::default() }
    }
}

/// Why the transfer-operator equation cannot be set up or tested.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Obstacle {
    /// The branches are infinitely many, and do not repeat as one quotient grows.
    #[error(
        "the map has infinitely many branches that do not repeat as one quotient grows, as when two are unbounded at once; try the subtractive form of the map"
    )]
    InfinitelyManyBranches,
    /// The map takes quotients, and the budget ran out while its branches were listed.
    #[error("the quotients give more branches than the budget allows, perhaps infinitely many")]
    ManyQuotients,
    /// The budget ran out.
    #[error("the budget ran out")]
    Budget,
    /// The call was cancelled.
    #[error("the work was interrupted")]
    Cancelled,
}

impl From<Spent> for Obstacle {
    fn from(_: Spent) -> Self {
        Self::Budget
    }
}

impl Options {
    /// One part in `parts` of the budget.
    pub(super) fn share(&self, parts: u64) -> Budget {
        Budget::new(self.budget / parts).until(&self.control)
    }

    /// Whatever came of work that was cancelled is no result.
    pub(super) fn unless_cancelled<T, E: From<Obstacle>>(
        &self,
        outcome: Result<T, E>,
    ) -> Result<T, E> {
        if self.control.is_cancelled() { Err(Obstacle::Cancelled.into()) } else { outcome }
    }
}

/// Lets work that is only an improvement run out of budget.
pub(super) fn optional<T>(outcome: Result<T, Obstacle>) -> Result<Option<T>, Obstacle> {
    match outcome {
        Err(Obstacle::Budget) => Ok(None),
        other => other.map(Some),
    }
}
