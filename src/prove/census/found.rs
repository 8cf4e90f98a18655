//! A graph that a search lists, with its verdicts.

use std::borrow::Cow;
use std::fmt::{self, Write};

use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize, Serializer};

use super::query::Query;
use super::space::Node;
use crate::base::source::Syntax;
use crate::language::authoring::graph::spec;
use crate::model::graph::{Graph, GraphBuilder, NodeId};
use crate::prove::analyze::Estimate;
use crate::prove::decide::{DEFAULT_BUDGET, statuses};
use crate::{Property, Status};

/// The verdicts in a line of text. JSON and specs have all that are kept.
const SHOWN: [Property; 3] = [Property::RauzyType, Property::Ergodic, Property::Exact];

/// A listed graph in the short form that shards and checkpoints keep.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Entry {
    pub(super) number: u64,
    pub(super) nodes: Vec<Node>,
    pub(super) statuses: Statuses,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) exponent: Option<Estimate>,
}

/// The status of each of [`Statuses::KEPT`], in two bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Statuses(u32);

impl Statuses {
    /// The properties up to `exact`. The later ones mean nothing for a graph, or take too long.
    pub(super) const KEPT: &[Property] = Property::ALL.split_at(Property::Exact as usize + 1).0;

    pub(super) fn get(self, property: Property) -> Status {
        let bits = self.0 >> (2 * property as u32) & 3;
        Status::ALL.get(bits as usize).copied().unwrap_or(Status::Unknown)
    }
}

impl FromIterator<Status> for Statuses {
    fn from_iter<I: IntoIterator<Item = Status>>(statuses: I) -> Self {
        Self(statuses.into_iter().zip(0..).map(|(status, k)| (status as u32) << (2 * k)).sum())
    }
}

pub(super) fn builder(dimension: usize, nodes: &[Node]) -> GraphBuilder {
    let mut builder = GraphBuilder::new(dimension);
    for &(letters, followers) in nodes {
        builder.node(letters, followers);
    }
    builder
}

/// A graph that passed the filters of a search. It displays as one line.
#[derive(Clone, Debug, PartialEq)]
pub struct Found {
    dimension: usize,
    sampled: bool,
    seed: u64,
    entry: Entry,
}

impl Found {
    pub(super) fn new(query: &Query, entry: Entry) -> Self {
        let Query { dimension, seed, .. } = *query;
        Self { dimension, sampled: query.sample.is_some(), seed, entry }
    }

    /// Such as `d3n4-17`, or `d3n9-seed1-17` in a sample. Filters and ranking do not change it.
    pub fn name(&self) -> String {
        let seed = if self.sampled { format!("-seed{}", self.seed) } else { String::new() };
        format!("d{}n{}{seed}-{}", self.dimension, self.entry.nodes.len(), self.entry.number + 1)
    }

    /// The graph, with nodes named `a`, `b`, … or, past 26 of them, `n1`, `n2`, ….
    pub fn graph(&self) -> Graph {
        let names = (0..self.entry.nodes.len() as NodeId).map(|node| self.omega(node));
        builder(self.dimension, &self.entry.nodes).names(names).build().expect("a listed graph")
    }

    /// What `check` finds for `property`.
    pub fn status(&self, property: Property) -> Status {
        match Statuses::KEPT.contains(&property) {
            true => self.entry.statuses.get(property),
            false => {
                let status = statuses(&self.graph(), &[property], DEFAULT_BUDGET).next();
                status.unwrap_or(Status::Unknown)
            }
        }
    }

    /// 1 − θ₂/θ₁, if the search ranked its graphs.
    pub fn approximation_exponent(&self) -> Option<Estimate> {
        self.entry.exponent
    }

    /// The text of a `.mcf` spec that expects each status that is decided.
    pub fn spec(&self) -> String {
        let mut text = spec(&self.graph(), &self.name(), Syntax::Dsl) + "\n";
        for &property in Statuses::KEPT {
            let status = self.status(property);
            if status != Status::Unknown {
                writeln!(text, "expect {property} {status}").expect("a string takes any text");
            }
        }
        text
    }

    fn omega(&self, node: NodeId) -> Cow<'static, str> {
        const NAMES: &str = "abcdefghijklmnopqrstuvwxyz";
        if self.entry.nodes.len() <= NAMES.len() {
            NAMES[node as usize..][..1].into()
        } else {
            format!("n{}", node + 1).into()
        }
    }

    /// The titles of the columns in which this graph displays.
    pub(crate) fn heading(&self) -> String {
        let verdicts: String = SHOWN.iter().map(|property| format!("{property:<12}")).collect();
        let exponent =
            if self.entry.exponent.is_some() { "1 − θ₂/θ₁              " } else { "" };
        format!("{:<1$} {verdicts}{exponent}nodes", "name", self.name_width())
    }

    fn name_width(&self) -> usize {
        if self.sampled { 24 } else { 16 }
    }
}

impl fmt::Display for Found {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:<1$} ", self.name(), self.name_width())?;
        for property in SHOWN {
            write!(f, "{:<12}", self.status(property))?;
        }
        if let Some(exponent) = self.approximation_exponent() {
            write!(f, "{exponent:<22} ")?;
        }
        for (&([i, j], followers), node) in self.entry.nodes.iter().zip(0..) {
            let [first, second] = followers.map(|follower| self.omega(follower));
            let gap = if node == 0 { "" } else { "  " };
            write!(f, "{gap}({},{},{})->{first},{second}", i + 1, j + 1, self.omega(node))?;
        }
        Ok(())
    }
}

impl Serialize for Found {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        struct Named(Statuses);
        impl Serialize for Named {
            fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                out.collect_map(Statuses::KEPT.iter().map(|&key| (key, self.0.get(key))))
            }
        }
        let nodes = self.entry.nodes.iter().zip(0..).map(|(&([i, j], followers), node)| {
            let [first, second] = followers.map(|follower| self.omega(follower));
            (i + 1, j + 1, self.omega(node), first, second)
        });
        let mut map = out.serialize_map(None)?;
        map.serialize_entry("name", &self.name())?;
        map.serialize_entry("nodes", &nodes.collect::<Vec<_>>())?;
        map.serialize_entry("statuses", &Named(self.entry.statuses))?;
        if let Some(exponent) = self.approximation_exponent() {
            map.serialize_entry("approximation_exponent", &exponent)?;
        }
        map.end()
    }
}
