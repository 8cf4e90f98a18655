//! The cylinders of one panel, depth by depth.

use super::branches::{Branches, Projectivity, Region};
use crate::model::graph::NodeId;
use crate::show::picture::request::DrawError;
use crate::show::picture::simplex::Ray;

/// The points whose orbits start alike.
pub(super) struct Cylinder {
    /// The symbol of each step.
    pub word: Vec<usize>,
    pub outline: Vec<Vec<Ray>>,
    /// Its area on the page, or its length.
    pub size: f64,
    /// The induction matrix and the state after the word. None if the next step is not defined.
    pub after_word: Option<(Projectivity, Region)>,
    /// Whether the next level holds its parts.
    pub divided: bool,
}

/// A cylinder below this size is drawn as it is, whatever the depth.
const SMALLEST_DIVIDED: f64 = 1.0;
/// No printer shows a cylinder below this size.
const SMALLEST_DRAWN: f64 = 0.02;

impl Cylinder {
    pub fn is_too_small_to_divide(&self) -> bool {
        self.after_word.is_some() && self.size < SMALLEST_DIVIDED
    }
}

/// Level 0 is the whole domain.
pub(super) struct Tree {
    pub state: NodeId,
    pub levels: Vec<Vec<Cylinder>>,
}

impl Tree {
    pub fn new(
        state: Region,
        to_page: Projectivity,
        domain: Vec<Ray>,
        size: impl Fn(&[Vec<Ray>]) -> f64,
    ) -> Self {
        let (state, outline, after_word) = (state.0, vec![domain], Some((to_page, state)));
        let root = Cylinder {
            word: Vec::new(),
            size: size(&outline),
            outline,
            after_word,
            divided: false,
        };
        Self { state, levels: vec![vec![root]] }
    }

    /// The cylinders one step deeper, unless there are more than `most`.
    pub fn next_level(
        &self,
        branches: &mut Branches,
        size: impl Fn(&[Vec<Ray>]) -> f64,
        most: usize,
    ) -> Result<Option<Vec<Cylinder>>, DrawError> {
        let mut level = Vec::new();
        let parents = self.levels.last().into_iter().flatten();
        for parent in parents.filter(|parent| !parent.is_too_small_to_divide()) {
            let Some((matrix, state)) = &parent.after_word else { continue };
            for branch in branches.of(state)?.iter() {
                let pulled_back =
                    |curve: &Vec<Ray>| curve.iter().map(|&ray| matrix.apply(ray)).collect();
                let outline: Vec<Vec<Ray>> = branch.outline.iter().map(pulled_back).collect();
                let size = size(&outline);
                if size >= SMALLEST_DRAWN {
                    let step = branch.step.as_ref();
                    let word = parent.word.iter().copied().chain(step.map(|step| step.0)).collect();
                    let after_word =
                        step.map(|(_, next, region)| (matrix.then(next), region.clone()));
                    level.push(Cylinder { word, outline, size, after_word, divided: false });
                }
            }
            if level.len() > most {
                return Ok(None);
            }
        }
        Ok(Some(level))
    }

    pub fn deepen(&mut self, level: Vec<Cylinder>) {
        for parent in self.levels.last_mut().into_iter().flatten() {
            parent.divided = parent.after_word.is_some() && !parent.is_too_small_to_divide();
        }
        self.levels.push(level);
    }

    /// The share of the domain that no cylinder of the last depth covers.
    pub fn uncovered(&self) -> f64 {
        let leaves = self.cylinders().filter(|cylinder| !cylinder.divided);
        1.0 - leaves.map(|cylinder| cylinder.size).sum::<f64>() / self.levels[0][0].size
    }

    pub fn cylinders(&self) -> impl DoubleEndedIterator<Item = &Cylinder> {
        self.levels.iter().flatten()
    }
}
