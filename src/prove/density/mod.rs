//! Invariant densities in closed form.
//!
//! [`find`] builds one from polyhedral dual cones, and [`test_claim`] takes one from the user. Both
//! go through the same exact test of the transfer-operator equation.

mod cases;
mod claim;
mod classes;
mod closed_form;
mod coordinates;
mod cycles;
mod dual;
mod enclosure;
mod entropy;
mod equation;
mod family;
mod find;
mod flat;
mod fraction;
mod generator;
mod markov;
mod measure;
mod modular;
mod notation;
mod options;
mod parts;
mod printing;
mod scaling;
mod search;
mod telescope;
mod term;
mod trial;
mod verdict;

use crate::base::polynomial;
pub(crate) use claim::wrong_degree;
pub use claim::{ClaimError, test_claim};
pub use closed_form::{Component, Density, Part};
pub use entropy::Integral;
pub use find::find;
pub(crate) use measure::{ConeDensity, Measure};
pub use options::{Obstacle, Options};
pub use search::NoDensity;
pub use term::Term;
pub use verdict::{Counterexample, Evidence, Flaw, Verdict};
