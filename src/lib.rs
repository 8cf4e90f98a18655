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

#[path = "model/algorithm.rs"]
mod algorithm;
#[path = "prove/analyze.rs"]
pub mod analyze;
#[path = "language/authoring/mod.rs"]
pub mod authoring;
#[path = "model/branch.rs"]
mod branch;
#[path = "prove/certificate/mod.rs"]
pub mod certificate;
#[path = "prove/decide/mod.rs"]
pub mod check;
#[path = "front/cli/mod.rs"]
pub mod cli;
#[path = "model/cone/mod.rs"]
mod cone;
#[path = "base/control.rs"]
mod control;
#[path = "prove/density/mod.rs"]
pub mod density;
#[path = "language/diagnostic/mod.rs"]
pub mod diagnostic;
#[path = "model/digest.rs"]
mod digest;
#[path = "language/elaborate/mod.rs"]
mod elaborate;
#[path = "show/codegen/mod.rs"]
pub mod emit;
#[path = "base/escape/mod.rs"]
mod escape;
#[path = "model/orbit/mod.rs"]
pub mod exact;
#[path = "show/export/mod.rs"]
pub mod export;
#[path = "base/file.rs"]
mod file;
#[path = "model/graph/mod.rs"]
pub mod graph;
#[path = "measure/job/mod.rs"]
pub mod job;
#[path = "measure/kernel/mod.rs"]
mod kernel;
#[path = "language/latex_math.rs"]
mod latex_math;
#[path = "base/limits.rs"]
pub mod limits;
#[path = "model/lower/mod.rs"]
pub mod lower;
#[path = "model/map/mod.rs"]
pub mod map;
#[path = "base/matrix.rs"]
mod matrix;
#[path = "base/notation.rs"]
mod notation;
#[path = "base/number.rs"]
mod number;
#[path = "model/partition.rs"]
mod partition;
#[path = "show/picture/mod.rs"]
pub mod picture;
#[path = "base/property.rs"]
mod property;
#[cfg(feature = "python")]
#[path = "front/python/mod.rs"]
mod python;
#[path = "show/html/mod.rs"]
pub mod report;
#[path = "show/review/mod.rs"]
pub mod review;
#[path = "prove/census/mod.rs"]
pub mod search;
#[path = "measure/simulate/mod.rs"]
mod simulate;
#[path = "base/source/mod.rs"]
mod source;
#[path = "language/spec/mod.rs"]
pub mod spec;
#[path = "base/spelling.rs"]
mod spelling;
#[path = "language/syntax/mod.rs"]
mod syntax;
#[path = "model/well_formed/mod.rs"]
mod validate;
#[path = "prove/replay/mod.rs"]
pub mod verify;

pub use algorithm::Algorithm;
pub use control::Control;
pub use matrix::Matrix;
pub use number::{Integer, Rational};
pub use property::{Property, Status};
pub use source::{Source, Syntax};
pub use spec::{LoadError, Spec};
