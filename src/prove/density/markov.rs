//! The Markov cones of an algorithm: the cones of its states, and all their images under steps.
//!
//! Each branch takes a part of one Markov cone onto another. If all branches are onto, as in a
//! graph, these are just the cones of the states.

use super::family::{Branches, branches};
use super::options::{Obstacle, Options};
use crate::base::budget::Budget;
use crate::base::numbering::Numbering;
use crate::model::cone::Cone;
use crate::model::graph::NodeId;
use crate::{Algorithm, Matrix};

/// The most cones beyond those of the states. More are a sign that they never repeat.
const IMAGES: usize = 511;

/// A branch, or a family of branches, that takes a part of one Markov cone onto the cone `target`.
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

/// A solid cone at a state of the algorithm, with the branches that meet it.
pub(super) struct MarkovCone<'a> {
    pub(super) node: NodeId,
    pub(super) cone: Cone,
    pub(super) branches: Branches<'a>,
    /// One for each image of each family, in their order. Empty until [`closure`] has run.
    pub(super) transitions: Vec<Transition>,
}

impl<'a> MarkovCone<'a> {
    pub(super) fn new(
        algorithm: &'a Algorithm,
        (node, cone): (NodeId, Cone),
        budget: &mut Budget,
    ) -> Result<Self, Obstacle> {
        let branches = branches(algorithm, node, &cone, budget)?;
        Ok(Self { node, cone, branches, transitions: Vec::new() })
    }
}

/// Each state of the algorithm with its absorbing cone, or without one its domain.
pub(super) fn whole<'a>(
    algorithm: &'a Algorithm,
    options: &Options,
) -> Result<Vec<MarkovCone<'a>>, Obstacle> {
    let divides = algorithm.takes_remainders();
    let budget = &mut options.share(if divides { 32 } else { 4 });
    let mut cones = Numbering::default();
    let of_state = |node| {
        let cone = algorithm.recurrent(node).solid(budget)?.expect("a valid cone has interior");
        // Equal cones share their memory.
        let number = cones.number(cone) as usize;
        MarkovCone::new(algorithm, (node, cones.items[number].clone()), budget)
    };
    let whole: Result<_, _> = algorithm.states().map(of_state).collect();
    whole.map_err(
        |why| if divides && why == Obstacle::Budget { Obstacle::ManyQuotients } else { why },
    )
}

/// As [`whole`], with only the branches of small quotients.
pub(super) fn truncated<'a>(
    algorithm: &'a Algorithm,
    options: &Options,
) -> Result<Vec<MarkovCone<'a>>, Obstacle> {
    let budget = &mut options.share(16);
    let largest = Some((48 / algorithm.dimension()).max(2));
    let of_state = |node| {
        let cone = algorithm.recurrent(node).solid(budget)?.expect("a valid cone has interior");
        let partition = algorithm.partition(node, std::slice::from_ref(&cone), largest, budget)?;
        Ok(MarkovCone { node, cone, branches: partition.into(), transitions: Vec::new() })
    };
    algorithm.states().map(of_state).collect()
}

/// Adds the images of the cones, and theirs, with the transitions. If they do not repeat, the search
/// stops, and some transitions lead past the end of the list.
pub(super) fn closure<'a>(
    algorithm: &'a Algorithm,
    mut cones: Vec<MarkovCone<'a>>,
    budget: &mut Budget,
) -> Result<Vec<MarkovCone<'a>>, Obstacle> {
    budget.spend(cones.len() * algorithm.dimension().pow(2) * 256)?;
    let mut places = Numbering::default();
    cones.iter().for_each(|own| _ = places.number((own.node, own.cone.clone())));
    let (most, mut index) = (cones.len() + IMAGES, 0);
    while let Some(place) = places.items.get(index) {
        if places.items.len() > most {
            break;
        } else if index == cones.len() {
            cones.push(MarkovCone::new(algorithm, place.clone(), budget)?);
        }
        let MarkovCone { branches, transitions, .. } = &mut cones[index];
        for family in &branches.families {
            let (cylinder, drift) = (&family.cylinder, family.run().map(|run| run.dual()));
            let dual = cylinder.induction().0.transpose();
            for image in &cylinder.images {
                let target = places.number((cylinder.branch.next(), image.clone())) as usize;
                transitions.push(Transition { target, dual: dual.clone(), drift: drift.clone() });
            }
        }
        index += 1;
    }
    Ok(cones)
}
