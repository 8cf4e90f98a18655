use itertools::Itertools;

use super::random_map::random_map;
use super::random_spec::RandomSpec;
use super::{assert_close, bits, state};
use crate::base::{matrix::dot, number::Rational};
use crate::measure::kernel::compiled::{Engine, instruction_set};
use crate::measure::kernel::pieces::{LookupTable, Shuffle};
use crate::measure::kernel::program::compile;
use crate::measure::kernel::{Block, Duals, Kernel, LANES, Origin, stream};
use crate::model::graph::{Graph, Side};
use crate::model::map::{Case, Condition, Form, Map, Operation, State};
use crate::model::orbit::{self, Point, StepError};
use crate::model::well_formed::{BUDGET, Defect, validate};
use crate::{Algorithm, Spec, Syntax};

/// The ways to run a map.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Method {
    Factored,
    Solved,
    Shuffle,
    Lookup,
}

const METHODS: [Method; 4] = [Method::Factored, Method::Solved, Method::Lookup, Method::Shuffle];

/// `None` if the map cannot be run by that method.
fn engine(algorithm: &Algorithm, method: Method) -> Option<Engine> {
    Some(match method {
        Method::Shuffle => Engine::Shuffle(Shuffle::new(algorithm)?),
        Method::Lookup => Engine::Lookup(LookupTable::new(algorithm)?),
        Method::Solved => Engine::Program(compile(algorithm.as_map().unwrap(), false)),
        Method::Factored => {
            let program = compile(algorithm.as_map().unwrap(), true);
            Engine::Program(Some(program).filter(|program| !program.solves())?)
        }
    })
}

/// The map on every instruction set, the portable one first.
fn kernels(algorithm: &Algorithm, method: Method) -> [Kernel; 3] {
    ["portable", "avx2", ""].map(|cap| {
        let mut kernel = Kernel::new(algorithm).unwrap();
        kernel.engine = engine(algorithm, method).unwrap_or_else(|| panic!("no {method:?} kernel"));
        kernel.arch = instruction_set(cap).unwrap();
        kernel
    })
}

fn parse(text: &str) -> Algorithm {
    Spec::parse(text, Syntax::Dsl).unwrap().algorithm().clone()
}

/// The map in the coordinates that the kernel has, which then are those of its exact steps too.
fn in_frames(algorithm: &Algorithm) -> Algorithm {
    let map = algorithm.as_map().unwrap();
    Algorithm::Map(Map::new(map.states.clone(), map.partial))
}

fn assert_agrees(algorithm: &Algorithm, method: Method, seed: u64) {
    let algorithm = &in_frames(algorithm);
    let kernels = kernels(algorithm, method);
    let duals = Duals::Frame(1 + seed as usize % (algorithm.dimension() - 1).min(3));
    let start = |kernel| Block::new(kernel, Origin::Domain, duals, stream(seed, 0, 0));
    let mut blocks = kernels.each_ref().map(start);
    for step in 0..4 {
        let lanes = [step, 21 + step, LANES - 1 - step];
        let before = lanes.map(|lane| (blocks[0].node(lane), state(&blocks[0], lane)));
        blocks.iter_mut().for_each(|block| block.advance(1));
        for (lane, (node, [x, dual])) in lanes.into_iter().zip(before) {
            let [new_x, new_dual] = state(&blocks[0], lane);
            match orbit::step(algorithm, &Point::new(node, x.clone())) {
                Ok(step) => {
                    assert!(!blocks[0].is_lost(lane));
                    assert_eq!(blocks[0].node(lane), step.next.node);
                    assert_close(&new_x, &step.next.x);
                    assert_close(&new_dual, &step.matrix.transpose().apply(&dual));
                }
                Err(StepError::Stopped(orbit::Stop::Outside)) => {
                    assert!(blocks[0].is_lost(lane));
                    assert_eq!(new_x, x);
                }
                Err(error) => panic!("{error}"),
            }
        }
        blocks.iter_mut().for_each(Block::rescale);
        let [portable, avx2, widest] = blocks.each_mut().map(bits);
        assert!(portable == avx2 && portable == widest, "the instruction sets differ");
    }
}

/// Tests each method that can run the map. The caller must assert which these were.
#[must_use]
fn methods_that_agree(algorithm: &Algorithm, seed: u64) -> Vec<Method> {
    let algorithm = &in_frames(algorithm);
    let methods = METHODS.into_iter().filter(|&method| engine(algorithm, method).is_some());
    methods.inspect(|&method| assert_agrees(algorithm, method, seed)).collect()
}

/// Asserts that each of [`METHODS`] was tested at least so often.
#[track_caller]
fn assert_tested(tested: &[Method], least: [usize; 4]) {
    let counts = METHODS.map(|method| tested.iter().filter(|&&other| other == method).count());
    assert!(counts.iter().zip(least).all(|(&count, least)| count >= least), "{counts:?}");
}

#[test]
fn every_kernel_agrees_with_the_interpreter_on_random_maps() {
    let map = |seed| Algorithm::Map(random_map(&mut stream(seed, 1, 0)));
    let tested = (0..200).flat_map(|seed| methods_that_agree(&map(seed), seed)).collect_vec();
    assert_tested(&tested, [40, 200, 10, 3]);
}

#[test]
fn charts_and_states_follow_their_text_in_their_frames_and_in_the_kernel() {
    let mut tested = Vec::new();
    for seed in 0..60 {
        let spec = RandomSpec::new(seed);
        let loaded = Spec::parse(&spec.text(), Syntax::Dsl).unwrap();
        let (map, inner) = (loaded.algorithm().as_map().unwrap(), in_frames(loaded.algorithm()));
        let mut x = spec.start(seed);
        x.extend(spec.is_chart.then_some(Rational::ONE));
        let framed =
            map.frame(0).map(|frame| frame.kept().iter().map(|row| dot(row, &x)).collect());
        let (mut point, mut expected) =
            (Point::new(0, framed.unwrap_or(x.clone())), (0, spec.start(seed)));
        for _ in 0..4 {
            point = orbit::step(&inner, &point).unwrap().next;
            expected = spec.step(expected.0, &expected.1).unwrap();
            let shown = map.spelling.shown(&map.outward(point.node, &point.x));
            assert_eq!((point.node as usize, shown), expected, "{}", spec.text());
        }
        assert_eq!(map.states.len() > 1, spec.has_states());
        tested.extend(methods_that_agree(&inner, seed));
    }
    // Most of these take a remainder. The catalog has more charts and states for the tables.
    assert_tested(&tested, [60, 60, 1, 1]);
}

#[test]
fn random_maps_are_well_formed_and_take_every_path() {
    let maps: Vec<_> = (0..80).map(|seed| random_map(&mut stream(seed, 1, 0))).collect();
    // A remainder by a remainder can be more than validation decides.
    let mut undecided = 0;
    for map in &maps[..40] {
        let budget = crate::base::budget::Budget::new(BUDGET);
        let errors = validate(map, budget).into_iter().filter(|defect| defect.1.is_error());
        let (spent, wrong): (Vec<_>, Vec<_>) =
            errors.partition(|defect| matches!(defect.1, Defect::Budget { .. }));
        assert!(wrong.is_empty(), "{wrong:?} in {map:?}");
        undecided += usize::from(!spent.is_empty());
    }
    assert!(undecided <= 2, "{undecided}");
    let solved = maps.iter().filter(|map| compile(map, true).solves()).count();
    assert!((16..=64).contains(&solved), "{solved}");
    let folded = maps.iter().filter(|map| compile(map, true).folds()).count();
    assert!(folded >= 2, "{folded}");
}

#[test]
fn every_map_of_the_catalog_is_factored_and_agrees() {
    let specs = crate::language::spec::catalog().into_iter();
    let specs = specs.map(|entry| Spec::load(entry.name(), &[]).unwrap()).collect_vec();
    let mut tested = Vec::new();
    for (spec, map) in specs.iter().filter_map(|spec| Some((spec, spec.algorithm().as_map()?))) {
        let methods = methods_that_agree(spec.algorithm(), 1);
        let mut operations = map.states.iter().flat_map(|state| &state.operations);
        let has_few_pieces = operations.all(|operation| matches!(operation, Operation::Sort(_)));
        assert!(methods.contains(&Method::Factored), "{}", spec.name());
        assert_eq!(methods.contains(&Method::Lookup), has_few_pieces, "{}", spec.name());
        tested.extend(methods);
    }
    assert_tested(&tested, [30, 30, 15, 12]);
}

/// Each has a case for every choice of signs in the model, and one case in its program.
#[test]
fn absolute_values_of_remainders_are_one_case() {
    let nearest = "domain sorted\nlet u = (abs(x[k] - round(x[k] / x[1]) * x[1]) for k in 2..d)\n";
    for (d, step) in [
        (3, "sort(x[1] - sum(u), u)"),
        (3, "sort(x[1] - max(u), u)"),
        (4, "sort(x[1], u)"),
        (5, "sort(2 * x[1] - sum(u), u)"),
        (3, "sort(x[1] mod u[1], u)"),
    ] {
        let algorithm = parse(&format!("param d = {d}\ndimension d\n{nearest}step {step}"));
        let map = algorithm.as_map().unwrap();
        assert!(map.cases().count() >= 4, "{step}");
        assert_eq!(compile(map, true).tests(), 0, "{step}");
        assert_tested(
            &methods_that_agree(&algorithm, 3),
            [usize::from(!step.contains("max")), 1, 0, 0],
        );
    }
}

/// A step that jumps where a remainder changes its sign is no function of the absolute value.
#[test]
fn signs_of_remainders_stay_cases() {
    let text = "coordinates x, y\nlet r = y - round(y / x) * x\nstep (abs(r), (2 + sign(r)) * x)";
    let algorithm = parse(text);
    assert_eq!(compile(algorithm.as_map().unwrap(), true).tests(), 1);
    assert_agrees(&algorithm, Method::Factored, 3);
}

#[test]
fn the_nearest_multiple_is_factored() {
    let text = "dimension 4\ndomain 2 * x[k] <= x[4] for k in 1..3\n\
        step (min(x[k] mod x[1], x[1] - x[k] mod x[1]) for k in 2..4, x[1])";
    let spec = Spec::parse(text, Syntax::Dsl).unwrap();
    let program = compile(spec.algorithm().as_map().unwrap(), true);
    assert!(!program.solves() && program.unimodular);
    assert_agrees(spec.algorithm(), Method::Factored, 2);
}

#[test]
fn few_cases_get_a_program_and_many_pieces_a_table() {
    for (name, d, chosen, methods) in [
        ("brun", 3, "program", &METHODS[..]),
        ("arnoux-rauzy-poincare", 3, "shuffle", &METHODS[..]),
        ("arnoux-rauzy-poincare", 4, "lookup", &METHODS[..3]),
        ("brun", 9, "program", &METHODS[..3]),
    ] {
        let spec = Spec::load(name, &[("d", d)]).unwrap();
        assert_eq!(methods_that_agree(spec.algorithm(), 2), methods, "{name} {d}");
        assert_eq!(Kernel::new(spec.algorithm()).unwrap().name(false), chosen, "{name} {d}");
    }
}

/// A product with 3 rounds, so a fused multiply-add would give other bits than plain code.
#[test]
fn entries_that_are_no_powers_of_two_give_the_same_bits_everywhere() {
    let text = "coordinates x, y, z\nwhen x > 3 * y step (y, z, x - 3 * y)\nstep (x + 3 * z, z, y)";
    (0..4).for_each(|seed| assert_agrees(&parse(text), Method::Shuffle, seed));
}

/// A Rauzy class, written as a map with a state for each node.
#[test]
fn many_states_are_looked_up() {
    let graph = Graph::rauzy_class(&[7, 6, 5, 4, 3, 2, 1, 0]).unwrap();
    let (dimension, x) = (graph.dimension(), |letter: u8| Form::coordinate(letter.into()));
    let case = |node, side| {
        let arrow = graph.arrow(node, side);
        let (mut step, rest): (Vec<_>, _) =
            ((0..8).map(x).collect(), &x(arrow.winner) - &x(arrow.loser));
        step[usize::from(arrow.winner)] = rest.clone();
        arrow.relabel(&mut step);
        let condition = Condition::Positive { form: rest, strict: false };
        Case { next: arrow.target, ..Case::new(condition, step) }
    };
    let cases = |node| Side::BOTH.map(|side| case(node, side)).to_vec();
    let states =
        graph.nodes().map(|node| State { dimension, cases: cases(node), ..State::default() });
    let algorithm = Algorithm::Map(Map::new(states.collect(), false));
    assert!(matches!(Kernel::new(&algorithm).unwrap().engine, Engine::Lookup(_)));
    assert_agrees(&algorithm, Method::Lookup, 2);
}

/// Three pieces of Arnoux-Rauzy and six of Poincaré are more than one shuffle reaches.
#[test]
fn a_shuffle_holds_more_than_eight_pieces() {
    let mut text = String::from(
        "dimension 3\nfor k in 1..3 {\n\
        when 2 * x[k] > sum(x) step (x[1..k-1], 2 * x[k] - sum(x), x[k+1..3])\n}\n",
    );
    for order in (1..=3).permutations(3) {
        let [a, b, c] = [0, 1, 2].map(|k| format!("x[{}]", order[k]));
        let mut step = [const { String::new() }; 3];
        for (k, form) in order.iter().zip([a.clone(), format!("{b} - {a}"), format!("{c} - {b}")]) {
            step[k - 1] = form;
        }
        text += &format!("when {a} <= {b} <= {c} step ({})\n", step.join(", "));
    }
    let spec = Spec::parse(&text, Syntax::Dsl).unwrap();
    assert!(matches!(Kernel::new(spec.algorithm()).unwrap().engine, Engine::Shuffle(_)));
    (0..8).for_each(|seed| assert_agrees(spec.algorithm(), Method::Shuffle, seed));
}

#[test]
fn a_map_of_two_pieces_takes_several_steps_at_once() {
    let algorithm = &Spec::load("cassaigne", &[]).unwrap().algorithm().clone();
    let [portable, avx2, widest] = kernels(algorithm, Method::Shuffle).map(|kernel| {
        let mut block = Block::new(&kernel, Origin::Domain, Duals::ColumnSums, stream(1, 0, 0));
        let before: Vec<_> = (0..LANES).map(|lane| state(&block, lane)).collect();
        block.advance(8);
        for (lane, [x, mut sums]) in before.into_iter().enumerate() {
            let mut point = Point::new(0, x);
            for _ in 0..8 {
                let step = orbit::step(algorithm, &point).unwrap();
                (point, sums) = (step.next, step.matrix.transpose().apply(&sums));
            }
            let [x, dual] = state(&block, lane);
            assert_close(&x, &point.x);
            assert_eq!(dual, sums);
        }
        bits(&mut block)
    });
    assert!(portable == avx2 && portable == widest);
}

#[test]
fn a_lane_is_lost_only_once_it_has_met_a_gap() {
    for (case, step) in [("x[1] > x[2]", "x[1] - x[2], x[2]"), ("x[1] < x[2]", "x[1], x[2] - x[1]")]
    {
        let text = format!("dimension 2\npartial\nwhen {case} step ({step})");
        let spec = Spec::parse(&text, Syntax::Dsl).unwrap();
        let [kernel, ..] = kernels(spec.algorithm(), Method::Shuffle);
        let block = Block::new(&kernel, Origin::Domain, Duals::ColumnSums, stream(1, 0, 0));
        assert!((0..LANES).all(|lane| !block.is_lost(lane)));
        assert_agrees(spec.algorithm(), Method::Shuffle, 1);
    }
}

#[test]
fn a_sort_of_ordered_coordinates_is_one_insertion() {
    for name in ["brun", "selmer", "fully-subtractive"] {
        let spec = Spec::load(name, &[("d", 12)]).unwrap();
        assert_eq!(compile(spec.algorithm().as_map().unwrap(), true).insertions(), 1, "{name}");
    }
}

#[test]
fn a_huge_quotient_does_not_overflow() {
    let spec = Spec::parse("dimension 2\nstep (x[2] mod x[1], x[1])", Syntax::Dsl).unwrap();
    let kernel = Kernel::new(spec.algorithm()).unwrap();
    for power in [31, 40, 50, 64, 200] {
        let mut block = Block::new(&kernel, Origin::Domain, Duals::ColumnSums, stream(1, 0, 0));
        let quotient = 2f64.powi(power);
        block.rows.row_mut(0).fill(1.0);
        block.rows.row_mut(1).fill(quotient + 0.75);
        block.advance(1);
        assert_eq!(block.dual(0).collect::<Vec<_>>(), [1.0, quotient + 1.0]);
        assert_eq!(block.point(0).collect::<Vec<_>>(), [(quotient + 0.75) - quotient, 1.0]);
    }
}
