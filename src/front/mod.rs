//! The command, the language server and the Python package.

pub mod cli;
#[cfg(feature = "lsp")]
mod lsp;
#[cfg(feature = "python")]
mod python;
