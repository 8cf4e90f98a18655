//! What an algorithm is and does.

pub(crate) mod algorithm;
pub(crate) mod branch;
pub(crate) mod branch_cache;
pub(crate) mod cone;
mod describe;
pub(crate) mod digest;
pub mod graph;
pub mod lower;
pub mod map;
pub mod orbit;
pub(crate) mod partition;
mod transitions;
pub(crate) mod well_formed;
