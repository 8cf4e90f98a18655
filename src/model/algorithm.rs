//! What a spec describes, and the one model of it.
//!
//! An algorithm has *states*, each with a cone. At a point, a state gives a *branch*: a matrix and
//! the next state. A cone can be *partitioned* into the branches that meet it. Code that needs no
//! more than this does not tell a graph from a map.

use std::borrow::Cow;
use std::ops::Range;

use crate::model::cone::Cone;
use crate::model::graph::{Graph, NodeId};
use crate::model::map::Map;

/// A continued fraction algorithm, free of the text that it came from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// A graph of comparisons, written out or generated as a Rauzy class.
    Graph(Graph),
    /// A piecewise linear map.
    Map(Map),
}

impl Algorithm {
    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        match self {
            Self::Graph(graph) => graph.dimension(),
            Self::Map(map) => map.dimension(),
        }
    }

    /// The graph, if the algorithm is written as one.
    pub fn as_graph(&self) -> Option<&Graph> {
        match self {
            Self::Graph(graph) => Some(graph),
            Self::Map(_) => None,
        }
    }

    /// The map, if the algorithm is written as one.
    pub fn as_map(&self) -> Option<&Map> {
        match self {
            Self::Graph(_) => None,
            Self::Map(map) => Some(map),
        }
    }
}

impl Algorithm {
    /// The nodes of a graph, or the one state of a map. Orbits start at the first.
    pub(crate) fn states(&self) -> Range<NodeId> {
        self.as_graph().map_or(0..1, Graph::nodes)
    }

    /// What a user calls a state, if it has a name.
    pub(crate) fn name(&self, state: NodeId) -> Option<Cow<'_, str>> {
        self.as_graph().map(|graph| graph.omega(state))
    }

    /// A name that no other state has.
    pub(crate) fn label(&self, state: NodeId) -> Option<String> {
        self.as_graph().map(|graph| graph.label(state))
    }

    /// The cone of a state.
    pub(crate) fn domain(&self, _: NodeId) -> Cone {
        self.as_map().map_or_else(|| Cone::positive(self.dimension()), Cone::domain)
    }

    /// The part of that cone where orbits are stated to end up.
    pub(crate) fn recurrent(&self, state: NodeId) -> Cone {
        self.as_map().map_or_else(|| self.domain(state), Cone::recurrent)
    }

    pub(crate) fn has_absorbing_cone(&self) -> bool {
        self.as_map().is_some_and(|map| map.absorbing.is_some())
    }

    /// Whether orbits may end.
    pub(crate) fn is_partial(&self) -> bool {
        self.as_map().is_some_and(Map::is_partial)
    }
}

impl From<Graph> for Algorithm {
    fn from(graph: Graph) -> Self {
        Self::Graph(graph)
    }
}
