//! The charts and the summands of the density, in doubles.

use itertools::Itertools;

use super::cone::Vector;
use super::density::Summand;
use super::diagram::Vertex;
use super::fault::Fault;
use super::word::{Row, Square, exact, nearest, row, square};
use crate::Algorithm;
use crate::base::matrix::{Matrix, dot};
use crate::base::number::Rational;

/// No coefficient is less than this part of the largest, so that no mass underflows.
const LEAST_COEFFICIENT: f64 = 1.0 / (1u128 << 100) as f64;

/// The chart of a vertex.
#[derive(Clone)]
pub(super) struct Chart {
    /// Integers. The last row is positive on the closed cone.
    pub(super) matrix: Square,
    /// Each entry is rounded once.
    pub(super) inverse: Square,
    /// The largest size of a coordinate of y on the cone, rounded once.
    pub(super) extent: f64,
}

/// The chart of each vertex, from the matrices that a certificate gives for the states.
pub(super) fn charts(
    algorithm: &Algorithm,
    given: &[Vec<Vec<i32>>],
    vertices: &[Vertex],
) -> Result<Vec<Chart>, Fault> {
    let d = algorithm.dimension();
    let is_square = |rows: &Vec<Vec<i32>>| rows.len() == d && rows.iter().all(|row| row.len() == d);
    if given.len() != algorithm.states().len() || !given.iter().all(is_square) {
        return Err(Fault::Charts);
    }
    let chart = |Vertex { state, cone, .. }: &Vertex| {
        let matrix = Matrix::from_fn(d, |i, j| given[*state as usize][i][j].into());
        let inverse = matrix.inverse().ok_or(Fault::Charts)?;
        let mut extent: f64 = 0.0;
        for ray in &cone.rays {
            let last = dot(&matrix.rows()[d - 1], ray);
            if last <= Rational::ZERO {
                return Err(Fault::Charts);
            }
            for other in &matrix.rows()[..d - 1] {
                extent = extent.max(nearest(&(dot(other, ray) / &last)).abs());
            }
        }
        let inverse = square(&inverse, |entry| Ok(nearest(entry)))?;
        Ok(Chart { matrix: square(&matrix, exact)?, inverse, extent })
    };
    vertices.iter().map(chart).collect()
}

/// c / ∏ ⟨form, x⟩, with each form given by its index.
pub(super) struct Term {
    pub(super) coefficient: f64,
    pub(super) forms: Vec<usize>,
}

/// A summand of the density, and the chart in which it is integrated.
pub(super) struct Integrand {
    /// The vertex of its cone.
    pub(super) start: usize,
    pub(super) chart: Chart,
    /// Integers, each form once.
    pub(super) forms: Vec<Row>,
    pub(super) terms: Vec<Term>,
}

/// The summands, scaled so that the largest coefficient of all is 1.
pub(super) fn integrands(
    summands: &[Summand],
    starts: &[usize],
    charts: &[Chart],
) -> Result<Vec<Integrand>, Fault> {
    let terms = summands.iter().flat_map(|summand| &summand.terms);
    let unit = terms.map(|term| &term.coefficient).max().ok_or(Fault::NotPositive)?;
    let integrand = |(summand, &start): (&Summand, &usize)| {
        let forms = summand.terms.iter().flat_map(|term| &term.forms).sorted().dedup();
        let forms: Vec<&Vector> = forms.collect();
        let mut terms = Vec::new();
        for term in &summand.terms {
            let coefficient = nearest(&(&term.coefficient / unit));
            if coefficient < LEAST_COEFFICIENT {
                return Err(Fault::Range);
            }
            let index = |form| forms.partition_point(|&other| other < form);
            terms.push(Term { coefficient, forms: term.forms.iter().map(index).collect() });
        }
        let forms = forms.iter().map(|form| row(form, exact)).collect::<Result<_, _>>()?;
        Ok(Integrand { start, chart: charts[start].clone(), forms, terms })
    };
    summands.iter().zip(starts).map(integrand).collect()
}
