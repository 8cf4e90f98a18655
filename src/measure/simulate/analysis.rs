//! What an analysis finds. All of it is evidence from simulation, and none of it is proof.

use serde::{Deserialize, Serialize, Serializer};

use super::estimate::Estimate;

/// The result of [`analyze`](crate::prove::analyze::analyze).
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Analysis {
    /// The number of coordinates.
    pub dimension: usize,
    /// The seed that repeats it.
    #[serde(serialize_with = "as_string")]
    pub seed: u64,
    /// The steps that went into the exponents, over all orbits and without their burn-in.
    pub steps: u64,
    /// What counts as one step.
    pub step: StepKind,
    /// The kernel that ran, by its name in the manual. Shards of older releases do not say.
    pub kernel: Option<String>,
    /// The time that it took.
    pub seconds: f64,
    /// Whether it was stopped early.
    pub partial: bool,
    /// The exponents, if they were asked for and have a meaning.
    pub lyapunov: Option<Lyapunov>,
    /// Why there are none, if they were asked for.
    pub lyapunov_reason: Option<String>,
    /// Where orbits end up, if that was asked for or is why there are no exponents.
    pub convergence: Option<Convergence>,
    /// The balance estimate, if it was asked for and any orbit lasted long enough.
    pub balance: Option<Balance>,
    /// Why there is none, if it was asked for.
    pub balance_reason: Option<String>,
}

/// A seed may be too large for the readers of JSON that keep numbers as doubles.
pub(super) fn as_string<S: Serializer>(seed: &u64, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(seed)
}

/// What counts as one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StepKind {
    /// One step of the spec.
    Plain,
    /// A whole run of wins by one letter: Euclid's division, or Zorich's step of Rauzy induction.
    Run,
    /// One step of the spec, or a long run around a cycle that was taken by one division.
    Shortcut,
}

/// The Lyapunov exponents θ₁ ≥ θ₂ ≥ … of the induction matrices.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Lyapunov {
    /// The exponents per step, unless they drift or differ from orbit to orbit.
    pub per_step: Option<Vec<Estimate>>,
    /// Why there are no exponents per step.
    pub per_step_reason: Option<String>,
    /// Each exponent over the first. The list ends before the first that has no single value, and
    /// `per_step_reason` then says why.
    pub ratios: Vec<Estimate>,
    /// 1 − θ₂/θ₁, if two exponents were asked for and θ₁ is the growth of denominators.
    pub approximation_exponent: Option<Estimate>,
    /// Why there is none, although two exponents were measured.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub approximation_exponent_reason: Option<String>,
    /// The log of the norm of the matrix, summed over the orbits.
    pub log_growth: f64,
    /// The independent orbits behind the errors.
    pub orbits: u64,
    /// The estimates from ever longer parts of these orbits, if the options ask for them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub history: Vec<Snapshot>,
}

/// The exponents partway through a run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Snapshot {
    /// The steps so far, over all orbits.
    pub steps: u64,
    /// As in [`Lyapunov`].
    pub per_step: Option<Vec<Estimate>>,
    /// As in [`Lyapunov`].
    pub ratios: Vec<Estimate>,
}

/// Where the orbits of uniformly random points end up. The five shares add up to 1.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Convergence {
    /// The orbits followed.
    pub orbits: u64,
    /// The share that shrank by a factor of 10¹⁰⁰.
    pub to_zero: Estimate,
    /// The share whose sum stopped falling, while each small coordinate went on to 0.
    pub to_limit: Estimate,
    /// The share that grew by a factor of 10¹⁰⁰.
    pub to_infinity: Estimate,
    /// The share that reached a point which no case of a partial map covers.
    pub lost: Estimate,
    /// The share that had done none of these when their steps ran out, or only seemed to, against a
    /// proof.
    pub undecided: Estimate,
    /// What is proved, where the shares alone would suggest otherwise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proved: Option<String>,
    /// The limits other than 0, if at least two orbits have one.
    pub limits: Option<Limits>,
    /// How soon orbits enter the absorbing cone, if there is one.
    pub absorbed: Option<Vec<Within>>,
    /// How soon a partial map loses its orbits, if it loses any.
    pub lost_within: Option<Vec<Within>>,
}

/// The limits other than 0, of orbits whose coordinates add up to 1 at the start.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Limits {
    /// The orbits that have one.
    pub orbits: u64,
    /// The mean sum of a limit's coordinates: s(x) and p(x) in Chaika and Nogueira, section 6.2.
    pub size: Estimate,
    /// How many of these sums fall into each of 50 equal parts of [0, 1]. Larger ones count as 1.
    pub histogram: Vec<u64>,
    /// The mean limit of each letter. A graph's letters keep the names that they had at the start.
    pub mean: Vec<Estimate>,
    /// For each letter, the share of these orbits in which it stays behind.
    pub stays: Vec<Estimate>,
}

/// The share of orbits to which something has happened within so many plain steps.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Within {
    /// The steps.
    pub steps: u64,
    /// The share.
    pub share: Estimate,
}

/// How often an induction matrix becomes β-balanced before its norm grows by K.
///
/// This is the estimate of Chaika and Nogueira, section 4.1, averaged over matrices.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Balance {
    /// β.
    pub beta: f64,
    /// K.
    pub growth: f64,
    /// The orbits that lasted long enough to tell, one trial each.
    pub trials: u64,
    /// The share of trials that became balanced in time.
    pub share: Estimate,
    /// The share for this β and other values of K.
    pub by_growth: Vec<BalancePoint>,
    /// The share for this K and other values of β.
    pub by_beta: Vec<BalancePoint>,
}

/// A point on a curve of [`Balance`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BalancePoint {
    /// β.
    pub beta: f64,
    /// K.
    pub growth: f64,
    /// The share of trials that became balanced in time.
    pub share: Estimate,
}
