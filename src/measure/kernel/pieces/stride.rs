//! The decisions and the matrices of a fixed number of steps, as swatches.
//!
//! A colour stands for a node in the tree of the decisions. At a fork the lanes above the wall keep
//! their colour, and the others get a new one. All lanes go down a level at a time, so the cost is
//! the depth of the tree and not its size.

use dashu_base::Abs;

use super::survey::{Node, Survey, fitted};
use super::swatch::{BANK, COLOURS, Swatch, key};
use crate::base::matrix::Matrix;

/// The most coordinates.
pub(super) const DIMENSION: usize = 4;

pub(super) struct Stride {
    pub(super) levels: Vec<Level>,
    /// The entries of the matrices that move the point, row by row, then of those for the duals.
    pub(super) swatches: Vec<Swatch>,
    /// Whether its colours fill more than one bank.
    pub(super) is_wide: bool,
    /// A bit for each colour that ends in a gap between the pieces.
    pub(super) gaps: u16,
    /// Whether every matrix has determinant ±1.
    pub(super) unimodular: bool,
}

/// The forks at one depth. A lane that has no fork left finds a wall of zeros.
#[derive(Default)]
pub(super) struct Level {
    pub(super) wall: [Swatch; DIMENSION],
    /// The bits that change in the key of a lane that is below its wall.
    pub(super) turn: Swatch,
    pub(super) is_wide: bool,
}

/// How far the lanes of one colour have come.
#[derive(Clone)]
struct Course {
    node: usize,
    steps_left: usize,
    /// The product of the steps that are decided.
    forward: Matrix,
}

impl Course {
    /// Takes the steps that need no decision, and gives the wall and the sides of the next fork.
    fn next_fork(&mut self, survey: &Survey, dimension: usize) -> Option<(usize, [usize; 2])> {
        while self.steps_left > 0 {
            match &survey.nodes[self.node] {
                &Node::Fork { wall, sides } => return Some((wall, sides)),
                Node::Leaf(piece) => {
                    self.forward = &piece.as_ref()?.forward(dimension) * &self.forward;
                    (self.node, self.steps_left) = (0, self.steps_left - 1);
                }
            }
        }
        None
    }
}

impl Stride {
    /// `None` if the colours are too many, or some entries too long.
    pub(super) fn new(survey: &Survey, dimension: usize, steps: usize) -> Option<Self> {
        let start = Course { node: 0, steps_left: steps, forward: Matrix::identity(dimension) };
        let (mut courses, mut levels) = (vec![start], Vec::new());
        loop {
            let colours = courses.len();
            let mut level = Level { is_wide: colours > BANK, ..Level::default() };
            for colour in 0..colours {
                let course = &mut courses[colour];
                let Some((wall, sides)) = course.next_fork(survey, dimension) else { continue };
                let wall = course.forward.transpose().apply(&fitted(&survey.walls[wall]));
                for (swatch, entry) in level.wall.iter_mut().zip(&wall) {
                    swatch.set(colour, entry)?;
                }
                course.node = sides[0];
                let below = Course { node: sides[1], ..course.clone() };
                (courses.len() < COLOURS).then_some(())?;
                level.turn.set_bits(colour, key(colour) ^ key(courses.len()));
                courses.push(below);
            }
            if courses.len() == colours {
                break;
            }
            levels.push(level);
        }
        let mut swatches = vec![Swatch::default(); 2 * dimension.pow(2)];
        let (mut gaps, mut unimodular) = (0, true);
        for (colour, Course { steps_left, forward, .. }) in courses.iter().enumerate() {
            gaps |= u16::from(*steps_left > 0) << colour;
            unimodular &= forward.determinant().abs().is_one();
            let entries = [forward.rows(), forward.inverse()?.transpose().rows()].concat().concat();
            for (swatch, entry) in swatches.iter_mut().zip(&entries) {
                swatch.set(colour, entry)?;
            }
        }
        Some(Self { levels, swatches, is_wide: courses.len() > BANK, gaps, unimodular })
    }
}
