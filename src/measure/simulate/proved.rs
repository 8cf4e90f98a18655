//! What is proved about orbits. It overrules what a simulation seems to show.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Proved {
    #[default]
    Nothing,
    /// Almost every orbit tends to 0.
    TendsToZero,
    /// A set of positive measure does not.
    Trap {
        /// Whether an orbit may yet be caught, however far it has shrunk.
        always_in_reach: bool,
    },
}

/// How hard to look for a proof.
#[derive(Clone, Copy)]
pub(crate) enum Effort {
    /// So little that it does not delay a simulation.
    Brief,
    Full,
}

/// The proofs that a simulation must agree with.
pub(crate) trait Prover {
    fn convergence(&self, effort: Effort) -> Proved;

    /// Whether the invariant measure of plain steps is finite, if that is known.
    fn is_measure_finite(&self, _effort: Effort) -> Option<bool> {
        None
    }
}

/// One that knows only where orbits end up.
impl<F: Fn(Effort) -> Proved> Prover for F {
    fn convergence(&self, effort: Effort) -> Proved {
        self(effort)
    }
}

impl Proved {
    /// Spends the full effort only before a simulation says that orbits keep a limit.
    pub(super) fn ask(prover: &dyn Prover, sees_limits: impl FnOnce() -> bool) -> Self {
        match prover.convergence(Effort::Brief) {
            Self::Nothing if sees_limits() => prover.convergence(Effort::Full),
            proved => proved,
        }
    }
}
