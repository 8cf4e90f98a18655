//! The graphs that a search goes through, each under a number.

use std::ops::Range;

use petgraph::unionfind::UnionFind;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::lettering::{Letterings, is_lowered_by};
use super::skeleton::{self, Skeleton};
use crate::model::graph::{Letter, NodeId};

/// A node's letters and its followers.
pub(super) type Node = ([Letter; 2], [NodeId; 2]);

pub(super) enum Space {
    /// Each skeleton with each lettering. A number whose graph has a smaller one is skipped.
    All { skeletons: Vec<Skeleton>, letterings: Letterings },
    /// Independent draws, uniform among the graphs with named nodes and letters.
    Sample { dimension: usize, nodes: usize, draws: u64, seed: u64 },
}

impl Space {
    /// Every graph, unless they are too many to number.
    pub(super) fn all(dimension: usize, nodes: usize) -> Option<Self> {
        if nodes > skeleton::MOST_NODES {
            return None;
        }
        let (skeletons, letterings) = (skeleton::all(nodes), Letterings::new(dimension, nodes));
        letterings.count().checked_mul(skeletons.len() as u64)?;
        Some(Self::All { skeletons, letterings })
    }

    /// One more than the last number.
    pub(super) fn size(&self) -> u64 {
        match self {
            Self::All { skeletons, letterings } => skeletons.len() as u64 * letterings.count(),
            Self::Sample { draws, .. } => *draws,
        }
    }

    /// Shows `visit` the graphs with these numbers, until it returns `None`.
    pub(super) fn visit(
        &self,
        mut numbers: Range<u64>,
        mut visit: impl FnMut(u64, &[Node]) -> Option<()>,
    ) -> Option<()> {
        match *self {
            Self::All { ref skeletons, ref letterings } => {
                let each = letterings.count();
                (numbers.start / each..numbers.end.div_ceil(each)).try_for_each(|index| {
                    let first = index * each;
                    let own = numbers.start.saturating_sub(first)..each.min(numbers.end - first);
                    let visit = |number, nodes: &[Node]| visit(first + number, nodes);
                    letter(&skeletons[index as usize], letterings, own, visit)
                })
            }
            Self::Sample { dimension, nodes, seed, .. } => numbers.try_for_each(|number| {
                visit(number, &draw(dimension, nodes, &mut generator(seed, number)))
            }),
        }
    }
}

/// Visits the letterings with these numbers that are least under the skeleton's symmetries.
fn letter(
    skeleton: &Skeleton,
    letterings: &Letterings,
    numbers: Range<u64>,
    mut visit: impl FnMut(u64, &[Node]) -> Option<()>,
) -> Option<()> {
    let symmetries = skeleton::symmetries(skeleton).expect("only least codes are listed");
    let mut nodes: Vec<Node> = skeleton.iter().map(|pair| ([0; 2], pair.map(Into::into))).collect();
    let mut winners = vec![0; 2 * nodes.len()];
    for number in numbers {
        letterings.get(number, &mut winners);
        if !symmetries.iter().any(|symmetry| is_lowered_by(&winners, symmetry)) {
            for (node, letters) in nodes.iter_mut().zip(winners.as_chunks().0) {
                node.0 = *letters;
            }
            visit(number, &nodes)?;
        }
    }
    Some(())
}

/// A generator of its own for each draw, so that a draw does not depend on the units.
fn generator(seed: u64, number: u64) -> Xoshiro256PlusPlus {
    let base: u64 = Xoshiro256PlusPlus::seed_from_u64(seed).random();
    Xoshiro256PlusPlus::seed_from_u64(base ^ number)
}

fn draw(dimension: usize, nodes: usize, random: &mut Xoshiro256PlusPlus) -> Vec<Node> {
    let mut targets: Vec<NodeId> = (0..2 * nodes as NodeId).map(|arrow| arrow / 2).collect();
    // More than half of all shuffles pass.
    while {
        targets.shuffle(random);
        nodes > 1 && !is_skeleton(targets.as_chunks().0)
    } {}
    let dimension = dimension as Letter;
    let mut letters = || {
        let first = random.random_range(0..dimension);
        [first, (first + random.random_range(1..dimension)) % dimension]
    };
    targets.as_chunks().0.iter().map(|&followers| (letters(), followers)).collect()
}

/// Whether nodes that each have two arrows entering have different followers and are connected.
fn is_skeleton(followers: &[[NodeId; 2]]) -> bool {
    let mut parts = UnionFind::new(followers.len());
    let arrows = followers.iter().zip(0..).flat_map(|(pair, node)| pair.map(|next| (node, next)));
    followers.iter().all(|[first, second]| first != second)
        && arrows.filter(|&(node, next)| parts.union(node, next)).count() == followers.len() - 1
}
