//! The command, the language server and the Python package.

pub mod cli;
mod lsp;
#[cfg(feature = "python")]
mod python;
