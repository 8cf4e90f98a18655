//! What `check` reports.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value;

use super::exhibit::Exhibit;
use super::witness::Witness;
use crate::model::lower::NoGraph;
use crate::prove::certificate::strong_convergence::Proof;
use crate::{Property, Status};

/// The properties of an algorithm.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Findings {
    /// The properties that were asked for, in the order of [`Property::ALL`].
    pub properties: BTreeMap<Property, Finding>,
    /// For a map, its graph, or why it has none.
    #[serde(skip)]
    pub lowered_graph: Option<Result<LoweredGraph, NoGraph>>,
    /// `lowered_graph`, as JSON.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lowered: Option<Value>,
    /// Whether the spec is a chart, of which "ergodic" is said for `normalized_ergodic`.
    #[serde(skip)]
    pub(crate) chart: bool,
}

/// The minimized graph of a map, which is the one that `mcfc graph` shows.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LoweredGraph {
    /// How many nodes it has.
    pub nodes: usize,
    /// The size of the graph on which the verdicts are read.
    pub nodes_before_minimizing: usize,
    /// Into how many simplices the map's cone was cut.
    pub entries: usize,
    /// How its orbits match those of the map.
    pub reason: &'static str,
    /// The properties of the graph itself, which need not be those of the map.
    pub properties: BTreeMap<Property, Finding>,
}

impl Findings {
    /// The status of `property`, if it was asked for.
    pub fn status(&self, property: Property) -> Option<Status> {
        self.properties.get(&property).map(|finding| finding.status)
    }
}

/// One property's status, and why.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Proved, refuted or neither.
    pub status: Status,
    /// The reason in one line. For an unknown status, the step that is missing.
    pub reason: String,
    /// The steps of the argument, in order.
    pub chain: Vec<Reason>,
    /// Always empty, since no status rests on an assumption.
    pub assumes: Vec<String>,
    /// Where `strong_convergence` holds, a negative number that θ₂ does not exceed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound: Option<f64>,
    /// With a bound, whether the induction matrices are integer matrices. Only then does it say that
    /// the algorithm approximates well.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub integer_matrices: Option<bool>,
    /// Whether the status is unknown because a checkpoint cannot be used.
    #[serde(skip)]
    pub(crate) is_job_error: bool,
    /// The evidence for the bound.
    #[serde(skip)]
    pub(crate) proof: Option<Box<Proof>>,
    /// Why the property fails. For a map it speaks of the lowered graph.
    #[serde(skip)]
    pub witness: Option<Witness>,
    /// The witness as a user reads it.
    #[serde(rename = "witness", skip_serializing_if = "Option::is_none")]
    pub(crate) shown: Option<Exhibit>,
    /// For an unknown status, what simulation suggests. It is evidence and no proof.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub simulation: Option<String>,
    /// The witness in a few words, for where the reason has just been given.
    #[serde(skip)]
    pub(crate) gist: Option<String>,
    /// False for a property that means nothing here, or that nobody asked for and no rule comes near.
    /// Its status is unknown.
    #[serde(skip)]
    pub(crate) applies: bool,
}

/// One step of an argument.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Reason {
    /// What the step says.
    pub text: String,
    /// The result that it rests on, unless it is read off the algorithm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cites: Option<String>,
    /// Whether it gives a start for `mcfc run`, which is of use only for the algorithm that it is
    /// about.
    #[serde(skip)]
    pub(crate) is_example: bool,
}

impl Finding {
    pub(crate) fn new(status: Status, reason: impl Into<String>) -> Self {
        Self {
            status,
            reason: reason.into(),
            chain: Vec::new(),
            assumes: Vec::new(),
            bound: None,
            integer_matrices: None,
            is_job_error: false,
            proof: None,
            witness: None,
            shown: None,
            simulation: None,
            gist: None,
            applies: true,
        }
    }

    pub(crate) fn inapplicable(reason: &str) -> Self {
        Self { applies: false, ..Self::new(Status::Unknown, reason) }
    }

    /// Adds a step to the argument.
    pub(crate) fn because(mut self, text: impl Into<String>, cites: Option<&str>) -> Self {
        let cites = cites.map(str::to_owned);
        self.chain.push(Reason { text: text.into(), cites, is_example: false });
        self
    }

    /// Adds a step that says how to see the witness with `mcfc run`.
    pub(crate) fn with_example(mut self, text: String) -> Self {
        self.chain.push(Reason { text, cites: None, is_example: true });
        self
    }
}
