//! The kernel for graphs: each lane walks a table of arrows, and no step takes a branch.

mod lanes;
mod shortcut;
mod table;

pub(super) use lanes::{Hurry, Walk};
pub(super) use table::Table;
