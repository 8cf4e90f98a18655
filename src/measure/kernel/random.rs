//! Random numbers that depend on the seed alone.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

pub(crate) type Random = Xoshiro256PlusPlus;

/// The generator for block number `index` of one `purpose`, independent of all the others.
pub(crate) fn stream(seed: u64, purpose: u8, index: u64) -> Random {
    let mixed: u64 = SplitMix64::seed_from_u64(seed).random();
    Random::seed_from_u64(mixed ^ u64::from(purpose) << 56 ^ index)
}
