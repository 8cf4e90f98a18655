//! Formulas that a user types: real numbers for a start, rational functions for a density.

mod read;
mod separators;
mod tree;

pub use read::FormulaError;
pub(crate) use read::{Vocabulary, read};
pub(crate) use tree::{Formula, Function};
