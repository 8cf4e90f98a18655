use itertools::Itertools;
use proptest::prelude::*;
use rand::RngExt;
use rand::seq::{IteratorRandom, SliceRandom};

use super::{assert_close, bits, seeded, state};
use crate::Algorithm;
use crate::measure::kernel::compiled::{Engine, instruction_set};
use crate::measure::kernel::graph::{ArrowTable, RunTable};
use crate::measure::kernel::{Block, Duals, Kernel, LANES, Origin, Random, stream};
use crate::model::graph::{Graph, GraphBuilder, Letter, Side};
use crate::model::orbit::{self, Choice, Point};

fn random_graph(random: &mut Random) -> Graph {
    let (dimension, nodes) = (random.random_range(2..=5), random.random_range(1..=5));
    let mut builder = GraphBuilder::new(dimension);
    let mut letters: Vec<Letter> = (0..dimension as Letter).collect();
    let relabels: bool = random.random();
    if !relabels && random.random() {
        return staying_graph(dimension, nodes + 3, random);
    }
    for _ in 0..nodes {
        letters.shuffle(random);
        let followers = [(); 2].map(|()| random.random_range(0..nodes));
        let node = builder.node([letters[0], letters[1]], followers);
        for side in Side::BOTH {
            if relabels && random.random() {
                letters.shuffle(random);
                builder.relabel(node, side, &letters);
            }
        }
    }
    builder.build().unwrap()
}

/// Each winner is compared again at once.
fn staying_graph(dimension: usize, nodes: u32, random: &mut Random) -> Graph {
    let mut letters: Vec<Letter> = (0..dimension as Letter).collect();
    let pair = |_| {
        letters.shuffle(random);
        [letters[0], letters[1]]
    };
    let pairs: Vec<_> = (0..nodes).map(pair).collect();
    let mut builder = GraphBuilder::new(dimension);
    for &pair in &pairs {
        let follower = |winner| {
            let holders = (0..nodes).filter(|&node| pairs[node as usize].contains(&winner));
            holders.choose(random).unwrap()
        };
        builder.node(pair, pair.map(follower));
    }
    builder.build().unwrap()
}

/// Replays some lanes exactly, and returns the plain steps that their shortcuts stood for.
fn assert_agrees(graph: Graph, seed: u64) -> f64 {
    const ITERATIONS: usize = 12;
    let algorithm = Algorithm::from(graph);
    let kernel = Kernel::as_written(&algorithm).unwrap();
    let start = || Block::new(&kernel, Origin::Domain, Duals::ColumnSums, stream(seed, 0, 0));
    let (before, mut after) = (start(), start());
    after.accelerate(ITERATIONS);
    // A division rounds, and the error grows beside the point as the square of the matrix.
    let is_exact = |&lane: &usize| after.dual(lane).all(|sum| sum < 1e5);
    let affordable = (0..LANES).filter(is_exact).filter(|&lane| after.plain_steps(lane) < 120.0);
    let longest_first = affordable.sorted_by_key(|&lane| -after.plain_steps(lane) as i64);
    assert!(longest_first.len() > 0, "no lane can be replayed");
    let mut skipped = 0.0;
    for lane in longest_first.step_by(8).take(3) {
        let [x, mut sums] = state(&before, lane);
        let (mut point, mut runs, mut last) = (Point::new(0, x), 0.0, None);
        for _ in 0..after.plain_steps(lane) as u64 {
            let step = orbit::step(&algorithm, &point).unwrap();
            let Choice::Arrow { side, winner, .. } = step.choice else { unreachable!() };
            runs += f64::from(last != Some(winner));
            let order = algorithm.as_graph().unwrap().arrow(point.node, side).relabelling;
            let place = order.and_then(|order| order.iter().position(|&letter| letter == winner));
            last = Some(place.map_or(winner, |place| place as Letter));
            (point, sums) = (step.next, step.matrix.transpose().apply(&sums));
        }
        assert_eq!((after.node(lane), after.runs(lane)), (point.node, runs));
        let [x, dual] = state(&after, lane);
        assert_close(&x, &point.x);
        assert_eq!(dual, sums);
        skipped += after.plain_steps(lane) - ITERATIONS as f64;
    }
    skipped
}

/// With a table of runs wherever one can be made, however short the runs are.
fn with_runs(algorithm: &Algorithm) -> Kernel {
    let graph = algorithm.as_graph().unwrap();
    let mut kernel = Kernel::as_written(algorithm).unwrap();
    kernel.engine = Engine::Graph(ArrowTable::new(graph), RunTable::new(graph));
    kernel
}

/// Replays the `runs` kernel in some lanes, until the column sums are its own. Returns the most
/// plain steps of a lane.
fn assert_runs_agree(graph: Graph, seed: u64) -> usize {
    let algorithm = Algorithm::from(graph);
    let kernel = with_runs(&algorithm);
    assert_eq!(kernel.name(true), "runs");
    let start = || Block::new(&kernel, Origin::Domain, Duals::ColumnSums, stream(seed, 0, 0));
    let (before, mut after) = (start(), start());
    after.by_runs = true;
    after.accelerate(3);
    after.accelerate(2);
    let norm = |&lane: &usize| after.dual(lane).sum::<f64>() as u64;
    let longest_first = (0..LANES).filter(|lane| norm(lane) < 1000).sorted_by_key(norm).rev();
    let replay = |lane| {
        let ([x, mut sums], [end, dual]) = (state(&before, lane), state(&after, lane));
        let (mut point, mut winners) = (Point::new(0, x), Vec::new());
        while sums != dual {
            assert!(sums.iter().zip(&dual).all(|(a, b)| a <= b), "{sums:?} is beyond {dual:?}");
            let step = orbit::step(&algorithm, &point).unwrap();
            let Choice::Arrow { winner, .. } = step.choice else { unreachable!() };
            winners.push(winner);
            (point, sums) = (step.next, step.matrix.transpose().apply(&sums));
        }
        let runs = winners.iter().dedup().count();
        assert_eq!((after.node(lane), after.runs(lane)), (point.node, runs as f64));
        assert_close(&end, &point.x);
        winners.len()
    };
    longest_first.step_by(12).map(replay).max().expect("no lane can be replayed")
}

#[test]
fn runs_are_those_of_the_interpreter() {
    let replay = |seed| {
        let random = &mut stream(seed, 1, 0);
        let (dimension, nodes) = (random.random_range(2..=4), random.random_range(1..=64));
        assert_runs_agree(staying_graph(dimension, nodes, random), seed)
    };
    assert!((0..120).map(replay).max() > Some(100));
}

/// The first letter beats the second at each of these nodes in turn, and the second has a loop.
fn ring(nodes: u32) -> Graph {
    let mut builder = GraphBuilder::new(2);
    for node in 0..nodes {
        builder.node([0, 1], [(node + 1) % nodes, node]);
    }
    builder.build().unwrap()
}

#[test]
fn graphs_that_do_not_suit_a_table_of_runs_follow_arrows() {
    let mut leaves = GraphBuilder::new(3);
    leaves.node([0, 1], [1, 1]);
    leaves.node([1, 2], [0, 0]);
    let five_letters = Graph::labelled_rauzy_class(&[4, 3, 2, 1, 0]).unwrap();
    for graph in [leaves.build().unwrap(), five_letters, ring(33), ring(1)] {
        assert_eq!(Kernel::new(&graph.into()).unwrap().name(true), "arrows");
    }
    for nodes in [31, 32] {
        assert!(assert_runs_agree(ring(nodes), 1) > nodes as usize);
    }
}

#[test]
fn a_huge_quotient_takes_two_iterations_of_the_runs_kernel() {
    let kernel = Kernel::new(&ring(3).into()).unwrap();
    let mut block = Block::new(&kernel, Origin::Domain, Duals::ColumnSums, stream(1, 0, 0));
    block.rows.row_mut(0).fill(3e14 + 1.5);
    block.rows.row_mut(1).fill(1.0);
    block.by_runs = true;
    block.accelerate(2);
    assert_eq!(block.point(0).collect::<Vec<_>>(), [0.5, 1.0]);
    assert_eq!(block.dual(0).collect::<Vec<_>>(), [1.0, 3e14 + 2.0]);
    assert_eq!((block.node(0), block.runs(0)), (1, 1.0));
}

/// In a Rauzy class each run goes round a cycle, so a division and the tests always finish it.
#[test]
fn an_iteration_of_the_runs_kernel_is_a_step_of_zorich() {
    let class = Graph::labelled_rauzy_class(&[3, 2, 1, 0]).unwrap();
    let kernel = Kernel::new(&class.into()).unwrap();
    let mut block = Block::new(&kernel, Origin::Domain, Duals::Frame(1), stream(1, 0, 0));
    // A run takes two to four iterations of the `arrows` kernel, and the burst has a margin.
    assert!((6..=12).contains(&block.switch_to_runs(40)));
    block.accelerate(1);
    block.reset_counts();
    block.accelerate(10);
    assert!((0..LANES).all(|lane| block.runs(lane) == 10.0));
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn steps_and_shortcuts_are_those_of_the_interpreter(seed: u64) {
        assert_agrees(random_graph(&mut stream(seed, 1, 0)), seed);
    }

    #[test]
    fn every_instruction_set_gives_the_same_bits(seed: u64) {
        let mut kernel = with_runs(&random_graph(&mut stream(seed, 1, 0)).into());
        let [portable, avx2, widest] = ["portable", "avx2", ""].map(|cap| {
            kernel.arch = instruction_set(cap).unwrap();
            let duals = Duals::Frame(kernel.dimension() - 1);
            let mut block = Block::new(&kernel, Origin::Domain, duals, stream(seed, 0, 0));
            block.accelerate(12);
            block.rescale();
            let burst = block.switch_to_runs(12);
            block.accelerate(burst);
            (bits(&mut block), block.mean_runs())
        });
        assert!(portable == avx2 && portable == widest);
    }

    #[test]
    fn plain_steps_of_some_lanes_are_those_of_the_interpreter(seed: u64) {
        let algorithm = Algorithm::from(random_graph(&mut stream(seed, 1, 0)));
        let kernel = Kernel::as_written(&algorithm).unwrap();
        let mut block = Block::new(&kernel, Origin::Domain, Duals::ColumnSums, stream(seed, 0, 0));
        let [x, mut sums] = state(&block, 7);
        let mut point = Point::new(0, x);
        for _ in 0..6 {
            block.advance(1);
            block.step_lanes([7, 40].into_iter());
            for _ in 0..2 {
                let step = orbit::step(&algorithm, &point).unwrap();
                (point, sums) = (step.next, step.matrix.transpose().apply(&sums));
            }
        }
        let [x, dual] = state(&block, 7);
        assert_close(&x, &point.x);
        assert_eq!((block.node(7), dual), (point.node, sums));
    }
}

#[test]
fn rauzy_classes_take_shortcuts_whether_or_not_they_relabel() {
    for class in [Graph::rauzy_class, Graph::labelled_rauzy_class] {
        assert!(assert_agrees(class(&[4, 3, 2, 1, 0]).unwrap(), 1) > 30.0);
    }
}

/// Letters 1 and 3 take turns to beat letter 2, so no loop and no single winner makes this cycle.
#[test]
fn a_cycle_with_two_winners_is_one_shortcut() {
    let mut builder = GraphBuilder::new(3);
    builder.node([0, 1], [1, 0]);
    builder.node([2, 1], [0, 1]);
    let kernel = Kernel::new(&builder.build().unwrap().into()).unwrap();
    let mut block = Block::new(&kernel, Origin::Domain, Duals::ColumnSums, stream(1, 0, 0));
    for (row, x) in [3e11, 1.0, 1e11 + 0.5].into_iter().enumerate() {
        block.rows.row_mut(row).fill(x);
    }
    block.accelerate(2);
    assert_eq!(block.point(0).collect::<Vec<_>>(), [2e11, 1.0, 0.5]);
    assert_eq!(block.dual(0).collect::<Vec<_>>(), [1.0, 2e11 + 1.0, 1.0]);
}
