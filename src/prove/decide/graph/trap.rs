//! A trap in words, and a point in it.

use itertools::Itertools;

use super::verdict::reason;
use super::words::{TRAP, letters, nodes, place, verb};
use crate::Integer;
use crate::model::graph::{Graph, Letter, LetterSet, Side};
use crate::prove::decide::facts::{Trapped, Why};
use crate::prove::decide::finding::Finding;
use crate::prove::decide::sets::MarkedNode;
use crate::prove::decide::witness::{Trap, Witness};

/// Why a set of positive measure does not tend to 0.
pub(super) fn explain(graph: &Graph, trapped: &Trapped) -> (Finding, Witness) {
    let trap = witness(graph, trapped);
    let behind = trap.left_behind.0;
    let (those, keep) = (letters(behind), verb(behind, "keeps", "keep"));
    let finding = reason(format!("a trap: {those} {keep} a positive limit"))
        .because(describe(graph, &trap), None)
        .because(format!("so on a set of positive measure {those} {keep} a positive limit"), TRAP)
        .with_example(start(graph, &trap));
    (finding, Witness::Trap(trap))
}

pub(in crate::prove::decide) fn describe(graph: &Graph, trap: &Trap) -> String {
    let (inside, behind) = (trap.letters.0, trap.left_behind.0);
    let (these, those, region) = (letters(inside), letters(behind), place(graph, &trap.nodes));
    if trap.idle {
        let verb = verb(behind, "is", "are");
        return format!("{those} {verb} never compared in {region}, which no arrow leaves");
    }
    let game = match trap.letters.len() {
        2 => "Euclid's algorithm",
        _ => "an algorithm that has the balance estimate",
    };
    let verb = verb(behind, "wins", "win");
    format!("in {region}, while {these} are tiny, they run {game} and {those} only {verb}")
}

/// The arguments of `mcfc run` for the trap's point.
pub(super) fn start(graph: &Graph, trap: &Trap) -> String {
    let mut arguments = format!("--x {}", trap.point.iter().join(","));
    if trap.node != 0 {
        let quoted = graph.label(trap.node).replace('\'', r"'\''");
        arguments += &format!(" --node '{quoted}'");
    }
    format!("to see an orbit in the trap, pass `{arguments}` to `mcfc run`")
}

pub(in crate::prove::decide) fn witness(graph: &Graph, trapped: &Trapped) -> Trap {
    let states = &trapped.states;
    let arrows =
        states.iter().flat_map(|marked| marked.arrows().map(|(side, _)| (marked.node, side)));
    Trap {
        letters: LetterSet(states[0].inside),
        left_behind: LetterSet(states[0].outside),
        idle: matches!(trapped.why, Why::Idle),
        nodes: nodes(states),
        arrows: arrows.sorted_unstable().dedup().collect(),
        node: states[0].node,
        point: point(graph, states),
    }
}

/// The letters inside start near 100·√2, 100·√3, …, and the others at a power of ten that is at
/// least twice all that they will lose.
fn point(graph: &Graph, states: &[MarkedNode]) -> Vec<Integer> {
    let mut x = vec![0; graph.dimension()];
    for (k, letter) in LetterSet(states[0].inside).iter().enumerate() {
        x[usize::from(letter)] = (10_000 * (k as u128 + 2)).isqrt();
    }
    let enough = 2 * (x.iter().sum::<u128>() + lost(graph, states, x.clone()));
    let large = 10u128.pow(enough.ilog10() + 1);
    x.into_iter().map(|value| Integer::from(if value == 0 { large } else { value })).collect()
}

/// A bound on what the outsiders lose, until a letter that is 0 ends the orbit.
fn lost(graph: &Graph, states: &[MarkedNode], mut x: Vec<u128>) -> u128 {
    const STEPS: usize = 1 << 16;
    let (mut here, mut lost) = (&states[0], 0);
    for _ in 0..STEPS {
        let size = |letter: Letter| {
            if here.inside >> letter & 1 == 1 { x[usize::from(letter)] } else { u128::MAX }
        };
        let [i, j] = graph.letters(here.node).map(size);
        let arrow = graph.arrow(here.node, if i >= j { Side::First } else { Side::Second });
        match i.min(j) {
            0 => return lost,
            loser if here.is_duel(graph) => x[usize::from(arrow.winner)] -= loser,
            loser => lost += loser,
        }
        arrow.relabel(&mut x);
        here = &states[here.next[arrow.side as usize] as usize];
    }
    // The sum inside falls at least once in each pass through the marked nodes.
    let sum: u128 = x.iter().sum();
    lost + states.len() as u128 * (sum + 1) * sum
}
