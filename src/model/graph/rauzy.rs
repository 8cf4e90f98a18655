//! Rauzy classes, as in section 2 of Chaika and Nogueira.
//!
//! A node is the bottom row (π⁻¹(1) … π⁻¹(d)) under a top row of letters. The last letters of the
//! two rows are compared, and the loser moves to just after the winner in its own row. A reduced
//! class then renames the letters so that the top row reads 1 … d again.

use super::names::Names;
use super::seen::Seen;
use super::{Graph, GraphBuilder, GraphError, Letter, Side, is_permutation};
use crate::base::limits;

/// The nodes whose followers are looked up together.
const BATCH: usize = 64;

impl Graph {
    /// The reduced Rauzy class of `permutation`, whose letters count from 0.
    ///
    /// Each node compares the last letter of its permutation with letter d, and its ω is the
    /// permutation, as in `2 4 3 1`.
    pub fn rauzy_class(permutation: &[Letter]) -> Result<Self, GraphError> {
        Self::right_rauzy_class(permutation, false, &|| false)
    }

    /// The labelled Rauzy class: no arrow relabels, and an ω is both rows, as in `1 2 3 / 3 2 1`.
    pub fn labelled_rauzy_class(permutation: &[Letter]) -> Result<Self, GraphError> {
        Self::right_rauzy_class(permutation, true, &|| false)
    }

    /// Either of those. Once `is_cancelled`, the class counts as too large.
    pub(crate) fn right_rauzy_class(
        permutation: &[Letter],
        labelled: bool,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<Self, GraphError> {
        generate(permutation, labelled, limits::NODES, is_cancelled)
    }

    /// The class of `permutation` under induction from the left: the mirror image of the usual one.
    pub(crate) fn left_rauzy_class(
        permutation: &[Letter],
        labelled: bool,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<Self, GraphError> {
        let d = permutation.len();
        let mirror = |letter: &mut Letter| *letter = d as Letter - 1 - *letter;
        let mirror_rows = |rows: &mut [Letter]| {
            rows.chunks_mut(d).for_each(<[Letter]>::reverse);
            rows.iter_mut().for_each(mirror);
        };
        if let Some(k) = (1..d).find(|&k| is_permutation(&permutation[..k], k)) {
            return Err(GraphError::Reducible(permutation[..k].to_vec()));
        }
        let mut start = permutation.to_vec();
        mirror_rows(&mut start);
        let mut graph = Self::right_rauzy_class(&start, labelled, is_cancelled)?;
        graph.letters.as_flattened_mut().iter_mut().for_each(mirror);
        mirror_rows(&mut graph.relabellings);
        if let Names::Permutations { letters, .. } = &mut graph.names {
            mirror_rows(letters);
        }
        Ok(graph)
    }
}

fn generate(
    permutation: &[Letter],
    labelled: bool,
    limit: usize,
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Graph, GraphError> {
    let d = permutation.len();
    if !(2..=limits::DIMENSION).contains(&d) {
        return Err(GraphError::Dimension(d));
    }
    if !is_permutation(permutation, d) {
        return Err(GraphError::NotPermutation);
    }
    if let Some(k) = (1..d).find(|&k| is_permutation(&permutation[..k], k)) {
        return Err(GraphError::Reducible(permutation[..k].to_vec()));
    }
    // The class of (d … 2 1) has 2^(d-1) - 1 nodes (Rauzy), so there is no need to count them.
    if permutation.iter().rev().is_sorted() && (1u64 << (d - 1)) - 1 > limit as u64 {
        return Err(GraphError::TooManyNodes(limit));
    }
    let identity: Vec<Letter> = (0..d as Letter).collect();
    let mut builder = GraphBuilder::new(d);
    let start = if labelled { [&identity, permutation].concat() } else { permutation.to_vec() };
    let mut seen = Seen::new(&start);
    // What a reduced class relabels by when letter `k` beats letter d.
    let shifts: Vec<u32> = (0..if labelled { 0 } else { d as Letter - 1 })
        .map(|winner| {
            let mut order = identity.clone();
            move_last_after(&mut order, winner);
            builder.relabelling_id(&order)
        })
        .collect();
    let width = start.len();
    let (mut compared, mut followers, mut numbers) = (Vec::new(), Vec::new(), Vec::new());
    let mut next = 0;
    while next < seen.len() {
        if seen.len() > limit || is_cancelled() {
            return Err(GraphError::TooManyNodes(limit));
        }
        let batch = next..seen.len().min(next + BATCH);
        next = batch.end;
        followers.resize(2 * width * batch.len(), 0);
        for (node, pair) in batch.zip(followers.chunks_exact_mut(2 * width)) {
            compared.push(induce(seen.rows(node), d, pair));
        }
        seen.number(&followers, &mut numbers);
        for (letters, &pair) in compared.drain(..).zip(numbers.as_chunks().0) {
            let node = builder.node(letters, pair);
            if !labelled {
                builder.set_relabelling(node, Side::First, shifts[usize::from(letters[0])]);
            }
        }
    }
    builder.named(Names::Permutations { rows: width / d, letters: seen.into_rows() }).build()
}

/// Writes the two followers of `rows` into `pair`, and returns the letters that it compares.
#[inline]
fn induce(rows: &[Letter], d: usize, pair: &mut [Letter]) -> [Letter; 2] {
    let (first, second) = pair.split_at_mut(rows.len());
    let (labelled, bottom) = (rows.len() > d, rows[rows.len() - 1]);
    let top = if labelled { rows[d - 1] } else { d as Letter - 1 };
    if labelled {
        first.copy_from_slice(rows);
        move_last_after(&mut first[..d], bottom);
    } else {
        for (renamed, &letter) in first.iter_mut().zip(rows) {
            *renamed = if letter == top { bottom + 1 } else { letter + u8::from(letter > bottom) };
        }
    }
    second.copy_from_slice(rows);
    move_last_after(&mut second[rows.len() - d..], top);
    [bottom, top]
}

/// Moves the last letter of `row` to just after `winner`.
#[inline]
fn move_last_after(row: &mut [Letter], winner: Letter) {
    let mut place = row.len() - 1;
    let loser = row[place];
    while row[place - 1] != winner {
        row[place] = row[place - 1];
        place -= 1;
    }
    row[place] = loser;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_class_past_the_limit_is_refused() {
        assert_eq!(generate(&[1, 3, 0, 2], false, 6, &|| false), Err(GraphError::TooManyNodes(6)));
        assert_eq!(generate(&[3, 2, 1, 0], false, 7, &|| false).unwrap().node_count(), 7);
    }
}
