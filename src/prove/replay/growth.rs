//! Replays a proof that no closed walk of any G_S has a duel: Lemma 12 of `graphs.md`.

use std::collections::HashMap;

use super::rejection::{Rejection, require};
use crate::model::graph::{Graph, Letter, LetterSet, NodeId, Side};

/// Each state is a node, the letters known there to be in S, and a rank.
pub(super) fn replay(
    graph: &Graph,
    states: &[(NodeId, Vec<Letter>, u32)],
) -> Result<(), Rejection> {
    let d = graph.dimension();
    let mut ranks = HashMap::new();
    for (node, letters, rank) in states {
        let exist = letters.iter().all(|&letter| (1..=d).contains(&usize::from(letter)));
        require(exist && graph.nodes().contains(node), "a node or a letter does not exist")?;
        ranks.insert((*node, letters.iter().map(|letter| letter - 1).collect()), i64::from(*rank));
    }
    // S is proper, so a walk on which all letters come to be inside is over.
    let rank = |node, set: LetterSet| match set.len() == d {
        true => Ok(-1),
        false => ranks.get(&(node, set)).copied().ok_or(Rejection::new("a state is not listed")),
    };
    let with_duel = |node, set| graph.letters(node).into_iter().fold(set, LetterSet::with);
    let mut opening = vec![false; graph.node_count()];
    for arrow in graph.arrows() {
        let winner = arrow.carry(LetterSet::default().with(arrow.winner));
        let stays = graph.letters(arrow.target).iter().any(|&letter| winner.contains(letter));
        if !stays || arrow.target <= arrow.source {
            opening[arrow.target as usize] = true;
            rank(arrow.target, with_duel(arrow.target, LetterSet::default()))?;
        }
    }
    for (&(node, set), &here) in &ranks {
        let opens = opening[node as usize];
        if opens {
            rank(node, with_duel(node, set))?;
        }
        let fall = i64::from(opens && with_duel(node, set) == set);
        for arrow in Side::BOTH.map(|side| graph.arrow(node, side)) {
            let grown = if set.contains(arrow.winner) { set.with(arrow.loser) } else { set };
            let there = rank(arrow.target, arrow.carry(grown))?;
            require(there + fall <= here, "the ranks let a duel recur")?;
        }
    }
    Ok(())
}
