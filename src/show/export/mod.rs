//! A graph as a table, DOT, TikZ, JSON or a spec, and the substitutions of an algorithm.
//!
//! ```
//! use mcfc::export::{Diagram, Options};
//!
//! let class = mcfc::graph::Graph::rauzy_class(&[2, 1, 0])?.into();
//! let diagram = Diagram::new(&class, "three", &Options::default())?;
//! assert!(diagram.dot().contains("n1 -> n2"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod diagram;
mod dot;
mod spec;
mod substitutions;
mod table;

pub use crate::language::authoring::graph::spec;
pub(crate) use diagram::Edge;
pub use diagram::{Coordinates, Diagram, ExportError, Options};
pub use substitutions::{Rule, Substitutions, substitutions};
