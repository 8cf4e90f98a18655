//! Isolated sets of the one node that a map is in its own coordinates.

use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::numbering::Numbering;
use crate::model::graph::{Letter, LetterSet};
use crate::model::lower::{OwnArrow, OwnGraph};

/// The sets of one size are examined if they are at most this many: all sets, up to 14 letters.
const SETS: usize = 5000;

/// Whether some set is isolated.
#[derive(Clone, Debug)]
pub(crate) enum Isolation {
    /// On this walk, given by indices of arrows, each letter of the set wins, and beats only the
    /// others of the set. It brings the set back onto itself.
    Found {
        letters: LetterSet,
        walk: Vec<usize>,
    },
    Absent,
    /// There is none with up to this many letters.
    Beyond(usize),
}

pub(super) fn isolation(own: &OwnGraph) -> Isolation {
    let d = own.dimension();
    for size in 2..d {
        let sets = (0..d as Letter)
            .combinations(size)
            .map(LetterSet::from_iter)
            .take(SETS + 1)
            .collect_vec();
        if sets.len() > SETS {
            return Isolation::Beyond(size - 1);
        }
        for component in components(own.arrows(), &sets) {
            let letters = *component.iter().min().expect("a component is not empty");
            if let Some(walk) =
                (Component { arrows: own.arrows(), sets: &component }).winning_walk(letters)
            {
                return Isolation::Found { letters, walk };
            }
        }
    }
    Isolation::Absent
}

/// Where an arrow takes a set, unless a letter of the set beats one outside.
fn follow(arrow: &OwnArrow, set: LetterSet) -> Option<LetterSet> {
    (set.contains(arrow.loser) || !set.contains(arrow.winner))
        .then(|| set.relabelled(&arrow.relabelling))
}

fn components(arrows: &[OwnArrow], sets: &[LetterSet]) -> Vec<FxHashSet<LetterSet>> {
    let mut graph = DiGraph::<LetterSet, ()>::new();
    let nodes: FxHashMap<_, _> = sets.iter().map(|&set| (set, graph.add_node(set))).collect();
    for (set, arrow) in sets.iter().cartesian_product(arrows) {
        if let Some(next) = follow(arrow, *set) {
            graph.add_edge(nodes[set], nodes[&next], ());
        }
    }
    kosaraju_scc(&graph)
        .iter()
        .map(|nodes| nodes.iter().map(|&node| graph[node]).collect())
        .collect()
}

struct Component<'a> {
    arrows: &'a [OwnArrow],
    sets: &'a FxHashSet<LetterSet>,
}

/// A set, and those of its letters that have not won yet.
type Position = (LetterSet, LetterSet);

impl Component<'_> {
    fn winning_walk(&self, letters: LetterSet) -> Option<Vec<usize>> {
        let mut walk = Vec::new();
        let mut here = (letters, letters);
        while here != (letters, LetterSet::default()) {
            // One letter at a time keeps the search small.
            let next = here.1.iter().take(1).collect();
            let goal = |(set, waiting): Position| {
                waiting.is_empty() && (!here.1.is_empty() || set == letters)
            };
            for arrow in self.path((here.0, next), goal)? {
                here = self.follow(arrow, here)?;
                walk.push(arrow);
            }
        }
        Some(walk)
    }

    fn follow(&self, arrow: usize, (set, waiting): Position) -> Option<Position> {
        let arrow = &self.arrows[arrow];
        let waiting: LetterSet = waiting.iter().filter(|&letter| letter != arrow.winner).collect();
        let set = follow(arrow, set).filter(|set| self.sets.contains(set))?;
        Some((set, waiting.relabelled(&arrow.relabelling)))
    }

    /// A shortest path to a goal.
    fn path(&self, from: Position, goal: impl Fn(Position) -> bool) -> Option<Vec<usize>> {
        let mut reached = Numbering::default();
        reached.number(from);
        let mut came_by = vec![(0, 0)];
        let mut index = 0;
        while !goal(*reached.items.get(index)?) {
            for arrow in 0..self.arrows.len() {
                let Some(next) = self.follow(arrow, reached.items[index]) else { continue };
                if reached.number(next) as usize == came_by.len() {
                    came_by.push((index, arrow));
                }
            }
            index += 1;
        }
        let back = std::iter::successors(Some(index), |&index| Some(came_by[index].0));
        let mut path =
            back.take_while(|&index| index != 0).map(|index| came_by[index].1).collect_vec();
        path.reverse();
        Some(path)
    }
}
