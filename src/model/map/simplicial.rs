//! Nodes at which the smallest of some letters is subtracted from the others.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Case, Condition, Form, Map, State};
use crate::model::graph::{Graph, Letter, NodeId, Side};

/// What a node does if `loser` is its smallest letter.
#[derive(Clone, Debug)]
pub(crate) struct Outlet {
    pub(crate) loser: Letter,
    pub(crate) next: NodeId,
    /// After the subtraction the new `x[k]` is the old `x[relabelling[k]]`.
    pub(crate) relabelling: Option<Vec<Letter>>,
}

impl Map {
    /// The map of a graph in which some nodes compare `further` letters beside their own two.
    pub(crate) fn simplicial(graph: &Graph, mut further: FxHashMap<NodeId, Vec<Outlet>>) -> Self {
        let (mut cases, uses) = (0, graph.nodes().map(|node| graph.omega(node)).counts());
        let state = |node| {
            let outlet = |side| {
                let arrow = graph.arrow(node, side);
                Outlet {
                    loser: arrow.loser,
                    next: arrow.target,
                    relabelling: arrow.relabelling.map(<[_]>::to_vec),
                }
            };
            let mut outlets = Vec::from([Side::Second, Side::First].map(outlet));
            outlets.extend(further.remove(&node).unwrap_or_default());
            let letters = outlets.iter().map(|outlet| outlet.loser).collect_vec();
            let omega = graph.omega(node);
            let name = if uses[&omega] == 1 { omega.into() } else { graph.label(node) };
            State::node(name, graph.dimension(), &letters, &outlets, &mut cases)
        };
        Self::new(graph.nodes().map(state).collect(), false)
    }
}

impl State {
    /// A node that compares `letters`. Of two equal ones the later loses, as in a graph.
    ///
    /// A letter that is never the smallest needs no entry in `outlets`. `number` is the number of the
    /// first case, and is advanced past the last.
    pub(crate) fn node(
        name: String,
        dimension: usize,
        letters: &[Letter],
        outlets: &[Outlet],
        number: &mut usize,
    ) -> Self {
        let x = |letter: Letter| Form::coordinate(letter.into());
        let case = |(place, outlet): (usize, &Outlet)| {
            let above = |other: &Outlet| Condition::Positive {
                form: &x(other.loser) - &x(outlet.loser),
                strict: true,
            };
            let coordinate = |place: usize| {
                let letter =
                    outlet.relabelling.as_ref().map_or(place as Letter, |order| order[place]);
                let wins = letter != outlet.loser && letters.contains(&letter);
                if wins { &x(letter) - &x(outlet.loser) } else { x(letter) }
            };
            let condition = match &outlets[place + 1..] {
                [only] => above(only),
                later => Condition::All(later.iter().map(above).collect()),
            };
            let step = (0..dimension).map(coordinate).collect();
            Case { next: outlet.next, number: *number + place, ..Case::new(condition, step) }
        };
        let cases = outlets.iter().enumerate().map(case).collect();
        *number += outlets.len();
        Self { name: Some(name), dimension, cases, ..Self::default() }
    }
}
