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
use runner::Runner;

/// How hard [`lower`] tries.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The most operations on numbers. The default takes about half a second.
    pub budget: u64,
    /// Cancels the search.
    pub control: Control,
}

impl Default for Options {
    fn default() -> Self {
        Self { budget: 200_000_000, control: Control::default() }
    }
}

/// A graph that a map runs in other coordinates, on its absorbing cone if it has one.
#[derive(Clone, Debug)]
pub struct Lowering {
    graph: Graph,
    entries: Vec<Entry>,
    own: Option<OwnGraph>,
    pub(crate) cones: Cones,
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
        &self.graph
    }

    /// One entry for each simplex that the cone was cut into. The first is at the graph's start.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The map as one node in its own coordinates, if it is one.
    pub fn own_graph(&self) -> Option<&OwnGraph> {
        self.own.as_ref()
    }

    /// How the orbits of the graph match those of the map, as a clause.
    pub fn correspondence(&self) -> &'static str {
        match self.cones.shortcuts.first().map(|(_, shortcut)| shortcut) {
            None if self.cones.is_step_for_step() => "each arrow is one step of the map",
            None => "it has the map's orbits, in steps of its own",
            Some(Shortcut::Remainder { .. }) => {
                "it has the map's orbits, with each remainder taken by repeated subtraction"
            }
            Some(Shortcut::Case(_)) => {
                "it has the map's orbits, but takes subtractions that commute in another order"
            }
        }
    }
}

/// Finds a graph for a map.
pub fn lower(map: &Map, options: &Options) -> Result<Lowering, NoGraph> {
    // Each simplex will be run at least once, at about this cost.
    let most = options.budget / (100 * (map.dimension as u64).pow(3));
    let most = most.clamp(1, limits::NODES as u64) as usize;
    let mut domain = Vec::new();
    for (id, state) in (0..).zip(&map.states) {
        let room =
            most.checked_sub(domain.len()).filter(|&room| room > 0).ok_or(NoGraph::Budget)?;
        let simplices = Cone::recurrent(state).simplices(room).filter(|all| !all.is_empty());
        for rays in simplices.ok_or(NoGraph::Domain)? {
            domain.push(Simplex::new(id, &rays).ok_or(NoGraph::Domain)?);
        }
    }
    let mut budget = Budget::new(options.budget);
    let shortcuts = shortcut::shortcuts(map, &mut budget)?;
    let mut runner = Runner::new(map, &shortcuts, budget, &options.control);
    let cones = closure::close(&mut runner, &domain, shortcuts)?;

    let starts: Vec<NodeId> = cones.starts.iter().map(|start| start.node).collect();
    let (graph, twins) = minimize::minimize(&cones.graph, &starts);
    let entry = |(start, twin): (&Start, minimize::Twin)| Entry {
        node: twin.node,
        basis: start.simplex.reordered(&twin.order).basis(),
        state: start.simplex.state,
    };
    let entries = cones.starts.iter().zip(twins).map(entry).collect();
    let all_pieces = cones.shortcuts.is_empty().then(|| runner.pieces.iter());
    let own = all_pieces.and_then(|pieces| OwnGraph::of(map, &domain, pieces));
    Ok(Lowering { graph, entries, own, cones })
}

#[cfg(test)]
pub(crate) mod tests;
