//! Reads the density of a certificate, and tests that it is positive and invariant.

use std::cmp::Ordering::{Greater, Less};
use std::collections::BTreeMap;

use itertools::Itertools;

use super::cone::{Cone, Vector, size};
use super::diagram::{Vertex, is_in_domain};
use super::fault::Fault;
use super::identity::{Term, is_zero};
use crate::Algorithm;
use crate::base::budget::Budget;
use crate::base::number::{Rational, parse_fraction};
use crate::model::graph::NodeId;
use crate::prove::certificate::strong_convergence::Part;

/// The most characters in a number.
const DIGITS: usize = 200;

/// The most terms in a summand. The allowance for rounding counts on it.
const TERMS: usize = 1 << 12;

/// The most vectors that a cone is given by.
const RAYS: usize = 1 << 8;

/// A sum of terms on a cone of a state, and 0 elsewhere. The density is the sum of its summands,
/// whose cones may overlap.
pub(super) struct Summand {
    pub(super) state: NodeId,
    pub(super) cone: Cone,
    /// Each has a positive coefficient, and d primitive forms that are positive inside the cone.
    pub(super) terms: Vec<Term>,
}

impl Summand {
    pub(super) fn read(algorithm: &Algorithm, part: &Part) -> Result<Self, Fault> {
        if part.terms.len() > TERMS || part.rays.len() > RAYS {
            return Err(Fault::TooMany);
        }
        let d = algorithm.dimension();
        let number = |text: &String| (text.len() <= DIGITS).then(|| parse_fraction(text))?;
        let vector = |texts: &Vec<String>| {
            let vector: Vector = texts.iter().map(number).collect::<Option<_>>()?;
            (vector.len() == d && !vector.iter().all(Rational::is_zero)).then_some(vector)
        };
        let vectors = |texts: &[Vec<String>]| texts.iter().map(vector).collect::<Option<Vec<_>>>();
        let cone = Cone::hull(&vectors(&part.rays).ok_or(Fault::Unreadable)?);
        let cone = cone.filter(|cone| is_in_domain(algorithm, part.node, cone));
        let cone = cone.ok_or(Fault::Domain)?;
        let mut terms = Vec::new();
        for (coefficient, forms) in &part.terms {
            let coefficient = number(coefficient).ok_or(Fault::Unreadable)?;
            let forms = vectors(forms).filter(|forms| forms.len() == d).ok_or(Fault::Unreadable)?;
            let term = Term { coefficient, forms }.normalized(|form| cone.sign(form) != Some(Less));
            let is_positive = |form: &Vector| cone.sign(form) == Some(Greater);
            if term.coefficient <= Rational::ZERO || !term.forms.iter().all(is_positive) {
                return Err(Fault::NotPositive);
            }
            terms.push(term);
        }
        if terms.is_empty() {
            return Err(Fault::NotPositive);
        }
        Ok(Self { state: part.node, cone, terms })
    }
}

/// Tests f(x) = Σ |det M|·f(M·x) almost everywhere. The cone of each summand is the vertex that
/// `starts` gives.
pub(super) fn test_equation(
    summands: &[Summand],
    vertices: &[Vertex],
    starts: &[usize],
    budget: &mut Budget,
) -> Result<(), Fault> {
    // The right side less the left, as terms on the cone of each vertex.
    let mut difference: Vec<Vec<Term>> = vec![Vec::new(); vertices.len()];
    for (summand, &start) in summands.iter().zip(starts) {
        for Term { coefficient, forms } in &summand.terms {
            difference[start].push(Term { coefficient: -coefficient, forms: forms.clone() });
            for edge in &vertices[start].edges {
                budget.spend(forms.len().pow(3))?;
                let transposed = edge.matrix.transpose();
                difference[edge.target].push(Term {
                    coefficient: coefficient * size(edge.matrix.determinant()),
                    forms: forms.iter().map(|form| transposed.apply(form)).collect(),
                });
            }
        }
    }
    // What does not cancel on its own cone must cancel with the terms of cones that overlap it.
    let mut remaining: BTreeMap<NodeId, Vec<(&Cone, Vec<Term>)>> = BTreeMap::new();
    for (vertex, terms) in vertices.iter().zip(difference) {
        if !is_zero(&terms, budget)? {
            remaining.entry(vertex.state).or_default().push((&vertex.cone, terms));
        }
    }
    remaining.values().try_for_each(|pieces| test_cells(pieces, budget))
}

/// Cuts the positive cone into cells that lie inside or outside each piece, and tests that on each
/// cell the terms of the pieces that hold it add up to 0.
fn test_cells(pieces: &[(&Cone, Vec<Term>)], budget: &mut Budget) -> Result<(), Fault> {
    let mut pending = vec![Cone::positive(pieces[0].0.rays[0].len())];
    'cells: while let Some(cell) = pending.pop() {
        let mut terms = Vec::new();
        for (cone, own) in pieces {
            budget.spend(cell.cost())?;
            let signs = cone.facets.iter().map(|facet| cell.sign(facet)).collect_vec();
            if signs.contains(&Some(Less)) {
                continue;
            }
            if let Some(crossing) = signs.iter().position(Option::is_none) {
                pending.extend(cell.split(&cone.facets[crossing]).into_iter().flatten());
                continue 'cells;
            }
            terms.extend_from_slice(own);
        }
        if !is_zero(&terms, budget)? {
            return Err(Fault::Equation);
        }
    }
    Ok(())
}
