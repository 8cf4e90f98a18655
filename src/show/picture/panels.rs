//! Which nodes or states of an algorithm a picture shows.

use super::canvas::scene::Scene;
use super::canvas::text::abridged;
use super::request::{DrawError, Options};
use crate::Algorithm;
use crate::base::notation::counted;
use crate::model::graph::NodeId;

/// The nodes that get a panel each.
pub(super) struct Panels<'a> {
    algorithm: &'a Algorithm,
    /// Their indices are consecutive.
    pub nodes: Vec<NodeId>,
}

impl<'a> Panels<'a> {
    /// The node that was asked for, or else the first `most`.
    pub fn new(
        algorithm: &'a Algorithm,
        options: &Options,
        most: usize,
    ) -> Result<Self, DrawError> {
        let all = algorithm.states();
        let nodes = match options.node {
            None => all.take(most).collect(),
            Some(node) if all.contains(&node) => vec![node],
            Some(node) => {
                return Err(DrawError::Request(format!("there is no node with the index {node}")));
            }
        };
        Ok(Self { algorithm, nodes })
    }

    fn noun(&self) -> &'static str {
        self.algorithm.description().state
    }

    /// Names the node above each scene, if the algorithm has several.
    pub fn titled(&self, scenes: impl Iterator<Item = Scene>) -> Vec<Scene> {
        let titled = |(scene, &node): (Scene, &NodeId)| match self.algorithm.label(node) {
            Some(label) if self.algorithm.states().len() > 1 => scene.titled(&abridged(&label, 34)),
            _ => scene,
        };
        scenes.zip(&self.nodes).map(titled).collect()
    }

    /// Says so if some nodes have no panel.
    pub fn omission(&self) -> Option<String> {
        let all = Some(self.algorithm.states().len()).filter(|&all| all > self.nodes.len())?;
        let all = counted(all, self.noun());
        Some(match self.nodes[..] {
            [node] => {
                format!("Only {} is drawn, of {all}.", abridged(&self.algorithm.label(node)?, 34))
            }
            _ => format!("Only the first {} of {all} are drawn.", self.nodes.len()),
        })
    }

    /// For a caption: ` at each node`, or nothing if there is no choice of nodes.
    pub fn scope(&self) -> String {
        match (self.algorithm.states().len(), &self.nodes[..]) {
            (1, _) => String::new(),
            (_, &[node]) => {
                format!(
                    " at the {} {}",
                    self.noun(),
                    self.algorithm.label(node).unwrap_or_default()
                )
            }
            (all, nodes) if nodes.len() == all => format!(" at each {}", self.noun()),
            (all, nodes) => {
                format!(" at the first {} of {}", nodes.len(), counted(all, self.noun()))
            }
        }
    }
}
