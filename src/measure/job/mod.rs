//! Long runs: on all cores, in shards, and resumed from a checkpoint.
//!
//! A run is a fixed list of independent units. Their tallies are always folded in the order of
//! the units, so the result is the same however the work was divided or interrupted.

mod batch;
mod checkpoint;
mod encoding;
mod error;
mod journal;
mod merge;
mod roster;
mod runner;
mod shard;
#[cfg(test)]
mod tests;
mod unit;

pub use error::JobError;
pub use merge::Shards;
pub use runner::Schedule;
pub(crate) use runner::{begun, run, write_shard};
pub use shard::Shard;
pub(crate) use unit::{Ending, Job};
