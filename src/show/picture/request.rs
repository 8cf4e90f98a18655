//! What to draw, and why that may be refused.

use std::fmt;
use std::str::FromStr;

use crate::model::graph::{Letter, NodeId};
use crate::prove::analyze::{self, AnalyzeError};
use crate::{Control, Property, base::spelling, base::threads};

/// The most nodes that are laid out.
pub(super) const MOST_NODES: usize = 400;

/// The pictures there are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Kind {
    /// The nodes and arrows of a graph, or of the graph that a map lowers to
    Graph,
    /// The partition of the simplex by the first steps, for 2 or 3 coordinates
    Cylinders,
    /// The invariant measure, as a heat map of long orbits
    Measure,
    /// Points of the natural extension, before and after a step
    #[cfg_attr(feature = "cli", value(alias = "natural_extension"))]
    NaturalExtension,
    /// The Lyapunov exponents as their estimates converge
    Lyapunov,
    /// How often the induction matrix becomes balanced
    Balance,
    /// The distribution of the limits, where orbits do not tend to 0
    Limits,
}

impl Kind {
    const NAMES: [(Self, &str); 7] = [
        (Self::Graph, "graph"),
        (Self::Cylinders, "cylinders"),
        (Self::Measure, "measure"),
        (Self::NaturalExtension, "natural-extension"),
        (Self::Lyapunov, "lyapunov"),
        (Self::Balance, "balance"),
        (Self::Limits, "limits"),
    ];
}

/// The name on the command line.
impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMES[*self as usize].1)
    }
}

impl FromStr for Kind {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let plain = text.to_lowercase().replace('_', "-");
        let named = Self::NAMES.into_iter().find(|&(_, name)| name == plain);
        named.map(|(kind, _)| kind).ok_or_else(|| {
            let names = Self::NAMES.into_iter().map(|(_, name)| name);
            format!("`{text}` is not a kind of picture; {}", spelling::hint(text, names))
        })
    }
}

/// The settings of a picture. Start from [`Options::default`]; a kind ignores those of the others.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Graph: the failing property whose witness is highlighted.
    pub witness: Option<Property>,
    /// Graph: whether to unfold the relabellings.
    pub labelled: bool,
    /// Graph: the most nodes that are drawn in full. A larger graph gets a summary.
    pub max_nodes: usize,
    /// Cylinders: the number of steps. By default as many as stay readable.
    pub depth: Option<usize>,
    /// Cylinders: the largest quotient that is drawn.
    pub quotients: usize,
    /// Cylinders, measure and natural extension: the one node of a graph to show.
    pub node: Option<NodeId>,
    /// Measure and natural extension: the two or three coordinates to project on. By default the
    /// first ones.
    pub coordinates: Option<Vec<Letter>>,
    /// Measure, natural extension and exponents: the steps over all orbits. By default enough for
    /// a smooth picture.
    pub steps: Option<u64>,
    /// Decides every simulated picture.
    pub seed: u64,
    /// Watches the drawing, and stops it.
    pub control: Control,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            witness: None,
            labelled: false,
            max_nodes: 60,
            depth: None,
            quotients: 30,
            node: None,
            coordinates: None,
            steps: None,
            seed: analyze::Options::default().seed,
            control: Control::default(),
        }
    }
}

impl Options {
    pub(super) fn validate(&self) -> Result<(), DrawError> {
        let bounded = [
            ("the depth", self.depth.unwrap_or(1), 64),
            ("the largest quotient", self.quotients, 1000),
            ("the most nodes to draw", self.max_nodes, MOST_NODES),
        ];
        match bounded.into_iter().find(|&(_, value, most)| !(1..=most).contains(&value)) {
            Some((name, value, most)) => {
                Err(DrawError::Request(format!("{name} must be between 1 and {most}, not {value}")))
            }
            None => Ok(()),
        }
    }

    pub(super) fn proceed(&self) -> Result<(), DrawError> {
        if self.control.is_cancelled() { Err(DrawError::Cancelled) } else { Ok(()) }
    }

    /// The settings of a simulation that takes `steps` unless told otherwise.
    pub(super) fn simulation(&self, steps: u64) -> analyze::Options {
        let (seed, control) = (self.seed, self.control.clone());
        let steps = self.steps.unwrap_or(steps);
        let mut simulation = analyze::Options { steps, seed, control, ..Default::default() };
        // The caller's pool bounds all the work on a picture.
        simulation.schedule.threads = threads::in_pool();
        simulation
    }
}

/// Why there is no picture.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DrawError {
    /// The algorithm has no picture of this kind.
    #[error("{0}")]
    Meaningless(String),
    /// An option is out of range or asks for too much, or the format cannot hold the picture.
    #[error("{0}")]
    Request(String),
    /// [`Control::cancel`] was called.
    #[error("the drawing was interrupted")]
    Cancelled,
}

impl From<AnalyzeError> for DrawError {
    fn from(error: AnalyzeError) -> Self {
        match error {
            AnalyzeError::Options(problem) => Self::Request(problem),
            other => Self::Meaningless(other.to_string()),
        }
    }
}
