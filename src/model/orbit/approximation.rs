//! The rational approximations that the columns of an induction matrix give.

use dashu_base::Abs;

use super::basis::Undecided;
use super::exact_point::ExactPoint;
use crate::base::matrix::Matrix;
use crate::base::number::{Integer, Rational, primitive};

/// A column v of the induction matrix, read as an approximation of the direction of the start x.
///
/// With r for [`Run::reference`](super::Run::reference), `v[k] / v[r]` approximates `x[k] / x[r]`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Approximation {
    /// The index of the column.
    pub column: usize,
    /// The column, as the shortest integer vector in its direction.
    pub vector: Vec<Integer>,
    /// The common denominator `v[r]`.
    pub denominator: Integer,
    /// The largest of the errors: exact for a rational start, and otherwise right to 19 digits.
    /// `None` if the precision cannot tell it from 0.
    pub error: Option<Rational>,
}

/// The coordinate to divide by: the first that is 1, or else the first that is not 0.
pub(super) fn reference(start: &[Rational]) -> Option<usize> {
    start.iter().position(Rational::is_one).or(start.iter().position(|x| !x.is_zero()))
}

/// One approximation for each column with a positive entry at `reference`.
pub(super) fn approximations(
    matrix: &Matrix,
    start: &mut ExactPoint,
    reference: usize,
) -> Vec<Approximation> {
    let columns = matrix.transpose();
    let vectors = columns.rows().iter().map(|column| primitive(column)).enumerate();
    vectors
        .filter(|(_, vector)| vector[reference] > Integer::ZERO)
        .map(|(column, vector)| Approximation {
            column,
            denominator: vector[reference].clone(),
            error: error(&vector, start, reference).ok(),
            vector,
        })
        .collect()
}

fn error(v: &[Integer], start: &mut ExactPoint, r: usize) -> Result<Rational, Undecided> {
    let mut largest = Rational::ZERO;
    for k in 0..v.len() {
        largest = largest.max(start.value_of(|x| &x[k] * &v[r] - &x[r] * &v[k])?.abs());
    }
    Ok(largest / start.value_of(|x| &x[r] * &v[r])?.abs())
}
