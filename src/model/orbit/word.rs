//! The S-adic word of an orbit, and its discrepancy.

use itertools::Itertools;

use super::substitution::Substitution;
use crate::base::number::{Integer, Rational};
use crate::model::graph::Letter;

/// The most letters of a word that a run spells out.
pub const LONGEST_WORD: usize = 10_000_000;

/// A prefix of σ₁ σ₂ … σₙ(a), for the substitutions σ of the steps of an orbit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Word {
    /// The letter a: the first of those with the longest image.
    pub seed: Letter,
    /// The length of the whole image of a.
    pub length: Integer,
    /// As much of the image as was asked for.
    pub letters: Vec<Letter>,
    /// The largest gap, over all letters and all prefixes of `letters`, between how often the
    /// letter occurs and how often the frequencies x / Σx of the start would have it occur.
    pub discrepancy: f64,
    /// The different substitutions, in the order of their first use.
    pub substitutions: Vec<Substitution>,
    /// For each step, the index of its substitution.
    pub directive: Vec<usize>,
}

impl Word {
    /// `lengths` are the column sums of the orbit's matrix.
    pub(super) fn new(
        substitutions: Vec<Substitution>,
        directive: Vec<usize>,
        lengths: &[Rational],
        start: &[Rational],
        wanted: usize,
    ) -> Self {
        let seed = lengths.iter().position_min_by(|a, b| b.cmp(a)).unwrap_or(0);
        let sequence = directive.iter().map(|&index| &substitutions[index]);
        let letters = prefix(sequence, lengths.len(), seed, wanted.min(LONGEST_WORD));
        Self {
            seed: seed as Letter,
            length: lengths[seed].numerator().clone(),
            discrepancy: discrepancy(&letters, start),
            letters,
            substitutions,
            directive,
        }
    }

    /// The letters, from 1: run together up to nine letters, and otherwise between spaces.
    pub(super) fn spelt(&self, dimension: usize) -> String {
        self.letters.iter().map(|letter| letter + 1).join(if dimension > 9 { " " } else { "" })
    }
}

/// Builds the images as shared concatenations and spells out only the prefix, so that the cost is
/// the number of steps plus the number of letters.
fn prefix<'a>(
    sequence: impl Iterator<Item = &'a Substitution>,
    dimension: usize,
    seed: usize,
    wanted: usize,
) -> Vec<Letter> {
    // Word k is letter k below the dimension, and then a list of (word, repeats).
    let mut words: Vec<Vec<(usize, usize)>> = vec![Vec::new(); dimension];
    let mut images = (0..dimension).collect_vec();
    for substitution in sequence {
        let compose = |image: &Vec<(Letter, Integer)>| {
            let run = |(letter, count): &(Letter, Integer)| {
                (images[usize::from(*letter)], usize::try_from(count).unwrap_or(usize::MAX))
            };
            let runs = image.iter().map(run).collect_vec();
            if let [(word, 1)] = runs[..] {
                return word;
            }
            words.push(runs);
            words.len() - 1
        };
        images = substitution.images().iter().map(compose).collect();
    }
    let (mut letters, mut pending) = (Vec::new(), vec![(images[seed], 1)]);
    while letters.len() < wanted
        && let Some((word, repeats)) = pending.pop()
    {
        if repeats > 1 {
            pending.push((word, repeats - 1));
        }
        if word < dimension {
            letters.push(word as Letter);
        }
        pending.extend(words[word].iter().rev());
    }
    letters
}

fn discrepancy(letters: &[Letter], start: &[Rational]) -> f64 {
    let total = start.iter().fold(Rational::ZERO, |sum, x| sum + x);
    if total.is_zero() {
        return 0.0;
    }
    let frequencies = start.iter().map(|x| (x / &total).to_f64().value()).collect_vec();
    let mut counts = vec![0.0; start.len()];
    let mut largest: f64 = 0.0;
    for (before, &letter) in letters.iter().enumerate() {
        counts[usize::from(letter)] += 1.0;
        for (count, frequency) in counts.iter().zip(&frequencies) {
            largest = largest.max((count - (before + 1) as f64 * frequency).abs());
        }
    }
    largest
}
