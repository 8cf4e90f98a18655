//! What is true of an algorithm, and the evidence for it.

pub mod analyze;
pub mod census;
pub mod certificate;
pub mod decide;
pub mod density;
pub mod replay;
pub(crate) mod strong_convergence;
