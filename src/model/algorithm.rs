//! What a spec describes, and the one model of it.
//!
//! An algorithm has *states*, each with a cone. At a point, a state gives a *branch*: a matrix and
//! the next state. A cone can be *partitioned* into the branches that meet it. Code that needs no
//! more than this does not tell a graph from a map.

use std::borrow::Cow;
use std::ops::Range;

use crate::base::notation::counted;
use crate::model::cone::Cone;
use crate::model::graph::{Graph, NodeId};
use crate::model::map::{Frame, Map, Operation, Spelling};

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
    /// The names of the coordinates that a start and each point of a run have.
    pub fn coordinates(&self) -> Vec<String> {
        let count = self.as_written().dimension() - usize::from(self.spelling().chart);
        (0..count).map(|k| self.spelling().name(k)).collect()
    }

    /// The dimension of its cones. It is the number of coordinates, but one more for a chart, and
    /// one less for each equation of the domain.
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
    /// The nodes of a graph, or the states of a map. Orbits start at the first.
    pub(crate) fn states(&self) -> Range<NodeId> {
        match self {
            Self::Graph(graph) => graph.nodes(),
            Self::Map(map) => 0..map.states.len() as NodeId,
        }
    }

    /// What a user calls a state, if it has a name.
    pub(crate) fn name(&self, state: NodeId) -> Option<Cow<'_, str>> {
        match self {
            Self::Graph(graph) => Some(graph.omega(state)),
            Self::Map(map) => map.state(state).name.as_deref().map(Cow::from),
        }
    }

    /// A name that no other state has.
    pub(crate) fn label(&self, state: NodeId) -> Option<String> {
        self.as_graph().map(|graph| graph.label(state)).or_else(|| self.name(state).map(Cow::into))
    }

    /// The cone of a state.
    pub(crate) fn domain(&self, state: NodeId) -> Cone {
        let of_map = |map: &Map| Cone::domain(map.state(state));
        self.as_map().map_or_else(|| Cone::positive(self.dimension()), of_map)
    }

    /// The part of that cone where orbits are stated to end up.
    pub(crate) fn recurrent(&self, state: NodeId) -> Cone {
        self.as_map().map_or_else(|| self.domain(state), |map| Cone::recurrent(map.state(state)))
    }

    pub(crate) fn has_absorbing_cone(&self) -> bool {
        self.as_map().is_some_and(Map::has_absorbing_cone)
    }

    /// Whether a step may take a remainder, and so have infinitely many branches.
    pub(crate) fn takes_remainders(&self) -> bool {
        let states = self.as_map().into_iter().flat_map(|map| &map.states);
        let mut operations = states.flat_map(|state| &state.operations);
        operations.any(|operation| matches!(operation, Operation::Remainder { .. }))
    }

    /// The change from the coordinates of the spec to the positive ones of a state, if there is one.
    pub(crate) fn frame(&self, state: NodeId) -> Option<&Frame> {
        self.as_map()?.frame(state)
    }

    /// The algorithm in the homogeneous coordinates of its spec, where cones may be signed or flat.
    pub(crate) fn as_written(&self) -> &Self {
        self.as_map().and_then(|map| map.written.as_deref()).map_or(self, |written| &written.0)
    }

    pub(crate) fn spelling(&self) -> &Spelling {
        static PLAIN: Spelling = Spelling { names: Vec::new(), chart: false };
        self.as_map().map_or(&PLAIN, |map| &map.spelling)
    }

    /// What it is, as in "a map of 3 coordinates with 2 states".
    pub(crate) fn kind(&self) -> String {
        let count = self.coordinates().len();
        match self {
            Self::Graph(graph) => {
                let nodes = counted(graph.node_count(), "node");
                let surface = graph.surface().map(|surface| {
                    format!(", a Rauzy class of {surface} in genus {}", surface.genus)
                });
                format!("a graph with {count} letters and {nodes}{}", surface.unwrap_or_default())
            }
            Self::Map(map) => {
                let space = match (map.spelling.chart, count) {
                    (true, 1) => "an interval".to_owned(),
                    (true, _) => format!("a chart with {count} coordinates"),
                    (false, _) => format!("{count} coordinates"),
                };
                match map.states.len() {
                    1 => format!("a map of {space}"),
                    states => format!("a map of {space} with {states} states"),
                }
            }
        }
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
