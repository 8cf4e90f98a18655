//! What a part of the sum comes to, and the bound that the whole gives.

use serde::{Deserialize, Serialize};

use super::fault::Fault;

/// Upper bounds over some of the cylinders, both d! times too large.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::prove::replay) struct Totals {
    /// Of ∫ log ‖Dₙ‖·f.
    pub(super) integral: f64,
    /// Of ∫ f.
    pub(super) mass: f64,
    /// The simplices that those cylinders have before any is halved.
    pub(super) simplices: u64,
    /// Whether a number was too large, so that the others mean nothing.
    pub(super) out_of_range: bool,
}

impl Totals {
    pub(super) const OUT_OF_RANGE: Self =
        Self { integral: 0.0, mass: 0.0, simplices: 0, out_of_range: true };

    /// Adds, and rounds upward.
    #[inline(always)]
    pub(in crate::prove::replay) fn add(&mut self, other: Self) {
        let (integral, mass) = (self.integral + other.integral, self.mass + other.mass);
        // This also fails for NaN, and leaves room for the step upward.
        let is_in_range = integral.abs() < f64::MAX && mass < f64::MAX;
        if self.out_of_range || other.out_of_range || !is_in_range {
            return *self = Self::OUT_OF_RANGE;
        }
        (self.integral, self.mass) = (integral.next_up(), mass.next_up());
        self.simplices = self.simplices.saturating_add(other.simplices);
    }
}

/// What the totals of a whole sum are held against.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::prove::replay) struct Goal {
    pub(super) steps: usize,
    /// How many simplices all cylinders have, counted in the diagram.
    pub(super) simplices: u64,
    /// The bound that the certificate states.
    pub(super) stated: f64,
}

impl Goal {
    /// The negative bound on θ₂ that the totals prove, rounded up.
    pub(in crate::prove::replay) fn bound(&self, totals: Totals) -> Result<f64, Fault> {
        if totals.out_of_range {
            return Err(Fault::Range);
        }
        if totals.simplices != self.simplices {
            return Err(Fault::Incomplete);
        }
        // A negative number is raised when it is divided by too large a mass. The factor makes up
        // for the five roundings from here on.
        let bound = totals.integral / totals.mass / self.steps as f64 * (1.0 - 8.0 * f64::EPSILON);
        // Six decimals, or twelve if it takes more to see the sign.
        let rounded = [1e6, 1e12].map(|scale| (bound * scale).ceil() / scale);
        let found = rounded.into_iter().find(|found| *found < 0.0 && found.is_finite());
        let (found, stated) = (found.ok_or(Fault::NotNegative)?, self.stated);
        if found - stated > stated.abs() / 10.0 + 1e-6 {
            return Err(Fault::Overstated { found, stated });
        }
        Ok(found)
    }
}
