//! The simplices of the cylinders.
//!
//! A word is cut into a prefix and a suffix of fixed length. The suffixes from each vertex are
//! tabulated across the lanes, so that one prefix is multiplied by four of them at once.

use super::fault::Fault;
use super::integrand::Chart;
use super::simplices::{Four, Simplices};
use super::word::{
    EXACT, MAX_DIMENSION, Row, Square, Word, Words, exact_product, largest, length, product,
};
use crate::base::lanes::{LANES, Lanes};

/// An entry of Dₙ is off by less than this part of the size of its terms: 128 roundings.
const ENTRY_ERROR: f64 = 1.0 / (1u64 << 46) as f64;

/// More than a norm can lose by underflow.
const UNDERFLOW: f64 = 1.0 / (1u128 << 120) as f64;

type Squares = [[Four; MAX_DIMENSION]; MAX_DIMENSION];

/// Up to four simplices of the cylinders of suffixes. Spare lanes repeat the first.
pub(super) struct Suffixes {
    count: usize,
    /// Integers, with a corner in each column.
    corners: Squares,
    /// |det `corners`|.
    determinant: Four,
    /// The product of the suffix, times the inverse of the chart at its end.
    from_chart: Squares,
}

/// All simplices of the cylinders of one length in one cone.
#[derive(Default)]
pub(super) struct Table {
    pub(super) suffixes: Vec<Suffixes>,
    /// The largest size of an entry of any `corners`.
    corner_size: f64,
    /// No entry of any `from_chart` has terms whose sizes add up to more.
    term_size: f64,
}

impl Table {
    pub(super) fn new(
        words: &Words,
        charts: &[Chart],
        start: usize,
        letters: usize,
    ) -> Result<Self, Fault> {
        let mut table = Self::default();
        words.extend(&Word::empty(start), letters, &mut |word| {
            let inverse = &charts[word.end].inverse;
            let scaled = word.matrix.map(|row| row.map(|entry| entry / word.denominator));
            let size = largest(&scaled.each_ref().map(length)) * largest(inverse.as_flattened());
            table.term_size = table.term_size.max(size);
            let from_chart = scaled.map(|row| product(&row, inverse));
            for simplex in &words.simplices[word.end] {
                table.push(&word.then(simplex)?, &from_chart);
            }
            Ok::<_, Fault>(())
        })?;
        Ok(table)
    }

    fn push(&mut self, simplex: &Word, from_chart: &Square) {
        self.corner_size = self.corner_size.max(largest(simplex.matrix.as_flattened()));
        let Some(last) = self.suffixes.last_mut().filter(|last| last.count < LANES) else {
            let repeated = |matrix: &Square| matrix.map(|row| row.map(|entry| [entry; LANES]));
            return self.suffixes.push(Suffixes {
                count: 1,
                corners: repeated(&simplex.matrix),
                determinant: [simplex.determinant; LANES],
                from_chart: repeated(from_chart),
            });
        };
        for (i, j) in itertools::iproduct!(0..MAX_DIMENSION, 0..MAX_DIMENSION) {
            last.corners[i][j][last.count] = simplex.matrix[i][j];
            last.from_chart[i][j][last.count] = from_chart[i][j];
        }
        last.determinant[last.count] = simplex.determinant;
        last.count += 1;
    }
}

/// The chart at the start and the forms of the density, multiplied by the matrix of a prefix.
pub(super) struct Prefix<const D: usize> {
    /// Integers, as are the `forms`.
    chart: Square,
    forms: Vec<Row>,
    /// `chart` over the denominator of the prefix.
    to_chart: Square,
    determinant: f64,
    /// Rounding moves Dₙ by less than this in norm, on any cylinder with this prefix.
    error: f64,
}

impl<const D: usize> Prefix<D> {
    /// `table` is that of the end of `word`.
    pub(super) fn new(
        start: &Chart,
        forms: &[Row],
        word: &Word,
        table: &Table,
    ) -> Result<Self, Fault> {
        // The products with the corners of the table must be exact too.
        let times_word = |row: &Row| {
            let row = exact_product(row, &word.matrix)?;
            if length(&row) * table.corner_size < EXACT { Ok(row) } else { Err(Fault::Range) }
        };
        let mut chart = Square::default();
        for (new, row) in chart.iter_mut().zip(&start.matrix[..D]) {
            *new = times_word(row)?;
        }
        let forms = forms.iter().map(times_word).collect::<Result<_, _>>()?;
        let to_chart = chart.map(|row| row.map(|entry| entry / word.denominator));
        let lengths = to_chart.each_ref().map(length);
        let size = largest(&lengths[..D - 1]) + start.extent * lengths[D - 1];
        // The norm of a matrix of D − 1 rows is at most D − 1 times its largest entry.
        let error = (D - 1) as f64 * ENTRY_ERROR * size * table.term_size + UNDERFLOW;
        Ok(Self { chart, forms, to_chart, determinant: word.determinant, error })
    }

    /// Makes `out` the simplices of this prefix followed by `suffixes`.
    #[inline(always)]
    pub(super) fn place<L: Lanes>(&self, zero: L, suffixes: &Suffixes, out: &mut Simplices<D>) {
        (out.count, out.halvings, out.error) = (suffixes.count, [0; LANES], [self.error; LANES]);
        let mut volume = zero.splat(self.determinant) * zero.load(suffixes.determinant);
        // Each corner is scaled so that its last coordinate in the chart is 1.
        let mut scales = [zero; D];
        for j in 0..D {
            scales[j] = zero.splat(1.0) / Self::dot(zero, &self.chart[D - 1], &suffixes.corners, j);
            volume = volume * scales[j];
        }
        out.volume = volume.to_array();
        for i in 0..D - 1 {
            for j in 0..D {
                let value = Self::dot(zero, &self.chart[i], &suffixes.corners, j);
                out.y[i][j] = (value * scales[j]).to_array();
            }
        }
        for (values, form) in out.forms.iter_mut().zip(&self.forms) {
            for j in 0..D {
                values[j] = (Self::dot(zero, form, &suffixes.corners, j) * scales[j]).to_array();
            }
        }
        for i in 0..D {
            for j in 0..D - 1 {
                let entry = Self::dot(zero, &self.to_chart[i], &suffixes.from_chart, j);
                out.product[i][j] = entry.to_array();
            }
        }
    }

    /// `row` times a column of the matrix in each lane.
    #[inline(always)]
    fn dot<L: Lanes>(zero: L, row: &Row, matrices: &Squares, column: usize) -> L {
        let mut sum = zero.splat(row[0]) * zero.load(matrices[0][column]);
        for k in 1..D {
            sum = sum + zero.splat(row[k]) * zero.load(matrices[k][column]);
        }
        sum
    }
}
