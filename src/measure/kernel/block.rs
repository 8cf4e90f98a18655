//! A block of orbits that step together.

use pulp::Arch;
use rand::RngExt;

use super::compiled::{Engine, Kernel, Origin};
use super::growth::Growth;
use super::map::{Execute, Program};
use super::pieces::{Lookup, Palette};
use super::random::Random;
use super::rescale::{Rescale, Rescaler};
use super::rows::{LANES, Rows};
use super::walk::{Hurry, Walk};
use crate::model::graph::NodeId;

/// The vectors that a block moves by the transposed induction matrices.
#[derive(Clone, Copy)]
pub(crate) enum Duals {
    /// This many, orthonormal and orthogonal to the point. They measure θ₂, θ₃, ….
    Frame(usize),
    /// One that starts at (1, …, 1) and is never rescaled: the column sums of the matrix.
    ColumnSums,
}

pub(crate) struct Block<'a> {
    arch: Arch,
    pub(super) rows: Rows,
    stepper: Stepper<'a>,
    rescaler: Rescaler,
    /// The moves that each lane has made.
    moves: u64,
}

enum Stepper<'a> {
    Graph(Box<Walk<'a>>),
    Map(&'a Program),
    Palette(&'a Palette),
    Atlas(Box<Lookup<'a>>),
}

impl<'a> Block<'a> {
    /// Independent orbits from uniform points of `region`, at the first node.
    pub(crate) fn new(
        kernel: &'a Kernel,
        region: Origin,
        duals: Duals,
        mut random: Random,
    ) -> Self {
        let dimension = kernel.dimension;
        let (stepper, scratch) = match &kernel.engine {
            Engine::Graph(table) => (Stepper::Graph(Box::new(Walk::new(table))), 0),
            Engine::Map(program) => (Stepper::Map(program), program.scratch),
            Engine::Palette(palette) => (Stepper::Palette(palette), Palette::SCRATCH),
            Engine::Atlas(atlas) => (Stepper::Atlas(Box::new(Lookup::new(atlas))), 0),
        };
        let (count, orthonormal) = match duals {
            Duals::Frame(count) => (count, count),
            Duals::ColumnSums => (1, 0),
        };
        let mut rows = Rows::new(dimension, scratch, count);
        let mut x = vec![0.0; dimension];
        for lane in 0..LANES {
            kernel.starts(region).draw(&mut x, &mut random);
            x.iter().enumerate().for_each(|(k, &x)| rows.row_mut(k)[lane] = x);
        }
        let rescaler = Rescaler::new(dimension, orthonormal, &mut random);
        for row in rows.layout.dual(0)..rows.layout.dual(count) {
            rows.row_mut(row).fill_with(|| match duals {
                Duals::Frame(_) => random.random::<f64>() - 0.5,
                Duals::ColumnSums => 1.0,
            });
        }
        let mut block = Self { arch: kernel.arch, rows, stepper, rescaler, moves: 0 };
        block.rescale();
        block.reset_counts();
        block
    }

    /// Takes plain steps.
    pub(crate) fn advance(&mut self, steps: usize) {
        self.moves += steps as u64;
        match &mut self.stepper {
            Stepper::Graph(walk) => walk.advance(&mut self.rows, steps, 0..LANES),
            Stepper::Map(program) => {
                self.arch.dispatch(Execute { program, rows: &mut self.rows, steps });
            }
            Stepper::Palette(palette) => palette.advance(self.arch, &mut self.rows, steps),
            Stepper::Atlas(lookup) => lookup.advance(self.arch, &mut self.rows, steps),
        }
    }

    /// Takes one plain step in these lanes. The others may take it too, or be left behind.
    pub(crate) fn step_lanes(&mut self, lanes: impl Iterator<Item = usize> + Clone) {
        let Stepper::Graph(walk) = &mut self.stepper else { return self.advance(1) };
        self.moves += 1;
        walk.advance(&mut self.rows, 1, lanes);
    }

    /// Makes moves. A move is a plain step, or in a graph a whole run round a loop or a cycle.
    pub(crate) fn hurry(&mut self, moves: usize) {
        let Stepper::Graph(walk) = &mut self.stepper else { return self.advance(moves) };
        self.moves += moves as u64;
        self.arch.dispatch(Hurry { walk, rows: &mut self.rows, moves });
    }

    /// Scales each point to sum 1, refills its low bits, and orthonormalizes a frame.
    pub(crate) fn rescale(&mut self) {
        self.arch.dispatch(Rescale(&mut self.rescaler, &mut self.rows));
    }

    /// Counts steps and growth from now on. Only just after a rescaling.
    pub(crate) fn reset_counts(&mut self) {
        self.moves = 0;
        self.rescaler.growth.fill(Growth::NONE);
        if let Stepper::Graph(walk) = &mut self.stepper {
            walk.reset_counts();
        }
    }

    /// Puts lane `to` on the orbit of lane `from`. The noise of the rescalings will part them.
    pub(crate) fn copy_lane(&mut self, from: usize, to: usize) {
        self.rows.copy_lane(from, to);
        match &mut self.stepper {
            Stepper::Graph(walk) => walk.copy_lane(from, to),
            Stepper::Map(_) | Stepper::Palette(_) => {}
            Stepper::Atlas(lookup) => lookup.copy_lane(from, to),
        }
    }

    fn walk(&self) -> Option<&Walk<'a>> {
        match &self.stepper {
            Stepper::Graph(walk) => Some(walk),
            _ => None,
        }
    }

    /// The point of a lane. The letters of a graph are in their order at the start.
    pub(crate) fn point(&self, lane: usize) -> impl Iterator<Item = f64> {
        (0..self.rows.layout.dimension).map(move |k| self.rows.row(k)[lane])
    }

    /// The first dual of a lane, in the order of [`Block::point`].
    pub(crate) fn dual(&self, lane: usize) -> impl Iterator<Item = f64> {
        let layout = self.rows.layout;
        (layout.dual(0)..layout.dual(1)).map(move |row| self.rows.row(row)[lane])
    }

    #[inline]
    pub(crate) fn dual_entry(&self, lane: usize, index: usize) -> f64 {
        self.rows.row(self.rows.layout.dual(0) + index)[lane]
    }

    /// Writes the points, and then the first duals, lane after lane: each with sum 1, and in the
    /// coordinates of its node.
    pub(crate) fn project(&self, [points, duals]: [&mut [f64]; 2]) {
        let layout = self.rows.layout;
        for (first, out) in [(0, points), (layout.dual(0), duals)] {
            let mut scales = [0.0; LANES];
            for row in first..first + layout.dimension {
                scales.iter_mut().zip(self.rows.row(row)).for_each(|(sum, x)| *sum += x);
            }
            scales.iter_mut().for_each(|sum| *sum = 1.0 / *sum);
            let relabelling = self.walk().filter(|walk| walk.relabels());
            for place in 0..layout.dimension {
                let lanes = out.chunks_exact_mut(layout.dimension).zip(&scales);
                match relabelling {
                    Some(walk) => lanes.enumerate().for_each(|(lane, (out, scale))| {
                        out[place] = self.rows.row(first + walk.letter(lane, place))[lane] * scale;
                    }),
                    None => (lanes.zip(self.rows.row(first + place)))
                        .for_each(|((out, scale), x)| out[place] = x * scale),
                }
            }
        }
    }

    pub(crate) fn scale_dual(&mut self, lane: usize, factor: f64) {
        let layout = self.rows.layout;
        (layout.dual(0)..layout.dual(1)).for_each(|row| self.rows.row_mut(row)[lane] *= factor);
    }

    #[inline]
    pub(crate) fn node(&self, lane: usize) -> NodeId {
        match &self.stepper {
            Stepper::Graph(walk) => walk.node(lane),
            Stepper::Map(program) => {
                program.state_row.map_or(0, |row| self.rows.row(row)[lane] as NodeId)
            }
            Stepper::Palette(_) => 0,
            Stepper::Atlas(lookup) => lookup.state(lane),
        }
    }

    /// The letter that relabellings have brought to `place`.
    #[cfg(test)]
    pub(super) fn letter(&self, lane: usize, place: usize) -> usize {
        self.walk().map_or(place, |walk| walk.letter(lane, place))
    }

    /// Whether no case of a partial map applied at the last step. Such a lane stays where it is.
    #[inline]
    pub(crate) fn is_lost(&self, lane: usize) -> bool {
        match &self.stepper {
            Stepper::Graph(_) => false,
            Stepper::Map(_) => self.rows.row(self.rows.layout.dimension)[lane] == Program::NO_CASE,
            Stepper::Palette(palette) => palette.is_lost(&self.rows, lane),
            Stepper::Atlas(lookup) => lookup.is_lost(lane),
        }
    }

    /// The moves that each lane has made.
    pub(crate) fn moves(&self) -> u64 {
        self.moves
    }

    pub(crate) fn plain_steps(&self, lane: usize) -> f64 {
        self.moves as f64 + self.walk().map_or(0.0, |walk| walk.skipped(lane))
    }

    pub(crate) fn mean_runs(&self) -> f64 {
        self.walk().map_or(self.moves as f64, |walk| mean(|lane| walk.runs(lane)))
    }

    /// The runs of wins by one letter. Each step of a map counts as one.
    pub(crate) fn runs(&self, lane: usize) -> f64 {
        self.walk().map_or(self.moves as f64, |walk| walk.runs(lane))
    }

    /// Up to the last rescaling, the log of how much the point has shrunk, then of how much each
    /// dual of the frame has grown. NaN if a division by 0 or an overflow has broken the lane.
    pub(crate) fn log_growths(&self, lane: usize) -> impl Iterator<Item = f64> {
        self.rescaler.growth.iter().map(move |growth| growth.log(lane))
    }

    /// Up to the last rescaling, the sum that the point would have without rescaling.
    pub(crate) fn size(&self, lane: usize) -> f64 {
        1.0 / self.rescaler.growth[0].value(lane)
    }

    /// The whole doublings in one of [`Block::log_growths`], unless the lane is broken or lost.
    pub(crate) fn doublings(&self, index: usize, lane: usize) -> Option<i64> {
        self.rescaler.growth[index].doublings(lane).filter(|_| !self.is_lost(lane))
    }
}

fn mean(of: impl Fn(usize) -> f64) -> f64 {
    (0..LANES).map(of).sum::<f64>() / LANES as f64
}
