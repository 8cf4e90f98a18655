//! That the starting simplices are all of each state's absorbing cone, or else of its domain.
//!
//! Each lies in the cone, and each of its facets is either on the cone's boundary or shared with a
//! simplex on the other side. A generic segment from one of them to any point of the cone can then
//! never leave their union.

use std::collections::HashSet;

use itertools::{Itertools, iproduct};

use super::basis::Basis;
use crate::base::matrix::{Matrix, dot};
use crate::base::number::{Integer, Rational, primitive};
use crate::model::map::{Map, State};
use crate::prove::replay::Rejection;

type Vector = Vec<Integer>;

pub(super) fn check(map: &Map, starts: &[Basis]) -> Result<(), Rejection> {
    let by_state = starts.iter().into_group_map_by(|start| start.state);
    (0..)
        .zip(&map.states)
        .try_for_each(|(id, state)| covers(state, by_state.get(&id).map_or(&[], Vec::as_slice)))
}

/// The rows that cut out the cone: none is negative on it.
fn walls(state: &State) -> Vec<Vec<Rational>> {
    let absorbing = state.absorbing.as_deref().unwrap_or_default();
    [Matrix::identity(state.dimension).rows(), &state.domain, absorbing].concat()
}

pub(super) fn lies_in_cone(simplex: &Basis, state: &State) -> bool {
    iproduct!(&walls(state), &simplex.rays).all(|(wall, ray)| dot(wall, ray) >= Rational::ZERO)
}

fn covers(state: &State, starts: &[&Basis]) -> Result<(), Rejection> {
    if starts.is_empty() || !starts.iter().all(|start| lies_in_cone(start, state)) {
        return Err(Rejection::new("the starts do not lie in the map's cone"));
    }
    let walls: HashSet<_> = walls(state).iter().map(|wall| primitive(wall)).collect();
    let facets: HashSet<_> = starts.iter().copied().flat_map(facets).collect();
    for (corners, inward) in &facets {
        let outward = inward.iter().map(|entry| -entry).collect();
        if !walls.contains(inward) && !facets.contains(&(corners.clone(), outward)) {
            return Err(Rejection::new("the starts do not cover the map's cone"));
        }
    }
    Ok(())
}

/// The rays of each facet in order, and the row that is 0 on it and positive inside.
fn facets(simplex: &Basis) -> Vec<(Vec<Vector>, Vector)> {
    let inverse = Matrix::from_rows(simplex.rays.clone()).transpose().inverse();
    let facet = |(opposite, row): (usize, &Vec<_>)| {
        let mut corners: Vec<_> = simplex.rays.iter().map(|ray| primitive(ray)).collect();
        corners.remove(opposite);
        corners.sort();
        (corners, primitive(row))
    };
    inverse.expect("the rays are a basis").rows().iter().enumerate().map(facet).collect()
}
