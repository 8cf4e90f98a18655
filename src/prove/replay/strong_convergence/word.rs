//! Words of branches, with their products as integers that doubles hold exactly.

use serde::Serialize;

use super::cone::size;
use super::diagram::Vertex;
use super::fault::Fault;
use crate::base::matrix::Matrix;
use crate::base::number::{Rational, primitive};

/// The largest dimension. Rows and matrices of a smaller one are filled with zeros.
pub(super) const MAX_DIMENSION: usize = 6;

/// Integers below this in size are doubles, so sums and products that stay below it are exact.
pub(super) const EXACT: f64 = (1u64 << 53) as f64;

pub(super) type Row = [f64; MAX_DIMENSION];
pub(super) type Square = [Row; MAX_DIMENSION];

/// A path in the diagram. The product of its induction matrices is `matrix / denominator`.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Word {
    pub(super) matrix: Square,
    pub(super) denominator: f64,
    /// |det `matrix`|, rounded twice for each letter.
    pub(super) determinant: f64,
    /// The vertex at which it ends.
    pub(super) end: usize,
}

impl Word {
    pub(super) fn empty(end: usize) -> Self {
        let matrix = std::array::from_fn(|i| std::array::from_fn(|j| f64::from(i == j)));
        Self { matrix, denominator: 1.0, determinant: 1.0, end }
    }

    fn of(matrix: &Matrix, end: usize) -> Result<Self, Fault> {
        let d = matrix.dimension();
        // The 1 at the end becomes the common denominator.
        let entries = [matrix.rows().concat(), vec![Rational::ONE]].concat();
        let entries: Vec<Rational> = primitive(&entries).into_iter().map(Rational::from).collect();
        let integers = Matrix::from_fn(d, |i, j| entries[i * d + j].clone());
        Ok(Self {
            matrix: square(&integers, exact)?,
            denominator: exact(&entries[d * d])?,
            determinant: nearest(&size(integers.determinant())),
            end,
        })
    }

    /// This word followed by `next`.
    pub(super) fn then(&self, next: &Self) -> Result<Self, Fault> {
        let mut matrix = Square::default();
        for (new, row) in matrix.iter_mut().zip(&self.matrix) {
            *new = exact_product(row, &next.matrix)?;
        }
        let denominator = self.denominator * next.denominator;
        let determinant = self.determinant * next.determinant;
        let word = Self { matrix, denominator, determinant, end: next.end };
        if denominator < EXACT { Ok(word) } else { Err(Fault::Range) }
    }
}

/// The diagram in doubles. Each list has an entry for each vertex.
#[derive(Serialize)]
pub(super) struct Words {
    /// The words of one letter that start there.
    letters: Vec<Vec<Word>>,
    /// The simplices of its cone. Each is kept as a word whose matrix has the corners as columns,
    /// so that another word followed by it has the corners of a simplex of that word's cylinder.
    pub(super) simplices: Vec<Vec<Word>>,
}

impl Words {
    pub(super) fn new(vertices: &[Vertex]) -> Result<Self, Fault> {
        let mut words = Self { letters: Vec::new(), simplices: Vec::new() };
        for (index, Vertex { cone, edges, .. }) in vertices.iter().enumerate() {
            let letters = edges.iter().map(|edge| Word::of(&edge.matrix, edge.target));
            words.letters.push(letters.collect::<Result<_, _>>()?);
            let simplices = cone.simplices().into_iter().map(|corners| Word::of(&corners, index));
            words.simplices.push(simplices.collect::<Result<_, _>>()?);
        }
        Ok(words)
    }

    /// Visits each way to go on from `word` by `length` letters.
    pub(super) fn extend<E: From<Fault>>(
        &self,
        word: &Word,
        length: usize,
        visit: &mut impl FnMut(&Word) -> Result<(), E>,
    ) -> Result<(), E> {
        if length == 0 {
            return visit(word);
        }
        let mut letters = self.letters[word.end].iter();
        letters.try_for_each(|letter| self.extend(&word.then(letter)?, length - 1, visit))
    }

    /// For each length up to `longest` and each vertex, how many words start there, if each counts
    /// as the `weight` of its end. The counts saturate.
    pub(super) fn counts(&self, longest: usize, weight: impl Fn(usize) -> u64) -> Vec<Vec<u64>> {
        let longer = |counts: &Vec<u64>| {
            let count = |letters: &Vec<Word>| total(letters.iter().map(|word| counts[word.end]));
            Some(self.letters.iter().map(count).collect())
        };
        let weights = (0..self.letters.len()).map(weight).collect();
        std::iter::successors(Some(weights), longer).take(longest + 1).collect()
    }
}

/// A sum that saturates.
pub(super) fn total(counts: impl Iterator<Item = u64>) -> u64 {
    counts.fold(0, u64::saturating_add)
}

/// `row · matrix`, rounded.
pub(super) fn product(row: &Row, matrix: &Square) -> Row {
    let mut sum = Row::default();
    for (factor, other) in row.iter().zip(matrix) {
        sum.iter_mut().zip(other).for_each(|(sum, entry)| *sum += factor * entry);
    }
    sum
}

/// `row · matrix` for integers, if no partial sum can reach 2⁵³.
pub(super) fn exact_product(row: &Row, matrix: &Square) -> Result<Row, Fault> {
    let sizes = product(&row.map(f64::abs), &matrix.map(|row| row.map(f64::abs)));
    if largest(&sizes) < EXACT { Ok(product(row, matrix)) } else { Err(Fault::Range) }
}

/// The sum of the sizes of the entries.
pub(super) fn length(row: &Row) -> f64 {
    row.iter().map(|entry| entry.abs()).sum()
}

/// The largest size of an entry.
pub(super) fn largest(entries: &[f64]) -> f64 {
    entries.iter().fold(0.0, |largest, entry| entry.abs().max(largest))
}

pub(super) fn nearest(number: &Rational) -> f64 {
    number.to_f64().value()
}

/// The double that equals an integer.
pub(super) fn exact(integer: &Rational) -> Result<f64, Fault> {
    Some(nearest(integer)).filter(|double| double.abs() < EXACT).ok_or(Fault::Range)
}

pub(super) fn row(
    vector: &[Rational],
    convert: impl Fn(&Rational) -> Result<f64, Fault>,
) -> Result<Row, Fault> {
    let mut row = Row::default();
    for (double, entry) in row.iter_mut().zip(vector) {
        *double = convert(entry)?;
    }
    Ok(row)
}

pub(super) fn square(
    matrix: &Matrix,
    convert: impl Fn(&Rational) -> Result<f64, Fault>,
) -> Result<Square, Fault> {
    let mut square = Square::default();
    for (doubles, vector) in square.iter_mut().zip(matrix.rows()) {
        *doubles = row(vector, &convert)?;
    }
    Ok(square)
}
