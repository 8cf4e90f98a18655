//! Lyapunov exponents against values from outside the project, and the honesty of their errors.

mod common;

use common::{Folder, catalog, data, dsl, sized};
use mcfc::Algorithm;
use mcfc::analyze::{Analysis, Estimate, Lyapunov, Measurement, Options, Step, analyze, table};
use mcfc::graph::Graph;
use serde_json::Value;

const LEVY: f64 = std::f64::consts::PI * std::f64::consts::PI / (12.0 * std::f64::consts::LN_2);

fn run(algorithm: &Algorithm, steps: u64, exponents: Option<usize>, seed: u64) -> Analysis {
    let mut options = Options::default();
    (options.steps, options.exponents, options.seed) = (steps, exponents, seed);
    (options.only, options.orbits) = (vec![Measurement::Lyapunov], 64);
    analyze(algorithm, &options).unwrap()
}

fn spectrum(algorithm: &Algorithm, steps: u64) -> Lyapunov {
    let analysis = run(algorithm, steps, None, 1);
    analysis.lyapunov.unwrap_or_else(|| panic!("{:?}", analysis.lyapunov_reason))
}

/// Within four errors, and with an error small enough for that to mean something.
#[track_caller]
fn assert_near(got: Estimate, want: f64, within: f64) {
    let close = (got.value - want).abs() <= within + 4.0 * got.stderr + 1e-9;
    assert!(close && got.stderr < 0.002, "got {got}, want {want}");
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

#[test]
fn maps_have_the_exponents_of_the_reference() {
    for row in data("map-lyapunov.json")["rows"].as_array().unwrap() {
        let name = row["spec"].as_str().unwrap();
        let spec = row["d"].as_i64().map_or_else(|| catalog(name), |d| sized(name, d));
        let found =
            run(spec.algorithm(), 4_000_000, Some(2), 1).lyapunov.unwrap().per_step.unwrap();
        assert_eq!(found.len(), 2);
        for (got, want) in found.into_iter().zip(numbers(&row["per_step"])) {
            assert_near(got, want, row["within"].as_f64().unwrap());
        }
    }
}

#[test]
fn rauzy_classes_have_the_ratios_of_the_reference() {
    for row in data("rauzy-lyapunov.json")["rows"].as_array().unwrap() {
        let permutation: Vec<u8> =
            numbers(&row["permutation"]).iter().map(|&k| k as u8 - 1).collect();
        let found = spectrum(&Graph::rauzy_class(&permutation).unwrap().into(), 1_000_000).ratios;
        assert_eq!(found.len(), permutation.len());
        for (got, want) in found.into_iter().zip(numbers(&row["ratios"])) {
            assert_near(got, want, row["within"].as_f64().unwrap());
        }
    }
}

/// The exponents of the hyperelliptic part of H(g − 1, g − 1) add up to (g + 1) / 2 (Eskin,
/// Kontsevich and Zorich). With 13 letters g is 6, and the class is too large to unfold.
#[test]
fn a_large_class_has_the_known_sum_of_exponents() {
    let class = Graph::rauzy_class(&(0..13).rev().collect::<Vec<_>>()).unwrap();
    let positive = &spectrum(&class.into(), 300_000).ratios[..6];
    let sum: f64 = positive.iter().map(|ratio| ratio.value).sum();
    let error: f64 = positive.iter().map(|ratio| ratio.stderr).sum();
    assert!((sum - 3.5).abs() < 3.0 * error && error < 0.02, "{sum} ± {error}");
}

#[test]
fn euclid_grows_by_levys_constant_per_division() {
    let analysis = run(catalog("euclid").algorithm(), 4_000_000, None, 1);
    assert_eq!(analysis.step, Step::Run);
    assert_near(analysis.lyapunov.unwrap().per_step.unwrap()[0], LEVY, 0.0);
    let gauss = dsl("dimension 2\ndomain sorted\nstep (x[2] mod x[1], x[1])");
    assert_near(spectrum(gauss.algorithm(), 4_000_000).per_step.unwrap()[0], LEVY, 0.0);
}

/// Of 200 intervals that each cover with chance 0.95, 181 to 198 do so 99.7% of the time.
#[test]
fn two_errors_cover_the_truth_95_times_in_100() {
    let class = catalog("rauzy-4321");
    let covers = |seed: &u64| {
        let ratio = run(class.algorithm(), 20_000, Some(2), *seed).lyapunov.unwrap().ratios[1];
        (ratio.value - 1.0 / 3.0).abs() < 2.0 * ratio.stderr
    };
    let covered = (0..200).filter(covers).count();
    assert!((181..=198).contains(&covered), "{covered}");
}

#[test]
fn the_second_exponent_turns_positive_where_it_is_known_to() {
    for (name, d) in [("selmer", 5), ("brun", 11), ("jacobi-perron", 11)] {
        let specs = [sized(name, d - 1), sized(name, d)];
        let mut options = Options::default();
        options.steps = 4_000_000;
        let rows =
            table(&specs.each_ref().map(|spec| (name, spec.algorithm())), &options).unwrap().rows;
        let [before, after] = [0, 1].map(|row| rows[row].theta2.unwrap());
        assert!(before.value < -3.0 * before.stderr, "{name}: {before}");
        assert!(after.value > 3.0 * after.stderr, "{name}: {after}");
    }
}

#[test]
fn slow_maps_are_not_taken_for_divergent_ones() {
    for (name, d) in [("selmer", 12), ("brun", 12), ("brun", 64)] {
        let found = run(sized(name, d).algorithm(), 200_000, Some(2), 1).lyapunov.unwrap();
        assert!(found.per_step.unwrap()[0].value > 0.0, "{name} {d}");
    }
}

/// This graph is Selmer's map in other coordinates, and has no loop.
#[test]
fn a_graph_with_a_finite_measure_counts_plain_steps() {
    let analysis = run(sized("winner-stays", 4).algorithm(), 2_000_000, Some(2), 1);
    assert_eq!(analysis.step, Step::Plain);
    let found = analysis.lyapunov.unwrap().per_step.unwrap();
    assert_near(found[0], 0.15809, 6e-5);
    assert_near(found[1], -0.02284, 6e-5);
}

/// Its steps are those of Jacobi-Perron taken one subtraction at a time, so the ratio is the same.
#[test]
fn an_infinite_measure_leaves_only_the_ratios() {
    let found = spectrum(catalog("jacobi-perron-subtractive").algorithm(), 8_000_000);
    assert!(found.per_step.is_none() && found.per_step_reason.unwrap().contains("infinite"));
    assert_near(found.ratios[1], -0.44841 / 1.20048, 3e-4);
}

/// Halving after each step adds log 2 to every exponent, and takes away the determinant ±1.
#[test]
fn the_determinant_need_not_be_one() {
    let halved =
        dsl("dimension 3\ndomain sorted\nstep sort(x[1] / 2, x[2] / 2, (x[3] - x[2]) / 2)");
    let found = spectrum(halved.algorithm(), 2_000_000).per_step.unwrap();
    for (got, brun) in found.into_iter().zip([0.30456, -0.11218, -0.19238]) {
        assert_near(got, brun + std::f64::consts::LN_2, 6e-4);
    }
}

/// Unsorted Brun reads a maximum and its arguments, so it is no product of shears and swaps.
#[test]
fn a_map_that_cannot_be_factored_has_the_same_exponents() {
    let unsorted = dsl("dimension 3\n\
        when x[1] >= max(x) step (x[1] - max(x[2], x[3]), x[2], x[3])\n\
        when x[2] >= max(x) step (x[1], x[2] - max(x[1], x[3]), x[3])\n\
        step (x[1], x[2], x[3] - max(x[1], x[2]))");
    let found = spectrum(unsorted.algorithm(), 1_000_000).per_step.unwrap();
    assert_near(found[0], 0.30456, 3e-4);
    assert_near(found[1], -0.11218, 3e-4);
}

/// Brun's map is the hard case, since its stalls have a heavy tail.
#[test]
fn a_run_that_is_cut_into_blocks_for_the_threads_keeps_its_steps_and_its_exponents() {
    let short = run(catalog("brun").algorithm(), 16_000_000, Some(2), 1);
    assert_eq!(short.lyapunov.unwrap().orbits, 2 * 64, "two units, and below 2^24 steps uncut");
    let analysis = run(catalog("brun").algorithm(), 17_000_000, Some(2), 1);
    let found = analysis.lyapunov.unwrap();
    assert!(found.orbits == 2 * 8 * 64 && (17_000_000..17_050_000).contains(&analysis.steps));
    assert_near(found.per_step.unwrap()[0], 0.30456, 0.0);
}

#[test]
fn a_history_ends_in_the_result_and_does_not_change_it() {
    let brun = catalog("brun");
    let mut options = Options::default();
    (options.steps, options.only, options.history) = (1_000_000, vec![Measurement::Lyapunov], true);
    let found = analyze(brun.algorithm(), &options).unwrap().lyapunov.unwrap();
    assert!(found.history.len() > 16 && found.history.is_sorted_by(|a, b| a.steps < b.steps));
    assert_eq!(found.history.last().unwrap().ratios, found.ratios);
    assert_eq!(found.ratios, spectrum(brun.algorithm(), 1_000_000).ratios);
}

/// Reverse, with a factor on its three outer pieces and one on the middle piece.
fn reverse(outer: &str, middle: &str) -> String {
    let case = |k: usize| {
        let new = |j| if j == k { format!("(2 * x[{k}] - sum(x))") } else { format!("x[{j}]") };
        let step = [1, 2, 3].map(|j| format!("{outer} * {}", new(j))).join(", ");
        format!("when 2 * x[{k}] > sum(x) step ({step})\n")
    };
    let outer = [1, 2, 3].map(case).concat();
    format!("dimension 3\n{outer}step ({middle} * (sum(x) - 2 * x[k]) for k in 1..3)\n")
}

/// The value is that of the catalog's Reverse in tests/data/map-lyapunov.json.
#[test]
fn only_integer_matrices_in_lowest_terms_give_an_approximation_exponent() {
    let measure = |text: &str| spectrum(dsl(text).algorithm(), 1_000_000);
    assert_near(measure(&reverse("1", "(1/2)")).approximation_exponent.unwrap(), 1.2549, 2e-4);
    let brun = "dimension 3\ndomain sorted\n";
    let step =
        |factor| format!("step sort({factor} * x[1], {factor} * x[2], {factor} * (x[3] - x[2]))\n");
    for (text, reason) in [
        (reverse("1", "1"), "case 4 is 1/2 times"),
        (reverse("1", "(1/4)"), "case 4 is 2 times"),
        (reverse("(1/3)", "(1/2)"), "is 3 times"),
        (format!("{brun}{}", step("(11/10)")), "case 1 is 10/11 times"),
        // No short orbit meets the first case.
        (format!("{brun}when 1000000000 * x[1] < x[2] {}{}", step("2"), step("1")), "case 1 is 1/2"),
        // The matrices are (2 1; 0 1) and (1 0; 1 1), and 2 divides some of their products.
        (
            "dimension 2\nwhen x[1] > x[2] step ((x[1] - x[2]) / 2, x[2])\nstep (x[1], x[2] - x[1])".into(),
            "common factor",
        ),
    ] {
        let found = measure(&text);
        assert!(found.approximation_exponent.is_none(), "{text}");
        let said = found.approximation_exponent_reason.unwrap();
        assert!(said.contains(reason), "{text}: {said}");
    }
}

#[test]
fn every_output_says_why_there_is_no_approximation_exponent() {
    let folder = Folder::new();
    folder
        .write("scaled.mcf", reverse("1", "1") + "expect approximation_exponent 1.81 within 0.1\n");
    let run = |line: &str| folder.mcfc(&line.split(' ').collect::<Vec<_>>());
    folder.write("shard", run("analyze scaled.mcf --steps 1e5 --orbits 1 --shard 1/1").stdout);
    for line in [
        "analyze scaled.mcf --steps 1e5 --orbits 1",
        "table scaled.mcf --steps 1e5",
        "merge shard",
        "check scaled.mcf",
        "report scaled.mcf --steps 1e5 -o -",
    ] {
        let output = run(line);
        let text = output.stdout + &output.stderr;
        assert!(text.contains("1/2 times an integer matrix"), "{line}: {text}");
    }
}
