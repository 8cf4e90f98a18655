//! The search for a set S of letters that can keep to itself.
//!
//! There are 2^d sets, so letters are put in or out of S one at a time. Each choice cuts the arrows
//! on which a letter of S beats an outsider, and the graph falls into smaller strongly connected
//! components. Most of those are then dropped whatever the remaining letters are.

mod allowance;
mod components;
mod escape;
mod growth;
mod lift;
mod marked;
mod search;
mod walk;

pub(crate) use crate::prove::certificate::graph::Deduction;
pub(crate) use allowance::{Allowance, Stop};
pub(crate) use components::Components;
pub(crate) use escape::Escape;
pub(crate) use marked::{MarkedNode, NONE, spread};
pub(crate) use search::{Goal, Search, Workspace};
pub(crate) use walk::winning_walk;
