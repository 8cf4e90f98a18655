//! Pictures made of the points of long orbits.

mod duals;
pub(super) mod extension;
mod grid;
pub(super) mod measure;
mod sampling;
