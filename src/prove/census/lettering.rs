//! The ways to give each node two letters, once for each renaming of the letters.
//!
//! A lettering lists the winner of every arrow. Letters are numbered as they first appear, and
//! letterings in their lexicographic order, so that any one can be made from its number.

use crate::model::graph::Letter;

/// All letterings of so many arrows with at most so many letters.
pub(super) struct Letterings {
    /// By arrow and by the number of letters used before it: the ways to letter it and the rest.
    ways: Vec<Vec<u64>>,
}

impl Letterings {
    /// The count fits a word for up to 12 nodes.
    pub(super) fn new(dimension: usize, nodes: usize) -> Self {
        let mut ways = vec![vec![1; dimension + 1]; 2 * nodes + 1];
        for arrow in (0..2 * nodes).rev() {
            for used in 0..=dimension.min(arrow) {
                let later = &ways[arrow + 1];
                let old = used.saturating_sub(arrow % 2) as u64 * later[used];
                ways[arrow][used] = old + later.get(used + 1).unwrap_or(&0);
            }
        }
        Self { ways }
    }

    pub(super) fn count(&self) -> u64 {
        self.ways[0][0]
    }

    /// Fills `winners` with the lettering that has this number.
    pub(super) fn get(&self, mut number: u64, winners: &mut [Letter]) {
        let mut used = 0;
        for arrow in 0..winners.len() {
            let each = self.ways[arrow + 1][used];
            let old = (used - arrow % 2) as u64;
            let choice = if number < old * each { number / each } else { old };
            number -= choice * each;
            used += usize::from(choice == old);
            // A node's second letter skips its first.
            let skips = arrow % 2 == 1 && choice >= winners[arrow - 1].into();
            winners[arrow] = choice as Letter + Letter::from(skips);
        }
    }
}

/// Whether `symmetry` turns `winners` into a lettering with a smaller number.
pub(super) fn is_lowered_by(winners: &[Letter], symmetry: &[u8]) -> bool {
    let (mut names, mut used) = ([None; 32], 0);
    let renamed = symmetry.iter().map(|&arrow| {
        *names[usize::from(winners[usize::from(arrow)])].get_or_insert_with(|| {
            used += 1;
            used - 1
        })
    });
    renamed.lt(winners.iter().copied())
}
