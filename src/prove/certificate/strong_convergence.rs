//! The evidence that θ₂ < 0.

use serde::{Deserialize, Serialize};

use crate::base::notation::strings;
use crate::model::graph::NodeId;
use crate::prove::density::{Measure, Term};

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

impl Proof {
    pub(crate) fn parts(measure: &Measure) -> Vec<Part> {
        let vectors = |vectors: &[Vec<_>]| vectors.iter().map(|v| strings(v)).collect();
        let term = |term: &Term| (term.coefficient.to_string(), vectors(&term.forms));
        let sheets = measure.sheets.iter().filter(|sheet| !sheet.terms.is_empty());
        let parts = sheets.map(|sheet| Part {
            node: sheet.node,
            rays: vectors(sheet.cone.rays()),
            terms: sheet.terms.iter().map(term).collect(),
        });
        parts.collect()
    }
}
