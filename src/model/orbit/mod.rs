//! Exact orbits: the definition of what a spec does.
//!
//! [`step`] takes one step from a rational point. [`run`] follows an orbit from rational or real
//! numbers, and every comparison that it makes is certain.

mod approximation;
mod basis;
mod exact_point;
pub(crate) mod formula;
mod interval;
mod period;
mod product;
pub(crate) mod root;
mod run;
mod separation;
mod show;
mod start;
mod step;
mod substitution;
mod word;

pub use approximation::Approximation;
pub use formula::FormulaError;
pub use period::Period;
pub use run::{MOST_PRECISION, Run, RunOptions, run};
pub use start::{Start, StartError, find_node};
pub use step::{Choice, Point, Step, StepError, Stop, step};
pub use substitution::Substitution;
pub use word::{LONGEST_WORD, Word};
