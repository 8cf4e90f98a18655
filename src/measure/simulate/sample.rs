//! Which random orbits each measurement follows.

use crate::measure::kernel::{Block, Duals, Kernel, LANES, Origin, Random, stream};

/// Each measurement has random numbers of its own. Stored runs rely on this numbering.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Burst = 1,
    Pilot,
    Exponents,
    Convergence,
    Waits,
    Balance,
    Visits,
    Denominators,
    Expansion,
    ScaledStalls,
    Digits,
    Cycle,
    Parts,
}

impl Purpose {
    /// The generator of block number `block`.
    pub(super) fn random(self, seed: u64, block: u64) -> Random {
        stream(seed, self as u8, block)
    }
}

/// One block of the orbits that a survey follows.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    seed: u64,
    index: u64,
    /// How many of its lanes count.
    pub(super) lanes: usize,
}

impl Sample {
    /// The blocks of `orbits` orbits.
    pub(super) fn count(orbits: u64) -> u64 {
        orbits.div_ceil(LANES as u64)
    }

    pub(super) fn new(seed: u64, index: u64, orbits: u64) -> Self {
        let lanes = (orbits - index * LANES as u64).min(LANES as u64) as usize;
        Self { seed, index, lanes }
    }

    pub(super) fn block<'a>(self, kernel: &'a Kernel, purpose: Purpose, duals: Duals) -> Block<'a> {
        Block::new(kernel, Origin::Domain, duals, purpose.random(self.seed, self.index))
    }
}
