//! A compiler for multidimensional continued fraction algorithms.
//!
//! A [`Spec`] is a few lines of text that describe an [`Algorithm`]: a graph of comparisons or a
//! piecewise linear map. The other modules each take an algorithm.
//!
//! ```
//! use mcfc::exact::{RunOptions, Start, run};
//! use mcfc::{Property, Rational, Spec, Status, Syntax, check::check};
//!
//! let euclid = Spec::parse("dimension 2 \n node (1, 2, e) -> e, e", Syntax::Dsl)?;
//!
//! let findings = check(euclid.algorithm(), &Default::default());
//! assert_eq!(findings.status(Property::Ergodic), Some(Status::Holds));
//!
//! let orbit = run(euclid.algorithm(), &Start::parse("12, 18")?, &RunOptions::steps(10))?.orbit;
//! assert_eq!(orbit[orbit.len() - 1].x, [0, 6].map(Rational::from));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A spec that does not load gives all its errors, each with a code and a place.
//!
//! ```
//! use mcfc::{Spec, Syntax, diagnostic::Code};
//!
//! let error = Spec::parse("dimension 2 \n node (1, 3, e) -> e, e", Syntax::Dsl).unwrap_err();
//! let first = &error.diagnostics()[0];
//! assert_eq!((first.code, first.line), (Code::BadLetter, Some(2)));
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | get an algorithm | [`spec`], or [`graph`] to build one; [`search`] lists all small graphs |
//! | decide its properties | [`check`]; [`review`] explains them on the source; [`certificate`] and [`verify`] |
//! | iterate it | [`exact`]; [`emit`] writes its step in Rust, C or Python |
//! | measure it | [`analyze`], in shards with [`job`]; [`density`] |
//! | see it | [`export`], [`picture`], [`report`]; [`lower`] gives the graph of a map |
//!
//! Letters count from 0 in the library, and from 1 in specs, messages and JSON.
//!
//! The default features `cli` and `lsp` add the command and its language server. Without them the
//! library also builds for WebAssembly.

#![forbid(unsafe_code)]
// Some of the crate's private items serve only the command or the language server.
#![cfg_attr(not(feature = "lsp"), allow(dead_code, unused_imports))]

// Each layer imports only from those before it.
mod base;

mod model;

mod language;

mod measure;

mod prove;

mod show;

#[cfg(feature = "cli")]
mod front;

pub use base::number::{Integer, Rational};
pub use base::property::{Property, Status};
pub use base::source::{Source, Syntax};
pub use base::{control::Control, matrix::Matrix};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use front::cli;
pub use language::spec::{self, LoadError, Spec};
pub use language::{authoring, diagnostic};
pub use measure::job;
pub use model::{algorithm::Algorithm, graph, orbit as exact};
pub use prove::{analyze, census as search, decide as check, density};
pub use prove::{certificate, replay as verify};
pub use show::{codegen as emit, picture};
pub use show::{export, html as report, review};
#[doc(hidden)]
pub use {base::limits, model::lower, model::map};
