//! How the Markov cones fall into invariant components.
//!
//! A *closed class* is a set of cones that all lead to one another, and to no other cone. A
//! component is one closed class, or several that overlap. Every other cone is *transient*, and
//! gets the density 0.

use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use petgraph::unionfind::UnionFind;

use super::markov::{self, MarkovCone};
use super::options::{Obstacle, Options};
use super::search::NoDensity;
use crate::Algorithm;
use crate::base::budget::Budget;
use crate::model::cone::Cone;

/// All the Markov cones of an algorithm.
pub(super) struct Decomposition<'a> {
    /// For each state, its absorbing cone, or without one its domain.
    pub(super) whole: Vec<Cone>,
    /// A transient cone has no transitions.
    pub(super) cones: Vec<MarkovCone<'a>>,
    /// Ascending by their first cones.
    pub(super) components: Vec<Members>,
}

/// The cones of one component.
pub(super) struct Members {
    /// Their places among all the cones, ascending.
    pub(super) places: Vec<usize>,
    pub(super) is_one_class: bool,
}

impl<'a> Decomposition<'a> {
    /// An error if the images do not repeat.
    pub(super) fn of(
        algorithm: &'a Algorithm,
        options: &Options,
        budget: &mut Budget,
    ) -> Result<Self, NoDensity> {
        let (decomposition, is_complete) = Self::as_far_as_possible(algorithm, options, budget)?;
        is_complete.then_some(decomposition).ok_or(NoDensity::NoStates)
    }

    /// The cones that are met first, with the components among them, and whether they are all.
    pub(super) fn as_far_as_possible(
        algorithm: &'a Algorithm,
        options: &Options,
        budget: &mut Budget,
    ) -> Result<(Self, bool), Obstacle> {
        let of_states = markov::whole(algorithm, options)?;
        let whole = of_states.iter().map(|own| own.cone.clone()).collect();
        let mut cones = markov::closure(algorithm, of_states, budget)?;
        let is_complete =
            cones.iter().flat_map(|own| &own.transitions).all(|next| next.target < cones.len());
        let (closed, transient) = classes(&cones);
        transient.into_iter().flatten().for_each(|place| cones[place].transitions.clear());
        let components = united(&cones, closed, budget)?;
        Ok((Self { whole, cones, components }, is_complete))
    }

    /// For each component its cones, with transitions that point into that list.
    pub(super) fn split(cones: Vec<MarkovCone<'a>>, by: &[Members]) -> Vec<Vec<MarkovCone<'a>>> {
        let mut cones = cones.into_iter().map(Some).collect_vec();
        let mut take = |place: usize, places: &[usize]| {
            let mut cone = cones[place].take().expect("components are disjoint");
            for next in &mut cone.transitions {
                next.target = places.binary_search(&next.target).expect("a class is closed");
            }
            cone
        };
        by.iter().map(|own| own.places.iter().map(|&k| take(k, &own.places)).collect()).collect()
    }
}

/// The closed classes, and the other strongly connected sets of cones.
fn classes(cones: &[MarkovCone]) -> (Vec<Vec<usize>>, Vec<Vec<usize>>) {
    let edges = (0..).zip(cones).flat_map(|(source, cone): (u32, _)| {
        cone.transitions.iter().map(move |transition| (source, transition.target as u32))
    });
    let edges = edges.filter(|&(_, target)| (target as usize) < cones.len());
    let classes = kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges)).into_iter();
    let is_closed = |class: &Vec<usize>| {
        let mut transitions = class.iter().flat_map(|&place| &cones[place].transitions).peekable();
        transitions.peek().is_some()
            && transitions.all(|next| class.binary_search(&next.target).is_ok())
    };
    classes.map(|class| class.iter().map(|k| k.index()).sorted().collect()).partition(is_closed)
}

/// Classes with points in common make one component.
fn united(
    cones: &[MarkovCone],
    classes: Vec<Vec<usize>>,
    budget: &mut Budget,
) -> Result<Vec<Members>, Obstacle> {
    let mut unions = UnionFind::<usize>::new(classes.len());
    if classes.len() > 1 {
        let members = classes.iter().enumerate();
        let members = members.flat_map(|(k, class)| class.iter().map(move |&at| (k, &cones[at])));
        let members = members.sorted_by_key(|(_, own)| own.node).collect_vec();
        for at_node in members.chunk_by(|a, b| a.1.node == b.1.node) {
            for [&(i, a), &(j, b)] in at_node.iter().array_combinations() {
                if !unions.equiv(i, j) && a.cone.meet(b.cone.rows(), budget)?.is_some() {
                    unions.union(i, j);
                }
            }
        }
    }
    let groups = unions.into_labeling().into_iter().zip(classes).into_group_map().into_values();
    let members = |classes: Vec<Vec<usize>>| Members {
        is_one_class: classes.len() == 1,
        places: classes.into_iter().kmerge().collect(),
    };
    Ok(groups.map(members).sorted_by_key(|own| own.places[0]).collect())
}
