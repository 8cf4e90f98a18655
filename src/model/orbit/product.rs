//! The product of the induction matrices of consecutive steps.

use dashu_base::{Abs, BitTest};
use rustc_hash::FxHashMap;

use crate::base::matrix::Matrix;
use crate::base::number::Rational;
use crate::model::branch::Branch;

pub(super) struct InductionProduct {
    columns: Vec<Vec<Rational>>,
    /// The absolute value of the determinant.
    pub(super) determinant: Rational,
    /// For the matrix of each piece met: the transpose of its inverse, and that one's |det|.
    inverses: FxHashMap<Matrix, (Matrix, Rational)>,
}

impl InductionProduct {
    pub(super) fn identity(dimension: usize) -> Self {
        let columns = Matrix::identity(dimension).rows().to_vec();
        Self { columns, determinant: Rational::ONE, inverses: FxHashMap::default() }
    }

    /// Multiplies on the right by the induction matrix of `branch`, and gives the [`cost`] of that.
    /// `None` if the branch is singular.
    pub(super) fn multiply(&mut self, branch: &Branch) -> Option<u64> {
        let forward = match branch {
            Branch::Arrow(arrow) => {
                arrow.multiply(&mut self.columns);
                return Some(0);
            }
            Branch::Piece(piece) => &piece.forward,
        };
        let mut spent = 0;
        if !self.inverses.contains_key(forward) {
            let matrix = forward.inverse()?;
            spent = 3 * cost(matrix.rows());
            self.inverses.insert(forward.clone(), (matrix.transpose(), matrix.determinant().abs()));
        }
        let (transpose, determinant) = &self.inverses[forward];
        let columns = Matrix::from_rows(std::mem::take(&mut self.columns));
        self.columns = (transpose * &columns).rows().to_vec();
        self.determinant *= determinant;
        Some(spent + cost(&self.columns) / 4)
    }

    pub(super) fn into_matrix(self) -> Matrix {
        Matrix::from_rows(self.columns).transpose()
    }
}

/// What some vectors count against the budget of a run: their bytes, and more for long numbers,
/// which are slow to print and to reduce.
pub(super) fn cost(vectors: &[Vec<Rational>]) -> u64 {
    let one = |value: &Rational| {
        let [above, below] = [value.numerator().bit_len(), value.denominator().bit_len()];
        let [above, below] = [above, below].map(|bits| bits as u64 / 8);
        size_of::<Rational>() as u64 + above + below + above * (above / 2048 + below / 64)
    };
    vectors.iter().flatten().map(one).sum()
}
