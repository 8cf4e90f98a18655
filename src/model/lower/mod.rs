//! From a piecewise map to a graph with the same orbits, in smaller steps.
//!
//! The map is run on whole simplices x = B·y. Where a comparison cuts one, the graph gets a node
//! that compares two letters of y. `docs/mathematics/maps.md` says what carries over, and why.
//!
//! ```
//! let selmer = mcfc::Spec::load("selmer", &[("d", 5)])?;
//! let map = selmer.algorithm().as_map().expect("Selmer's algorithm is written as a map");
//! let lowering = mcfc::lower::lower(map, &Default::default())?;
//! assert_eq!(lowering.graph().node_count(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod closure;
mod cones;
mod division;
mod failure;
mod minimize;
mod own;
mod runner;
mod shortcut;
mod simplex;

pub(crate) use cones::{Cones, Start};
pub use failure::NoGraph;
pub use own::{Labelled, OwnArrow, OwnGraph};
pub(crate) use runner::Move;
pub(crate) use shortcut::Shortcut;
pub(crate) use simplex::Simplex;

use crate::base::budget::Budget;
use crate::base::control::Control;
use crate::base::limits;
use crate::base::matrix::Matrix;
use crate::model::cone::Cone;
use crate::model::graph::{Graph, NodeId};
use crate::model::map::Map;
use runner::{Arrows, Runner};

/// How hard [`lower`] tries.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The most operations on numbers. The default takes about a second.
    pub budget: u64,
    /// Cancels the search.
    pub control: Control,
}

impl Default for Options {
    fn default() -> Self {
        Self { budget: 300_000_000, control: Control::default() }
    }
}

/// A graph that a map runs in other coordinates, on its absorbing cone if it has one.
#[derive(Clone, Debug)]
pub struct Lowering {
    minimized: Minimized,
    cones: Cones,
}

/// What a [`Lowering`] has beyond its graph of simplices.
#[derive(Clone, Debug)]
pub(crate) struct Minimized {
    pub(crate) graph: Graph,
    pub(crate) entries: Vec<Entry>,
    pub(crate) own: Option<OwnGraph>,
}

/// A change of coordinates: the point x = `basis`·y of the map, y ≥ 0, is y at `node` of the graph.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// Where these points start.
    pub node: NodeId,
    /// Its columns are the rays of a simplex.
    pub basis: Matrix,
    /// The state of the map that these points are in.
    pub state: NodeId,
}

impl Lowering {
    /// The minimized graph.
    pub fn graph(&self) -> &Graph {
        &self.minimized.graph
    }

    /// One entry for each simplex that the cone was cut into. The first is at the graph's start.
    pub fn entries(&self) -> &[Entry] {
        &self.minimized.entries
    }

    /// The map as one node in its own coordinates, if it is one.
    pub fn own_graph(&self) -> Option<&OwnGraph> {
        self.minimized.own.as_ref()
    }

    /// How the orbits of the graph match those of the map, as a clause.
    pub fn correspondence(&self) -> &'static str {
        self.cones.correspondence()
    }
}

/// Finds a graph for a map.
pub fn lower(map: &Map, options: &Options) -> Result<Lowering, NoGraph> {
    Search::new(map, options)?.ordinary()
}

/// Why a map has no graph of simplices of any kind.
pub(crate) struct NoCones {
    /// Why it has no ordinary graph.
    pub(crate) obstacle: NoGraph,
    /// How the last search ended.
    pub(crate) failure: NoGraph,
}

/// The graph of simplices, which may have a sink or arrows that rescale. With it comes the minimized
/// graph, or why the map has no ordinary graph.
pub(crate) fn generalized(
    map: &Map,
    options: &Options,
) -> Result<(Cones, Result<Minimized, NoGraph>), Box<NoCones>> {
    let search =
        Search::new(map, options).map_err(|why| NoCones { obstacle: why.clone(), failure: why })?;
    match search.ordinary() {
        Ok(Lowering { minimized, cones }) => Ok((cones, Ok(minimized))),
        Err(obstacle) => match search.with_more_arrows(&obstacle) {
            Ok(cones) => Ok((cones, Err(obstacle))),
            Err(failure) => Err(Box::new(NoCones { obstacle, failure })),
        },
    }
}

/// What the searches for a graph of one map share.
struct Search<'a> {
    written: &'a Map,
    /// The map with its cases merged, if any can be.
    merged: Option<Map>,
    starts: Vec<Simplex>,
    options: &'a Options,
}

impl<'a> Search<'a> {
    fn new(written: &'a Map, options: &'a Options) -> Result<Self, NoGraph> {
        let merged = written.merged();
        let starts = starts(merged.as_ref().unwrap_or(written), options)?;
        Ok(Self { written, merged, starts, options })
    }

    fn ordinary(&self) -> Result<Lowering, NoGraph> {
        let (cones, own) = self.run(Arrows::Unimodular)?;
        let starts: Vec<NodeId> = cones.starts.iter().map(|start| start.node).collect();
        let (graph, twins) = minimize::minimize(&cones.graph, &starts);
        let entry = |(start, twin): (&Start, minimize::Twin)| Entry {
            node: twin.node,
            basis: start.simplex.reordered(&twin.order).basis(),
            state: start.simplex.state,
        };
        let entries = cones.starts.iter().zip(twins).map(entry).collect();
        Ok(Lowering { minimized: Minimized { graph, entries, own }, cones })
    }

    /// Searches again with the arrows that get past `obstacle`, if any do.
    fn with_more_arrows(&self, obstacle: &NoGraph) -> Result<Cones, NoGraph> {
        match obstacle {
            NoGraph::Partial => match self.run(Arrows::Ending) {
                Err(next @ (NoGraph::Determinant { .. } | NoGraph::Open)) => {
                    self.with_more_arrows(&next)
                }
                found => Ok(found?.0),
            },
            // Rays with fractions can stop the search before it meets a piece of another determinant.
            NoGraph::Determinant { .. } | NoGraph::Open => {
                let found = match self.run(Arrows::Rescaling) {
                    Err(NoGraph::Open) => self.run(Arrows::Aligning),
                    found => found,
                };
                match found {
                    Err(NoGraph::Budget) if *obstacle == NoGraph::Open => Err(NoGraph::Open),
                    found => Ok(found?.0),
                }
            }
            _ => Err(obstacle.clone()),
        }
    }

    fn run(&self, arrows: Arrows) -> Result<(Cones, Option<OwnGraph>), NoGraph> {
        let (map, Options { budget, control }) =
            (self.merged.as_ref().unwrap_or(self.written), self.options);
        let mut runner = Runner::new(map, arrows, Budget::new(*budget), control);
        let cones = closure::close(&mut runner, &self.starts)?;
        let has_all_pieces = arrows == Arrows::Unimodular && cones.shortcuts.is_empty();
        let own = has_all_pieces.then(|| OwnGraph::of(map, &self.starts, runner.pieces.iter()));
        Ok((Cones { merged: self.merged.clone(), ..cones }, own.flatten()))
    }
}

/// The absorbing cone of each state, cut into simplices.
fn starts(map: &Map, options: &Options) -> Result<Vec<Simplex>, NoGraph> {
    // Each simplex will be run at least once, at about this cost.
    let most = options.budget / (100 * (map.dimension as u64).pow(3));
    let most = most.clamp(1, limits::NODES as u64) as usize;
    let mut domain = Vec::new();
    for (id, state) in (0..).zip(&map.states) {
        let room =
            most.checked_sub(domain.len()).filter(|&room| room > 0).ok_or(NoGraph::Budget)?;
        let simplices = Cone::recurrent(state).simplices(room).filter(|all| !all.is_empty());
        for rays in simplices.ok_or(NoGraph::Domain)? {
            let simplex = Simplex::new(id, &rays).ok_or(NoGraph::Domain)?;
            domain.extend(simplex.unimodular_parts(room).unwrap_or_else(|| vec![simplex]));
        }
    }
    Ok(domain)
}

#[cfg(test)]
pub(crate) mod tests;
