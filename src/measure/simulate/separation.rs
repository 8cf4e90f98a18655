//! Whether orbits from different starts go to the same places.
//!
//! Each orbit gives the time averages of a few functions of its state and point, the *observables*.
//! Under an ergodic measure all orbits have the same averages. Orbits whose averages stay apart are
//! in different invariant parts.

use std::ops::Range;

use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rand::RngExt;

use super::estimate::Estimate;
use super::expansion::Expansion;
use super::sample::Purpose;
use crate::measure::kernel::{Block, Duals, Kernel, LANES, Origin, Random};
use crate::model::graph::NodeId;
use crate::model::map::Condition;
use crate::{Algorithm, Control};

/// The first coordinates are observables themselves.
const COORDINATES: usize = 6;

/// Waves of these frequencies across the simplex tell apart parts that interlace.
const WAVES: [f64; 5] = [1.7, 3.7, 8.3, 19.3, 53.0];

/// Those, two functions of the state, one of its component, and the expansion.
const OBSERVABLES: usize = COORDINATES + WAVES.len() + 4;

type Values = [f64; OBSERVABLES];

/// The looks in each round of the quick test, and the standard deviations by which an orbit must
/// stand out to pass on to the next. What is only chance does not last.
const ROUNDS: [(usize, f64); 3] = [(24, 4.5), (96, 5.0), (384, 6.0)];

/// The bursts in which an orbit leaves its start behind.
const BURN_IN: usize = 4;

/// The blocks with uniform starts that are always tested, and followed further if any is suspect.
pub(super) const LEAST_BLOCKS: u64 = 8;

/// The block that starts beside the walls between cases, where even a very small part begins.
pub(super) const BESIDE_WALLS: u64 = u32::MAX as u64;

/// An algorithm whose orbits are compared. Its kernel has the states of the algorithm.
pub(super) struct Comparison<'a> {
    pub(super) algorithm: &'a Algorithm,
    pub(super) kernel: &'a Kernel,
    pub(super) burst: usize,
    pub(super) expansion: Expansion,
    components: StateComponents,
    /// The linear forms that the first state compares with 0.
    walls: Vec<Vec<f64>>,
}

/// The strongly connected components of the arrows between states.
pub(super) struct StateComponents {
    of_state: Vec<u32>,
    /// How many of them no arrow leaves.
    pub(super) closed: usize,
}

impl StateComponents {
    pub(super) fn of(algorithm: &Algorithm) -> Self {
        let mut arrows = DiGraph::<(), ()>::from_edges(algorithm.transitions());
        algorithm.states().skip(arrows.node_count()).for_each(|_| _ = arrows.add_node(()));
        let mut of_state = vec![0; arrows.node_count()];
        let components = kosaraju_scc(&arrows);
        for (number, states) in (0..).zip(&components) {
            states.iter().for_each(|state| of_state[state.index()] = number);
        }
        let ends =
            algorithm.transitions().map(|(from, to)| [from, to].map(|s| of_state[s as usize]));
        let open = ends.filter(|[from, to]| from != to).map(|[from, _]| from).unique().count();
        Self { closed: components.len() - open, of_state }
    }
}

/// The sums of the observables along one orbit.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    count: f64,
    values: Values,
}

/// A block of orbits under observation.
pub(super) struct Observed<'a> {
    pub(super) block: Block<'a>,
    random: Random,
    /// The most expansion that each lane had when it was looked at.
    reached: [i64; LANES],
}

impl<'a> Comparison<'a> {
    pub(super) fn new(
        algorithm: &'a Algorithm,
        components: StateComponents,
        kernel: &'a Kernel,
        burst: usize,
    ) -> Self {
        let cases = algorithm.as_map().into_iter().flat_map(|map| &map.state(0).cases);
        let forms = cases.map(|case| &case.condition).flat_map(Condition::compared);
        let rows = forms.unique().filter_map(|form| form.coefficients(algorithm.dimension()));
        let walls = rows.map(|row| row.iter().map(|a| a.to_f64().value()).collect()).collect();
        Self { algorithm, kernel, burst, expansion: Expansion::of(kernel), components, walls }
    }

    /// Block number `index`, before its first step. Its orbits do not depend on `duals`.
    pub(super) fn starts(&self, index: u64, duals: Duals) -> Block<'a> {
        let mut block =
            Block::new(self.kernel, Origin::Recurrent, duals, Purpose::Parts.random(0, index));
        if index == BESIDE_WALLS {
            block.move_beside(self.kernel, &self.walls, &mut Purpose::Parts.random(1, index));
        }
        block
    }

    /// The same block after its burn-in.
    pub(super) fn start(&self, index: u64, duals: Duals) -> Observed<'a> {
        let (mut block, random) = (self.starts(index, duals), Purpose::Parts.random(2, index));
        for _ in 0..BURN_IN {
            block.accelerate(self.burst);
            block.rescale();
        }
        block.reset_counts();
        Observed { block, random, reached: [0; LANES] }
    }

    /// A quick test of so many `blocks` with uniform starts, and of one beside the walls.
    pub(super) fn test(&self, blocks: u64, control: &Control) -> Agreement {
        let mut agreement = Agreement::Unknown;
        for index in (0..blocks).chain((!self.walls.is_empty()).then_some(BESIDE_WALLS)) {
            let mut observed = self.start(index, self.expansion.duals());
            let stands_out = |(looks, threshold)| {
                let halves = [0, 1].map(|_| self.observe(&mut observed, looks / 2));
                let deviation = largest_deviation(&halves).filter(|_| !control.is_cancelled());
                agreement = deviation.map_or(agreement, |_| Agreement::Agree);
                deviation.is_some_and(|deviation| deviation > threshold)
            };
            if ROUNDS.into_iter().all(stands_out) {
                return Agreement::Suspect { block: index };
            }
        }
        agreement
    }

    /// Looks at the orbits so many times, at random intervals so that no cycle keeps pace.
    pub(super) fn observe(&self, observed: &mut Observed, looks: usize) -> [Sums; LANES] {
        let Observed { block, random, reached } = observed;
        let mut sums = [Sums::default(); LANES];
        for _ in 0..looks {
            let iterations = random.random_range(self.burst.div_ceil(4)..=self.burst.max(2));
            for iterations in [iterations.min(self.burst), iterations.saturating_sub(self.burst)] {
                if iterations > 0 {
                    block.accelerate(iterations);
                    block.rescale();
                }
            }
            for (lane, (sums, reached)) in sums.iter_mut().zip(&mut *reached).enumerate() {
                // An orbit in a stall would seem to be a part of its own, so it does not count.
                if let Some(bits) = self.expansion.bits(block, lane).filter(|bits| bits > reached) {
                    sums.count += 1.0;
                    let values = self.observables(block, lane, bits - *reached);
                    sums.values.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
                    *reached = bits;
                }
            }
        }
        sums
    }

    #[inline]
    fn observables(&self, block: &Block, lane: usize, bits: i64) -> Values {
        let (mut values, mut position) = ([0.0; OBSERVABLES], 0.0);
        for (k, x) in block.point(lane).enumerate() {
            values[k % COORDINATES] += x;
            position += scattered(k as NodeId) * x;
        }
        let wave = |phase: f64| (phase - f64::from(phase as i32) - 0.5).abs();
        let (waves, rest) = values[COORDINATES..].split_at_mut(WAVES.len());
        waves.iter_mut().zip(WAVES).for_each(|(value, often)| *value = wave(often * position));
        let state = block.node(lane);
        rest.copy_from_slice(&[
            scattered(state),
            wave(WAVES[0] * position + scattered(state)),
            scattered(self.components.of_state[state as usize]),
            bits.min(64) as f64,
        ]);
        values
    }
}

impl Observed<'_> {
    /// Runs on without looking. What the orbits gain meanwhile does not count as one look's.
    pub(super) fn skip(&mut self, expansion: Expansion, run: impl FnOnce(&mut Block)) {
        run(&mut self.block);
        for (lane, reached) in self.reached.iter_mut().enumerate() {
            *reached = expansion.bits(&self.block, lane).unwrap_or(*reached);
        }
    }
}

/// What the quick test finds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Agreement {
    Agree,
    /// Some orbits of this block stay apart from the others.
    Suspect {
        block: u64,
    },
    /// Too few orbits moved.
    Unknown,
}

/// Multiples of the golden ratio modulo 1, which spread evenly over [0, 1).
fn scattered(number: NodeId) -> f64 {
    f64::from(number.wrapping_mul(0x9e37_79b9)) / (1u64 << 32) as f64
}

/// The most standard deviations by which an orbit's average differs from that of all. The two
/// halves of each orbit show how far averages differ by chance. `None` if few orbits have both.
fn largest_deviation([first, second]: &[[Sums; LANES]; 2]) -> Option<f64> {
    let orbits = first.iter().zip(second).filter(|(a, b)| a.count > 0.0 && b.count > 0.0);
    let orbits = orbits.collect_vec();
    let deviation = |k: usize| {
        let (mut count, mut sum, mut variance) = (0.0, 0.0, 0.0);
        for (a, b) in &orbits {
            let change = a.values[k] / a.count - b.values[k] / b.count;
            variance += change * change * a.count * b.count / (a.count + b.count);
            (count, sum) = (count + a.count + b.count, sum + a.values[k] + b.values[k]);
        }
        let square = |(a, b): &(&Sums, &Sums)| {
            let excess = a.values[k] + b.values[k] - (a.count + b.count) * sum / count;
            excess * excess / (a.count + b.count)
        };
        let largest = orbits.iter().map(square).fold(0.0, f64::max);
        (largest / (variance / orbits.len() as f64 + ROUNDING * ROUNDING)).sqrt()
    };
    (orbits.len() >= LANES / 4).then(|| (0..OBSERVABLES).map(deviation).fold(0.0, f64::max))
}

/// Averages that are closer than this count as equal.
const ROUNDING: f64 = 1e-9;

/// The averages of one orbit, with their errors.
pub(super) struct Averages([Estimate; OBSERVABLES]);

impl Averages {
    /// From the sums over consecutive stretches of the orbit. `None` if it stalled in most.
    pub(super) fn of(stretches: &[Sums]) -> Option<Self> {
        let moving = stretches.iter().filter(|sums| sums.count > 0.0).collect_vec();
        let average = |k: usize| {
            let means = moving.iter().map(|sums| sums.values[k] / sums.count);
            let (sum, squares) = means.fold((0.0, 0.0), |(s, q), mean| (s + mean, q + mean * mean));
            Estimate::mean(sum, squares, moving.len() as u64)
        };
        (2 * moving.len() > stretches.len()).then(|| Self(std::array::from_fn(average)))
    }
}

/// Sorts the orbits so that each part is a range of them. A part ends where the averages of some
/// observable have a gap.
pub(super) fn split<T>(orbits: &mut [T], averages: impl Fn(&T) -> &Averages) -> Vec<Range<usize>> {
    let (mut open, mut parts) = (Vec::from_iter(std::iter::once(0..orbits.len())), Vec::new());
    while let Some(range) = open.pop() {
        let gap = (0..OBSERVABLES).find_map(|k| {
            let (own, average) = (&mut orbits[range.clone()], |orbit: &T| averages(orbit).0[k]);
            own.sort_by(|a, b| average(a).value.total_cmp(&average(b).value));
            own.iter().map(average).tuple_windows().position(|(low, high)| {
                // An orbit that crosses over lies between two parts, with a large error.
                let (least, most) = (low.stderr.min(high.stderr), low.stderr.max(high.stderr));
                high.value - low.value > (8.0 * least).max(3.0 * most) + ROUNDING
            })
        });
        match gap.map(|last| range.start + last + 1) {
            Some(middle) => open.extend([range.start..middle, middle..range.end]),
            None => parts.extend((!range.is_empty()).then_some(range)),
        }
    }
    parts
}
