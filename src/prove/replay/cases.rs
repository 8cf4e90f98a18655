//! Replays a proof by cases that no set of letters is of some kind.
//!
//! Each step keeps this true: if there is a counterexample, then one of the regions holds it.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::case::{Case, CaseNode, carry, has};
use super::rejection::{Rejection, require};
use crate::model::graph::{Graph, LetterSet, Side};
use crate::prove::certificate::graph::Deduction;

/// What is shown not to exist.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Isolated,
    Starving,
    Degenerate,
    Cage,
    ClosedCage,
}

/// Accepts a proof that leaves no case open.
pub(super) fn refute(graph: &Graph, kind: Kind, steps: &[Deduction]) -> Result<(), Rejection> {
    require(excused(graph, kind, steps)?.is_empty(), "a proof leaves a case open")
}

/// Replays a proof, and returns the regions that it leaves to other evidence.
pub(super) fn excused<'a>(
    graph: &'a Graph,
    kind: Kind,
    steps: &[Deduction],
) -> Result<Vec<Case<'a>>, Rejection> {
    let size = |step: &Deduction| if let Deduction::Ranks(ranks) = step { ranks.len() } else { 0 };
    let ranked: usize = steps.iter().map(size).sum();
    let (mut stack, mut excused) = (vec![Case::whole(graph)], Vec::new());
    for step in steps {
        let region = stack.pop().ok_or(Rejection::new("a proof goes on after its last case"))?;
        match *step {
            Deduction::Ranks(ref ranks) => stack.extend(divide(region, kind, ranks)?),
            Deduction::Trim => stack.push(trim(region, kind)?),
            Deduction::Split { state, letter } => {
                stack.extend(split(&region, state as usize, letter, ranked)?.into_iter().rev());
            }
            Deduction::Outsider => stack.extend(outsider(&region, kind)?.into_iter().rev()),
            Deduction::Done => {
                require(is_empty(&region, kind), "a proof drops a case that is open")?
            }
            Deduction::Excused => excused.push(region),
            Deduction::Growth(ref states) => super::growth::replay(graph, states)?,
        }
    }
    require(stack.is_empty(), "a proof ends before its last case")?;
    Ok(excused)
}

fn is_empty(region: &Case, kind: Kind) -> bool {
    !region.edges().any(|(from, ..)| region.may_duel(from))
        || match kind {
            Kind::Isolated | Kind::Starving => false,
            _ => !region.holds_a_duel(kind != Kind::ClosedCage),
        }
}

/// Cuts the arrows that S forbids. A counterexample is strongly connected, so it has one rank.
fn divide<'a>(mut region: Case<'a>, kind: Kind, ranks: &[u32]) -> Result<Vec<Case<'a>>, Rejection> {
    require(ranks.len() == region.states.len(), "a proof needs one rank for each state")?;
    let graph = region.graph;
    for (state, side) in (0..ranks.len()).cartesian_product(Side::BOTH) {
        let state = &mut region.states[state];
        let arrow = graph.arrow(state.node, side);
        if has(state.outside, arrow.loser)
            && (kind == Kind::Starving || has(state.inside, arrow.winner))
        {
            state.next[side as usize] = None;
        }
    }
    let falls = region.edges().all(|(from, _, to)| ranks[to] <= ranks[from]);
    require(falls, "a rank rises along an arrow")?;
    let inner = region.edges().filter(|&(from, _, to)| ranks[to] == ranks[from]);
    let mut parts: BTreeMap<u32, Vec<CaseNode>> =
        inner.map(|(from, ..)| (ranks[from], vec![])).collect();
    let mut places = vec![0; ranks.len()];
    for (place, &state) in region.states.iter().enumerate() {
        if let Some(part) = parts.get_mut(&ranks[place]) {
            places[place] = part.len() as u32;
            part.push(state);
        }
    }
    for (&rank, part) in &mut parts {
        for next in part.iter_mut().flat_map(|state| &mut state.next) {
            *next = next.filter(|&to| ranks[to as usize] == rank).map(|to| places[to as usize]);
        }
    }
    Ok(parts.into_values().map(|states| Case { graph, states }).collect())
}

fn trim(mut region: Case, kind: Kind) -> Result<Case, Rejection> {
    require(kind != Kind::Degenerate, "a component cannot be trimmed")?;
    let keep = if let Kind::Isolated | Kind::Starving = kind {
        // Each letter of S wins on the closed walk, so a letter that never wins is outside.
        let wins = |from| region.arrows(from).map(|(arrow, _)| 1 << arrow.winner).sum();
        let won = region.carried((0..region.states.len()).map(wins).collect());
        let all = region.all_letters();
        region.states.iter_mut().zip(won).for_each(|(state, won)| state.outside |= all & !won);
        region.states.iter().map(|state| state.inside & state.outside == 0).collect()
    } else {
        region.staying(kind == Kind::Cage)
    };
    for (state, _) in region.states.iter_mut().zip(keep).filter(|&(_, keep)| !keep) {
        state.next = [None; 2];
    }
    Ok(region)
}

/// For each state, a set of letters that every arrow carries onto that of its end.
fn orbit(region: &Case, state: usize, letter: u8) -> Result<Vec<u64>, Rejection> {
    let mut sets = vec![0; region.states.len()];
    let exists = state < sets.len() && usize::from(letter) < region.graph.dimension();
    require(exists, "a proof names a state or a letter that does not exist")?;
    sets[state] = 1 << letter;
    let sets = region.carried(sets);
    let carried = region.edges().all(|(from, arrow, to)| carry(&arrow, sets[from]) == sets[to]);
    require(carried && sets.iter().map(|set| set.count_ones()).all_equal(), "an orbit is uneven")?;
    Ok(sets)
}

/// A state for each state of `region` and each subset of its orbit with `size` letters.
fn copies<'a>(
    region: &Case<'a>,
    orbit: &[u64],
    size: usize,
    mark: impl Fn(&mut CaseNode, u64, u64),
) -> Case<'a> {
    let subsets = |&orbit: &u64| {
        let subset = |letters: Vec<u8>| letters.into_iter().collect::<LetterSet>().0;
        (orbit, LetterSet(orbit).iter().combinations(size).map(subset).sorted().collect_vec())
    };
    let subsets: BTreeMap<u64, Vec<u64>> = orbit.iter().dedup().unique().map(subsets).collect();
    let mut states = Vec::new();
    for (from, &state) in region.states.iter().enumerate() {
        for &chosen in &subsets[&orbit[from]] {
            let mut copy = state;
            for (arrow, to) in region.arrows(from) {
                let (there, carried) = (&subsets[&orbit[to]], carry(&arrow, chosen));
                let place = to * there.len() + there.partition_point(|&set| set < carried);
                copy.next[arrow.side as usize] = Some(place as u32);
            }
            mark(&mut copy, chosen, orbit[from] & !chosen);
            states.push(copy);
        }
    }
    Case { graph: region.graph, states }
}

/// One case for each number of letters that S may take from an orbit.
fn split<'a>(
    region: &Case<'a>,
    state: usize,
    letter: u8,
    ranked: usize,
) -> Result<Vec<Case<'a>>, Rejection> {
    let orbit = orbit(region, state, letter.wrapping_sub(1))?;
    let length = orbit[0].count_ones() as usize;
    // All cases but the smallest need ranks, so a short proof cannot ask for much memory.
    let needed = ((1u128 << length).saturating_sub(2 * length as u128 + 2)) * orbit.len() as u128;
    require(needed <= 64 * ranked as u128, "a proof is too short for its cases")?;
    let mark = |state: &mut CaseNode, chosen, others| {
        (state.inside, state.outside) = (state.inside | chosen, state.outside | others);
    };
    Ok((0..=length).map(|size| copies(region, &orbit, size, mark)).collect())
}

/// S is proper, so some letter is outside it all along the closed walk: one case for each orbit.
fn outsider<'a>(region: &Case<'a>, kind: Kind) -> Result<Vec<Case<'a>>, Rejection> {
    let fresh = region.states.iter().all(|state| state.outside == 0);
    require(kind == Kind::Starving && fresh, "a proof picks an outsider out of place")?;
    let (mut cases, mut tried) = (Vec::new(), 0);
    while tried != region.all_letters() {
        let orbit = orbit(region, 0, tried.trailing_ones() as u8)?;
        tried |= orbit[0];
        cases.push(copies(region, &orbit, 1, |state, chosen, _| state.outside |= chosen));
    }
    Ok(cases)
}
