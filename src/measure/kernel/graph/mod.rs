//! The kernels for graphs. Each lane looks up what to do at its node, so no step takes a branch.
//!
//! The `arrows` kernel follows one arrow at a time, in any graph. The `runs` kernel takes a run of
//! wins by one letter at a time, in a graph on a few letters whose winners are compared again at once.

mod lanes;
mod run_table;
mod runs;
mod shortcut;
mod table;

pub(super) use lanes::{Accelerate, GraphLanes};
pub(super) use run_table::RunTable;
pub(super) use runs::AdvanceRuns;
pub(super) use table::ArrowTable;
