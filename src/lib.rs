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

mod algorithm;
pub mod analyze;
pub mod authoring;
mod branch;
pub mod certificate;
pub mod check;
pub mod cli;
mod cone;
mod control;
pub mod density;
pub mod diagnostic;
mod digest;
mod elaborate;
pub mod emit;
mod escape;
pub mod exact;
pub mod export;
mod file;
pub mod graph;
pub mod job;
mod kernel;
mod latex_math;
pub mod limits;
pub mod lower;
pub mod map;
mod matrix;
mod notation;
mod number;
mod partition;
pub mod picture;
mod property;
#[cfg(feature = "python")]
mod python;
pub mod report;
pub mod review;
pub mod search;
mod simulate;
mod source;
pub mod spec;
mod spelling;
mod syntax;
mod validate;
pub mod verify;

pub use algorithm::Algorithm;
pub use control::Control;
pub use matrix::Matrix;
pub use number::{Integer, Rational};
pub use property::{Property, Status};
pub use source::{Source, Syntax};
pub use spec::{LoadError, Spec};
