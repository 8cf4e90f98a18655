//! How far the steps have pulled nearby directions apart, in bits. Scaling a step does not change it.

use crate::measure::kernel::{Block, Duals, Kernel, LANES};

/// The most dual vectors that are spent on it.
const MOST_DUALS: usize = 3;

/// Measures θ₁ − θₖ for a late k. With determinant ±1 it measures θ₁, which is 0 only if that is.
#[derive(Clone, Copy)]
pub(super) struct Expansion {
    /// The dual vectors that a block needs for it.
    pub(super) duals: usize,
}

impl Expansion {
    pub(super) fn of(kernel: &Kernel) -> Self {
        let duals = (kernel.dimension() - 1).min(MOST_DUALS);
        Self { duals: if kernel.is_unimodular() { 0 } else { duals } }
    }

    pub(super) fn duals(self) -> Duals {
        Duals::Frame(self.duals)
    }

    /// Since the counts were reset, unless the lane is broken or lost.
    pub(super) fn bits(self, block: &Block, lane: usize) -> Option<i64> {
        let dual = if self.duals == 0 { 0 } else { block.doublings(self.duals, lane)? };
        Some(block.doublings(0, lane)? - dual)
    }

    /// Runs so many `bursts`, and gives the mean bits of one. Each counts with the weight of its
    /// own bits, so that stalls do not hide the rest.
    pub(super) fn in_a_burst(self, block: &mut Block, burst: usize, bursts: usize) -> f64 {
        let (mut sum, mut squares) = (0, 0);
        for _ in 0..bursts {
            block.reset_counts();
            block.accelerate(burst);
            block.rescale();
            for bits in (0..LANES).filter_map(|lane| self.bits(block, lane)) {
                (sum, squares) = (sum + bits.abs(), squares + bits * bits);
            }
        }
        squares as f64 / sum.max(1) as f64
    }
}
