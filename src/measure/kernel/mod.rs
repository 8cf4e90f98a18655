//! Runs many orbits at once in double precision.
//!
//! A [`Kernel`] is an algorithm made ready to run, and a [`Block`] is [`LANES`] of its orbits. The
//! kernels do not call the steps of the model, since a branch for each orbit would cost their speed.
//!
//! | word | meaning |
//! | --- | --- |
//! | lane | one orbit of a block |
//! | row | one number for each lane, such as a coordinate |
//! | dual | a vector that moves by the transposed induction matrices |
//! | iteration | one pass of a kernel: a step, or in a graph perhaps many steps by one division |
//! | burst | the iterations between two rescalings |
//! | run | consecutive wins by one letter |
//!
//! The choice of a kernel and every bit that it computes are the same on all instruction sets.

mod block;
mod compiled;
mod graph;
mod growth;
mod pieces;
mod program;
mod random;
mod rescale;
mod rows;
mod starts;
#[cfg(test)]
mod tests;
mod tile;

pub(crate) use block::{Block, Duals};
pub(crate) use compiled::{Kernel, Origin};
pub(crate) use random::{Random, stream};
pub(crate) use rows::LANES;
