//! Square matrices of fractions.

use std::ops::{Index, IndexMut, Mul};

use crate::base::number::{Integer, Rational};

/// A square matrix with exact entries, indexed by `(row, column)` from 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Matrix {
    rows: Vec<Vec<Rational>>,
}

impl Matrix {
    /// The identity with `dimension` rows.
    pub fn identity(dimension: usize) -> Self {
        Self::from_fn(dimension, |row, column| u8::from(row == column).into())
    }

    pub(crate) fn from_fn(dimension: usize, entry: impl Fn(usize, usize) -> Rational) -> Self {
        let row = |row| (0..dimension).map(|column| entry(row, column)).collect();
        Self::from_rows((0..dimension).map(row).collect())
    }

    pub(crate) fn from_rows(rows: Vec<Vec<Rational>>) -> Self {
        debug_assert!(rows.iter().all(|row| row.len() == rows.len()));
        Self { rows }
    }

    /// The number of rows, and of columns.
    pub fn dimension(&self) -> usize {
        self.rows.len()
    }

    /// The entries, by rows.
    pub fn rows(&self) -> &[Vec<Rational>] {
        &self.rows
    }

    /// The product with a column vector.
    pub fn apply(&self, vector: &[Rational]) -> Vec<Rational> {
        self.rows.iter().map(|row| dot(row, vector)).collect()
    }

    /// The sum of each column.
    pub fn column_sums(&self) -> Vec<Rational> {
        self.transpose().apply(&vec![Rational::ONE; self.dimension()])
    }

    /// The matrix with rows and columns exchanged.
    pub fn transpose(&self) -> Self {
        Self::from_fn(self.dimension(), |row, column| self[(column, row)].clone())
    }

    /// The determinant.
    pub fn determinant(&self) -> Rational {
        self.invert().map_or(Rational::ZERO, |(_, determinant)| determinant)
    }

    /// The inverse, unless the matrix is singular.
    pub fn inverse(&self) -> Option<Self> {
        self.invert().map(|(inverse, _)| inverse)
    }

    /// Gauss-Jordan elimination: the inverse and the determinant.
    fn invert(&self) -> Option<(Self, Rational)> {
        let d = self.dimension();
        let mut rows = self.rows.clone();
        for (row, unit) in rows.iter_mut().zip(Self::identity(d).rows) {
            row.extend(unit);
        }
        let mut determinant = Rational::ONE;
        for column in 0..d {
            let found = (column..d).find(|&row| !rows[row][column].is_zero())?;
            if found != column {
                rows.swap(found, column);
                determinant = -determinant;
            }
            let pivot = rows[column][column].clone();
            let scaled: Vec<Rational> = rows[column].iter().map(|entry| entry / &pivot).collect();
            for row in &mut rows {
                let factor = -&row[column];
                add_multiple(row, &factor, &scaled);
            }
            rows[column] = scaled;
            determinant *= pivot;
        }
        let inverse = rows.into_iter().map(|mut row| row.split_off(d)).collect();
        Some((Self::from_rows(inverse), determinant))
    }
}

/// The scalar product.
pub(crate) fn dot(a: &[Rational], b: &[Rational]) -> Rational {
    // Most terms are whole, and adding those apart spares each a reduction to lowest terms.
    let (mut whole, mut rest) = (Integer::ZERO, Rational::ZERO);
    for (a, b) in a.iter().zip(b).filter(|(a, b)| !a.is_zero() && !b.is_zero()) {
        if a.is_int() && b.is_int() {
            whole += a.numerator() * b.numerator();
        } else {
            rest += a * b;
        }
    }
    if rest.is_zero() { whole.into() } else { rest + whole }
}

/// Adds `factor` times `other` to `vector`.
pub(crate) fn add_multiple(vector: &mut [Rational], factor: &Rational, other: &[Rational]) {
    if factor.is_zero() {
        return;
    }
    for (entry, other) in vector.iter_mut().zip(other).filter(|(_, other)| !other.is_zero()) {
        if entry.is_int() && factor.is_int() && other.is_int() {
            *entry = (factor.numerator() * other.numerator() + entry.numerator()).into();
        } else {
            *entry += factor * other;
        }
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = Rational;

    fn index(&self, (row, column): (usize, usize)) -> &Rational {
        &self.rows[row][column]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut Rational {
        &mut self.rows[row][column]
    }
}

impl Mul for &Matrix {
    type Output = Matrix;

    fn mul(self, other: Self) -> Matrix {
        let product = |row: &Vec<Rational>| {
            let mut sum = vec![Rational::ZERO; other.dimension()];
            for (factor, other) in row.iter().zip(&other.rows) {
                add_multiple(&mut sum, factor, other);
            }
            sum
        };
        Matrix::from_rows(self.rows.iter().map(product).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matrix(rows: [[i32; 3]; 3]) -> Matrix {
        Matrix::from_fn(3, |row, column| rows[row][column].into())
    }

    #[test]
    fn an_inverse_undoes_its_matrix() {
        let m = matrix([[0, 1, 1], [1, 0, 1], [1, 1, 0]]);
        assert_eq!(m.determinant(), Rational::from(2));
        assert_eq!(&m * &m.inverse().unwrap(), Matrix::identity(3));
        assert_eq!(matrix([[1, 2, 3], [2, 4, 6], [0, 0, 1]]).inverse(), None);
    }
}
