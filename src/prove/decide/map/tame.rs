//! Ergodicity of a graph whose arrows may rescale the letters: Theorem B of `maps.md`.
//!
//! The graph is *tame* if for every set S we can choose the arrows at duels so that a walk of G_S
//! meets only so many duels and setbacks. The *rank* of a node and a set is that number.

use itertools::Itertools;

use crate::base::budget::{Budget, Spent};
use crate::base::number::Rational;
use crate::base::numbering::Numbering;
use crate::model::graph::{Graph, LetterSet, NodeId, Side};
use crate::prove::certificate::lowering::{Cycle, Taming};
use crate::prove::decide::facts::{Detail, Facts, Known};
use crate::prove::decide::finding::{Finding, Findings};
use crate::prove::decide::options::{Options, raise};
use crate::{Property, Status};

const THEOREM_B: Option<&str> = Some("maps.md, Theorem B");

/// `rescales` has the factors of the arrows, but for those of a sink.
pub(super) fn check(
    graph: &Graph,
    rescales: &[[Vec<Rational>; 2]],
    options: &Options,
) -> (Findings, Known, Taming) {
    let facts = Facts::new(graph, Detail::Statuses, options.budget, None);
    let factors =
        |node, side| rescales.get(node as usize).map_or(&[][..], |both| &both[side as usize]);
    let budget = &mut Budget::new(options.budget).until(&options.control);
    let mut taming = Taming::default();
    let open = |reason: String| Finding::new(Status::Unknown, reason);
    let spent =
        || open(format!("the search for a proof ran out of its budget; {}", raise(options.budget)));
    let closed = &facts.shape().closed;
    let simplex = match (closed.len() == 1).then(|| ranks(graph, factors, budget)) {
        None => open("two disjoint sets of nodes are never left".into()),
        Some(Ok(Ok(ranks))) => {
            taming.ranks = Some(ranks);
            Finding::new(Status::Holds, "orbits keep returning to balance").because(
                "it is tame, which gives the balance estimate, and it has one closed component",
                THEOREM_B,
            )
        }
        Some(Ok(Err(set))) => open(format!(
            "duels or rescalings may keep {} tiny, so the balance estimate is missing",
            set.spelt()
        )),
        Some(Err(Spent)) => spent(),
    };
    let nodes = closed[0].iter().map(|marked| marked.node);
    let cone = match taming.ranks.as_ref().map(|_| cycle(graph, nodes, factors, budget)) {
        None => simplex.clone(),
        Some(Ok(None)) => open("no cycle was found whose matrix grows polynomially".into()),
        Some(Ok(found)) => {
            taming.cycle = found;
            simplex.clone().because("the matrix of one of its cycles grows polynomially", THEOREM_B)
        }
        Some(Err(Spent)) => spent(),
    };
    let finding = |&property: &Property| match property {
        Property::Ergodic => (property, cone.clone()),
        Property::NormalizedErgodic => (property, simplex.clone()),
        _ => (property, open("no rule follows sizes through a rescaling".into())),
    };
    let properties = super::VERDICTS.iter().map(finding).collect();
    (Findings { properties, ..Findings::default() }, facts.known, taming)
}

/// Tries each letter as the highest, at each of these nodes.
fn cycle<'a>(
    graph: &Graph,
    nodes: impl Iterator<Item = NodeId>,
    factors: impl Fn(NodeId, Side) -> &'a [Rational],
    budget: &mut Budget,
) -> Result<Option<Cycle>, Spent> {
    let d = graph.dimension();
    for (mut node, turn) in nodes.cartesian_product(0..d) {
        let mut heights: Vec<u8> = (0..d).map(|letter| ((letter + turn) % d) as u8).collect();
        let (mut met, mut walk) = (Numbering::default(), Vec::new());
        let first = loop {
            budget.spend(20 * d)?;
            let number = met.number((node, heights.clone())) as usize;
            if number < walk.len() {
                break number;
            }
            let [i, j] = graph.letters(node).map(|letter| heights[usize::from(letter)]);
            let arrow = graph.arrow(node, if i > j { Side::First } else { Side::Second });
            walk.push((node, arrow.side));
            arrow.relabel(&mut heights);
            node = arrow.target;
        };
        if walk[first..].iter().all(|&(node, side)| factors(node, side).is_empty()) {
            let sides = walk[first..].iter().map(|&(_, side)| side).collect();
            return Ok(Some(Cycle { node, heights, sides }));
        }
    }
    Ok(None)
}

/// Whether these factors on the column sums do more than let the outsiders catch up with S.
fn is_setback(factors: &[Rational], set: LetterSet) -> bool {
    let least = factors.iter().min();
    set.iter().any(|letter| factors.get(usize::from(letter)) != least)
}

/// The least ranks, or a set that has none.
fn ranks<'a>(
    graph: &Graph,
    factors: impl Fn(NodeId, Side) -> &'a [Rational],
    budget: &mut Budget,
) -> Result<Result<Vec<Vec<u8>>, LetterSet>, Spent> {
    let all = LetterSet::all(graph.dimension()).0;
    let sets = usize::try_from(all - 1).map_err(|_| Spent)?;
    let sweep = sets.saturating_mul(graph.node_count() * graph.dimension());
    budget.spend(sweep)?;
    let mut ranks = vec![vec![0u8; sets]; graph.node_count()];
    loop {
        let mut settled = true;
        for (node, set) in itertools::iproduct!(graph.nodes().rev(), (1..all).map(LetterSet)) {
            let inside = graph.letters(node).map(|letter| set.contains(letter));
            let [first, second] = Side::BOTH.map(|side| {
                let arrow = graph.arrow(node, side);
                let there = ranks[arrow.target as usize][arrow.carry(set).0 as usize - 1];
                u16::from(there)
                    + u16::from(inside == [true; 2] || is_setback(factors(node, side), set))
            });
            let rank = match inside {
                [true, true] => first.min(second),
                [false, true] => first,
                [true, false] => second,
                [false, false] => first.max(second),
            };
            let Ok(rank) = u8::try_from(rank) else { return Ok(Err(set)) };
            settled &=
                rank == std::mem::replace(&mut ranks[node as usize][set.0 as usize - 1], rank);
        }
        if settled {
            return Ok(Ok(ranks));
        }
        budget.spend(sweep)?;
    }
}
