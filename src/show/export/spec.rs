//! A diagram written out as a spec.

use super::diagram::{Diagram, ExportError};
use crate::base::{limits, source::Syntax};
use crate::language::authoring::graph::spec;

impl Diagram<'_> {
    /// The graph as a [`spec`], with a map's change of coordinates in comments at the top.
    ///
    /// It is refused if it would be too large to load.
    pub fn spec(&self, syntax: Syntax) -> Result<String, ExportError> {
        let graph = self.graph().ok_or(ExportError::NoSpec)?;
        /// Leaves room for an expectation at the end.
        const SPARE: usize = 64;
        let (most, mut least) = (limits::FILE_BYTES, 0);
        // A node is written with its own ω and those of its followers, which tells most sizes early.
        for node in graph.nodes() {
            if graph.omega(node).chars().count() > limits::NAME_LENGTH {
                return Err(ExportError::OmegaTooLong(limits::NAME_LENGTH));
            }
            let named = graph.followers(node).into_iter().chain([node]);
            least += "node (1, 2, ) -> , ".len();
            least += named.map(|node| graph.omega(node).len()).sum::<usize>();
            if least > most {
                return Err(ExportError::SpecTooLarge(most));
            }
        }
        let text = self.comments("#") + &spec(graph, self.name, syntax);
        if text.len() + SPARE > most { Err(ExportError::SpecTooLarge(most)) } else { Ok(text) }
    }
}
