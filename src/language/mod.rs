//! From text to an algorithm, and back.

pub mod authoring;
mod decimals;
pub mod diagnostic;
pub(crate) mod elaborate;
pub(crate) mod latex_math;
pub mod spec;
pub(crate) mod syntax;
