//! The kernel for maps: a short program of lane operations, each run over a whole block.
//!
//! The conditions are evaluated first, and give each lane the number of its case. Then every case
//! runs in every lane, and changes only its own. A case is factored into invertible operations on
//! the coordinates, which move the duals at the same small cost. Where that fails, the program
//! finds the matrix of the step in each lane and solves for the duals.

mod compile;
mod evaluate;
mod execute;
mod factor;
mod program;
mod solve;
mod sort;

pub(super) use compile::compile;
pub(super) use execute::Execute;
pub(super) use program::Program;
