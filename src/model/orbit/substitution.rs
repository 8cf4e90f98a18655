//! The substitution of an arrow or a piece.

use std::fmt;

use itertools::Itertools;
use serde::{Serialize, Serializer};

use crate::base::matrix::Matrix;
use crate::base::number::{Integer, Rational};
use crate::model::branch::Branch;
use crate::model::graph::{Arrow, Letter};

/// A word for each letter. Letter i occurs in the image of j as often as entry (i, j) of the
/// induction matrix says.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Substitution {
    images: Vec<Vec<(Letter, Integer)>>,
}

impl Substitution {
    /// The substitution with the letters of each image ascending, if the entries of the matrix are
    /// natural numbers and no row or column is zero.
    pub fn of_matrix(matrix: &Matrix) -> Option<Self> {
        let natural = |entry: &Rational| entry.is_int() && *entry >= Rational::ZERO;
        let columns = matrix.transpose();
        let usable =
            |line: &Vec<Rational>| line.iter().all(natural) && !line.iter().all(Rational::is_zero);
        let image = |column: &Vec<Rational>| {
            let runs = (0..).zip(column).filter(|(_, count)| !count.is_zero());
            runs.map(|(letter, count)| (letter, count.numerator().clone())).collect()
        };
        (matrix.rows().iter().chain(columns.rows()).all(usable))
            .then(|| Self { images: columns.rows().iter().map(image).collect() })
    }

    /// The substitution of an arrow from the node (i, j, ω): the loser becomes the word `i j`. For
    /// a Rauzy class this is the coding of the induced interval exchange.
    pub fn of_arrow(arrow: &Arrow, dimension: usize) -> Self {
        let mut substitution = Self::of_matrix(&arrow.matrix(dimension))
            .expect("an arrow's matrix has natural entries");
        let first = [arrow.winner, arrow.loser][arrow.side as usize];
        for image in &mut substitution.images {
            image.sort_by_key(|&(letter, _)| letter != first);
        }
        substitution
    }

    pub(crate) fn of(branch: &Branch, dimension: usize) -> Option<Self> {
        match branch {
            Branch::Arrow(arrow) => Some(Self::of_arrow(arrow, dimension)),
            Branch::Piece(_) => Self::of_matrix(&branch.induction(dimension)?),
        }
    }

    /// The substitution of the transposed matrix, with the letters of each image ascending.
    pub fn dual(&self) -> Self {
        let mut images = vec![Vec::new(); self.images.len()];
        for (letter, image) in (0..).zip(&self.images) {
            for (other, count) in image {
                images[usize::from(*other)].push((letter, count.clone()));
            }
        }
        Self { images }
    }

    /// The image of each letter, as runs of one letter with their lengths.
    pub fn images(&self) -> &[Vec<(Letter, Integer)>] {
        &self.images
    }

    /// Each image as text: letters from 1 between spaces, and `3^5` for a run.
    fn spelt(&self) -> impl Iterator<Item = String> {
        let run = |(letter, count): &(Letter, Integer)| {
            if count.is_one() {
                format!("{}", letter + 1)
            } else {
                format!("{}^{count}", letter + 1)
            }
        };
        self.images.iter().map(move |image| image.iter().map(run).join(" "))
    }
}

/// As in `1 → 1, 2 → 1 3, 3 → 2`.
impl fmt::Display for Substitution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rules = self.spelt().enumerate().map(|(k, image)| format!("{} → {image}", k + 1));
        write!(f, "{}", rules.format(", "))
    }
}

/// The list of the images, as in `["1", "1 3", "2"]`.
impl Serialize for Substitution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.spelt())
    }
}
