//! The algorithm that the letters of S run among themselves in a closed cage.
//!
//! There an outsider always wins, which changes no letter of S. Passing over those nodes leaves a
//! connected graph on |S| letters, numbered in the order in which they stand at each node.

use crate::model::graph::{Graph, GraphBuilder, Letter, LetterSet, NodeId, Side};
use crate::prove::decide::sets::{Allowance, MarkedNode, Stop};

pub(super) fn subsystem(
    graph: &Graph,
    cage: &[MarkedNode],
    budget: &mut Allowance,
) -> Result<Graph, Stop> {
    let duels: Vec<usize> = (0..cage.len()).filter(|&place| cage[place].is_duel(graph)).collect();
    let number = |marked: &MarkedNode, letter: Letter| {
        (marked.inside & ((1 << letter) - 1)).count_ones() as Letter
    };
    let mut builder = GraphBuilder::new(cage[0].inside.count_ones() as usize);
    for &place in &duels {
        let source = &cage[place];
        let mut followers = [0; 2];
        let mut orders = [Vec::new(), Vec::new()];
        for first in Side::BOTH {
            let mut origins: Vec<Letter> = Vec::new();
            if graph.relabels() {
                origins.extend(0..graph.dimension() as Letter);
            }
            let (mut here, mut side) = (source, first);
            let end = loop {
                budget.spend(1)?;
                graph.arrow(here.node, side).relabel(&mut origins);
                let next = here.next[side as usize] as usize;
                here = &cage[next];
                match duels.binary_search(&next) {
                    Ok(end) => break end,
                    Err(_) => (side, _) = here.arrows().next().expect("a cage has no dead end"),
                }
            };
            followers[first as usize] = end as NodeId;
            if graph.relabels() {
                let origin = |letter: Letter| number(source, origins[usize::from(letter)]);
                orders[first as usize].extend(LetterSet(here.inside).iter().map(origin));
            }
        }
        let letters = graph.letters(source.node).map(|letter| number(source, letter));
        let node = builder.node(letters, followers);
        if graph.relabels() {
            Side::BOTH.into_iter().for_each(|s| builder.relabel(node, s, &orders[s as usize]));
        }
    }
    Ok(builder.build().expect("a cage has a node that compares two of its letters"))
}
