//! The simulation by itself, and against proofs that are made up to disagree with it.

use super::*;
use crate::model::graph::GraphBuilder;

fn graph(dimension: usize, nodes: &[([u8; 2], [u32; 2])]) -> Algorithm {
    let mut builder = GraphBuilder::new(dimension);
    for &(letters, followers) in nodes {
        builder.node(letters, followers);
    }
    builder.build().unwrap().into()
}

fn run(algorithm: &Algorithm, prover: &dyn Prover) -> Analysis {
    let options = Options { steps: 10_000, orbits: 256, ..Options::default() };
    analyze(algorithm, &options, prover).unwrap()
}

/// It has four letters and no trap, so almost every orbit tends to 0 (graphs.md, Lemma 10).
#[test]
fn orbits_that_wait_in_a_race_keep_no_limit_even_without_a_proof() {
    let race = graph(4, &[([1, 3], [1, 2]), ([0, 2], [0, 1]), ([0, 3], [0, 2])]);
    let counts = run(&race, &|_| Proved::Nothing).convergence.unwrap();
    assert!(counts.to_limit.value == 0.0 && counts.undecided.value > 0.3, "{counts}");
}

#[test]
fn a_proof_of_convergence_overrules_limits_and_is_sought_with_full_effort() {
    let idle = graph(3, &[([0, 1], [0, 0])]);
    assert!(run(&idle, &|_| Proved::Nothing).convergence.unwrap().to_limit.value > 0.99);
    let analysis = run(&idle, &|effort| match effort {
        Effort::Brief => Proved::Nothing,
        Effort::Full => Proved::TendsToZero,
    });
    assert!(!analysis.to_string().contains("not tend to 0"), "{analysis}");
    let counts = analysis.convergence.unwrap();
    assert!(counts.undecided.value == 1.0 && counts.limits.is_none() && counts.proved.is_some());
}

#[test]
fn a_proved_trap_overrules_orbits_that_all_shrink() {
    let euclid = graph(2, &[([0, 1], [0, 0])]);
    let analysis = run(&euclid, &|_| Proved::Trap { always_in_reach: false });
    let counts = analysis.convergence.unwrap();
    assert!(analysis.lyapunov.is_none() && counts.to_zero.value == 0.0 && counts.proved.is_some());
}
