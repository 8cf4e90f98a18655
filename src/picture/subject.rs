//! Which part of an algorithm's phase space a picture shows: its nodes and its coordinates.

use itertools::Itertools;

use super::canvas::scene::Scene;
use super::canvas::text::abridged;
use super::polygon::Polygon;
use super::request::{DrawError, Options};
use super::simplex::Ray;
use crate::Algorithm;
use crate::cone::Cone;
use crate::graph::{Graph, Letter, NodeId};
use crate::notation::{counted, indexed, tuple};
use crate::number::Rational;

/// The domain of an algorithm with two or three coordinates.
pub(super) fn domain(algorithm: &Algorithm) -> Polygon {
    let rows = algorithm.as_map().into_iter().flat_map(|map| &map.domain);
    rows.fold(Polygon::simplex(), |polygon, row| polygon.cut(row).unwrap_or(polygon))
}

/// The nodes that get a panel each. A map has the one node 0.
pub(super) struct Panels<'a> {
    graph: Option<&'a Graph>,
    /// Consecutive.
    pub nodes: Vec<NodeId>,
}

impl<'a> Panels<'a> {
    /// The node that was asked for, or else the first `most`.
    pub fn new(
        algorithm: &'a Algorithm,
        options: &Options,
        most: usize,
    ) -> Result<Self, DrawError> {
        let graph = algorithm.as_graph();
        let all = graph.map_or(0..1, Graph::nodes);
        let nodes = match options.node {
            None => all.take(most).collect(),
            Some(node) if all.contains(&node) => vec![node],
            Some(node) => {
                return Err(DrawError::Request(format!("there is no node with the index {node}")));
            }
        };
        Ok(Self { graph: graph.filter(|graph| graph.node_count() > 1), nodes })
    }

    /// Names the node above each scene, if the algorithm has several.
    pub fn titled(&self, scenes: impl Iterator<Item = Scene>) -> Vec<Scene> {
        let titled = |(scene, &node): (Scene, &NodeId)| match self.graph {
            Some(graph) => scene.titled(&abridged(&graph.label(node), 34)),
            None => scene,
        };
        scenes.zip(&self.nodes).map(titled).collect()
    }

    /// Says so if some nodes have no panel.
    pub fn omission(&self) -> Option<String> {
        let graph = self.graph.filter(|graph| graph.node_count() > self.nodes.len())?;
        let all = counted(graph.node_count(), "node");
        Some(match self.nodes[..] {
            [node] => format!("Only {} is drawn, of {all}.", abridged(&graph.label(node), 34)),
            _ => format!("Only the first {} of {all} are drawn.", self.nodes.len()),
        })
    }

    /// For a caption: ` at each node`, or nothing if there is no choice of nodes.
    pub fn scope(&self) -> String {
        match (self.graph, &self.nodes[..]) {
            (None, _) => String::new(),
            (Some(graph), &[node]) => format!(" at the node {}", graph.label(node)),
            (Some(graph), nodes) if nodes.len() == graph.node_count() => " at each node".into(),
            (Some(graph), nodes) => {
                format!(" at the first {} of {}", nodes.len(), counted(graph.node_count(), "node"))
            }
        }
    }
}

/// Two or three of the coordinates.
pub(super) struct Projection {
    pub letters: Vec<Letter>,
    dimension: usize,
}

impl Projection {
    pub fn new(algorithm: &Algorithm, options: &Options) -> Result<Self, DrawError> {
        let dimension = algorithm.dimension();
        let first = || (0..dimension.min(3) as Letter).collect();
        let letters: Vec<Letter> = options.coordinates.clone().unwrap_or_else(first);
        let exist = letters.iter().all(|&letter| usize::from(letter) < dimension);
        if !(exist && (2..=3).contains(&letters.len()) && letters.iter().all_unique()) {
            return Err(DrawError::Request(format!(
                "the coordinates must be two or three different numbers between 1 and {dimension}"
            )));
        }
        Ok(Self { letters, dimension })
    }

    #[inline]
    pub fn of(&self, x: &[f64]) -> Ray {
        [0, 1, 2].map(|k| self.letters.get(k).map_or(0.0, |&letter| x[usize::from(letter)]))
    }

    /// The projection of the cone where orbits end up, or all of the simplex if that cone has too
    /// many rays.
    pub fn domain(&self, algorithm: &Algorithm) -> Polygon {
        let rays = algorithm.as_map().and_then(|map| Cone::recurrent(map).rays(4096));
        let Some(rays) = rays else { return Polygon::simplex() };
        let projected = rays.iter().map(|ray| {
            let entry = |&letter: &Letter| Rational::from(ray[usize::from(letter)].clone());
            [0, 1, 2].map(|k| self.letters.get(k).map_or(Rational::ZERO, entry))
        });
        let apex = (self.letters.len() == 2).then(|| [0, 0, 1].map(Rational::from));
        Polygon::hull(projected.chain(apex))
    }

    /// `(x₁, x₂, x₄)` for the vector called `symbol`, or just `x` if that is all of it in order.
    pub fn name(&self, symbol: &str) -> String {
        if self.is_whole() {
            return symbol.into();
        }
        tuple(self.letters.iter().map(|&letter| indexed(symbol, letter.into())))
    }

    pub fn is_whole(&self) -> bool {
        self.letters.iter().copied().eq(0..self.dimension as Letter)
    }
}
