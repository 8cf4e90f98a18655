//! Replays the lowering of a map: each arrow is run on its half of a simplex, in exact arithmetic.

mod basis;
mod cover;
mod own;
mod shortcut;

use std::collections::{BTreeMap, HashSet};

use super::rejection::{Rejection, require};
use crate::base::budget::Budget;
use crate::base::matrix::{Matrix, add_multiple};
use crate::base::number::Rational;
use crate::model::graph::{Graph, GraphBuilder, Letter, Side};
use crate::model::map::Map;
use crate::model::well_formed::{BUDGET, drives_in};
use crate::prove::certificate::Claim;
use crate::prove::certificate::lowering::{Lowered, Moves};
use crate::prove::decide::map::VERDICTS;
use crate::{Property, Status};
use basis::Basis;

/// The statuses that the evidence gives. Those with an assumption hold on the absorbing cone alone.
pub(super) fn replay(
    map: &Map,
    evidence: Option<&Lowered>,
) -> Result<BTreeMap<Property, Claim>, Rejection> {
    let Some(lowered) = evidence else { return Ok(BTreeMap::new()) };
    let graph = graph(map, lowered)?;
    let starts = lowered.starts.iter().map(|start| Basis::read(map, start.state, &start.rays));
    let starts = starts.collect::<Result<Vec<_>, _>>()?;
    cover::check(map, &starts)?;
    let pieces = follow(map, lowered, &graph, &starts)?;

    let of_graph = super::graph::replay(&graph, &lowered.facts)?;
    let arrows = lowered.nodes.iter().flat_map(|node| &node.arrows);
    let step_for_step = arrows.into_iter().all(|arrow| arrow.moves == [0]);
    let enters = enters(map, lowered.entering)?;
    let mut claims = BTreeMap::new();
    for (property, status) in carried(&of_graph, step_for_step) {
        let assumed = status == Status::Holds && !enters;
        let assumes = assumed.then(|| assumption(property)).into_iter().collect();
        claims.insert(property, Claim { status, assumes });
    }
    if let Some(whole) = &lowered.whole_domain {
        require(!enters, "it has evidence for the whole domain that it does not need")?;
        let whole = replay(&map.without_absorbing(), Some(whole))?.into_iter();
        // The other properties are read on the absorbing cone.
        claims.extend(whole.filter(|(name, _)| VERDICTS.contains(name)));
    }
    if let Some(own) = &lowered.own {
        if !lowered.shortcuts.is_empty() {
            return Err(Rejection::new("with shortcuts, not all pieces of the map are listed"));
        }
        let statuses = own::replay(map, own, &pieces, &starts)?.into_iter();
        claims.extend(
            statuses.map(|(property, status)| (property, Claim { status, assumes: Vec::new() })),
        );
    }
    Ok(claims)
}

/// In the words of format 1.
fn assumption(property: Property) -> String {
    let orbits = match property {
        Property::Convergence => "every orbit with rationally independent coordinates",
        _ => "almost every orbit",
    };
    format!("{orbits} enters the absorbing cone")
}

/// The table "What carries over" of `docs/mathematics/maps.md`.
fn carried(of_graph: &BTreeMap<Property, Status>, step_for_step: bool) -> Vec<(Property, Status)> {
    use Property::{Convergence, ConvergenceAe, Ergodic, Exact, NormalizedErgodic};
    let follows = |(&property, &status): (&Property, &Status)| match (property, status) {
        (ConvergenceAe, Status::Fails) => {
            vec![(ConvergenceAe, status), (Ergodic, status), (Exact, status)]
        }
        (Convergence | ConvergenceAe, _) | (Ergodic | NormalizedErgodic, Status::Holds) => {
            vec![(property, status)]
        }
        (Exact, Status::Holds) if step_for_step => vec![(property, status)],
        _ => Vec::new(),
    };
    of_graph.iter().flat_map(follows).collect()
}

/// Whether orbits are shown to enter the absorbing cone. Like its invariance, this is a question
/// for the validation that every map passes when it is loaded.
fn enters(map: &Map, entering: Option<usize>) -> Result<bool, Rejection> {
    let Some(number) = entering else { return Ok(!map.has_absorbing_cone()) };
    let proves = map.has_absorbing_cone()
        && (1..=map.dimension).contains(&number)
        && drives_in(map, number - 1, &mut Budget::new(BUDGET)) == Ok(true);
    let failure = || {
        Rejection::new(format!("x[{number}] does not show that orbits enter the absorbing cone"))
    };
    proves.then_some(true).ok_or_else(failure)
}

fn graph(map: &Map, lowered: &Lowered) -> Result<Graph, Rejection> {
    let from_zero = |letter: &Letter| letter.wrapping_sub(1);
    let mut builder = GraphBuilder::new(map.dimension);
    for node in &lowered.nodes {
        let followers = node.arrows.each_ref().map(|arrow| arrow.follower);
        let id = builder.node(node.letters.each_ref().map(from_zero), followers);
        for (side, arrow) in Side::BOTH.into_iter().zip(&node.arrows) {
            builder.relabel(id, side, &arrow.relabel.iter().map(from_zero).collect::<Vec<_>>());
        }
    }
    builder.build().map_err(|error| Rejection::new(format!("the lowered graph is none: {error}")))
}

/// Checks that each start and each arrow lands on the simplex of its node, and that this reaches
/// every node. Gives the pieces that the map applied.
fn follow(
    map: &Map,
    lowered: &Lowered,
    graph: &Graph,
    starts: &[Basis],
) -> Result<HashSet<Matrix>, Rejection> {
    let nodes = lowered.nodes.iter().map(|node| Basis::read(map, node.state, &node.rays));
    let nodes = nodes.collect::<Result<Vec<_>, _>>()?;
    let shortcuts = shortcut::sound(map, lowered)?;
    let mut open: Vec<(Basis, &Moves, usize)> = Vec::new();
    for (simplex, start) in starts.iter().zip(&lowered.starts) {
        open.push((simplex.clone(), &start.moves, start.node as usize));
    }
    let (mut reached, mut pieces) = (HashSet::new(), HashSet::new());
    while let Some((mut simplex, moves, node)) = open.pop() {
        let astray = |what: &str| Rejection::new(format!("on the way to node {node}, {what}"));
        for &number in moves {
            let mover = match number.checked_sub(1) {
                None => Some(map.state(simplex.state)),
                Some(index) => {
                    shortcuts.get(index).filter(|own| own.0 == simplex.state).map(|own| &own.1)
                }
            };
            let piece = mover.and_then(|mover| simplex.piece(mover));
            let piece =
                piece.ok_or_else(|| astray("a move does not apply to the whole simplex"))?;
            let state = if number == 0 { piece.next } else { simplex.state };
            simplex = Basis { state, ..simplex.image(&piece.forward) };
            pieces.insert(piece.forward);
        }
        if nodes.get(node) != Some(&simplex) {
            return Err(astray("the moves end on another simplex"));
        }
        for side in Side::BOTH.into_iter().filter(|_| !reached.contains(&node)) {
            let arrow = graph.arrow(node as u32, side);
            let mut half = simplex.clone();
            let winner = &simplex.rays[usize::from(arrow.winner)];
            add_multiple(&mut half.rays[usize::from(arrow.loser)], &Rational::ONE, winner);
            arrow.relabel(&mut half.rays);
            open.push((
                half,
                &lowered.nodes[node].arrows[side as usize].moves,
                arrow.target as usize,
            ));
        }
        reached.insert(node);
    }
    let all = reached.len() == nodes.len();
    all.then_some(pieces).ok_or_else(|| Rejection::new("some node is not reached from a start"))
}

#[cfg(test)]
mod tests;
