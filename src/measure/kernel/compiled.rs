//! An algorithm made ready to run.

use pulp::Arch;

use super::graph::{ArrowTable, RunTable};
use super::pieces::{LookupTable, Shuffle};
use super::program::{Program, compile};
use super::starts::Starts;
use crate::Algorithm;
use crate::model::cone::Cone;
use crate::model::graph::Graph;
use crate::model::map::Map;

/// A graph is unfolded if that gives no more nodes than this, since relabelling costs time.
const UNFOLDED_NODES: usize = 2048;

/// A program runs through every state, so a map with more than these gets a lookup table if it can.
const PROGRAMMED_STATES: usize = 64;

/// The most scratch rows of a program: 75 MB for each thread.
const SCRATCH_ROWS: usize = 1 << 17;

/// The variable that caps the instruction set, at `avx2` or `portable`.
const INSTRUCTION_SET: &str = "MCFC_SIMD";

pub(crate) struct Kernel {
    pub(super) dimension: usize,
    pub(super) engine: Engine,
    pub(super) arch: Arch,
    domain: Starts,
    /// The recurrent cone of each state. Empty unless some state has an absorbing cone.
    absorbing: Vec<Starts>,
    partial: bool,
}

pub(super) enum Engine {
    Graph(ArrowTable, Option<RunTable>),
    Program(Program),
    Shuffle(Shuffle),
    Lookup(LookupTable),
}

impl Engine {
    /// Whichever does the least work in a step.
    fn of_map(algorithm: &Algorithm, map: &Map) -> Self {
        let is_large = algorithm.states().len() > PROGRAMMED_STATES;
        if let Some(table) = is_large.then(|| LookupTable::new(algorithm)).flatten() {
            return Self::Lookup(table);
        }
        let program = compile(map, true);
        let cost = program.cost(map.dimension());
        if let Some(shuffle) = Shuffle::new(algorithm).filter(|shuffle| shuffle.cost() < cost) {
            return Self::Shuffle(shuffle);
        }
        let may_win = !is_large && LookupTable::least_cost(map.dimension()) < cost;
        match may_win.then(|| LookupTable::new(algorithm)).flatten() {
            Some(table) if table.cost() < cost => Self::Lookup(table),
            _ => Self::Program(program),
        }
    }
}

/// Where the orbits of a block start.
#[derive(Clone, Copy)]
pub(crate) enum Origin {
    Domain,
    /// The absorbing cone if there is one, else the domain.
    Recurrent,
}

impl Kernel {
    /// The fastest kernel for `algorithm`, or why there is none. It may unfold a graph, and then
    /// its nodes are not those of `algorithm`.
    pub(crate) fn new(algorithm: &Algorithm) -> Result<Self, String> {
        let small = |graph: &&Graph| graph.relabels() && graph.node_count() <= UNFOLDED_NODES;
        match algorithm.as_graph().filter(small).map(|graph| graph.unfold(UNFOLDED_NODES)) {
            Some(Ok(unfolded)) => Self::as_written(&unfolded.into()),
            _ => Self::as_written(algorithm),
        }
    }

    /// A kernel with the nodes of `algorithm`.
    pub(crate) fn as_written(algorithm: &Algorithm) -> Result<Self, String> {
        let (dimension, map) = (algorithm.dimension(), algorithm.as_map());
        let engine = match algorithm {
            Algorithm::Graph(graph) => {
                let runs = RunTable::new(graph).filter(|table| table.has_long_runs);
                Engine::Graph(ArrowTable::new(graph), runs)
            }
            Algorithm::Map(map) => Engine::of_map(algorithm, map),
        };
        if matches!(&engine, Engine::Program(program) if program.scratch > SCRATCH_ROWS) {
            return Err("the map has too many sorts and remainders to simulate".into());
        }
        let starts = |cone: Cone, name: &str| {
            Starts::new(&cone, dimension)
                .ok_or_else(|| format!("found no point inside the {name} to start from"))
        };
        let domain = starts(algorithm.domain(0), "domain")?;
        let absorbing =
            algorithm.has_absorbing_cone().then(|| algorithm.states()).into_iter().flatten();
        let absorbing = absorbing.map(|state| starts(algorithm.recurrent(state), "absorbing cone"));
        Ok(Self {
            dimension,
            engine,
            arch: instruction_set(std::env::var(INSTRUCTION_SET).as_deref().unwrap_or_default())?,
            domain,
            absorbing: absorbing.collect::<Result<_, _>>()?,
            partial: map.is_some_and(Map::is_partial),
        })
    }

    /// Its name in the manual. `by_runs` says whether its blocks are told to switch to runs.
    pub(crate) fn name(&self, by_runs: bool) -> &'static str {
        match self.engine {
            Engine::Graph(_, Some(_)) if by_runs => "runs",
            Engine::Graph(..) => "arrows",
            Engine::Program(_) => "program",
            Engine::Shuffle(_) => "shuffle",
            Engine::Lookup(_) => "lookup",
        }
    }

    pub(crate) fn dimension(&self) -> usize {
        self.dimension
    }

    /// Whether orbits can be lost.
    pub(crate) fn is_partial(&self) -> bool {
        self.partial
    }

    pub(crate) fn is_graph(&self) -> bool {
        matches!(self.engine, Engine::Graph(..))
    }

    /// Whether a graph has an arrow along which one letter can beat another for ever.
    pub(crate) fn has_loop(&self) -> bool {
        matches!(&self.engine, Engine::Graph(table, _) if table.has_loop)
    }

    /// Whether every step is known to have determinant ±1, so that the exponents add up to 0.
    pub(crate) fn is_unimodular(&self) -> bool {
        match &self.engine {
            Engine::Graph(..) => true,
            Engine::Program(program) => program.unimodular,
            Engine::Shuffle(shuffle) => shuffle.is_unimodular(),
            Engine::Lookup(table) => table.unimodular,
        }
    }

    /// The recurrent cone of each state, if any is an absorbing cone.
    pub(crate) fn absorbing(&self) -> Option<&[Starts]> {
        Some(&self.absorbing[..]).filter(|cones| !cones.is_empty())
    }

    pub(super) fn starts(&self, region: Origin) -> &Starts {
        match (region, self.absorbing.first()) {
            (Origin::Recurrent, Some(absorbing)) => absorbing,
            _ => &self.domain,
        }
    }
}

/// The widest instruction set that the processor has and `cap` allows.
pub(super) fn instruction_set(cap: &str) -> Result<Arch, String> {
    match cap {
        "" => Ok(Arch::new()),
        "portable" => Ok(Arch::Scalar),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        "avx2" => Ok(pulp::x86::V3::try_new().map_or(Arch::Scalar, Arch::V3)),
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        "avx2" => Ok(Arch::new()),
        _ => Err(format!("{INSTRUCTION_SET} must be `avx2`, `portable` or unset, not `{cap}`")),
    }
}
