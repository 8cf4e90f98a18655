//! Which part of an algorithm's phase space a picture shows: its nodes and its coordinates.

use itertools::Itertools;

use super::canvas::scene::Scene;
use super::canvas::text::abridged;
use super::polygon::Polygon;
use super::request::{DrawError, Options};
use super::simplex::Ray;
use crate::Algorithm;
use crate::base::notation::{counted, indexed, tuple};
use crate::model::cone::{Vector, fractions};
use crate::model::graph::{Letter, NodeId};

/// The domain of an algorithm with two or three coordinates.
pub(super) fn domain(algorithm: &Algorithm) -> Polygon {
    let rays = algorithm.domain(0).extreme_rays(usize::MAX).unwrap_or_default();
    Polygon::spanned(rays.iter().map(|ray| fractions(ray)))
}

/// The nodes that get a panel each. A map has the one node 0.
pub(super) struct Panels<'a> {
    algorithm: &'a Algorithm,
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
        let all = counted(all, "node");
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
                format!(" at the node {}", self.algorithm.label(node).unwrap_or_default())
            }
            (all, nodes) if nodes.len() == all => " at each node".into(),
            (all, nodes) => format!(" at the first {} of {}", nodes.len(), counted(all, "node")),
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
        let entry = |ray: &Vector, &letter: &Letter| ray[usize::from(letter)].clone().into();
        let projected = |ray: &Vector| self.letters.iter().map(|k| entry(ray, k)).collect();
        let rays = algorithm.recurrent(0).extreme_rays(4096);
        rays.map_or_else(Polygon::simplex, |rays| Polygon::spanned(rays.iter().map(projected)))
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
