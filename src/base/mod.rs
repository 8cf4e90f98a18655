//! Exact numbers, limits, budgets, files, threads, the clock, and the ways in which text is written.

pub(crate) mod budget;
pub(crate) mod clock;
pub(crate) mod control;
pub(crate) mod escape;
pub(crate) mod file;
pub(crate) mod insertion;
pub(crate) mod lanes;
pub mod limits;
pub(crate) mod matrix;
pub(crate) mod notation;
pub(crate) mod number;
pub(crate) mod numbering;
pub(crate) mod polynomial;
pub(crate) mod property;
pub(crate) mod source;
pub(crate) mod spelling;
pub(crate) mod threads;
