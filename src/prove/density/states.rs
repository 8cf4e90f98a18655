//! The cones that the orbits of an algorithm fill, and the branches between them.
//!
//! Each branch takes a part of one such cone onto another. If all are onto, as in a graph, these are
//! just the cones of the algorithm's states.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::family::{Family, families};
use super::options::{Obstacle, Options};
use crate::base::budget::Budget;
use crate::base::numbering::Numbering;
use crate::model::cone::Cone;
use crate::model::graph::NodeId;
use crate::model::map::Operation;
use crate::{Algorithm, Matrix};

/// The most cones beyond those of the states. More are a sign that they never repeat.
const IMAGES: usize = 511;

#[derive(Clone)]
pub(crate) struct Transition {
    pub(crate) target: usize,
    /// The transpose of the induction matrix, which carries the dual cones forward.
    pub(crate) dual: Matrix,
    /// For a family of branches, what each further one adds to `dual`.
    pub(crate) drift: Option<Matrix>,
}

impl Transition {
    /// A closed convex cone holds the images of a ray under a whole family if it holds these.
    pub(super) fn duals(&self) -> impl Iterator<Item = &Matrix> {
        [&self.dual].into_iter().chain(&self.drift)
    }
}

/// A solid cone at a state of the algorithm.
pub(super) struct State<'a> {
    pub(super) node: NodeId,
    pub(super) cone: Cone,
    pub(super) families: Vec<Family<'a>>,
    /// None if orbits can leave the state for good: an invariant density is 0 there.
    pub(super) transitions: Vec<Transition>,
}

impl<'a> State<'a> {
    pub(super) fn new(
        algorithm: &'a Algorithm,
        (node, cone): (NodeId, Cone),
        budget: &mut Budget,
    ) -> Result<Self, Obstacle> {
        let families = families(algorithm, node, &cone, budget)?;
        Ok(Self { node, cone, families, transitions: Vec::new() })
    }
}

/// Each state of the algorithm with its absorbing cone, or without one its domain. They have no
/// transitions yet.
pub(super) fn whole<'a>(
    algorithm: &'a Algorithm,
    options: &Options,
) -> Result<Vec<State<'a>>, Obstacle> {
    let is_remainder = |operation: &Operation| matches!(operation, Operation::Remainder { .. });
    let mut states = algorithm.as_map().into_iter().flat_map(|map| &map.states);
    let divides = states.any(|state| state.operations.iter().any(is_remainder));
    let budget = &mut options.share(if divides { 32 } else { 4 });
    let mut cones = Numbering::default();
    let state = |node| {
        let cone = algorithm.recurrent(node).solid(budget)?.expect("a valid cone has interior");
        // Equal cones share their memory.
        let number = cones.number(cone) as usize;
        State::new(algorithm, (node, cones.items[number].clone()), budget)
    };
    let states: Result<_, _> = algorithm.states().map(state).collect();
    states.map_err(
        |why| if divides && why == Obstacle::Budget { Obstacle::ManyQuotients } else { why },
    )
}

/// As [`whole`], with only the branches of small quotients.
pub(super) fn truncated<'a>(
    algorithm: &'a Algorithm,
    options: &Options,
) -> Result<Vec<State<'a>>, Obstacle> {
    let budget = &mut options.share(16);
    let largest = Some((48 / algorithm.dimension()).max(2));
    let state = |node| {
        let cone = algorithm.recurrent(node).solid(budget)?.expect("a valid cone has interior");
        let partition = algorithm.partition(node, std::slice::from_ref(&cone), largest, budget)?;
        let families = partition.cylinders.into_iter().map(Family::from).collect();
        Ok(State { node, cone, families, transitions: Vec::new() })
    };
    algorithm.states().map(state).collect()
}

/// Adds the images of the states, and theirs. `None` if they do not repeat.
pub(super) fn closure<'a>(
    algorithm: &'a Algorithm,
    mut states: Vec<State<'a>>,
    budget: &mut Budget,
) -> Result<Option<Vec<State<'a>>>, Obstacle> {
    budget.spend(states.len() * algorithm.dimension().pow(2) * 256)?;
    let mut places = Numbering::default();
    states.iter().for_each(|state| _ = places.number((state.node, state.cone.clone())));
    let (most, mut index) = (states.len() + IMAGES, 0);
    while let Some(place) = places.items.get(index) {
        if places.items.len() > most {
            return Ok(None);
        } else if index == states.len() {
            states.push(State::new(algorithm, place.clone(), budget)?);
        }
        let State { families, transitions, .. } = &mut states[index];
        for family @ Family { cylinder, .. } in &*families {
            let drift = family.run().map(|run| run.dual());
            let dual = cylinder.induction().0.transpose();
            for image in &cylinder.images {
                let target = places.number((cylinder.branch.next(), image.clone())) as usize;
                transitions.push(Transition { target, dual: dual.clone(), drift: drift.clone() });
            }
        }
        index += 1;
    }
    Ok(Some(without_transients(states)))
}

fn without_transients(mut states: Vec<State>) -> Vec<State> {
    let edges = (0..).zip(&states).flat_map(|(source, state): (u32, _)| {
        state.transitions.iter().map(move |transition| (source, transition.target as u32))
    });
    for mut component in kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges)) {
        component.sort();
        let inside =
            |next: &Transition| component.binary_search(&(next.target as u32).into()).is_ok();
        if !component.iter().all(|state| states[state.index()].transitions.iter().all(inside)) {
            component.iter().for_each(|state| states[state.index()].transitions.clear());
        }
    }
    states
}
