//! The evidence that θ₂ < 0.

use serde::{Deserialize, Serialize};

use crate::model::graph::NodeId;

/// All that the search for a bound chooses.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Proof {
    pub(crate) bound: f64,
    /// The length of the words.
    pub(crate) steps: usize,
    /// A simplex is halved while it may hold more than one part in so many of the mass.
    pub(crate) fineness: u64,
    /// A matrix for each state of the algorithm.
    pub(crate) charts: Vec<Vec<Vec<i32>>>,
    pub(crate) density: Vec<Part>,
}

/// A summand of the density, on the cone of these rays.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Part {
    pub(crate) node: NodeId,
    pub(crate) rays: Vec<Vec<String>>,
    /// Each coefficient with its forms.
    pub(crate) terms: Vec<(String, Vec<Vec<String>>)>,
}
