//! `mcfc._native`, the private half of the Python package in `python/mcfc`.
//!
//! Results cross as the JSON and the text that the commands print, and exact numbers as strings.

mod algorithm;
mod call;
mod long_run;
mod picture;
mod proofs;
mod settings;

use std::ffi::OsString;

use pyo3::prelude::*;

use crate::{base::escape, front::cli, language::spec};

/// The `mcfc` command.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| cli::main(arguments))
}

#[pyfunction]
fn catalog() -> Vec<(&'static str, &'static str)> {
    spec::catalog().into_iter().map(|entry| (entry.name(), entry.description())).collect()
}

/// An ω as the DSL writes it.
#[pyfunction]
fn omega_literal(omega: &str) -> String {
    escape::quoted(&escape::braces(omega))
}

#[pyfunction]
fn string_literal(text: &str) -> String {
    escape::quoted(text)
}

#[pyfunction]
fn write_whole(path: std::path::PathBuf, content: &[u8]) -> PyResult<()> {
    Ok(crate::base::file::write_whole(&path, content)?)
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<algorithm::Algorithm>()?;
    module.add_class::<picture::Picture>()?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(catalog, module)?)?;
    module.add_function(wrap_pyfunction!(omega_literal, module)?)?;
    module.add_function(wrap_pyfunction!(string_literal, module)?)?;
    module.add_function(wrap_pyfunction!(write_whole, module)?)?;
    module.add_function(wrap_pyfunction!(call::guarded, module)?)?;
    module.add_function(wrap_pyfunction!(proofs::check, module)?)?;
    module.add_function(wrap_pyfunction!(proofs::check_shard, module)?)?;
    module.add_function(wrap_pyfunction!(proofs::verify, module)?)?;
    module.add_function(wrap_pyfunction!(proofs::verify_shard, module)?)?;
    module.add_function(wrap_pyfunction!(proofs::claim_certificate, module)?)?;
    module.add_function(wrap_pyfunction!(long_run::search, module)?)?;
    module.add_function(wrap_pyfunction!(long_run::search_shard, module)?)?;
    module.add_function(wrap_pyfunction!(long_run::merge, module)?)
}
