//! Simulation: kernels, estimates and long jobs. Nothing here proves anything.

pub mod job;
pub(crate) mod kernel;
pub(crate) mod simulate;
