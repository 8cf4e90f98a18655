//! The properties that an algorithm may have, and what can be known of each.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// A property that `check` decides. `docs/mathematics/graphs.md` defines each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Property {
    /// Assumption 1: no proper set of letters can play forever among themselves.
    NoIsolatedSet,
    /// Assumption 2: exactly two different arrows enter each node.
    TwoPredecessors,
    /// Assumption 3: some arrow stays at its node and does not relabel.
    Loop,
    /// Assumption 4: every orbit with rationally independent coordinates tends to 0.
    Convergence,
    /// Every node reaches every node.
    Connected,
    /// All five assumptions hold.
    RauzyType,
    /// Fougeron's criterion, which gives the balance estimate.
    NonDegenerating,
    /// Almost every orbit tends to 0.
    ConvergenceAe,
    /// The map on the cone is ergodic for Lebesgue measure.
    Ergodic,
    /// The map on the simplex is ergodic for Lebesgue measure.
    NormalizedErgodic,
    /// The map on the cone is exact for Lebesgue measure.
    Exact,
    /// For a map that can stop: almost every orbit does.
    TerminatesAe,
    /// The second Lyapunov exponent θ₂ is negative.
    StrongConvergence,
}

impl Property {
    /// Every property, in the order of reports.
    pub const ALL: &[Self] = &[
        Self::NoIsolatedSet,
        Self::TwoPredecessors,
        Self::Loop,
        Self::Convergence,
        Self::Connected,
        Self::RauzyType,
        Self::NonDegenerating,
        Self::ConvergenceAe,
        Self::Ergodic,
        Self::NormalizedErgodic,
        Self::Exact,
        Self::TerminatesAe,
        Self::StrongConvergence,
    ];

    /// The five that together are [`Property::RauzyType`].
    pub const ASSUMPTIONS: &[Self] = Self::ALL.split_at(5).0;

    /// The name in specs and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::NoIsolatedSet => "no_isolated_set",
            Self::TwoPredecessors => "two_predecessors",
            Self::Loop => "loop",
            Self::Convergence => "convergence",
            Self::Connected => "connected",
            Self::RauzyType => "rauzy_type",
            Self::NonDegenerating => "non_degenerating",
            Self::ConvergenceAe => "convergence_ae",
            Self::Ergodic => "ergodic",
            Self::NormalizedErgodic => "normalized_ergodic",
            Self::Exact => "exact",
            Self::TerminatesAe => "terminates_ae",
            Self::StrongConvergence => "strong_convergence",
        }
    }

    /// What it means, in a sentence or two.
    pub(crate) fn definition(self) -> &'static str {
        match self {
            Self::NoIsolatedSet => {
                "Assumption 1: no proper set of letters can all keep winning without beating a letter outside it."
            }
            Self::TwoPredecessors => "Assumption 2: exactly two different arrows enter each node.",
            Self::Loop => "Assumption 3: some arrow stays at its node and does not relabel.",
            Self::Convergence => {
                "Assumption 4: every orbit with rationally independent coordinates tends to 0."
            }
            Self::Connected => "Every node reaches every node.",
            Self::RauzyType => {
                "The graph is connected and meets the four assumptions of Chaika and Nogueira."
            }
            Self::NonDegenerating => {
                "Fougeron's criterion, which gives the balance estimate: for each proper set of letters, every node that compares two of them escapes."
            }
            Self::ConvergenceAe => "Almost every orbit tends to 0.",
            Self::Ergodic => {
                "The map on the cone is ergodic for Lebesgue measure: an invariant set or its complement is null."
            }
            Self::NormalizedErgodic => {
                "The map on the simplex, which acts on directions, is ergodic for Lebesgue measure."
            }
            Self::Exact => {
                "The map on the cone is exact for Lebesgue measure: a set that is an n-th preimage for every n is null, or its complement is."
            }
            Self::TerminatesAe => {
                "Almost every orbit of a partial map comes to a point with no case."
            }
            Self::StrongConvergence => "The second Lyapunov exponent θ₂ is negative.",
        }
    }
}

/// What is known of a property. Simulation never sets it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// Proved.
    Holds,
    /// Refuted by a witness.
    Fails,
    /// Neither proved nor refuted.
    Unknown,
}

impl Status {
    /// Every status.
    pub const ALL: &[Self] = &[Self::Holds, Self::Fails, Self::Unknown];

    /// The name in specs and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Fails => "fails",
            Self::Unknown => "unknown",
        }
    }
}

macro_rules! spelt_by_name {
    ($type:ty, $noun:literal) => {
        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }

        impl FromStr for $type {
            type Err = String;

            fn from_str(text: &str) -> Result<Self, String> {
                let name = text.trim().replace('-', "_");
                let found = Self::ALL.iter().find(|item| item.name() == name);
                found.copied().ok_or_else(|| {
                    let names = Self::ALL.iter().map(|item| item.name());
                    let hint = crate::base::spelling::hint(&name, names);
                    format!("`{text}` is not a {}; {hint}", $noun)
                })
            }
        }
    };
}

spelt_by_name!(Property, "property");
spelt_by_name!(Status, "status");
