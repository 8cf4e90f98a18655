//! Runs many orbits at once in double precision.
//!
//! A [`Kernel`] is an algorithm made ready to run, and a [`Block`] is [`LANES`] of its orbits.
//! It has its own steps and not those of the model, since a branch for each orbit would cost its speed.

mod block;
mod compiled;
mod growth;
mod map;
mod pieces;
mod random;
mod rescale;
mod rows;
mod starts;
#[cfg(test)]
mod tests;
mod tile;
mod walk;

pub(crate) use block::{Block, Duals};
pub(crate) use compiled::{Kernel, Origin};
pub(crate) use random::{Random, stream};
pub(crate) use rows::LANES;
