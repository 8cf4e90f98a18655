//! Convergence and balance against plain simulations, and the commands `analyze` and `table`.

mod common;

use common::{Folder, catalog, dsl, mcfc, sized};
use mcfc::Spec;
use mcfc::analyze::{Analysis, Estimate, Measurement, Options, analyze};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;

const ORBITS: usize = 2000;

fn only(spec: &Spec, measurement: Measurement) -> Analysis {
    let mut options = Options::default();
    (options.steps, options.orbits, options.only) = (100_000, ORBITS as u64, vec![measurement]);
    (options.beta, options.growth) = (3.0, 5.0);
    analyze(spec.algorithm(), &options).unwrap()
}

/// Compares with the mean of as many trials, whose error is then about the same.
#[track_caller]
fn assert_agrees(got: Estimate, mut trial: impl FnMut(&mut Xoshiro256PlusPlus) -> f64) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(7);
    let want = (0..ORBITS).map(|_| trial(&mut random)).sum::<f64>() / ORBITS as f64;
    assert!((got.value - want).abs() < 5.0 * got.stderr && got.stderr < 0.02, "{got}, {want}");
}

/// A uniform point of the sorted simplex, in integers that add up to about 2^100.
fn sorted_point<const D: usize>(random: &mut Xoshiro256PlusPlus) -> [u128; D] {
    let weights = [(); D].map(|()| -random.random::<f64>().ln());
    let scale = 2f64.powi(100) / weights.iter().sum::<f64>();
    let mut x = weights.map(|weight| (weight * scale) as u128 ^ u128::from(random.random::<u32>()));
    x.sort_unstable();
    x
}

#[test]
fn poincare_and_the_fully_subtractive_map_keep_a_limit() {
    let poincare: fn([u128; 3]) -> [u128; 3] = |[a, b, c]| [a, b - a, c - b];
    for (name, step) in
        [("poincare", poincare), ("fully-subtractive", |[a, b, c]| [a, b - a, c - a])]
    {
        let analysis = only(&catalog(name), Measurement::Lyapunov);
        assert!(
            analysis.lyapunov.is_none() && analysis.lyapunov_reason.unwrap().contains("tend to 0")
        );
        let convergence = analysis.convergence.unwrap();
        assert!(convergence.to_zero.value == 0.0 && convergence.to_limit.value > 0.99);
        let limits = convergence.limits.unwrap();
        assert_eq!(
            limits.stays.iter().map(|share| share.value).collect::<Vec<_>>(),
            [0.0, 0.0, 1.0]
        );
        assert_eq!(limits.histogram.iter().sum::<u64>(), limits.orbits);
        assert_agrees(limits.size, |random| {
            let mut x = sorted_point(random);
            for _ in 0..500 {
                x = step(x);
                x.sort_unstable();
            }
            x[2] as f64 / 2f64.powi(100)
        });
    }
}

#[test]
fn only_the_two_smallest_letters_of_the_fully_subtractive_map_tend_to_zero() {
    let convergence = only(&sized("fully-subtractive", 5), Measurement::Convergence).convergence;
    let stays = convergence.unwrap().limits.unwrap().stays;
    assert!(stays[1].value == 0.0 && stays[2].value > 0.98, "{stays:?}");
}

#[test]
fn maps_without_exponents_say_why_in_every_dimension() {
    for name in ["poincare", "fully-subtractive"] {
        for d in [4, 5, 6, 8] {
            let mut options = Options::default();
            (options.only, options.orbits) = (vec![Measurement::Lyapunov], 64);
            let analysis = analyze(sized(name, d).algorithm(), &options).unwrap();
            assert!(analysis.lyapunov.is_none() && analysis.convergence.is_some(), "{name} {d}");
        }
    }
}

/// Euclid on two letters takes the third nowhere, and a uniform letter of three has mean 1/3.
#[test]
fn a_letter_that_is_never_compared_stays_behind() {
    let idle = dsl("dimension 3\nnode (1, 3, a) -> a relabel (3, 2, 1), a");
    let limits = only(&idle, Measurement::Lyapunov).convergence.unwrap().limits.unwrap();
    assert_eq!(limits.stays.iter().map(|share| share.value).collect::<Vec<_>>(), [0.0, 1.0, 0.0]);
    assert!((limits.mean[1].value - 1.0 / 3.0).abs() < 4.0 * limits.mean[1].stderr);
}

#[test]
fn maps_that_are_no_continued_fractions_get_no_exponents() {
    for (step, reason) in [
        ("(x[2], x[1])", "do not tend to 0"),
        ("(x[1] + x[2], x[1])", "do not tend to 0"),
        ("(x[1] / 2, x[2] / 3)", "drift apart"),
        ("((x[1] + x[2]) / 4, x[1] / 4)", "faster than the point"),
    ] {
        let mut options = Options::default();
        (options.steps, options.orbits) = (10_000, 64);
        let analysis = analyze(dsl(&format!("dimension 2\nstep {step}")).algorithm(), &options);
        let found = analysis.unwrap().lyapunov_reason.unwrap_or_default();
        assert!(found.contains(reason), "{step}: {found}");
    }
}

#[test]
fn selmer_enters_its_absorbing_cone_as_integer_orbits_do() {
    let convergence = only(&catalog("selmer"), Measurement::Convergence).convergence.unwrap();
    assert!(convergence.to_zero.value > 0.99 && convergence.limits.is_none());
    for wait in convergence.absorbed.unwrap().into_iter().take(6) {
        assert_agrees(wait.share, |random| {
            let mut x: [u128; 3] = sorted_point(random);
            for _ in 0..wait.steps {
                x[2] -= x[0];
                x.sort_unstable();
            }
            f64::from(x[2] <= x[0] + x[1])
        });
    }
}

/// The first step loses the middle one of four equal triangles.
#[test]
fn arnoux_rauzy_loses_almost_every_orbit() {
    let analysis = only(&catalog("arnoux-rauzy"), Measurement::Lyapunov);
    assert!(analysis.lyapunov_reason.unwrap().contains("loses almost every orbit"));
    let convergence = analysis.convergence.unwrap();
    assert!(convergence.lost.value > 0.99);
    let first = convergence.lost_within.unwrap()[1];
    assert!(first.steps == 1 && (first.share.value - 0.25).abs() < 4.0 * first.share.stderr);
}

/// With column sums q, letter i beats j with chance q[j] / (q[i] + q[j]). That needs no orbit.
#[test]
fn balance_is_that_of_paths_drawn_from_lebesgue_measure() {
    let spec = catalog("cyclic");
    let graph = spec.algorithm().as_graph().unwrap();
    let balance = only(&spec, Measurement::Balance).balance.unwrap();
    assert_agrees(balance.share, |random| {
        let (mut node, mut q, mut start) = (0, [1.0; 4], None);
        loop {
            let [i, j] = graph.letters(node).map(usize::from);
            let first = random.random::<f64>() * (q[i] + q[j]) < q[j];
            q[if first { j } else { i }] = q[i] + q[j];
            node = graph.followers(node)[usize::from(!first)];
            let norm = q.into_iter().fold(0.0, f64::max);
            match start {
                None => start = (norm >= 1000.0).then_some(norm),
                Some(start) if norm >= 5.0 * start => break 0.0,
                Some(_) if q.iter().all(|sum| norm <= 3.0 * sum) => break 1.0,
                Some(_) => {}
            }
        }
    });
    for curve in [&balance.by_growth, &balance.by_beta] {
        assert!(curve.is_sorted_by_key(|point| point.share.value));
        let goal = curve.iter().find(|point| (point.beta, point.growth) == (3.0, 5.0));
        assert_eq!(goal.unwrap().share, balance.share);
    }
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

#[test]
fn one_seed_gives_one_result_whatever_the_threads_and_the_instruction_set() {
    for spec in ["reverse", "rauzy-4321 --only convergence,balance"] {
        let run = |more: &str, simd: &str| {
            let line = format!("analyze {spec} --steps 1.1e7 --orbits 300 --format json {more}");
            let output = Folder::new().command(&words(&line)).env("MCFC_SIMD", simd).output();
            let mut json: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
            json["seconds"].take();
            json["seed"].take();
            json
        };
        let first = run("--threads 1", "");
        assert_eq!(first, run("--threads 3", "avx2"));
        assert_eq!(first, run("--threads 2", "portable"));
        assert_ne!(first, run("--seed 2", ""));
    }
}

#[test]
fn a_run_that_is_too_short_says_so() {
    for steps in ["0", "1", "1000"] {
        let output = mcfc(&["analyze", "euclid", "--steps", steps, "--orbits", "1"]);
        assert_eq!(output.status, 0);
        assert!(
            output.stdout.contains("too short") && !output.stdout.contains("NaN"),
            "{output:?}"
        );
    }
    let json = mcfc(&words("analyze brun --steps 10 --only lyapunov --format json")).json();
    assert!(json["lyapunov"].is_null() && json["lyapunov_reason"].is_string());
}

#[test]
fn options_out_of_range_are_wrong_calls() {
    for (line, complaint) in [
        ("analyze brun --exponents 4", "between 1 and the dimension, 3"),
        ("analyze brun --exponents 0", "between 1 and the dimension, 3"),
        ("analyze brun --beta 1", "above 1"),
        ("analyze brun --growth NaN", "above 1"),
        ("analyze brun --orbits 0", "between 1 and 1e9"),
        ("analyze brun --steps 1e19", "at most 1e18"),
        ("table brun --over d=5..3", "between 1 and 1000 values"),
        ("table brun --over 3..5", "NAME=FIRST..LAST"),
    ] {
        let output = mcfc(&words(line));
        assert!(output.status == 2 && output.stderr.contains(complaint), "{line}: {output:?}");
    }
}

#[test]
fn a_table_says_the_same_in_every_format_and_keeps_names_inert() {
    let folder = Folder::new();
    let step = "dimension d\ndomain sorted\nstep sort(x[1..d-1], x[d] - x[d-1])";
    folder.write("=a_b,%.mcf", format!("param d = 3\n{step}"));
    let print = |format| {
        folder.mcfc(&words(&format!(
            "table =a_b,%.mcf poincare --over d=3..4 --steps 1e5 --format {format}"
        )))
    };
    let json = print("json").json();
    let (first, last) = (&json["rows"][0], &json["rows"][3]);
    assert!(last["dimension"] == 4 && last["theta1"].is_null() && last["reason"].is_string());
    let theta = first["theta1"]["value"].as_f64().unwrap();
    assert!((theta - 0.3045).abs() < 0.005);
    let csv = print("csv").stdout;
    let records: Vec<_> =
        csv::Reader::from_reader(csv.as_bytes()).records().map(Result::unwrap).collect();
    assert_eq!((records.len(), &records[0][0], &records[3][2]), (4, "'=a_b,%", ""));
    assert_eq!(records[0][2].parse(), Ok(theta));
    let shown = &format!("{theta:.6}")[..4];
    assert!(print("latex").stdout.contains(&format!("=a\\_b,\\% & 3 & ${shown}")));
    assert!(print("text").stdout.contains(shown));
}

#[test]
fn a_latex_table_shows_which_rows_count_other_steps() {
    let latex = mcfc(&words("table brun euclid --steps 1e5 --format latex")).stdout;
    let shown: Vec<_> = latex.lines().map(|line| line.split('%').next().unwrap()).collect();
    let line = |text: &str| *shown.iter().find(|line| line.contains(text)).expect(text);
    assert!(line("euclid &").contains("[1]") && !line("brun &").contains("[1]"), "{latex}");
    assert!(line("A step is a whole run of wins").contains("1"), "{latex}");
    assert!(latex.lines().any(|line| line.starts_with('%') && line.contains("package")));
}

#[test]
fn a_bad_row_is_named_and_the_others_are_printed() {
    let output = mcfc(&words("table brun --over d=1..3 --steps 1e5 --format csv"));
    assert_eq!((output.status, output.stdout.lines().count()), (1, 3), "{output:?}");
    assert!(output.stderr.contains("no row for brun, d = 1"), "{output:?}");
    let output = mcfc(&words("table absent.mcf brun --steps 1e5 --format json"));
    let json = output.json();
    assert!(output.status == 2 && json["error"].is_string(), "{output:?}");
    assert!(json["rows"][0]["name"] == "brun" && json["omitted"][0]["name"] == "absent.mcf");
    let output = mcfc(&words("table brun --over d=0..1"));
    assert_eq!((output.status, output.stdout.as_str()), (1, ""));
    assert!(output.stderr.contains("d = 0") && output.stderr.contains("d = 1"), "{output:?}");
}

#[test]
fn an_unwritable_checkpoint_is_found_before_the_spec_is_loaded() {
    let output = mcfc(&words("analyze absent.mcf --checkpoint no/such/folder"));
    assert!(output.status == 2 && output.stderr.contains("cannot write no/such/"), "{output:?}");
}
