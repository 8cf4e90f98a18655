//! What is proved of where orbits end up. It overrules what a simulation seems to show.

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
    /// Not so that it delays a simulation.
    Brief,
    Full,
}

pub(crate) type Prover<'a> = &'a dyn Fn(Effort) -> Proved;

impl Proved {
    /// Spends the full effort only before a simulation says that orbits keep a limit.
    pub(super) fn ask(prover: Prover, sees_limits: impl FnOnce() -> bool) -> Self {
        match prover(Effort::Brief) {
            Self::Nothing if sees_limits() => prover(Effort::Full),
            proved => proved,
        }
    }
}
