//! Traps that refute ergodicity on the simplex, for a map.
//!
//! The directions of the limit points of an orbit are invariant and ignore scale. They vary in a
//! trap that leaves two letters behind. In one that leaves one, they are among that letter's rays.

use rustc_hash::FxHashSet;

use crate::base::number::{Integer, Rational, primitive};
use crate::model::graph::Letter;
use crate::model::lower::Cones;
use crate::model::map::Map;
use crate::prove::decide::facts::{Detail, Facts, Trapped};
use crate::prove::decide::options::Options;

/// A trap with two outsiders, or two traps with no direction in common, or none.
pub(super) fn varying(map: &Map, cones: &Cones, options: &Options, detail: Detail) -> Vec<Trapped> {
    let facts = Facts::new(&cones.graph, detail, options.budget, Some(&options.control));
    if let Some(idle) = facts.idle().filter(|idle| idle.left_behind() >= 2) {
        return vec![idle.clone()];
    }
    // Each distinct set of directions, with the first trap that has it.
    let mut met: Vec<(FxHashSet<Vec<Integer>>, usize)> = Vec::new();
    let mut other = None;
    let traps = facts.traps_until(|found| {
        let own = directions(map, cones, &found[found.len() - 1]);
        other = met.iter().find(|(known, _)| known.is_disjoint(&own)).map(|&(_, trap)| trap);
        if met.iter().all(|(known, _)| *known != own) {
            met.push((own, found.len() - 1));
        }
        other.is_some()
    });
    match (traps.answer.found().map(Vec::as_slice), other) {
        (Some([.., wide]), _) if wide.left_behind() >= 2 => vec![wide.clone()],
        (Some(found @ [.., last]), Some(other)) => vec![found[other].clone(), last.clone()],
        _ => Vec::new(),
    }
}

/// The ray of the one outsider after each step in the trap.
fn directions(map: &Map, cones: &Cones, trap: &Trapped) -> FxHashSet<Vec<Integer>> {
    let mut directions = FxHashSet::default();
    for marked in &trap.states {
        let outsider = marked.outside.trailing_zeros() as Letter;
        for simplex in marked.arrows().flat_map(|(side, _)| cones.steps(map, marked.node, side)) {
            let ray: Vec<Rational> = simplex.ray(outsider).iter().map(|&k| k.into()).collect();
            directions.insert(primitive(&ray));
        }
    }
    directions
}
