//! Writes down what the search has found. Nothing here is trusted, since the checker replays it all.

mod graph;
mod lowering;

use super::graph::Fact;
use super::lowering::Lowered;
use super::{Certificate, Content, Evidence, FILE_BYTES};
use crate::prove::decide::facts::Detail;
use crate::prove::decide::{self, Findings, Grounds, Options};
use crate::{Algorithm, Property, model::digest};

impl Certificate {
    /// Decides the properties that `options` asks for, as `check` does, with the evidence.
    pub fn new(algorithm: &Algorithm, options: &Options) -> Self {
        let options = Options { simulate: false, ..options.clone() };
        let (findings, grounds) = decide::decide(algorithm, &options, Detail::Proofs);
        Self::of(algorithm, &findings, grounds)
    }

    /// The certificate of findings whose `grounds` were recorded.
    pub(crate) fn of(algorithm: &Algorithm, findings: &Findings, grounds: Grounds) -> Self {
        let claims = findings.properties.iter().map(|(&name, found)| (name, found.status.into()));
        let (format, evidence) = match (grounds, algorithm) {
            (Grounds::Graph(known), Algorithm::Graph(graph)) => {
                let facts = graph::gather(graph, *known);
                let is_new = facts.iter().any(Fact::needs_format_2);
                (if is_new { 2 } else { 1 }, Evidence::Graph(facts))
            }
            (Grounds::Map(grounds), Algorithm::Map(map)) => {
                let lowered = grounds.map(|grounds| lowering::gather(*grounds));
                // Format 1 would take it for granted that the absorbing cone is entered.
                let unentered = lowered.as_ref().is_some_and(|found| found.entering.is_none());
                let is_later = unentered && map.has_absorbing_cone() || map.states.len() > 1;
                let has_more = lowered.as_ref().is_some_and(Lowered::needs_format_2);
                let format = if is_later || has_more { 2 } else { 1 };
                (format, Evidence::Map(Box::new(lowered)))
            }
            _ => unreachable!("the grounds are those of the algorithm"),
        };
        let (algorithm, claims) = (digest::of_algorithm(algorithm), claims.collect());
        let strong = findings.properties.get(&Property::StrongConvergence);
        let strong_convergence = strong.and_then(|finding| finding.proof.clone());
        let (format, seal) = (if strong.is_some() { 2 } else { format }, String::new());
        let mut content = Content { format, algorithm, claims, evidence, strong_convergence, seal };
        content.seal = content.digest();
        Self(content)
    }
}

/// Whether the evidence for these properties is too large for a file that `verify` reads.
///
/// A proof about sets of letters ranks every node for each letter, in about 30 bytes.
pub(crate) fn is_too_large(algorithm: &Algorithm, options: &Options) -> bool {
    use Property::{Connected, Loop, TwoPredecessors};
    let size = algorithm.as_graph().map_or(0, |graph| graph.node_count() * graph.dimension());
    30 * size as u64 > FILE_BYTES
        && Property::ALL.iter().any(|&name| {
            options.asks_for(name) && !matches!(name, Loop | TwoPredecessors | Connected)
        })
}
