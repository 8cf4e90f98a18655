//! `mcfc check` as a library: a spec's findings set against its expectations, and explained on
//! its source.
//!
//! ```
//! use mcfc::diagnostic::Code;
//! use mcfc::{Spec, Syntax, review::review};
//!
//! let text = "dimension 3\nnode (1, 2, a) -> a, b\nnode (2, 3, b) -> b, a";
//! let outcome = review(&Spec::parse(text, Syntax::Dsl)?, &Default::default());
//! assert!(!outcome.passes());
//! assert_eq!(outcome.diagnostics[0].code, Code::IsolatedSet);
//! # Ok::<(), mcfc::LoadError>(())
//! ```

mod batch;
mod ci;
mod line_hash;
mod measures;
mod outcome;
mod properties;
mod shards;
mod single;
mod summary;
mod witness;

pub use batch::review_all;
pub(crate) use batch::{files, sweep};
pub use ci::{github, junit, sarif};
pub(crate) use outcome::Proofs;
pub use outcome::Review;
pub(crate) use properties::proved;
pub(crate) use shards::resumable;
pub use shards::{merge, write_shard};
pub use single::review;
pub use summary::summary;
