//! A proof that no duel recurs, which settles every search at once without going through the sets.
//!
//! Start from the two letters of a duel. Whoever loses to a letter of S is in S, so the letters
//! known to be inside grow along the walk. If they grow after every duel, none lies on a closed
//! walk. In Brun's graph they are the first so many letters, which makes d² marked nodes for 2^d sets.

use super::Deduction;
use super::allowance::{Allowance, Stop};
use super::components::Components;
use super::marked::{MarkedNode, NONE};
use crate::base::numbering::Numbering;
use crate::model::graph::{Graph, LetterSet, Side};

/// The attempt is given up at so many marked nodes for each node and letter.
const STATES: usize = 8;

pub(super) fn proof(
    graph: &Graph,
    components: &mut Components,
    budget: &mut Allowance,
) -> Result<Option<Deduction>, Stop> {
    let all = LetterSet::all(graph.dimension()).0;
    let pair = |node| LetterSet::from_iter(graph.letters(node)).0;
    // Any other node is a duel only if the one before it was.
    let mut opens = vec![false; graph.node_count()];
    for arrow in graph.arrows() {
        let stays = arrow.carry(LetterSet(1 << arrow.winner)).0 & pair(arrow.target) != 0;
        opens[arrow.target as usize] |= !stays || arrow.target <= arrow.source;
    }
    let mut known = Numbering::default();
    let number = |known: &mut Numbering<_>, node, set| match set == all {
        true => NONE,
        false => known.number((node, set)),
    };
    for node in graph.nodes().filter(|&node| opens[node as usize]) {
        number(&mut known, node, pair(node));
    }
    let mut states = Vec::new();
    while let Some(&(node, inside)) = known.items.get(states.len()) {
        budget.spend(1)?;
        if known.items.len() > STATES * graph.dimension() * graph.node_count() {
            return Ok(None);
        }
        if opens[node as usize] {
            number(&mut known, node, inside | pair(node));
        }
        let next = Side::BOTH.map(|side| {
            let arrow = graph.arrow(node, side);
            let grown = inside | (inside >> arrow.winner & 1) << arrow.loser;
            number(&mut known, arrow.target, arrow.carry(LetterSet(grown)).0)
        });
        states.push(MarkedNode { node, next, inside, outside: 0 });
    }
    components.find(&states);
    let ranked = || states.iter().zip(&components.ranks);
    let recurs = ranked().any(|(marked, &rank)| {
        opens[marked.node as usize]
            && marked.is_duel(graph)
            && marked.arrows().any(|(_, to)| components.ranks[to] == rank)
    });
    let listed = |(marked, &rank): (&MarkedNode, &u32)| {
        (marked.node, LetterSet(marked.inside).numbers(), rank)
    };
    Ok((!recurs).then(|| Deduction::Growth(ranked().map(listed).collect())))
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus as Random;

    use super::*;
    use crate::model::graph::GraphBuilder;

    /// The same question by brute force: every set, and every walk from each of its duels.
    fn a_duel_recurs(graph: &Graph) -> bool {
        let sets = (0..LetterSet::all(graph.dimension()).0).map(LetterSet);
        itertools::iproduct!(graph.nodes(), sets).any(|start @ (node, set)| {
            let (mut seen, mut open) = (Vec::new(), vec![start]);
            while let Some((node, set)) = open.pop() {
                for arrow in Side::BOTH.map(|side| graph.arrow(node, side)) {
                    let next = (arrow.target, arrow.carry(set));
                    let allowed = !set.contains(arrow.winner) || set.contains(arrow.loser);
                    if allowed && !seen.contains(&next) {
                        seen.push(next);
                        open.push(next);
                    }
                }
            }
            graph.letters(node).iter().all(|&letter| set.contains(letter)) && seen.contains(&start)
        })
    }

    #[test]
    fn no_duel_recurs_where_it_is_proved() {
        let (mut random, mut proved) = (Random::seed_from_u64(1), 0);
        for _ in 0..4000 {
            let (d, nodes) = (random.random_range(3..=4), random.random_range(1..=3));
            let (mut builder, mut order) = (GraphBuilder::new(d), Vec::from_iter(0..d as u8));
            for _ in 0..nodes {
                let node = builder.node([0, 1], [(); 2].map(|()| random.random_range(0..nodes)));
                for side in Side::BOTH {
                    order.shuffle(&mut random);
                    builder.relabel(node, side, &order);
                }
            }
            let graph = builder.build().unwrap();
            let budget = &mut Allowance::new(u64::MAX, None);
            if proof(&graph, &mut Components::default(), budget).unwrap().is_some() {
                proved += 1;
                assert!(!a_duel_recurs(&graph), "{graph:?}");
            }
        }
        assert!(proved > 50, "{proved}");
    }
}
