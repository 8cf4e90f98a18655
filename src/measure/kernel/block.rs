//! A block of orbits that step together.

use pulp::Arch;
use rand::RngExt;

use super::compiled::{Engine, Kernel, Origin};
use super::graph::{Accelerate, AdvanceRuns, GraphLanes, RunTable};
use super::growth::Growth;
use super::pieces::{LookupLanes, Shuffle};
use super::program::{Execute, Program};
use super::random::Random;
use super::rescale::{Rescale, Rescaler};
use super::rows::{LANES, Rows};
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
    /// The iterations so far.
    iterations: u64,
    /// Whether [`Block::switch_to_runs`] has taken effect.
    pub(super) by_runs: bool,
}

enum Stepper<'a> {
    Graph(Box<GraphLanes<'a>>, Option<&'a RunTable>),
    Program(&'a Program),
    Shuffle(&'a Shuffle),
    Lookup(Box<LookupLanes<'a>>),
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
            Engine::Graph(arrows, runs) => {
                (Stepper::Graph(Box::new(GraphLanes::new(arrows)), runs.as_ref()), 0)
            }
            Engine::Program(program) => (Stepper::Program(program), program.scratch),
            Engine::Shuffle(shuffle) => (Stepper::Shuffle(shuffle), Shuffle::SCRATCH),
            Engine::Lookup(table) => (Stepper::Lookup(Box::new(LookupLanes::new(table))), 0),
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
        let mut block =
            Self { arch: kernel.arch, rows, stepper, rescaler, iterations: 0, by_runs: false };
        block.rescale();
        block.reset_counts();
        block
    }

    /// Takes plain steps.
    pub(crate) fn advance(&mut self, steps: usize) {
        self.iterations += steps as u64;
        match &mut self.stepper {
            Stepper::Graph(graph, _) => graph.advance(&mut self.rows, steps, 0..LANES),
            Stepper::Program(program) => {
                self.arch.dispatch(Execute { program, rows: &mut self.rows, steps });
            }
            Stepper::Shuffle(shuffle) => shuffle.advance(self.arch, &mut self.rows, steps),
            Stepper::Lookup(lookup) => lookup.advance(self.arch, &mut self.rows, steps),
        }
    }

    /// Takes one plain step in these lanes. The others may take it too, or be left behind.
    pub(crate) fn step_lanes(&mut self, lanes: impl Iterator<Item = usize> + Clone) {
        let Stepper::Graph(graph, _) = &mut self.stepper else { return self.advance(1) };
        self.iterations += 1;
        graph.advance(&mut self.rows, 1, lanes);
    }

    /// Each iteration is a plain step, or in a graph all the repeats of a loop or a cycle. After
    /// [`Block::switch_to_runs`] it is about one run.
    pub(crate) fn accelerate(&mut self, iterations: usize) {
        let Stepper::Graph(graph, runs) = &mut self.stepper else {
            return self.advance(iterations);
        };
        let rows = &mut self.rows;
        self.iterations += iterations as u64;
        match runs.filter(|_| self.by_runs) {
            Some(table) => self.arch.dispatch(AdvanceRuns { table, graph, rows, iterations }),
            None => self.arch.dispatch(Accelerate { graph, rows, iterations }),
        }
    }

    /// Goes over to the `runs` kernel, if the graph has one, and then resets the counts. Returns the
    /// burst to use in place of `burst`. That kernel does not count plain steps.
    pub(crate) fn switch_to_runs(&mut self, burst: usize) -> usize {
        const SAMPLES: usize = 4;
        /// Long runs no longer use up the burst, so more bursts grow far beyond the mean and lose
        /// precision. At the full number of runs, θ₃/θ₁ of the class of (4 3 2 1) is off by 3·10⁻⁵.
        const MARGIN: f64 = 0.6;
        if !matches!(self.stepper, Stepper::Graph(_, Some(_))) {
            return burst;
        }
        self.reset_counts();
        for _ in 0..SAMPLES {
            self.accelerate(burst);
            self.rescale();
        }
        let runs = MARGIN * self.mean_runs() / SAMPLES as f64;
        self.reset_counts();
        self.by_runs = true;
        (runs.round() as usize).clamp(1, burst)
    }

    /// Scales each point to sum 1, refills its low bits, and orthonormalizes a frame.
    pub(crate) fn rescale(&mut self) {
        self.arch.dispatch(Rescale(&mut self.rescaler, &mut self.rows));
    }

    /// Counts steps and growth from now on. Only just after a rescaling.
    pub(crate) fn reset_counts(&mut self) {
        self.iterations = 0;
        self.rescaler.growth.fill(Growth::NONE);
        if let Stepper::Graph(graph, _) = &mut self.stepper {
            graph.reset_counts();
        }
    }

    /// Puts lane `to` on the orbit of lane `from`. The noise of the rescalings will separate them.
    pub(crate) fn copy_lane(&mut self, from: usize, to: usize) {
        self.rows.copy_lane(from, to);
        match &mut self.stepper {
            Stepper::Graph(graph, _) => graph.copy_lane(from, to),
            Stepper::Program(_) | Stepper::Shuffle(_) => {}
            Stepper::Lookup(lookup) => lookup.copy_lane(from, to),
        }
    }

    fn graph(&self) -> Option<&GraphLanes<'a>> {
        match &self.stepper {
            Stepper::Graph(graph, _) => Some(graph),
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
            let relabelling = self.graph().filter(|graph| graph.relabels());
            for place in 0..layout.dimension {
                let lanes = out.chunks_exact_mut(layout.dimension).zip(&scales);
                match relabelling {
                    Some(graph) => lanes.enumerate().for_each(|(lane, (out, scale))| {
                        out[place] = self.rows.row(first + graph.letter(lane, place))[lane] * scale;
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
            Stepper::Graph(graph, _) => graph.node(lane),
            Stepper::Program(program) => {
                program.state_row.map_or(0, |row| self.rows.row(row)[lane] as NodeId)
            }
            Stepper::Shuffle(_) => 0,
            Stepper::Lookup(lookup) => lookup.state(lane),
        }
    }

    /// The letter that relabellings have brought to `place`.
    #[cfg(test)]
    pub(super) fn letter(&self, lane: usize, place: usize) -> usize {
        self.graph().map_or(place, |graph| graph.letter(lane, place))
    }

    /// Whether no case of a partial map applied at the last step. Such a lane stays where it is.
    #[inline]
    pub(crate) fn is_lost(&self, lane: usize) -> bool {
        match &self.stepper {
            Stepper::Graph(..) => false,
            Stepper::Program(_) => {
                self.rows.row(self.rows.layout.dimension)[lane] == Program::NO_CASE
            }
            Stepper::Shuffle(shuffle) => shuffle.is_lost(&self.rows, lane),
            Stepper::Lookup(lookup) => lookup.is_lost(lane),
        }
    }

    /// The iterations so far.
    pub(crate) fn iterations(&self) -> u64 {
        self.iterations
    }

    pub(crate) fn plain_steps(&self, lane: usize) -> f64 {
        self.iterations as f64 + self.graph().map_or(0.0, |graph| graph.skipped_steps(lane))
    }

    pub(crate) fn mean_runs(&self) -> f64 {
        self.graph().map_or(self.iterations as f64, |graph| mean(|lane| graph.runs(lane)))
    }

    /// The runs of wins by one letter. Each step of a map counts as one.
    pub(crate) fn runs(&self, lane: usize) -> f64 {
        self.graph().map_or(self.iterations as f64, |graph| graph.runs(lane))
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

    /// One of [`Block::log_growths`] in base 2, rounded down, unless the lane is broken or lost.
    pub(crate) fn doublings(&self, index: usize, lane: usize) -> Option<i64> {
        self.rescaler.growth[index].doublings(lane).filter(|_| !self.is_lost(lane))
    }
}

fn mean(of: impl Fn(usize) -> f64) -> f64 {
    (0..LANES).map(of).sum::<f64>() / LANES as f64
}
