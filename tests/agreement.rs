//! `analyze`, `density` and `check` never contradict each other on random small specs.

#[allow(dead_code)]
#[path = "common/random_spec.rs"]
mod random_spec;

use itertools::Itertools;
use mcfc::analyze::{Measurement, Options, Step, analyze};
use mcfc::check::{self, check};
use mcfc::{Property, Rational, Spec, Status, Syntax, density};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use random_spec::RandomSpec;

/// Two letters and a few states. Each takes a step of Euclid, Farey or Gauss, which may be scaled,
/// and the first may send orbits two ways for good.
fn two_letters(seed: u64) -> String {
    let random = &mut Random::seed_from_u64(seed);
    let count = random.random_range(1..=3);
    let mut text = "coordinates x, y\n".to_owned();
    for state in 0..count {
        let factor = *[1, 1, 2, 3].choose(random).unwrap();
        let mut step = |way: usize, x: &str, y: &str| {
            let next = match (count, state) {
                (3, 0) => 1 + way,
                (3, _) => state,
                _ => random.random_range(state.min(1)..count),
            };
            format!("step (({x}) / {factor}, ({y}) / {factor}) -> s{next}\n")
        };
        let cases = match (seed + state as u64 * (seed / 4)) % 4 {
            0 => ["when 2 * x <= y ".into(), step(0, "x", "y - x"), step(1, "y - x", "x")].concat(),
            1 => ["when 2 * x <= y ".into(), step(0, "x", "y / 2"), step(1, "y - x", "x")].concat(),
            2 => ["when 3 * x <= y ".into(), step(0, "x", "y / 3"), step(1, "y - x", "2 * y / 3")]
                .concat(),
            _ => step(0, "y mod x", "x"),
        };
        text += &format!("state s{state} {{\ndomain x <= y\n{cases}}}\n");
    }
    text
}

/// What was compared, so that the test can show that it compared enough.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Compared {
    Infinite,
    Integral,
    Convergence,
    Ergodic,
    Parts,
}

fn compare(text: &str, seed: u64) -> Vec<Compared> {
    let Ok(spec) = Spec::parse(text, Syntax::Dsl) else { return Vec::new() };
    let (algorithm, mut compared) = (spec.algorithm(), Vec::new());
    let mut options = Options::default();
    (options.steps, options.seed, options.orbits) = (200_000, seed, 64);
    options.only = vec![Measurement::Lyapunov];
    let analysis = analyze(algorithm, &options).unwrap();
    let (said, context) = (analysis.to_string(), format!("{text}\n{analysis}"));
    let per_step = analysis.lyapunov.as_ref().and_then(|found| found.per_step.as_ref());
    let has_parts = said.contains("parts with different exponents");

    let mut options = density::Options::default();
    options.budget = 3_000_000;
    if let Ok(density) = density::find(algorithm, &options) {
        if density.finite == Some(false) {
            compared.push(Compared::Infinite);
            assert!(per_step.is_none() || analysis.step != Step::Plain, "{context}");
        }
        assert!(density.finite != Some(true) || !said.contains("measure is infinite"), "{context}");
        assert!(density.finite != Some(false) || !said.contains("measure is finite,"), "{context}");
        if let Some((per_step, integral)) = per_step.zip(density.theta1) {
            compared.push(Compared::Integral);
            let allowed = 5.0 * per_step[0].stderr + integral.error;
            assert!((per_step[0].value - integral.value).abs() < allowed, "{integral} {context}");
        }
    }

    let asked = [Property::ConvergenceAe, Property::Ergodic, Property::NormalizedErgodic];
    let mut options = check::Options::only(&asked);
    options.budget /= 20;
    let findings = check(algorithm, &options);
    let [converges, ergodic, normalized] = asked.map(|property| findings.status(property).unwrap());
    compared.extend((converges != Status::Unknown).then_some(Compared::Convergence));
    assert!(converges != Status::Holds || !said.contains("do not tend to 0"), "{context}");
    assert!(converges != Status::Fails || analysis.lyapunov.is_none(), "{context}");
    let hints = findings.properties.values().filter_map(|finding| finding.simulation.as_ref());
    let hints = hints.format("\n").to_string();
    if ergodic == Status::Holds || normalized == Status::Holds {
        compared.push(Compared::Ergodic);
        assert!(!has_parts && !hints.contains("different parts"), "{hints} {context}");
    }
    if has_parts {
        compared.push(Compared::Parts);
        assert!(!hints.contains("consistent with ergodicity"), "{context}");
    }
    compared
}

#[test]
fn on_maps_of_two_letters() {
    let counts = (0..48).flat_map(|seed| compare(&two_letters(seed), seed)).counts();
    assert!(counts.len() == 5, "{counts:?}");
}

#[test]
fn on_charts_and_maps_with_states() {
    let counts = (0..16).flat_map(|seed| compare(&RandomSpec::new(seed).text(), seed)).counts();
    assert!(counts.values().sum::<usize>() >= 4, "{counts:?}");
}
