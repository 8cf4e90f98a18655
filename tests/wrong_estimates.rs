//! `analyze` gives no number that no orbit has, and no error that is smaller than a known bias.

mod common;

use std::f64::consts::{LN_2, LN_10, PI};

use common::{Folder, dsl};
use mcfc::analyze::{Analysis, Estimate, Measurement, Options, analyze};
use mcfc::check::{self, check};
use mcfc::{Property, Spec};

const INTERVAL: &str = "chart x\ndomain 0 <= x <= 1\n";
const SQUARE: &str = "chart x, y\ndomain 0 <= x <= 1, 0 <= y <= 1\n";

/// θ₁ of the Gauss map.
const LEVY: f64 = PI * PI / (12.0 * LN_2);

fn run(spec: &Spec, steps: u64, seed: u64) -> Analysis {
    let mut options = Options::default();
    (options.steps, options.seed) = (steps, seed);
    (options.only, options.orbits) = (vec![Measurement::Lyapunov], 64);
    analyze(spec.algorithm(), &options).unwrap()
}

fn theta1(text: &str, steps: u64, seed: u64) -> Estimate {
    let analysis = run(&dsl(text), steps, seed);
    let per_step = analysis.lyapunov.as_ref().and_then(|found| found.per_step.as_ref());
    per_step.unwrap_or_else(|| panic!("{text}\n{analysis}"))[0]
}

/// Why there are no exponents per step.
#[track_caller]
fn reason(text: &str) -> String {
    let analysis = run(&dsl(text), 100_000, 1);
    let reason = match &analysis.lyapunov {
        Some(found) => found.per_step_reason.clone().filter(|_| found.per_step.is_none()),
        None => analysis.lyapunov_reason.clone(),
    };
    reason.unwrap_or_else(|| panic!("{text}\n{analysis}"))
}

#[track_caller]
fn assert_covers(got: Estimate, want: f64, largest_error: f64) {
    let is_near = (got.value - want).abs() <= 4.0 * got.stderr;
    assert!(is_near && got.stderr < largest_error, "got {got}, want {want}");
}

/// A start state sends the points below `cut` to the map `a`, and the others to `b`.
fn two_states(cut: &str, a: &str, b: &str) -> String {
    format!(
        "{INTERVAL}state start {{\nwhen x <= {cut} step x / ({cut}) -> a\nstep frac(2 * x) -> b\n}}\n\
         state a {{ step {a} }}\nstate b {{ step {b} }}\n"
    )
}

/// The first `active` of the states take the `step`, and the others only reflect.
fn cycle(states: usize, active: usize, step: &str) -> String {
    let state = |k| {
        let step = if k < active { step } else { "1 - x" };
        format!("state s{k} {{ step {step} -> s{} }}\n", (k + 1) % states)
    };
    INTERVAL.to_owned() + &(0..states).map(state).collect::<String>()
}

/// The digits of the expansions of Engel and Pierce grow as eⁿ (Erdős, Rényi and Szüsz; Shallit).
#[test]
fn digits_that_grow_without_bound_leave_no_exponents() {
    let engel = "x * ceil(1 / x) - 1";
    for text in [
        format!("{INTERVAL}step {engel}"),
        format!("{INTERVAL}step 1 - x * floor(1 / x)"),
        format!("{INTERVAL}step 1 / (x * floor(1 / x)) - 1"),
        format!("{INTERVAL}step 2 - (1 - x) * ceil(1 / (1 - x))"),
        format!("{SQUARE}step ({engel}, frac(2 * y))"),
        cycle(3, 1, engel),
    ] {
        assert!(reason(&text).contains("grow without bound"), "{text}: {}", reason(&text));
    }
}

/// For frac(N / x) the density tends to 1, so θ₁ tends to the mean of log(√N / x).
#[test]
fn huge_digits_give_the_right_exponent_or_none() {
    let text = |power| format!("{INTERVAL}step frac(10^{power} / x)");
    for power in [6, 8] {
        let want = 1.0 + f64::from(power) * LN_10 / 2.0;
        assert_covers(theta1(&text(power), 4_000_000, 1), want, 0.001);
    }
    if let Some(found) = run(&dsl(&text(10)), 4_000_000, 1).lyapunov {
        assert_covers(found.per_step.unwrap()[0], 1.0 + 5.0 * LN_10, 0.01);
    }
    let rare = format!("{INTERVAL}when x > 999/1000 step frac(10^20 / x)\nstep frac(1 / x)");
    let plane = format!("{SQUARE}step (frac(10^15 / x), frac(y / x))");
    for text in [11, 12, 14, 16, 20, 30, 100].map(text).into_iter().chain([rare, plane]) {
        assert!(reason(&text).contains("precision"), "{text}: {}", reason(&text));
    }
}

/// The point shrinks by the mean of log(1 / x) and a constant, as it does without y.
#[test]
fn a_fast_direction_beside_a_slow_one_keeps_its_precision() {
    let text = "coordinates x, y, z\ndomain x <= z, y <= z\nstep ((10000 * z) mod x, y mod x, x)";
    assert_covers(theta1(text, 1_000_000, 1), 1.0, 0.002);
}

#[test]
fn an_infinite_measure_leaves_none_per_step_however_the_steps_are_scaled() {
    let euclid = |factor| {
        format!(
            "coordinates x, y\nwhen x >= y step ((x - y) / {factor}, y / {factor})\n\
             step (x / {factor}, (y - x) / {factor})"
        )
    };
    for factor in [1, 2, 1000] {
        let text = euclid(factor);
        assert!(reason(&text).contains("measure is infinite"), "{text}");
        let ratios = run(&dsl(&text), 100_000, 1).lyapunov.unwrap().ratios;
        assert_eq!(ratios.len(), if factor == 1 { 2 } else { 1 }, "{text}");
    }
    // Scaling alone is no stall: Brun's θ₁ is 0.30456 in tests/data/map-lyapunov.json.
    let brun =
        "dimension 3\ndomain sorted\nstep sort(x[1] / 1000, x[2] / 1000, (x[3] - x[2]) / 1000)";
    assert_covers(theta1(brun, 1_000_000, 1), 0.30456 + 3.0 * LN_10, 0.003);
}

/// Nakada's measure is finite for every α > 0 (Luzzi and Marmi).
#[test]
fn a_pilot_that_cannot_tell_says_so() {
    let said = reason(
        "chart x\ndomain 1/10000 - 1 <= x <= 1/10000\n\
         step 1 / abs(x) - floor(1 / abs(x) + 1 - 1/10000)",
    );
    assert!(said.contains("could not tell") && !said.contains("be infinite"), "{said}");
}

/// The values of θ₁ that a reason lists, in ascending order.
fn listed(reason: &str) -> Vec<f64> {
    let value = |rest: &str| rest.split(' ').next().unwrap().parse().unwrap();
    let mut values: Vec<f64> = reason.split("θ₁ = ").skip(1).map(value).collect();
    values.sort_by(f64::total_cmp);
    values
}

/// A map that multiplies by n modulo 1 has θ₁ − θ₂ = log n, and mcfc splits that evenly if n is a
/// square.
#[test]
fn parts_with_different_exponents_are_listed() {
    let (gauss, four) = ("frac(1 / x)", "frac(4 * x)");
    let thirds = "coordinates x, y\ndomain x <= y\n\
        when 3 * x <= y step (((12 * x) mod y) / 6, y / 2)\n\
        when 3 * x <= 2 * y step ((y + (27 * x) mod y) / 9, y / 3)\n\
        step ((2 * y + (75 * x) mod y) / 15, y / 5)";
    for (text, want) in [
        (two_states("1/2", gauss, four), vec![LN_2, LEVY]),
        (two_states("1/100", gauss, four), vec![LN_2, LEVY]),
        (two_states("1/1000000", gauss, four), vec![LN_2, LEVY]),
        (two_states("1/2", "frac(10000 / x)", "frac(10201 / x)"), vec![5.6052, 5.6152]),
        (thirds.into(), vec![LN_2, 3f64.ln(), 5f64.ln()]),
    ] {
        let said = reason(&text);
        let is_near = |(got, want): (&f64, &f64)| (got - want).abs() < 0.03;
        let got = listed(&said);
        assert!(got.len() == want.len() && got.iter().zip(&want).all(is_near), "{text}\n{said}");
    }
    // Shares are those of the chart's own measure.
    let said = reason(&two_states("1/2", gauss, four));
    let share: f64 = said.split([':', '%']).nth(1).unwrap().trim().parse().unwrap();
    assert!((share - 50.0).abs() < 8.0, "{said}");
    for text in [
        "chart x\ndomain -1 <= x <= 1\nwhen x > 0 step frac(1 / x)\nstep -frac(-2 / x)".to_owned(),
        // Every horizontal line is a part.
        format!("{SQUARE}when y < 1/3 step (frac(2 * x), y)\nstep (frac(3 * x), y)"),
    ] {
        assert!(reason(&text).contains("2 parts"), "{text}: {}", reason(&text));
    }
}

#[test]
fn parts_with_equal_exponents_keep_their_estimate() {
    for cut in ["1/2", "1/100"] {
        let text = two_states(cut, "frac(1 / x)", "frac(1 / x)");
        assert_covers(theta1(&text, 1_000_000, 1), LEVY, 0.002);
    }
}

#[test]
fn only_the_ratios_that_all_parts_share_are_given() {
    let ratios = |text: &str| run(&dsl(text), 100_000, 1).lyapunov.unwrap().ratios;
    assert_covers(ratios(&two_states("1/2", "frac(1 / x)", "frac(4 / x)"))[1], -1.0, 0.001);
    let apart = "chart x\ndomain -1 <= x <= 1\nwhen x > 0 step frac(1 / x)\nstep -frac(-2 / x)";
    assert_eq!(ratios(apart).len(), 1);
}

#[test]
fn an_error_covers_the_bias_from_a_cycle_of_states() {
    for (states, active) in [(2, 1), (3, 1), (7, 3), (23, 1), (40, 20)] {
        let (text, want) = (cycle(states, active, "frac(4 * x)"), active as f64 / states as f64);
        for (steps, seed) in [(30_000, 1), (400_000, 2)] {
            let largest_error = 64.0 * (2 + active) as f64 / steps as f64;
            assert_covers(theta1(&text, steps, seed), want * LN_2, largest_error);
        }
    }
}

#[test]
fn check_speaks_of_ergodicity_only_after_comparing_orbits() {
    let seen = |text: &str| {
        let findings = check(dsl(text).algorithm(), &check::Options::default());
        let finding = findings.properties.get(&Property::Ergodic).unwrap();
        finding.simulation.clone().unwrap()
    };
    let halves =
        format!("{INTERVAL}when x <= 1/2 step frac(4 * x) / 2\nstep 1/2 + frac(4 * x) / 2");
    for text in [halves, two_states("1/10", "frac(1 / x)", "frac(1 / x)")] {
        assert!(seen(&text).contains("keep to different parts"), "{}", seen(&text));
    }
    // An expanding map of the torus, which is ergodic.
    let whole = seen(&format!("{SQUARE}step (frac(2 * x), frac(3 * y))"));
    assert!(whole.contains("consistent with ergodicity"), "{whole}");
}

#[test]
fn every_output_gives_the_same_reason() {
    let folder = Folder::new();
    let run = |line: &str| folder.mcfc(&line.split(' ').collect::<Vec<_>>()).stdout;
    for text in [
        two_states("1/2", "frac(1 / x)", "frac(4 / x)"),
        format!("{INTERVAL}step x * ceil(1 / x) - 1"),
    ] {
        folder.write("map.mcf", &text);
        for k in 1..=2 {
            let shard = run(&format!("analyze map.mcf --steps 1e5 --orbits 64 --shard {k}/2"));
            folder.write(&format!("shard{k}"), shard);
        }
        // A report sets the names of states as code.
        let said = reason(&text).split('`').next().unwrap().to_owned();
        for line in
            ["merge shard1 shard2", "table map.mcf --steps 1e5", "report map.mcf --steps 1e5 -o -"]
        {
            assert!(run(line).contains(&said), "{line}: {said}");
        }
    }
}

#[test]
fn the_author_of_a_chart_is_not_told_to_rescale_a_step() {
    let found = run(&dsl(&format!("{INTERVAL}step frac(4 / x)")), 100_000, 1).lyapunov.unwrap();
    let said = found.approximation_exponent_reason.unwrap();
    assert!(said.contains("1/2 times") && !said.contains("multiplying"), "{said}");
}
