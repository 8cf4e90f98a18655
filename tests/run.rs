//! Exact orbits, from rational and from real starts.

mod common;

use common::{Folder, catalog, data, dsl, mcfc, sized};
use itertools::Itertools;
use mcfc::exact::{Choice, Point, Run, RunOptions, Start, StepError, Stop, run, step};
use mcfc::graph::Graph;
use mcfc::{Algorithm, Integer, Rational};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

fn orbit(algorithm: &Algorithm, start: &str, steps: u64) -> Run {
    run(algorithm, &Start::parse(start).unwrap(), &RunOptions::steps(steps)).unwrap()
}

fn numbers(list: &Value) -> Vec<Rational> {
    list.as_array().unwrap().iter().map(|n| n.to_string().parse().unwrap()).collect()
}

/// Ascending, so that it is in the domain of the sorted maps too.
fn random_start(random: &mut Xoshiro256PlusPlus, d: usize) -> Vec<Rational> {
    let fraction =
        |_| Rational::from(random.random::<u128>()) / Rational::from(random.random_range(1..9u8));
    (0..d).map(fraction).sorted().collect()
}

/// The continued fraction of x, from the runs of one winner in Euclid's algorithm.
fn continued_fraction(x: &str, steps: u64) -> Vec<usize> {
    let run = orbit(catalog("euclid").algorithm(), &format!("{x}, 1"), steps);
    assert_eq!(run.stop, Stop::Steps);
    run.choices.iter().dedup_with_count().map(|(count, _)| count).collect()
}

#[test]
fn euclid_ends_at_the_greatest_common_divisor() {
    let out = mcfc(&["run", "euclid", "--x", "12,18", "--format", "json"]).json();
    assert_eq!(
        out["orbit"][0],
        json!({"node": "e", "x": ["12", "18"], "winner": 2, "loser": 1, "digits": []})
    );
    assert_eq!(out["orbit"][3], json!({"node": "e", "x": ["0", "6"]}));
    assert_eq!(out["matrix"], json!([["1", "2"], ["1", "3"]]));
    let facts = ["stop", "column_sums", "balance", "measure"].map(|key| out[key].clone());
    assert_eq!(json!(facts), json!(["zero", ["2", "5"], "5/2", "1/10"]));
}

#[test]
fn the_papers_table_for_three_letters_holds() {
    let class = catalog("rauzy-321");
    let graph = class.algorithm().as_graph().unwrap();
    let table = [
        ("2 3 1", [2, 5, 9], [2, 5, 7], "2 3 1"),
        ("2 3 1", [9, 5, 2], [7, 2, 5], "3 2 1"),
        ("3 2 1", [2, 5, 9], [2, 5, 7], "3 1 2"),
        ("3 2 1", [9, 5, 2], [7, 2, 5], "2 3 1"),
        ("3 1 2", [2, 5, 9], [2, 5, 4], "3 2 1"),
        ("3 1 2", [9, 5, 2], [9, 3, 2], "3 1 2"),
    ];
    let node = |omega| graph.nodes().find(|&node| graph.omega(node) == omega).unwrap();
    for (from, x, image, to) in table {
        let taken = step(class.algorithm(), &Point::new(node(from), x)).unwrap();
        assert_eq!(taken.next, Point::new(node(to), image), "from {from} at {x:?}");
    }
}

#[test]
fn orbits_are_those_of_slabbe_and_surface_dynamics() {
    let follows = |algorithm: &Algorithm, row: &Value| {
        let points = row["orbit"].as_array().unwrap().iter().map(numbers).collect_vec();
        let options = RunOptions::steps(points.len() as u64 - 1);
        let run = run(algorithm, &points[0].clone().into(), &options).unwrap();
        assert_eq!(run.orbit.iter().map(|point| point.x.clone()).collect_vec(), points);
        run
    };
    for row in data("map-orbits.json")["rows"].as_array().unwrap() {
        let name = row["spec"].as_str().unwrap().split('.').next().unwrap();
        follows(
            row["d"].as_i64().map_or_else(|| catalog(name), |d| sized(name, d)).algorithm(),
            row,
        );
    }
    for row in data("rauzy-orbits.json")["rows"].as_array().unwrap() {
        let nodes: Vec<Vec<u8>> = serde_json::from_value(row["permutations"].clone()).unwrap();
        let class = Graph::rauzy_class(&nodes[0].iter().map(|k| k - 1).collect_vec()).unwrap();
        let run = follows(&class.clone().into(), row);
        for (point, permutation) in run.orbit.iter().zip(&nodes) {
            assert_eq!(class.omega(point.node), permutation.iter().join(" "));
        }
    }
}

#[test]
fn the_matrix_takes_the_last_point_back_to_the_first() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let graphs = ["euclid", "cyclic", "rauzy-4321", "winner-stays"];
    let maps = ["brun", "selmer", "cassaigne", "reverse", "jacobi-perron", "triangle-fast"];
    for spec in graphs.into_iter().chain(maps).map(catalog) {
        let algorithm = spec.algorithm();
        for _ in 0..10 {
            let start = random_start(&mut random, algorithm.dimension());
            let run = run(algorithm, &start.clone().into(), &RunOptions::steps(25)).unwrap();
            assert_eq!(run.matrix.apply(&run.orbit[25].x), start, "{}", spec.name());
            for (before, after) in run.orbit.iter().tuple_windows() {
                let taken = step(algorithm, before).unwrap();
                assert_eq!((&taken.next, &taken.matrix.apply(&after.x)), (after, &before.x));
            }
        }
    }
}

#[test]
fn the_cones_of_all_paths_of_one_length_fill_the_simplex() {
    let class = catalog("rauzy-321");
    let grid =
        (0..3).map(|_| [1009, 2003, 3001, 5003, 8009, 13001, 21001]).multi_cartesian_product();
    let runs =
        grid.map(|x| orbit(class.algorithm(), &format!("{}.1, {}.3, {}", x[0], x[1], x[2]), 3));
    let measures = runs.unique_by(|run| run.choices.clone()).map(|run| run.measure().unwrap());
    assert_eq!(measures.fold(Rational::ZERO, |sum, measure| sum + measure), Rational::ONE);
}

#[test]
fn subtractive_jacobi_perron_steps_add_up_to_a_multiplicative_one() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    for d in 3..=6 {
        let [slow, fast] =
            ["jacobi-perron-subtractive", "jacobi-perron"].map(|name| sized(name, d));
        let mut point = Point::new(0, random_start(&mut random, d as usize));
        for _ in 0..12 {
            let count: Integer = point.x[1..].iter().map(|x| (x / &point.x[0]).floor()).sum();
            let options = RunOptions::steps(count.try_into().unwrap());
            let many = run(slow.algorithm(), &point.x.clone().into(), &options).unwrap();
            let one = step(fast.algorithm(), &point).unwrap();
            assert_eq!((many.orbit.last(), &many.matrix), (Some(&one.next), &one.matrix));
            point = one.next;
        }
    }
}

#[test]
fn fractions_decimals_and_large_quotients_are_exact() {
    let euclid = catalog("euclid");
    let last = |run: Run| run.orbit.last().unwrap().x.iter().join(" ");
    assert_eq!(last(orbit(euclid.algorithm(), "0.1, 0.3", 9)), "0 1/10");
    assert_eq!(last(orbit(euclid.algorithm(), "(1/3, 2⁻¹)", 9)), "0 1/6");
    assert_eq!(last(orbit(euclid.algorithm(), "10^40 + 1, 1e40", 1)), format!("1 1{:040}", 0));
    assert_eq!(last(orbit(catalog("jacobi-perron").algorithm(), "3, 1e10, 1e111", 1)), "1 1 3");
}

#[test]
fn every_orbit_stops_and_says_why() {
    let stop = |name, start| orbit(catalog(name).algorithm(), start, 50).stop;
    assert_eq!(stop("euclid", "1, 10^18"), Stop::Steps);
    assert_eq!(stop("euclid", "0, 0"), Stop::Zero);
    assert_eq!(stop("brun", "6, 10, 15"), Stop::Zero);
    assert_eq!(stop("jacobi-perron", "2, 4, 7"), Stop::Zero);
    assert_eq!(stop("arnoux-rauzy", "2, 3, 4"), Stop::Outside);
    let at_zero = step(catalog("euclid").algorithm(), &Point::new(0, [0, 6]));
    assert_eq!(at_zero, Err(StepError::Stopped(Stop::Zero)));

    let mut options = RunOptions::steps(u64::MAX);
    options.budget = 1;
    let growing = dsl("dimension 2\nstep (x[2], 1000 * x[1])");
    for (spec, start) in
        [(catalog("euclid"), "1, 1e18"), (catalog("euclid"), "1, pi"), (growing, "1, 1")]
    {
        let start = Start::parse(start).unwrap();
        assert_eq!(run(spec.algorithm(), &start, &options).unwrap().stop, Stop::Budget);
    }
    options.control.cancel();
    let cancelled = run(catalog("euclid").algorithm(), &Start::parse("2, 3").unwrap(), &options);
    assert_eq!(cancelled.unwrap().stop, Stop::Cancelled);
}

#[test]
fn real_starts_give_the_known_continued_fractions() {
    // OEIS A001203 and A002945.
    assert_eq!(continued_fraction("pi", 330)[..10], [3, 7, 15, 1, 292, 1, 1, 1, 2, 1]);
    assert_eq!(
        continued_fraction("2^(1/3)", 60)[..14],
        [1, 3, 1, 5, 1, 1, 4, 1, 1, 8, 1, 14, 1, 10]
    );
    // Euler's pattern for e, and Lambert's for tan 1, far past the first precision.
    let euler = (1..=40).flat_map(|k| [1, 2 * k, 1]).collect_vec();
    assert_eq!(continued_fraction("e", 1800)[1..=120], euler);
    let lambert = (0..40).flat_map(|k| [1, 2 * k + 1]).collect_vec();
    assert_eq!(continued_fraction("tan(1)", 1700)[..80], lambert);
    for root_of_two in ["√2", "exp(ln(2) / 2)", "2 cos(π/4)", "1024^0.05", "1 / (1 + ∜4) + 1"]
    {
        assert_eq!(continued_fraction(root_of_two, 501)[1..], [2; 250], "{root_of_two}");
    }
}

#[test]
fn jacobi_perron_is_periodic_on_the_cube_root_of_two() {
    let mut options = RunOptions::steps(400);
    options.word = Some(1);
    let start = Start::parse("1, 2^(1/3), 2^(2/3)").unwrap();
    let run = run(catalog("jacobi-perron").algorithm(), &start, &options).unwrap();
    assert!(run.precision.unwrap() > 1000);
    let word = run.word.unwrap();
    assert_eq!(word.directive[2..], [2; 398]);
    assert_eq!(word.substitutions[2].to_string(), "1 → 2, 2 → 3, 3 → 1 2^3 3^3");
}

#[test]
fn a_tie_is_proved_or_reported_but_never_guessed() {
    let euclid = catalog("euclid");
    let mut options = RunOptions::default();
    options.precision = 2000;
    let end = |start| {
        let run = run(euclid.algorithm(), &Start::parse(start).unwrap(), &options).unwrap();
        (run.choices.len(), run.stop)
    };
    assert_eq!(end("2 pi, 3 pi"), (3, Stop::Zero));
    assert_eq!(end("√8, √18"), (3, Stop::Zero));
    assert_eq!(end("phi², 1 + phi"), (1, Stop::Zero));
    assert_eq!(end("log(4), log(8)"), (2, Stop::Undecided));
    assert_eq!(end("√8 + 1e-300, 2 √2"), (100, Stop::Steps));
    assert_eq!(end("√8 + 1e-3000, 2 √2"), (0, Stop::Undecided));
    let whole_quotient = orbit(catalog("jacobi-perron").algorithm(), "√2, √18, 5", 1);
    assert!(whole_quotient.orbit[1].x[0].is_zero());
}

#[test]
fn approximations_come_with_their_errors() {
    let out = mcfc(&["run", "euclid", "--x", "pi, 1", "--steps", "26", "--format", "json"]).json();
    assert_eq!(out["orbit"][0]["x"], json!(["3.141592653589793", "1"]));
    assert_eq!(out["reference"], 2);
    let best = &out["approximations"][0];
    assert_eq!((&best["vector"], &best["error"]), (&json!(["355", "113"]), &json!("2.66764e-7")));
}

#[test]
fn the_word_of_the_golden_ratio_is_sturmian() {
    let mut options = RunOptions::steps(30);
    options.word = Some(5000);
    let start = Start::parse("phi, 1").unwrap();
    let word = run(catalog("euclid").algorithm(), &start, &options).unwrap().word.unwrap();
    // A lower Christoffel word: letter 2 falls where the line of slope 1/φ² crosses an integer.
    let slope = (3.0 - 5f64.sqrt()) / 2.0;
    let crossings =
        (0..5000).map(|k| (f64::from(k + 1) * slope).floor() - (f64::from(k) * slope).floor());
    assert_eq!(word.letters, crossings.map(|c| c as u8).collect_vec());
    assert!((0.99..1.0).contains(&word.discrepancy), "{}", word.discrepancy);
}

#[test]
fn a_whole_word_counts_its_letters_as_the_matrix_does() {
    let mut options = RunOptions::steps(12);
    options.word = Some(1_000_000);
    for (name, start) in
        [("cassaigne", "1, e, pi"), ("reverse", "1, e, pi"), ("rauzy-4321", "1, e, pi, √2")]
    {
        let run = run(catalog(name).algorithm(), &Start::parse(start).unwrap(), &options).unwrap();
        let word = run.word.unwrap();
        for (letter, row) in (0..).zip(run.matrix.rows()) {
            let count = word.letters.iter().filter(|&&other| other == letter).count();
            assert_eq!(row[usize::from(word.seed)], count.into(), "{name}");
        }
    }
    let start = Start::parse("3, 1e50, 1e60").unwrap();
    options.word = Some(5);
    let long = run(catalog("jacobi-perron").algorithm(), &start, &options).unwrap().word.unwrap();
    assert!(long.letters.len() == 5 && long.length > Integer::from(10).pow(59));
}

#[test]
fn a_node_is_named_by_its_omega_or_its_label() {
    let folder = Folder::new();
    let text = "dimension 3\nnode (1, 2, a) -> (2, 3, a), b\nnode (2, 3, a) -> b, b\nnode (3, 1, b) -> b, (1, 2, a)";
    folder.write("g.mcf", text);
    let call =
        |node| folder.mcfc(&["run", "g.mcf", "--x", "2,3,7", "--node", node, "--format", "json"]);
    assert_eq!(call("b").json()["orbit"][1]["x"], json!(["2", "3", "5"]));
    assert_eq!(call("(2, 3, a)").json()["orbit"][1]["x"], json!(["2", "3", "4"]));
    for (node, cause) in [("a", "give a full label: (1, 2, a), (2, 3, a)"), ("c", "no node `c`")] {
        assert!(call(node).status == 2 && call(node).stderr.contains(cause), "{:?}", call(node));
    }
    let first = orbit(dsl(text).algorithm(), "2, 3, 7", 1).choices[0];
    assert!(matches!(first, Choice::Arrow { winner: 1, loser: 0, .. }));
}

#[test]
fn a_bad_start_names_its_cause() {
    let deep = format!("{}1{}, 2, 3", "(".repeat(5000), ")".repeat(5000));
    let (tower, roots) = ("1^".repeat(5000) + "1, 2, 3", "√".repeat(5000) + "2, 2, 3");
    let cases = [
        ("1, 2", "has 3 coordinates, not 2"),
        ("-1, 2, 3", "x[1] of the start is negative"),
        ("1, 2, 3 − π", "x[3] of the start is negative"),
        ("1, 3, 2", "outside the domain, which needs x[2] <= x[3]"),
        ("1 2 3", "column 3: expected an operator"),
        ("", "found the end"),
        ("1, 2, (3", "`)`"),
        ("1, 2, 1/0", "division by zero"),
        ("1, 2, sqrt(-2)", "negative number"),
        ("1, 2, log(0)", "positive number"),
        ("1, 2, 1/(pi - pi)", "cannot be told from 0"),
        ("1, 2, sqr(2)", "did you mean `sqrt`"),
        ("1, 2, x[1]", "cannot name x"),
        ("1, 2, 9/2 pi", "above or below the line"),
        ("1, 2, 1e999999999", "too large"),
        ("1, 2, 9^9^9", "300,000 digits"),
        ("1, 2, pi^1e9", "below 10^19000"),
        ("1, 2, e^e^e^e", "too large"),
        ("1, 2, sum(1 for k in 1..1e15)", "too long"),
        ("1, 2, sum(3^200000 for k in 1..99999)", "too long"),
        ("1, 2, sum(pi (pi + k) for k in 1..9999)", "more than 512"),
        (&deep, "nested more than 64"),
        (&tower, "too many signs"),
        (&roots, "too many signs"),
    ];
    for (start, cause) in cases {
        let out = mcfc(&["run", "brun", "--x", start, "--precision", "1000"]);
        assert!(out.status == 2 && out.stderr.contains(cause), "{start:.40}: {out:?}");
    }
}
