//! Letters, and sets of them.

use std::fmt;

use crate::base::notation::listed;

/// A coordinate of the point. Counts from 0 in the library and from 1 wherever a user reads it.
pub type Letter = u8;

/// A set of letters, one bit each.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LetterSet(pub(crate) u64);

impl LetterSet {
    /// The first `dimension` letters.
    pub(crate) fn all(dimension: usize) -> Self {
        Self(u64::MAX >> (64 - dimension))
    }

    /// Whether `letter` is in the set.
    pub fn contains(self, letter: Letter) -> bool {
        letter < 64 && self.0 >> letter & 1 == 1
    }

    /// The set with `letter` added.
    pub(crate) fn with(self, letter: Letter) -> Self {
        Self(self.0 | 1 << letter)
    }

    /// The number of letters.
    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// Whether there is no letter.
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The letters, ascending.
    pub fn iter(self) -> impl Iterator<Item = Letter> + Clone {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let letter = (rest != 0).then(|| rest.trailing_zeros() as Letter)?;
            rest &= rest - 1;
            Some(letter)
        })
    }

    /// The letters as a user counts them, from 1.
    pub(crate) fn numbers(self) -> Vec<Letter> {
        self.iter().map(|letter| letter + 1).collect()
    }

    /// In a sentence: `letter 3`, `letters 1 and 2`.
    pub(crate) fn spelt(self) -> String {
        let noun = if self.len() == 1 { "letter" } else { "letters" };
        format!("{noun} {}", listed(self.iter().map(|letter| letter + 1)))
    }

    /// The places where these letters stand after an arrow that relabels by `order`.
    pub(crate) fn relabelled(self, order: &[Letter]) -> Self {
        let moved = |(new, &old): (usize, &Letter)| (self.0 >> old & 1) << new;
        Self(order.iter().enumerate().map(moved).sum())
    }
}

impl FromIterator<Letter> for LetterSet {
    fn from_iter<I: IntoIterator<Item = Letter>>(letters: I) -> Self {
        letters.into_iter().fold(Self::default(), Self::with)
    }
}

/// As a user reads it: `{1, 3}`, counting from 1.
impl fmt::Display for LetterSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter().map(|letter| letter + 1)).finish()
    }
}

impl fmt::Debug for LetterSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Whether `order` holds each of the first `dimension` letters once.
pub(crate) fn is_permutation(order: &[Letter], dimension: usize) -> bool {
    order.len() == dimension
        && order.iter().all(|&letter| usize::from(letter) < dimension)
        && order.iter().copied().collect::<LetterSet>().len() == dimension
}
