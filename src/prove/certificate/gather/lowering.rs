//! The graph of simplices that the search has found for a map.

use crate::base::notation::strings;
use crate::model::graph::{Letter, NodeId, Side};
use crate::model::lower::{self, Cones, Move, Simplex};
use crate::prove::certificate::lowering::{
    Arrow, Lowered, Moves, Node, Own, Shortcut, Start, is_first,
};
use crate::prove::decide::map::{Entering, Grounds, Isolation};

pub(super) fn gather(grounds: Grounds) -> Lowered {
    let cones = &grounds.cones;
    let start = |start: &lower::Start| Start {
        state: start.simplex.state,
        rays: rays(&start.simplex),
        moves: moves(&start.moves),
        node: start.node,
    };
    let states: Vec<_> = cones.shortcuts.iter().map(|(state, _)| *state).collect();
    Lowered {
        shortcuts: cones.shortcuts.iter().map(|(_, shortcut)| shortcut.into()).collect(),
        shortcut_states: if states.iter().all(is_first) { Vec::new() } else { states },
        starts: cones.starts.iter().map(start).collect(),
        nodes: (0..cones.simplices.len() as NodeId).map(|id| node(cones, id)).collect(),
        facts: super::graph::gather(&cones.graph, grounds.known),
        entering: match grounds.entering {
            Entering::Proved(letter) => Some(letter + 1),
            _ => None,
        },
        own: grounds.own.map(|isolation| isolation.map_or(Own::Undecided, Own::from)),
        merged: cones.merged.is_some(),
        sink: cones.ends(),
        rescaled: cones.rescales.is_some().then_some(grounds.taming),
        aperiodic: grounds.aperiodic,
        limits: grounds.limits.into_iter().map(super::graph::trap).collect(),
        whole_domain: grounds.whole_domain.map(|whole| Box::new(gather(*whole))),
    }
}

fn node(cones: &Cones, node: NodeId) -> Node {
    let arrow = |side: Side| {
        let arrow = cones.graph.arrow(node, side);
        let mut relabel: Vec<Letter> = (1..=cones.graph.dimension() as Letter).collect();
        arrow.relabel(&mut relabel);
        Arrow {
            moves: moves(&cones.moves[node as usize][side as usize]),
            follower: arrow.target,
            relabel,
        }
    };
    Node {
        state: cones.simplices[node as usize].state,
        rays: rays(&cones.simplices[node as usize]),
        letters: cones.graph.letters(node).map(|letter| letter + 1),
        arrows: Side::BOTH.map(arrow),
    }
}

fn rays(simplex: &Simplex) -> Vec<Vec<i32>> {
    simplex.rays().map(<[i32]>::to_vec).collect()
}

fn moves(moves: &[Move]) -> Moves {
    let number = |next: &Move| match next {
        Move::Step => 0,
        Move::Shortcut(index) => index + 1,
    };
    moves.iter().map(number).collect()
}

impl From<&lower::Shortcut> for Shortcut {
    fn from(shortcut: &lower::Shortcut) -> Self {
        match shortcut {
            lower::Shortcut::Case(case) => Self::Case(case + 1),
            lower::Shortcut::Division { divisor, direction } => {
                Self::Division { divisor: strings(divisor), direction: strings(direction) }
            }
        }
    }
}

impl From<Isolation> for Own {
    fn from(isolation: Isolation) -> Self {
        match isolation {
            Isolation::Found { letters, walk } => Self::IsolatedSet {
                letters: letters.numbers(),
                walk: walk.iter().map(|piece| piece + 1).collect(),
            },
            Isolation::Absent => Self::NoIsolatedSet,
            Isolation::Beyond(_) => Self::Undecided,
        }
    }
}
