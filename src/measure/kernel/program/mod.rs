//! The `program` kernel: a step of a map as a short list of operations, each run in all lanes.
//!
//! The conditions are evaluated first, and give each lane the number of its case. Then every case
//! runs in every lane, and changes only the lanes that have its number. A case is factored into invertible operations on
//! the coordinates, which move the duals at the same small cost. Where that fails, the program
//! finds the matrix of the step in each lane and solves for the duals.

mod absolute;
mod compile;
mod evaluate;
mod execute;
mod factor;
mod op;
mod solve;
mod sort;

pub(super) use compile::compile;
pub(super) use execute::Execute;
pub(super) use op::Program;
