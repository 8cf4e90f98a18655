//! The command and the Python package.

pub mod cli;
#[cfg(feature = "python")]
mod python;
