//! Decides the properties of an algorithm.
//!
//! A property holds by a proof, fails with a witness, or is unknown. `docs/mathematics/graphs.md`
//! has each definition and each argument.
//!
//! ```
//! use mcfc::check::{Options, check};
//! use mcfc::graph::Graph;
//! use mcfc::{Property, Status};
//!
//! let class = Graph::rauzy_class(&[3, 2, 1, 0])?;
//! let findings = check(&class.into(), &Options::default());
//! assert_eq!(findings.status(Property::Ergodic), Some(Status::Holds));
//! # Ok::<(), mcfc::graph::GraphError>(())
//! ```

mod answer;
mod exhibit;
pub(crate) mod facts;
mod finding;
pub(crate) mod graph;
pub(crate) mod map;
mod options;
pub(crate) mod sets;
mod simulation;
mod strong_convergence;
mod witness;

pub(crate) use answer::Line;
pub(crate) use exhibit::{Exhibit, ShownArrow};
pub use finding::{Finding, Findings, LoweredGraph, Reason};
pub use graph::statuses;
pub use options::{DEFAULT_BUDGET, Options};
pub use strong_convergence::ShardError;
pub(crate) use strong_convergence::write_shard;
pub use witness::{ArrowId, Trap, Witness};

use crate::{Algorithm, Property};
use facts::{Detail, Known};

/// What the findings rest on.
pub(crate) enum Grounds {
    Graph(Box<Known>),
    /// A map without a graph has none.
    Map(Option<Box<map::Grounds>>),
}

/// Decides the properties that `options` asks for. The result depends on nothing else.
pub fn check(algorithm: &Algorithm, options: &Options) -> Findings {
    decide(algorithm, options, Detail::Reasons).0
}

/// With [`Detail::Proofs`] the grounds are enough for a certificate.
pub(crate) fn decide(
    algorithm: &Algorithm,
    options: &Options,
    detail: Detail,
) -> (Findings, Grounds) {
    let is_strong = options.asks_for(Property::StrongConvergence);
    let mut wider = options.clone();
    if let Some(only) = wider.only.as_mut().filter(|_| is_strong) {
        only.push(Property::NormalizedErgodic);
    }
    let (mut findings, grounds) = match algorithm {
        Algorithm::Graph(graph) => {
            let (findings, known) = graph::check(graph, &wider, detail);
            (findings, Grounds::Graph(Box::new(known)))
        }
        Algorithm::Map(map) => {
            let (findings, grounds) = map::check(map, &wider, detail);
            (findings, Grounds::Map(grounds.map(Box::new)))
        }
    };
    if is_strong {
        let ergodic = findings.status(Property::NormalizedErgodic);
        let finding = strong_convergence::find(algorithm, ergodic, options);
        findings.properties.insert(Property::StrongConvergence, finding);
        findings.properties.retain(|&property, _| options.asks_for(property));
    }
    findings.chart = algorithm.spelling().chart;
    if options.simulate {
        simulation::suggest(&mut findings, algorithm, &options.control);
    }
    (findings, grounds)
}
