//! The table of the `runs` kernel: for each arrow, how a run that begins with it can go on.
//!
//! It is for graphs in which each winner is compared again at once. While one letter keeps winning,
//! the path through such a graph is fixed: it leads into a cycle, and the losers do not change.

use std::iter::successors;

use crate::model::graph::{Arrow, Graph, NodeId, Side};

/// The most coordinates. A letter is two bits.
pub(super) const MAX_DIMENSION: usize = 4;

/// The most arrows that an iteration follows, besides the repeats of a cycle.
pub(super) const MAX_LENGTH: usize = 4;

/// The most nodes. Their table stays in a processor's cache.
const MAX_NODES: usize = 1024;

/// An arrow and the losers after it, in one word.
///
/// From the low end: the index of its first [`Outcome`] in 32 bits, the letters in two bits each,
/// and at the top whether a new run begins.
#[derive(Clone, Copy, Default)]
pub(super) struct Path(u64);

impl Path {
    const OUTCOMES: usize = MAX_LENGTH + 1;

    #[inline(always)]
    pub(super) fn first_outcome(self) -> u64 {
        self.0 & u64::from(u32::MAX)
    }

    #[inline(always)]
    pub(super) fn source(self) -> NodeId {
        self.0 as u32 / (2 * Self::OUTCOMES as u32)
    }

    /// The winner for `k` = 0, and else the loser of arrow number `k`, as its low and its high bit.
    #[inline(always)]
    pub(super) fn letter(self, k: usize) -> [bool; 2] {
        // A SIMD blend reads the sign bit, so each is one shift away.
        [((self.0 << (31 - 2 * k)) as i64) < 0, ((self.0 << (30 - 2 * k)) as i64) < 0]
    }

    #[inline(always)]
    pub(super) fn winner(self) -> usize {
        (self.0 >> 32) as usize % MAX_DIMENSION
    }

    #[inline(always)]
    pub(super) fn begins_run(self) -> bool {
        self.0 >> 63 == 1
    }

    #[inline(always)]
    pub(super) fn beginning_run(self, begins: bool) -> Self {
        Self(self.0 | u64::from(begins) << 63)
    }
}

/// How often each letter loses, as the top two bytes of four doubles. The winner has −0.
#[derive(Clone, Copy, Default)]
pub(super) struct Losses(u64);

impl Losses {
    /// Larger counts do not all fit in two bytes.
    const MAX: u32 = 32;

    fn new<'a>(winner: u8, arrows: impl Iterator<Item = Arrow<'a>>) -> Option<Self> {
        let mut counts = [0.0; MAX_DIMENSION];
        counts[usize::from(winner)] = -0.0;
        for arrow in arrows {
            let count = &mut counts[usize::from(arrow.loser)];
            *count = Some(*count + 1.0).filter(|&count| count <= f64::from(Self::MAX))?;
        }
        Some(Self(counts.iter().fold(0, |word, count| word << 16 | count.to_bits() >> 48)))
    }

    #[inline(always)]
    pub(super) fn of(self, letter: usize) -> f64 {
        f64::from_bits(self.0 << (16 * letter) >> 48 << 48)
    }
}

/// The arrow with which an iteration starts.
#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    pub(super) path: Path,
    /// On the cycle of its run, if the arrow is on that cycle. Else all are 0.
    pub(super) cycle: Losses,
}

/// The arrows that an iteration follows after the repeats of a cycle, and the arrow that is next.
#[derive(Clone, Copy)]
pub(super) struct Outcome {
    pub(super) losses: Losses,
    pub(super) next: Start,
}

pub(in crate::measure::kernel) struct RunTable {
    /// The two arrows of each node.
    pub(super) starts: Vec<[Start; 2]>,
    /// For each arrow, indexed by how many of the next [`MAX_LENGTH`] arrows its winner wins too.
    pub(super) outcomes: Vec<Outcome>,
    /// Whether a run takes the `arrows` kernel more than two iterations on average. If not, that
    /// kernel is as fast with AVX2, and faster without.
    pub(in crate::measure::kernel) has_long_runs: bool,
}

impl RunTable {
    /// `None` if some winner is not compared again, or the graph is too large or relabels.
    pub(in crate::measure::kernel) fn new(graph: &Graph) -> Option<Self> {
        if graph.dimension() > MAX_DIMENSION || graph.node_count() > MAX_NODES || graph.relabels() {
            return None;
        }
        let arrows_of = |node| Side::BOTH.map(|side| graph.arrow(node, side));
        let arrows: Vec<Arrow> = graph.nodes().flat_map(arrows_of).collect();
        // For each arrow, the next of its run. Arrow number `k ^ 1` is the other arrow of its node.
        let next_in_run = |arrow: &Arrow| {
            let first = 2 * arrow.target as usize;
            (first..first + 2).find(|&next| arrows[next].winner == arrow.winner)
        };
        let onward: Vec<usize> = arrows.iter().map(next_in_run).collect::<Option<_>>()?;
        let run = |first: usize| successors(Some(first), |&last| Some(onward[last]));
        let losses = |first: usize, length: usize| {
            Losses::new(arrows[first].winner, run(first).take(length).map(|k| arrows[k]))
        };
        let is_on_cycle = periodic_points(&onward);
        let start = |first: usize| {
            let losers = run(first).take(MAX_LENGTH + 1).map(|k| arrows[k].loser);
            let letters = [arrows[first].winner].into_iter().chain(losers).zip((32..).step_by(2));
            let letters: u64 = letters.map(|(letter, place)| u64::from(letter) << place).sum();
            let period = || 1 + run(first).skip(1).take_while(|&k| k != first).count();
            let cycle = losses(first, if is_on_cycle[first] { period() } else { 0 })?;
            Some(Start { path: Path(letters | (first * Path::OUTCOMES) as u64), cycle })
        };
        let starts: Vec<Start> = (0..arrows.len()).map(start).collect::<Option<_>>()?;
        let mut outcomes = Vec::new();
        for first in 0..arrows.len() {
            for wins in 0..=MAX_LENGTH {
                // If it wins them all, the last is left for the next iteration to start with.
                let (length, ends) = ((wins + 1).min(MAX_LENGTH), wins < MAX_LENGTH);
                let mut next = starts[run(first).nth(length)? ^ usize::from(ends)];
                next.path = next.path.beginning_run(ends);
                outcomes.push(Outcome { losses: losses(first, length)?, next });
            }
        }
        // The `arrows` kernel follows each arrow up to a loop. Any other cycle costs it about this.
        const CYCLE: usize = 8;
        let is_loop = |k: usize| onward[k] == k;
        let cost = |first| run(first).take(CYCLE).position(is_loop).map_or(CYCLE, |k| k + 1);
        let has_long_runs = (0..arrows.len()).map(cost).sum::<usize>() > 2 * arrows.len();
        Some(Self { starts: starts.as_chunks().0.to_vec(), outcomes, has_long_runs })
    }
}

/// Which points lie on a cycle of `map`. They are the image of a high power of it.
fn periodic_points(map: &[usize]) -> Vec<bool> {
    let square = |power: Vec<usize>, _| power.iter().map(|&k| power[k]).collect();
    let mut is_periodic = vec![false; map.len()];
    for point in (0..=map.len().ilog2()).fold(map.to_vec(), square) {
        is_periodic[point] = true;
    }
    is_periodic
}
