//! The one way to make a graph, so that none is invalid.

use rustc_hash::FxHashMap;

use super::names::{NameList, Names, spell};
use super::{Graph, Letter, NodeId, Side, is_permutation};
use crate::base::limits;

/// Why there is no such graph. Messages count letters from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GraphError {
    /// Too few letters, or too many.
    #[error("the dimension must be between 2 and {limit}, not {0}", limit = limits::DIMENSION)]
    Dimension(usize),
    /// No node at all.
    #[error("a graph needs at least one node")]
    Empty,
    /// More nodes than [`limits::NODES`], or than a stricter limit of the caller.
    #[error("the graph has more than {0} nodes")]
    TooManyNodes(usize),
    /// A node whose letters are equal or out of range.
    #[error("node {0} must compare two different letters within the dimension")]
    Letters(NodeId),
    /// An arrow from or to a node that does not exist.
    #[error("there is no node {0}")]
    NoSuchNode(NodeId),
    /// Not as many names as nodes.
    #[error("there must be one name for each node")]
    Names,
    /// A list that does not hold each letter once.
    #[error("the list must hold each letter exactly once")]
    NotPermutation,
    /// A permutation whose first letters, as many as this, stay among themselves.
    #[error("the permutation is reducible: it starts with ({}), an order of the first {} letters", spell(.0), .0.len())]
    Reducible(Vec<Letter>),
}

/// Collects nodes, and checks them all in [`GraphBuilder::build`].
///
/// ```
/// let mut euclid = mcfc::graph::GraphBuilder::new(2);
/// euclid.node([0, 1], [0, 0]);
/// assert_eq!(euclid.names(["e"]).build()?.label(0), "(1, 2, e)");
/// # Ok::<(), mcfc::graph::GraphError>(())
/// ```
#[derive(Clone, Debug)]
pub struct GraphBuilder {
    graph: Graph,
    relabelling_ids: FxHashMap<Vec<Letter>, u32>,
    error: Option<GraphError>,
}

impl GraphBuilder {
    /// A graph on `dimension` letters with no nodes yet.
    pub fn new(dimension: usize) -> Self {
        let graph = Graph {
            dimension,
            letters: Vec::new(),
            followers: Vec::new(),
            relabelling_ids: Vec::new(),
            relabellings: (0..dimension.min(limits::DIMENSION) as Letter).collect(),
            names: Names::Numbered,
        };
        let allowed = (2..=limits::DIMENSION).contains(&dimension);
        Self {
            graph,
            relabelling_ids: FxHashMap::default(),
            error: (!allowed).then_some(GraphError::Dimension(dimension)),
        }
    }

    /// Adds a node that compares `[i, j]`. Its followers may be added later.
    #[inline]
    pub fn node(&mut self, letters: [Letter; 2], followers: [NodeId; 2]) -> NodeId {
        self.graph.letters.push(letters);
        self.graph.followers.push(followers);
        (self.graph.node_count() - 1) as NodeId
    }

    /// Makes an arrow relabel: the new `x[k]` is the old `x[order[k]]`.
    pub fn relabel(&mut self, node: NodeId, side: Side, order: &[Letter]) {
        if self.error.is_some() {
            return;
        }
        if node as usize >= self.graph.node_count() {
            self.error = Some(GraphError::NoSuchNode(node));
        } else if !is_permutation(order, self.graph.dimension) {
            self.error = Some(GraphError::NotPermutation);
        } else {
            let id = self.relabelling_id(order);
            self.set_relabelling(node, side, id);
        }
    }

    /// The number of a permutation, which is stored once however many arrows use it.
    pub(super) fn relabelling_id(&mut self, order: &[Letter]) -> u32 {
        if order.is_sorted() {
            return 0;
        }
        if let Some(&id) = self.relabelling_ids.get(order) {
            return id;
        }
        let id = self.relabelling_ids.len() as u32 + 1;
        self.relabelling_ids.insert(order.to_vec(), id);
        self.graph.relabellings.extend(order);
        id
    }

    #[inline]
    pub(super) fn set_relabelling(&mut self, node: NodeId, side: Side, id: u32) {
        let ids = &mut self.graph.relabelling_ids;
        if id != 0 && ids.len() <= node as usize {
            ids.resize(node as usize + 1, [0; 2]);
        }
        if let Some(ids) = ids.get_mut(node as usize) {
            ids[side as usize] = id;
        }
    }

    /// Gives each node its ω, in order. Without this they are `n1`, `n2`, ….
    pub fn names<S: AsRef<str>>(self, names: impl IntoIterator<Item = S>) -> Self {
        let mut list = NameList::default();
        names.into_iter().for_each(|name| list.push(name.as_ref()));
        self.name_list(list)
    }

    pub(crate) fn name_list(self, list: NameList) -> Self {
        self.named(Names::Listed(list))
    }

    pub(super) fn named(mut self, names: Names) -> Self {
        self.graph.names = names;
        self
    }

    /// The graph, or the first thing wrong with it.
    pub fn build(self) -> Result<Graph, GraphError> {
        let Self { mut graph, error, .. } = self;
        if let Some(error) = error {
            return Err(error);
        }
        let count = graph.node_count();
        match &graph.names {
            _ if count == 0 => return Err(GraphError::Empty),
            _ if count > limits::NODES => return Err(GraphError::TooManyNodes(limits::NODES)),
            Names::Listed(list) if list.len() != count => return Err(GraphError::Names),
            _ => {}
        }
        for node in graph.nodes() {
            let [i, j] = graph.letters(node);
            if i == j || usize::from(i.max(j)) >= graph.dimension {
                return Err(GraphError::Letters(node));
            }
            let [first, second] = graph.followers(node);
            if first.max(second) as usize >= count {
                return Err(GraphError::NoSuchNode(first.max(second)));
            }
        }
        if graph.relabelling_ids.iter().any(|ids| *ids != [0; 2]) {
            graph.relabelling_ids.resize(count, [0; 2]);
        } else {
            graph.relabelling_ids.clear();
        }
        Ok(graph)
    }
}
