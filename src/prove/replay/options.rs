//! How a certificate is replayed, and why a replay may confirm nothing.

use super::rejection::Rejection;
use crate::Control;
use crate::measure::job::{JobError, Schedule};

/// How the sum for a bound on θ₂ is carried out. None of it changes the bound.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The most simplices that the sum may look at. The default is 2³².
    pub budget: u64,
    /// The threads and the checkpoint.
    pub schedule: Schedule,
    /// Shows the progress, and interrupts the replay.
    pub control: Control,
}

impl Default for Options {
    fn default() -> Self {
        Self { budget: 1 << 32, schedule: Schedule::default(), control: Control::default() }
    }
}

/// Why a certificate has not been confirmed. Only [`Rejected`](Self::Rejected) speaks against it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// It does not prove what it claims.
    #[error(transparent)]
    Rejected(#[from] Rejection),
    /// Its sum has more simplices than [`Options::budget`].
    #[error("the sum for θ₂ needs more than the budget of {budget} simplices")]
    OverBudget {
        /// The budget that was given.
        budget: u64,
        /// A budget that is likely to do, or `u64::MAX` if none will.
        needed: u64,
    },
    /// [`Options::control`] was cancelled.
    #[error("interrupted: nothing is confirmed")]
    Interrupted,
    /// A checkpoint or a shard cannot be used.
    #[error(transparent)]
    Job(#[from] JobError),
}
