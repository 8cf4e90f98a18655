//! A short closed walk on which every letter of S wins.

use rustc_hash::FxHashSet;

use super::marked::{MarkedNode, carry};
use crate::model::graph::{Graph, NodeId, Side};

/// The place of a marked node in its region, and one of its arrows.
type RegionArrow = (usize, Side);

/// The walk, in a strongly connected region where each letter of S wins somewhere, and S as it
/// stands at the walk's first node. The walk brings S back onto itself, perhaps in another order.
pub(crate) fn winning_walk(graph: &Graph, region: &[MarkedNode]) -> (u64, Vec<(NodeId, Side)>) {
    /// Starts are compared while they cost no more marked nodes than this in all.
    const EFFORT: usize = 4096;
    let duels = (0..region.len()).filter(|&place| region[place].is_duel(graph));
    let walk = duels
        .take((EFFORT / region.len()).max(1))
        .map(|start| walk_from(graph, region, start))
        .min_by_key(Vec::len)
        .expect("a letter of S beats another");
    let arrows = walk.iter().map(|&(place, side)| (region[place].node, side));
    (region[walk[0].0].inside, arrows.collect())
}

fn walk_from(graph: &Graph, region: &[MarkedNode], start: usize) -> Vec<RegionArrow> {
    let (mut here, mut waiting) = (start, region[start].inside);
    let mut walk = Vec::new();
    while waiting != 0 || here != start {
        for (place, side) in shortest_path(graph, region, (here, waiting), start) {
            let marked = &region[place];
            waiting =
                carry(graph, marked.node, side, waiting & !marked.winners(graph)[side as usize]);
            here = marked.next[side as usize] as usize;
            walk.push((place, side));
        }
    }
    walk
}

/// The shortest way to the win of a waiting letter, or to `home` if none waits.
fn shortest_path(
    graph: &Graph,
    region: &[MarkedNode],
    from: (usize, u64),
    home: usize,
) -> Vec<RegionArrow> {
    struct Visit {
        place: usize,
        waiting: u64,
        /// One waiting letter. Telling visits apart by it alone is enough to reach its win.
        tracked: u64,
        via: Option<(usize, Side)>,
    }
    let (place, waiting) = from;
    let tracked = waiting & waiting.wrapping_neg();
    let mut visits = vec![Visit { place, waiting, tracked, via: None }];
    let mut seen = FxHashSet::from_iter([(place, tracked)]);
    for index in 0.. {
        let Visit { place, waiting, tracked, .. } = visits[index];
        let marked = &region[place];
        for (side, to) in marked.arrows() {
            if waiting & marked.winners(graph)[side as usize] != 0 || (waiting == 0 && to == home) {
                let back = std::iter::successors(Some((index, side)), |&(at, _)| visits[at].via);
                let mut path: Vec<RegionArrow> =
                    back.map(|(at, side)| (visits[at].place, side)).collect();
                path.reverse();
                return path;
            }
            let [waiting, tracked] =
                [waiting, tracked].map(|set| carry(graph, marked.node, side, set));
            if seen.insert((to, tracked)) {
                visits.push(Visit { place: to, waiting, tracked, via: Some((index, side)) });
            }
        }
    }
    unreachable!("the range has no end")
}
