//! Why a bound on θ₂ is not proved.

use crate::base::budget::Spent;

/// The step of the argument that fails.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(in crate::prove::replay) enum Fault {
    #[error("the sum needs 2 to 6 coordinates")]
    Dimension,
    #[error("it needs 1 to {} steps, a positive fineness and a negative bound", super::STEPS)]
    Settings,
    #[error("its density cannot be read")]
    Unreadable,
    #[error("a cone of its density is flat, or is not in the domain of a state")]
    Domain,
    #[error("its density is zero, or has a term that is not positive")]
    NotPositive,
    #[error("its density does not pass the transfer-operator equation")]
    Equation,
    #[error("its density has infinite mass")]
    InfiniteMass,
    #[error("orbits end on a part of a cone that its density reaches")]
    Gap,
    #[error("an induction matrix has a determinant below 1 in size")]
    Determinant,
    #[error("its charts are not an invertible matrix for each state, with a positive last row")]
    Charts,
    #[error("it has too many branches, cones or terms")]
    TooMany,
    #[error("its numbers are out of the range of doubles")]
    Range,
    #[error("the parts of its sum do not hold every cylinder once")]
    Incomplete,
    #[error("its sum gives no negative bound")]
    NotNegative,
    #[error("its evidence gives θ₂ ≤ {found}, not {stated}")]
    Overstated { found: f64, stated: f64 },
}

impl From<Spent> for Fault {
    fn from(_: Spent) -> Self {
        Self::TooMany
    }
}
