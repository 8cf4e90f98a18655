//! No output of a simulation contradicts what `check` proves.

mod common;

use common::{Folder, dsl};
use mcfc::analyze::{Measurement, Options, analyze};
use mcfc::check::{self, check};
use mcfc::graph::{GraphBuilder, NodeId, Side};
use mcfc::{Algorithm, Property, Status};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Four letters and no trap, so almost every orbit tends to 0 (graphs.md, Lemma 10).
const RACE: &str = "dimension 4
node (2, 4, n0) -> n1, n2
node (1, 3, n1) -> n0, n1
node (1, 4, n2) -> n0, n2
";

/// Two arrows enter each node, since otherwise nearly every graph has a trap.
fn random_graph(dimension: u8, random: &mut Xoshiro256PlusPlus) -> Algorithm {
    let nodes: NodeId = random.random_range(3..=8);
    let mut ends: Vec<NodeId> = (0..2 * nodes).map(|arrow| arrow / 2).collect();
    ends.shuffle(random);
    let mut letters: Vec<u8> = (0..dimension).collect();
    let mut builder = GraphBuilder::new(dimension.into());
    for followers in ends.chunks(2) {
        letters.shuffle(random);
        builder.node([letters[0], letters[1]], [followers[0], followers[1]]);
    }
    if random.random() {
        letters.shuffle(random);
        builder.relabel(0, Side::First, &letters);
    }
    builder.build().unwrap().into()
}

#[test]
fn analyze_agrees_with_check_on_random_graphs() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut proving = check::Options::only(&[Property::ConvergenceAe, Property::Ergodic]);
    proving.simulate = false;
    let mut options = Options::default();
    (options.steps, options.orbits) = (10_000, 16);
    options.only = vec![Measurement::Lyapunov, Measurement::Convergence];
    let (mut converging, mut races, mut traps, mut seen) = (0, 0, 0, 0);
    for dimension in [4, 4, 5, 6].repeat(40) {
        let graph = random_graph(dimension, &mut random);
        let findings = check(&graph, &proving);
        let analysis = analyze(&graph, &options).unwrap();
        let fates = analysis.convergence.as_ref().unwrap();
        let denies = analysis.to_string().contains("do not tend to 0");
        match findings.status(Property::ConvergenceAe).unwrap() {
            Status::Holds => {
                converging += 1;
                races += usize::from(findings.status(Property::Ergodic) == Some(Status::Unknown));
                let stays = fates.to_limit.value + fates.to_infinity.value > 0.0;
                assert!(!stays && fates.limits.is_none() && !denies, "{graph:?}\n{analysis}");
            }
            Status::Fails => {
                traps += 1;
                seen += usize::from(fates.to_limit.value > 0.0);
                let all_shrink = fates.to_zero.value == 1.0;
                assert!(
                    analysis.lyapunov.is_none() && denies && !all_shrink,
                    "{graph:?}\n{analysis}"
                );
            }
            Status::Unknown => {}
        }
    }
    assert!(converging >= 20 && races >= 10, "{converging} {races}");
    assert!(traps >= 20 && 2 * seen > traps, "{traps} {seen}");
}

#[test]
fn no_command_takes_a_race_for_a_limit() {
    let folder = Folder::new();
    folder.write("race.mcf", RACE);
    let run = |line: &str| folder.mcfc(&line.split(' ').collect::<Vec<_>>());
    let analyze = "analyze race.mcf --steps 1e5 --orbits 64";
    folder.write("shard", run(&format!("{analyze} --shard 1/1")).stdout);
    for (line, says) in [
        (analyze, "only waiting"),
        ("merge shard", "only waiting"),
        ("table race.mcf --steps 1e5", "drift apart"),
        ("check race.mcf --only ergodic --format json", "convergence is proved"),
    ] {
        let text = run(line).stdout;
        assert!(text.contains(says), "{line}: {text}");
        assert!(!text.contains("keep a") && !text.contains("do not tend to 0"), "{line}: {text}");
    }
}

/// Letter 3 is idle at the last node. Reaching it takes 40 particular arrows in a row.
#[test]
fn a_trap_that_no_simulated_orbit_finds_leaves_no_exponents() {
    let mut text = "dimension 3\nnode (1, 2, a) -> a, b\nnode (2, 3, b) -> w0, b\n".to_owned();
    for k in 0..40 {
        let (i, j) = (k % 2 + 1, 2 - k % 2);
        text += &format!("node ({i}, {j}, w{k}) -> w{}, a\n", k + 1);
    }
    let spec = dsl(&(text + "node (1, 2, w40) -> w40, w40"));
    let mut options = Options::default();
    (options.steps, options.orbits) = (100_000, 64);
    let analysis = analyze(spec.algorithm(), &options).unwrap();
    assert!(analysis.lyapunov.is_none() && analysis.to_string().contains("a trap"), "{analysis}");
    assert_eq!(analysis.convergence.unwrap().to_zero.value, 0.0);
}
