//! The substitution of each arrow or piece, with its dual.

use std::fmt;

use itertools::Itertools;
use serde::Serialize;

use super::diagram::ExportError;
use crate::base::budget::Budget;
use crate::base::notation::{linear_form, tuple};
use crate::model::orbit::{Choice, Substitution};
use crate::{Algorithm, base::escape};

/// The substitutions of an algorithm.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Substitutions {
    /// One for each arrow of a graph, node by node, or for each linear piece of a map.
    pub substitutions: Vec<Rule>,
}

/// The substitution of one arrow or piece.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Rule {
    /// The label of the node, or the case of the map.
    pub from: String,
    /// Who wins, or the linear map of the piece.
    pub step: String,
    /// `None` if the induction matrix is not made of natural numbers.
    pub images: Option<Substitution>,
    /// The substitution of the transposed matrix.
    pub dual: Option<Substitution>,
}

/// Lists the substitutions, within a `budget` of operations on numbers.
pub fn substitutions(algorithm: &Algorithm, budget: u64) -> Result<Substitutions, ExportError> {
    let d = algorithm.dimension();
    // Many states cost memory, and many branches of one state cost time. A state that needs no cuts
    // spends only d², which is always allowed.
    let states = algorithm.states().len();
    Budget::new(budget).spend(states * d * (d + 256)).or(Err(ExportError::Budget))?;
    let mut budget = Budget::new((budget / 16).max((states * d * d) as u64));
    let mut substitutions = Vec::new();
    for state in algorithm.states() {
        let partition = algorithm.partition(state, &[algorithm.domain(state)], None, &mut budget);
        let branches = partition.or(Err(ExportError::Budget))?.cylinders.into_iter();
        let mut branches = branches.map(|cylinder| cylinder.branch).collect_vec();
        branches.sort_by_key(|branch| branch.alternative());
        substitutions.extend(branches.iter().map(|branch| {
            let choice = Choice::of(branch).to_string();
            let forms = || tuple(branch.forward(d).rows().iter().map(|row| linear_form(row, "x")));
            let (from, step) = match algorithm.label(state) {
                Some(label) => (label, choice),
                None => (choice, forms()),
            };
            let images = Substitution::of(branch, d);
            Rule { from, step, dual: images.as_ref().map(Substitution::dual), images }
        }));
    }
    Ok(Substitutions { substitutions })
}

impl fmt::Display for Substitutions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for rule in &self.substitutions {
            writeln!(f, "{}: {}", escape::terminal(&rule.from), rule.step)?;
            match (&rule.images, &rule.dual) {
                (Some(images), Some(dual)) => {
                    writeln!(f, "  substitution  {images}\n  dual          {dual}")?;
                }
                _ => writeln!(f, "  none: its induction matrix is not made of natural numbers")?,
            }
        }
        Ok(())
    }
}
