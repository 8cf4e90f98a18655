//! Replays the evidence that a set of letters keeps to itself.

use std::collections::HashMap;

use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::case::{Case, CaseNode, carry, has};
use super::rejection::{Rejection, require};
use crate::model::graph::{Graph, GraphBuilder, Letter, LetterSet, NodeId, Side};
use crate::prove::certificate::graph::{Marked, WinningWalk};

/// A node of the graph and a set S with 2 ≤ |S| < d.
fn read(graph: &Graph, (node, letters): &Marked) -> Result<(NodeId, u64), Rejection> {
    let d = graph.dimension();
    let exist = letters.iter().all(|&letter| (1..=d).contains(&usize::from(letter)));
    let proper = exist && letters.is_sorted_by(|a, b| a < b) && (2..d).contains(&letters.len());
    require(proper && graph.nodes().contains(node), "a witness needs a node and a proper set")?;
    Ok((*node, letters.iter().map(|letter| 1 << (letter - 1)).sum()))
}

/// Accepts a closed walk of G_S on which each letter of S wins. Says whether only S loses on it.
pub(super) fn isolated(graph: &Graph, walk: &WinningWalk) -> Result<bool, Rejection> {
    let start = read(graph, &walk.start)?;
    let ((mut node, mut set), mut waiting, mut starves) = (start, start.1, true);
    for &side in &walk.sides {
        let arrow = graph.arrow(node, side);
        require(
            !has(set, arrow.winner) || has(set, arrow.loser),
            "a walk lets an outsider lose to S",
        )?;
        starves &= has(set, arrow.loser);
        waiting = carry(&arrow, waiting & !(1 << arrow.winner));
        (node, set) = (arrow.target, carry(&arrow, set));
    }
    require((node, set) == start, "a walk is not closed")?;
    require(waiting == 0, "a letter does not win on its walk")?;
    Ok(starves)
}

/// The listed states with the arrows of G_S among them, if those connect them strongly.
pub(super) fn component<'a>(graph: &'a Graph, listed: &[Marked]) -> Result<Case<'a>, Rejection> {
    let listed: Vec<_> = listed.iter().map(|marked| read(graph, marked)).try_collect()?;
    connect(graph, &listed)
}

fn connect<'a>(graph: &'a Graph, listed: &[(NodeId, u64)]) -> Result<Case<'a>, Rejection> {
    let places: HashMap<(NodeId, u64), u32> = listed.iter().copied().zip(0..).collect();
    let all = LetterSet::all(graph.dimension()).0;
    let state = |&(node, inside): &(NodeId, u64)| {
        let next = Side::BOTH.map(|side| {
            let arrow = graph.arrow(node, side);
            let allowed = !has(inside, arrow.winner) || has(inside, arrow.loser);
            places.get(&(arrow.target, carry(&arrow, inside))).copied().filter(|_| allowed)
        });
        CaseNode { node, inside, outside: all & !inside, next }
    };
    let region = Case { graph, states: listed.iter().map(state).collect() };
    let links = DiGraph::<(), ()>::from_edges(region.edges().map(|(a, _, b)| (a as u32, b as u32)));
    let connected = links.node_count() == listed.len() && kosaraju_scc(&links).len() == 1;
    require(connected, "the states of a witness are not strongly connected")?;
    Ok(region)
}

/// Accepts a component of G_S, or a part of one, in which two letters of S meet and do not escape.
pub(super) fn degenerate(graph: &Graph, listed: &[Marked]) -> Result<(), Rejection> {
    require(component(graph, listed)?.holds_a_duel(true), "every node of a witness escapes")
}

/// Accepts a closed component that compares letters of S alone.
pub(super) fn idle(region: &Case) -> Result<(), Rejection> {
    let closed = |place| region.may_duel(place) && region.arrows(place).count() == 2;
    require((0..region.states.len()).all(closed), "the letters of a witness are not idle")
}

/// Accepts a closed cage, and returns the graph that its letters run among themselves.
pub(super) fn subsystem(cage: &Case) -> Result<Graph, Rejection> {
    let (graph, states) = (cage.graph, &cage.states);
    let duels = (0..states.len()).filter(|&place| cage.may_duel(place)).collect_vec();
    let closed = !duels.is_empty() && cage.staying(false).iter().all(|&stays| stays);
    require(closed, "a trap is not closed")?;
    let mut builder = GraphBuilder::new(states[0].inside.count_ones() as usize);
    for &duel in &duels {
        let number =
            |letter: Letter| (states[duel].inside & ((1 << letter) - 1)).count_ones() as Letter;
        let mut ends = Vec::new();
        for (arrow, mut place) in cage.arrows(duel) {
            let mut origins = (0..graph.dimension() as Letter).collect_vec();
            arrow.relabel(&mut origins);
            // Where one letter of S is compared it loses: there is one arrow, and it leads on.
            while let Ok((arrow, next)) = cage.arrows(place).exactly_one() {
                arrow.relabel(&mut origins);
                place = next;
            }
            let letters = LetterSet(states[place].inside).iter();
            let order = letters.map(|letter| number(origins[usize::from(letter)])).collect_vec();
            ends.push((duels.partition_point(|&other| other < place) as NodeId, order));
        }
        let node =
            builder.node(graph.letters(states[duel].node).map(number), [ends[0].0, ends[1].0]);
        builder.relabel(node, Side::First, &ends[0].1);
        builder.relabel(node, Side::Second, &ends[1].1);
    }
    builder.build().map_err(|error| Rejection::new(error.to_string()))
}

/// Accepts a region that is one closed cage on all letters but one, and returns its subsystem.
pub(super) fn all_but_one(region: &Case) -> Result<Graph, Rejection> {
    let states = region.states.iter().map(|state| (state.node, state.inside)).collect_vec();
    let size = region.graph.dimension() as u32 - 1;
    let decided = size >= 2 && states.iter().all(|state| state.1.count_ones() == size);
    require(decided, "a proof leaves a case open")?;
    subsystem(&connect(region.graph, &states)?)
}
