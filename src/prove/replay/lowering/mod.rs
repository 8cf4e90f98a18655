//! Replays the lowering of a map: each arrow is run on its half of a simplex, in exact arithmetic.

mod basis;
mod cover;
mod entering;
mod limits;
mod merging;
mod moves;
mod own;
mod shortcut;
mod tame;

use std::collections::BTreeMap;

use super::rejection::{Rejection, require};
use super::walks::Walks;
use crate::model::graph::{Arrow, Graph, GraphBuilder, Letter, NodeId, Side};
use crate::model::map::Map;
use crate::prove::certificate::Claim;
use crate::prove::certificate::lowering::{Lowered, Shortcut};
use crate::{Property, Status};
use Property::{Convergence, ConvergenceAe, Ergodic, Exact, NormalizedErgodic, TerminatesAe};
use basis::Basis;
use moves::Followed;

/// The properties that speak of the whole domain. The others are read on the absorbing cone.
const OF_ORBITS: [Property; 6] =
    [Convergence, ConvergenceAe, Ergodic, NormalizedErgodic, Exact, TerminatesAe];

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
    let merged = lowered.merged.then(|| merging::merged(map)).flatten();
    require(merged.is_some() == lowered.merged, "the map has no cases to merge")?;
    let followed = moves::follow(merged.as_ref().unwrap_or(map), lowered, &graph, &starts)?;

    let enters = enters(map, lowered.entering)?;
    let mut claims = BTreeMap::new();
    for (property, status) in carried(map, lowered, &graph, &followed)? {
        let assumed = status == Status::Holds && !enters;
        let assumes = assumed.then(|| assumption(property)).into_iter().collect();
        claims.insert(property, Claim { status, assumes });
    }
    if let Some(whole) = &lowered.whole_domain {
        require(!enters, "it has evidence for the whole domain that it does not need")?;
        let whole = replay(&map.without_absorbing(), Some(whole))?.into_iter();
        claims.extend(whole.filter(|(name, _)| OF_ORBITS.contains(name)));
    }
    if let Some(own) = &lowered.own {
        if !lowered.shortcuts.is_empty() || lowered.sink {
            return Err(Rejection::new("the pieces that are listed may not be all of the map"));
        }
        let statuses = own::replay(merged.as_ref().unwrap_or(map), own, &followed.pieces, &starts)?
            .into_iter();
        claims.extend(
            statuses.map(|(property, status)| (property, Claim { status, assumes: Vec::new() })),
        );
    }
    Ok(claims)
}

/// In the words of format 1.
fn assumption(property: Property) -> String {
    let orbits = match property {
        Convergence => "every orbit with rationally independent coordinates",
        _ => "almost every orbit",
    };
    format!("{orbits} enters the absorbing cone")
}

/// "What carries over" and "Orbits that end" in `docs/mathematics/maps.md`.
fn carried(
    map: &Map,
    lowered: &Lowered,
    graph: &Graph,
    followed: &Followed,
) -> Result<Vec<(Property, Status)>, Rejection> {
    let of_graph = match &lowered.rescaled {
        None => super::graph::replay(graph, &lowered.facts)?,
        Some(taming) => tame::replay(graph, &lowered.facts, taming, &followed.factors)?,
    };
    if lowered.sink {
        let bare = lowered.aperiodic.is_none() && lowered.limits.is_empty();
        require(bare, "it has evidence that needs orbits to go on")?;
        return Ok(Vec::from_iter(of_graph.get(&Ergodic).map(|&status| (TerminatesAe, status))));
    }
    if let Some(node) = lowered.aperiodic {
        let counts = |&&number: &&usize| {
            number == 0 || matches!(lowered.shortcuts[number - 1], Shortcut::Case(_))
        };
        let moves =
            |arrow: &Arrow| &lowered.nodes[arrow.source as usize].arrows[arrow.side as usize].moves;
        let weight = |arrow: &Arrow| moves(arrow).iter().filter(counts).count() as u64;
        let holds = graph.nodes().contains(&node) && Walks::new(graph).is_aperiodic(node, weight);
        require(holds, "the map's steps along the cycles share a factor")?;
    }
    let step_for_step =
        lowered.nodes.iter().flat_map(|node| &node.arrows).all(|arrow| arrow.moves == [0]);
    let follows = |(&property, &status): (&Property, &Status)| match (property, status) {
        (ConvergenceAe, Status::Fails) => {
            vec![(ConvergenceAe, status), (Ergodic, status), (Exact, status)]
        }
        (Ergodic, Status::Holds) if lowered.aperiodic.is_some() => {
            vec![(Ergodic, status), (Exact, status)]
        }
        (Convergence | ConvergenceAe, _) | (Ergodic | NormalizedErgodic, Status::Holds) => {
            vec![(property, status)]
        }
        (Exact, Status::Holds) if step_for_step => vec![(property, status)],
        _ => Vec::new(),
    };
    let mut statuses: Vec<_> = of_graph.iter().flat_map(follows).collect();
    if !lowered.limits.is_empty() {
        require(lowered.rescaled.is_none(), "a graph that rescales has no traps")?;
        limits::vary(graph, &lowered.limits, followed)?;
        statuses.push((NormalizedErgodic, Status::Fails));
    }
    let is_endless = map.partial && lowered.rescaled.is_none();
    statuses.extend(is_endless.then_some((TerminatesAe, Status::Fails)));
    Ok(statuses)
}

/// Whether orbits are shown to enter the absorbing cone. Validation has shown that none leaves it.
fn enters(map: &Map, entering: Option<usize>) -> Result<bool, Rejection> {
    let Some(number) = entering else { return Ok(!map.has_absorbing_cone()) };
    let proves = map.has_absorbing_cone()
        && (1..=map.dimension).contains(&number)
        && entering::is_shown_by(map, number - 1) == Ok(true);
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
    let (d, sink) = (map.dimension, lowered.nodes.len() as NodeId);
    for letters in (0..d).filter(|_| lowered.sink).map(|k| [k as Letter, ((k + 1) % d) as Letter]) {
        builder.node(letters, letters.map(|letter| sink + NodeId::from(letter)));
    }
    builder.build().map_err(|error| Rejection::new(format!("the lowered graph is none: {error}")))
}

#[cfg(test)]
mod tests;
