//! The graph of an algorithm, in whichever of its forms was asked for.

use std::borrow::Cow;

use crate::base::{notation::tuple, number::Rational};
use crate::model::graph::names::spell;
use crate::model::graph::{Graph, GraphError, Letter, NodeId, Side};
use crate::model::lower::{self, Entry, Labelled, NoGraph, OwnArrow};
use crate::model::map::Map;
use crate::{Algorithm, base::limits};

/// Which graph of a map to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coordinates {
    /// The graph of nodes (i, j, ω) that the map runs after a change of coordinates.
    Lowered,
    /// One node whose arrows are the map's pieces. See [`lower::OwnGraph`].
    Own,
}

/// What [`Diagram::new`] shows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Unfolds relabellings into nodes.
    pub labelled: bool,
    /// By default a map is lowered, but a labelled graph is in its own coordinates if it can be.
    pub coordinates: Option<Coordinates>,
    /// The most nodes of a labelled graph.
    pub max_nodes: usize,
    /// How hard to look for the graph of a map.
    pub lowering: lower::Options,
}

impl Default for Options {
    fn default() -> Self {
        let lowering = lower::Options::default();
        Self { labelled: false, coordinates: None, max_nodes: 1_000_000, lowering }
    }
}

/// Why there is nothing to show.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The map could not be lowered.
    #[error("no graph was found for this map: {0}")]
    NoGraph(#[from] NoGraph),
    /// The map is not one node in its own coordinates.
    #[error(
        "the map is not a graph in its own coordinates: for that each piece must be one subtraction and a permutation, onto the whole cone"
    )]
    NotOwn,
    /// The labelled graph is too large.
    #[error("cannot unfold the relabellings: {0}")]
    Unfold(#[from] GraphError),
    /// Only nodes (i, j, ω) can be written in a spec.
    #[error(
        "a map's graph in its own coordinates is not made of nodes (i, j, ω), so it has no spec"
    )]
    NoSpec,
    /// The graph has more nodes than a page can hold, which is this many.
    #[error("TikZ cannot draw more than {0} nodes: use DOT")]
    TooLarge(usize),
    /// The spec would be larger than the largest that loads, which has this many bytes.
    #[error(
        "as a spec this graph takes more than {} MiB, and no larger spec loads; use the spec that it comes from, or write it as JSON",
        .0 >> 20
    )]
    SpecTooLarge(usize),
    /// A node has a longer ω than a spec may have, which is this many characters.
    #[error(
        "an ω of this graph has more than the {0} characters that a spec allows; write it as JSON"
    )]
    OmegaTooLong(usize),
    /// There are too many arrows or pieces to list their substitutions.
    #[error(
        "there are more arrows or pieces than the budget allows, and with quotients perhaps infinitely many; a run can list the substitutions that one orbit uses"
    )]
    Budget,
}

/// A graph ready to be written: its `Display` is a table, and it serializes as JSON.
#[derive(Clone, Debug)]
pub struct Diagram<'a> {
    pub(super) name: &'a str,
    pub(crate) dimension: usize,
    pub(super) labelled: bool,
    pub(super) body: Body<'a>,
    /// For a lowered map, how it matches the graph.
    pub(super) change: Option<CoordinateChange>,
    /// Whether the graph is that of a map on its absorbing cone.
    pub(super) absorbing: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Body<'a> {
    Graph(Cow<'a, Graph>),
    Own(Vec<OwnArrow>, Option<Labelled>),
}

/// Where a simplex of a map starts in its graph.
#[derive(Clone, Debug)]
pub(super) struct MapEntry {
    pub(super) node: NodeId,
    pub(super) state: Option<String>,
    /// A row for each coordinate of the spec, and a column for each ray.
    pub(super) basis: Vec<Vec<Rational>>,
}

#[derive(Clone, Debug)]
pub(super) struct CoordinateChange {
    pub(super) entries: Vec<MapEntry>,
    /// The left side of the equation that each basis gives, as in `(x, y) =`.
    pub(super) point: String,
    pub(super) correspondence: &'static str,
}

/// An arrow, whether of a lowered graph or of a map in its own coordinates.
pub(crate) struct Edge<'a> {
    pub(crate) winner: Letter,
    pub(crate) loser: Letter,
    pub(crate) target: NodeId,
    pub(crate) relabelling: Option<&'a [Letter]>,
}

impl<'a> Diagram<'a> {
    /// The graph of `algorithm`. A map is lowered to one first.
    pub fn new(
        algorithm: &'a Algorithm,
        name: &'a str,
        options: &Options,
    ) -> Result<Self, ExportError> {
        let (body, change) = match algorithm {
            Algorithm::Graph(graph) => (unfolded(Cow::Borrowed(graph), options)?, None),
            Algorithm::Map(map) => of_map(map, options)?,
        };
        let absorbing = algorithm.has_absorbing_cone();
        let (dimension, labelled) = (algorithm.dimension(), options.labelled);
        Ok(Self { name, dimension, labelled, body, change, absorbing })
    }

    /// The graph, unless it is a map's in its own coordinates.
    pub fn graph(&self) -> Option<&Graph> {
        match &self.body {
            Body::Graph(graph) => Some(graph),
            Body::Own(..) => None,
        }
    }

    /// For a lowered map, how the orbits of the graph match its own.
    pub(crate) fn correspondence(&self) -> Option<&'static str> {
        self.change.as_ref().map(|change| change.correspondence)
    }

    pub(crate) fn nodes(&self) -> std::ops::Range<NodeId> {
        match &self.body {
            Body::Graph(graph) => graph.nodes(),
            Body::Own(_, labelled) => 0..labelled.as_ref().map_or(1, |l| l.orders.len() as NodeId),
        }
    }

    pub(crate) fn omega(&self, node: NodeId) -> Cow<'_, str> {
        match &self.body {
            Body::Graph(graph) => graph.omega(node),
            Body::Own(_, Some(labelled)) => spell(&labelled.orders[node as usize]).into(),
            Body::Own(_, None) => self.name.into(),
        }
    }

    pub(crate) fn label(&self, node: NodeId) -> String {
        self.graph().map_or_else(|| format!("({})", self.omega(node)), |graph| graph.label(node))
    }

    pub(crate) fn edges(&self, node: NodeId) -> Vec<Edge<'_>> {
        match &self.body {
            Body::Graph(graph) => (Side::BOTH.iter().map(|&side| graph.arrow(node, side)))
                .map(|arrow| Edge {
                    winner: arrow.winner,
                    loser: arrow.loser,
                    target: arrow.target,
                    relabelling: arrow.relabelling,
                })
                .collect(),
            Body::Own(arrows, None) => (arrows.iter())
                .map(|arrow| Edge {
                    winner: arrow.winner,
                    loser: arrow.loser,
                    target: 0,
                    relabelling: Some(&arrow.relabelling[..]).filter(|order| !order.is_sorted()),
                })
                .collect(),
            Body::Own(arrows, Some(Labelled { orders, followers, .. })) => {
                let letter = |place: Letter| orders[node as usize][usize::from(place)];
                let edge = |(arrow, &target): (&OwnArrow, _)| Edge {
                    winner: letter(arrow.winner),
                    loser: letter(arrow.loser),
                    target,
                    relabelling: None,
                };
                arrows.iter().zip(&followers[node as usize]).map(edge).collect()
            }
        }
    }
}

fn unfolded<'a>(graph: Cow<'a, Graph>, options: &Options) -> Result<Body<'a>, GraphError> {
    if !options.labelled || !graph.relabels() {
        return Ok(Body::Graph(graph));
    }
    Ok(Body::Graph(Cow::Owned(graph.unfold(options.max_nodes.min(limits::NODES))?)))
}

fn of_map(
    map: &Map,
    options: &Options,
) -> Result<(Body<'static>, Option<CoordinateChange>), ExportError> {
    let lowering = lower::lower(map, &options.lowering)?;
    let own = match options.coordinates {
        Some(Coordinates::Own) => Some(lowering.own_graph().ok_or(ExportError::NotOwn)?),
        None if options.labelled => lowering.own_graph(),
        _ => None,
    };
    if let Some(own) = own {
        let labelled = options.labelled.then(|| own.labelled(options.max_nodes.min(limits::NODES)));
        return Ok((Body::Own(own.arrows().to_vec(), labelled.transpose()?), None));
    }
    let mut entries = lowering.entries().to_vec();
    if options.labelled && lowering.graph().relabels() {
        // Unfolding renumbers every node but the start.
        entries.retain(|entry| entry.node == 0);
    }
    let map_entry = |Entry { node, basis, state }| {
        let rays: Vec<_> =
            basis.transpose().rows().iter().map(|ray| map.outward(state, ray)).collect();
        let basis =
            (0..rays[0].len()).map(|k| rays.iter().map(|ray| ray[k].clone()).collect()).collect();
        MapEntry { node, state: map.state(state).name.clone(), basis }
    };
    let mut names = if map.spelling.names.is_empty() {
        vec!["x".to_owned()]
    } else {
        map.spelling.names.clone()
    };
    names.extend(map.spelling.chart.then(|| "1".into()));
    let point = match &names[..] {
        [only] => format!("{only} ="),
        _ => format!(
            "{} {}",
            tuple(&names),
            if map.spelling.chart { "is a multiple of" } else { "=" }
        ),
    };
    let entries = entries.into_iter().map(map_entry).collect();
    let change = CoordinateChange { entries, point, correspondence: lowering.correspondence() };
    Ok((unfolded(Cow::Owned(lowering.graph().clone()), options)?, Some(change)))
}
