//! The statuses of a graph whose arrows rescale: Theorem B of `docs/mathematics/maps.md`.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use crate::base::number::Rational;
use crate::model::graph::{Arrow, Graph, LetterSet, NodeId, Side};
use crate::prove::certificate::graph::Fact;
use crate::prove::certificate::lowering::{Cycle, Taming};
use crate::prove::replay::rejection::{Rejection, require};
use crate::prove::replay::walks::Walks;
use crate::{Property, Status};

type Factors = HashMap<(NodeId, Side), Vec<Rational>>;

pub(super) fn replay(
    graph: &Graph,
    facts: &[Fact],
    Taming { ranks, cycle }: &Taming,
    factors: &Factors,
) -> Result<BTreeMap<Property, Status>, Rejection> {
    crate::prove::replay::graph::replay(graph, facts)?;
    // These two facts say where walks lead, which rescaling does not change.
    match (facts, ranks, cycle) {
        ([Fact::Sink(_) | Fact::Apart(_)], None, None) => Ok(BTreeMap::new()),
        ([Fact::Sink(_)], Some(ranks), _) => {
            is_tame(graph, ranks, factors)?;
            let mut statuses = BTreeMap::from([(Property::NormalizedErgodic, Status::Holds)]);
            if let Some(cycle) = cycle {
                require(is_unipotent(graph, cycle, factors), "its cycle is not unipotent")?;
                statuses.insert(Property::Ergodic, Status::Holds);
            }
            Ok(statuses)
        }
        _ => Err(Rejection::new("its facts do not hold of a graph that rescales")),
    }
}

/// We can keep the rank from rising, and make it fall at each duel and setback.
fn is_tame(graph: &Graph, ranks: &[Vec<u8>], factors: &Factors) -> Result<(), Rejection> {
    let all = LetterSet::all(graph.dimension()).0;
    let fit =
        ranks.len() == graph.node_count() && ranks.iter().all(|row| row.len() as u64 == all - 1);
    require(fit, "each node needs a rank for each set")?;
    let rank = |node: NodeId, set: LetterSet| ranks[node as usize][set.0 as usize - 1];
    for (node, set) in itertools::iproduct!(graph.nodes(), (1..all).map(LetterSet)) {
        let is_duel = graph.letters(node).iter().all(|&letter| set.contains(letter));
        let is_harmless = |arrow: &Arrow| {
            let Some(factors) = factors.get(&(node, arrow.side)) else { return true };
            arrow.carry(set).iter().all(|k| Some(&factors[usize::from(k)]) == factors.iter().min())
        };
        let arrows = Side::BOTH.into_iter().map(|side| graph.arrow(node, side));
        let arrows =
            arrows.filter(|arrow| set.contains(arrow.loser) || !set.contains(arrow.winner));
        let mut good = arrows.map(|arrow| {
            let (here, there) = (rank(node, set), rank(arrow.target, arrow.carry(set)));
            there < here || there == here && !is_duel && is_harmless(&arrow)
        });
        let kept = if is_duel { good.any(|good| good) } else { good.all(|good| good) };
        require(kept, "the ranks do not bound the duels and setbacks")?;
    }
    Ok(())
}

/// A closed walk in the closed component, on which the higher letter wins and nothing is rescaled.
fn is_unipotent(graph: &Graph, cycle: &Cycle, factors: &Factors) -> bool {
    let (mut node, mut heights) = (cycle.node, cycle.heights.clone());
    let mut follows = |&side: &Side| {
        let arrow = graph.arrow(node, side);
        let higher = heights[usize::from(arrow.winner)] > heights[usize::from(arrow.loser)];
        arrow.relabel(&mut heights);
        node = arrow.target;
        higher && !factors.contains_key(&(arrow.source, side))
    };
    graph.nodes().contains(&cycle.node)
        && Walks::new(graph).all_reach(cycle.node)
        && cycle.heights.len() == graph.dimension()
        && cycle.heights.iter().all_unique()
        && !cycle.sides.is_empty()
        && cycle.sides.iter().all(&mut follows)
        && (node, &heights) == (cycle.node, &cycle.heights)
}
