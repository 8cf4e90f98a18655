//! Algorithms as their papers state them: charts, matrices, states and the Rauzy family.

mod common;

use common::{Folder, catalog, data, dsl, mcfc};
use itertools::Itertools;
use mcfc::certificate::Certificate;
use mcfc::diagnostic::Code;
use mcfc::exact::{Run, RunOptions, Start, run};
use mcfc::graph::Graph;
use mcfc::picture::{self, Kind};
use mcfc::{Property, Rational, Source, Spec, Status, Syntax, analyze, authoring, check, verify};
use serde_json::{Value, json};

const IN_TURN: &str = "dimension 3; domain sorted
    state brun { step sort(x[1], x[2], x[3] - x[2]) -> selmer }
    state selmer { step sort(x[1], x[2], x[3] - x[1]) -> brun }";
const THREE_WAY: &str = "dimension 3; node a: 1 -> b1, 2 -> b2, 3 -> b3
    for k in 1..3 { node \"b{k}\": k -> a, k mod 3 + 1 -> a }";
const MATRICES: &str = "dimension 3
    matrix [[1, 1, 0], [0, 0, 1], [0, 1, 0]]; matrix [[0, 1, 0], [1, 0, 0], [0, 1, 1]]";
const SIGNED: &str = "coordinates p, q; signed; domain 2 * abs(p) <= q
    step (q - round(q / abs(p)) * abs(p), abs(p))";
const FLAT: &str = "coordinates a, b, c; domain a + b == c
    when a >= b step (a - b, b, a); step (a, b - a, b)";
const LOOPS: &str = "param d = 3; let n = d - 1; coordinates u[1..d]
    for s in 1..2 { let t = 3 - s; state \"s{s}\" { let one = 1
    for p in permutations(1..d) { let k = p[d]
    when u[p[i]] <= u[p[i+one]] for i in 1..n step (u[1..k-1], u[k] - u[p[n]], u[k+1..d]) -> \"s{t}\" } } }";

fn named(name: &str) -> Spec {
    match name {
        "in-turn" => dsl(IN_TURN),
        "three-way" => dsl(THREE_WAY),
        "cassaigne-matrices" => dsl(MATRICES),
        "reverse-named" => catalog("reverse"),
        "involution" => dsl("rauzy \"a b b c / c d d a\""),
        _ => catalog(name),
    }
}

fn orbit(spec: &Spec, start: &str, steps: u64) -> Run {
    run(spec.algorithm(), &Start::parse(start).unwrap(), &RunOptions::steps(steps)).unwrap()
}

fn points(run: &Run) -> Value {
    run.orbit
        .iter()
        .map(|point| point.x.iter().map(ToString::to_string).collect::<Value>())
        .collect()
}

#[test]
fn orbits_and_exponents_are_those_of_the_literature() {
    for row in data("literature.json")["rows"].as_array().unwrap() {
        let (spec, expected) =
            (named(row["name"].as_str().unwrap()), row["orbit"].as_array().unwrap());
        let start = expected[0].as_array().unwrap().iter().map(|x| x.as_str().unwrap()).join(", ");
        let found = orbit(&spec, &start, expected.len() as u64 - u64::from(row["stop"] == "steps"));
        assert_eq!(
            (&points(&found), &json!(found.stop)),
            (&row["orbit"], &row["stop"]),
            "{}",
            row["name"]
        );
        let Some(theta) = row["theta1"].as_f64() else { continue };
        let mut options = analyze::Options::default();
        (options.steps, options.only) = (2_000_000, vec![analyze::Measurement::Lyapunov]);
        let measured = analyze::analyze(spec.algorithm(), &options)
            .unwrap()
            .lyapunov
            .unwrap()
            .per_step
            .unwrap()[0];
        assert!(
            (measured.value - theta).abs() < 0.002 + 4.0 * measured.stderr,
            "{}: {measured}",
            row["name"]
        );
    }
}

#[test]
fn other_spellings_have_the_same_orbits() {
    let same = |a: &str, b: &Spec, x: &str| {
        assert_eq!(points(&orbit(&dsl(a), x, 9)), points(&orbit(b, x, 9)), "{a}")
    };
    same(LOOPS, &catalog("brun-unsorted"), "1009, 7919, 4001");
    same(
        "chart x; domain |x| <= 1/2; step 1 / |x| - round(1 / |x|)",
        &catalog("nearest-integer"),
        "-1009/7919",
    );
    same(
        "chart x, y; domain 0 <= y <= x <= 1; step (y, (1 - x) mod y) / x",
        &catalog("triangle-plane"),
        "4001/7919, 1009/7919",
    );
    same("dimension 2; node e: 1 -> e, 2 -> e", &catalog("euclid"), "144, 89");
    same("rauzy \"a b c d / d c b a\"", &catalog("rauzy-4321"), "1009, 7919, 4001, 577");
    assert_eq!(
        points(&orbit(&dsl(SIGNED), "-5, 13", 2)),
        json!([["-5", "13"], ["-2", "5"], ["-1", "2"]])
    );
    assert_eq!(
        points(&orbit(&dsl(FLAT), "3, 5, 8", 2)),
        json!([["3", "5", "8"], ["3", "2", "5"], ["1", "2", "3"]])
    );
    for (left, right) in
        [("(2 4 3 1) left", "(4 2 1 3)"), ("(2 4 3 1) labelled left", "(4 2 1 3) labelled")]
    {
        let [left, right] = [(left, "1009, 7919, 4001, 577"), (right, "577, 4001, 7919, 1009")]
            .map(|(class, x)| orbit(&dsl(&format!("rauzy {class}")), x, 30).orbit);
        assert!(left.iter().zip_eq(&right).all(|(a, b)| a.x.iter().eq(b.x.iter().rev())));
    }
}

#[test]
fn every_form_converts_and_has_a_certificate() {
    let flips = "rauzy \"-a b c / c b -a\" reduced left";
    for text in [IN_TURN, THREE_WAY, MATRICES, SIGNED, FLAT, LOOPS, flips] {
        let spec = dsl(text);
        let toml = authoring::convert(spec.source(), Syntax::Toml).unwrap();
        let back =
            authoring::convert(&Source::new("<spec>", &toml, Syntax::Toml), Syntax::Dsl).unwrap();
        assert_eq!(dsl(&back).algorithm(), spec.algorithm(), "{toml}");
        let certificate = Certificate::new(spec.algorithm(), &Default::default()).to_json();
        verify::verify(spec.algorithm(), &certificate.parse().unwrap()).unwrap();
    }
}

/// Two states that hand the point back and forth make two cyclic classes.
#[test]
fn states_count_in_a_verdict() {
    let status = |text: &str, property| {
        check::check(dsl(text).algorithm(), &Default::default()).status(property).unwrap()
    };
    assert_eq!(status(FLAT, Property::Ergodic), Status::Holds);
    assert_eq!(status(IN_TURN, Property::Ergodic), Status::Holds);
    assert_ne!(status(IN_TURN, Property::Exact), Status::Holds);
    let parting = "chart x; domain 0 <= x <= 1
        state a { when x < 1/2 step frac(1 / x) -> b; step frac(1 / x) -> c }
        state b { step frac(1 / x) }; state c { step frac(1 / x) }";
    assert_ne!(status(parting, Property::NormalizedErgodic), Status::Holds);
}

#[test]
fn a_run_shows_the_digits() {
    let digits = |name, x| orbit(&catalog(name), x, 4).digits.concat().iter().join(" ");
    assert_eq!(digits("gauss", "pi - 3"), "7 15 1 292");
    assert_eq!(digits("nearest-integer", "pi - 3"), "7 16 294 3");
    assert_eq!(digits("by-excess", "5/7"), "2 2 3");
}

#[test]
fn a_period_is_proved_and_not_guessed() {
    let period = |name, x: &str| {
        orbit(&catalog(name), x, 200).period.map(|found| (found.start, found.length))
    };
    // √7 − 2 is [0; 1, 1, 1, 4, …], and Jacobi gave the expansions of ∛2 and ∛5.
    assert_eq!(period("gauss", "sqrt(7) - 2"), Some((0, 4)));
    assert_eq!(period("gauss", "root(3x^2 + 4x - 1)"), Some((0, 4)));
    assert_eq!(period("gauss", "-root(x^4 - 14x^2 + 49, 1) - 2"), Some((0, 4)));
    assert_eq!(period("jacobi-perron", "1, 5^(1/3), 25^(1/3)"), Some((7, 6)));
    assert_eq!(period("jacobi-perron", "1, 4^(1/3), 16^(1/3)"), None);
    assert_eq!(period("gauss", "phi - 1 + 1e-150"), None);
    assert_eq!(period("gauss", "phi - 1 + pi * 1e-150"), None);
    let found =
        orbit(&catalog("jacobi-perron"), "1, root(x^3 - 2), root(x^3 - 2)^2", 9).period.unwrap();
    assert_eq!(found.polynomial(), [1, -3, -3, -1].map(Rational::from));
    for (start, cause) in [
        ("root(x^2 + 1)", "no real root"),
        ("root(x^2 - 2, 3)", "no such"),
        ("root(1 / x)", "polynomial"),
    ] {
        assert!(Start::parse(start).unwrap_err().to_string().contains(cause), "{start}");
    }
}

#[test]
fn a_rauzy_class_names_its_surface() {
    for row in data("strata.json")["rows"].as_array().unwrap() {
        let letters =
            row["permutation"].as_array().unwrap().iter().map(|k| k.as_u64().unwrap() as u8 - 1);
        let surface = Graph::rauzy_class(&letters.collect_vec()).unwrap().surface();
        let expected =
            json!({"genus": row["genus"], "zeros": row["zeros"], "component": row["component"]});
        assert_eq!(json!(surface), expected, "{row}");
    }
    assert!(mcfc(&["check", "rauzy-4321"]).stdout.contains("H(2)^hyp"));
}

#[test]
fn a_rational_parameter_can_be_set() {
    let out = mcfc(&["run", "nakada", "--set", "alpha=0.41", "--x", "-0.4", "--format", "json"]);
    assert_eq!(out.json()["orbit"][1]["x"], json!(["-1/2"]));
    assert_eq!(mcfc(&["check", "brun", "--set", "d=3.5"]).status, 2);
    let folder = Folder::new();
    folder.write(
        "a.mcf",
        "param a = 1; chart x; domain 0 <= x <= 1; step frac(1 / x); check a in (1/2, 1)",
    );
    let specs = folder.mcfc(&["check", "a.mcf", "--format", "json"]).json()["specs"].take();
    assert_eq!(
        [&specs[0]["params"], &specs[1]["params"]],
        [&json!({"a": 1}), &json!({"a": "1/2"})]
    );
}

#[test]
fn a_chart_is_drawn_in_its_own_coordinates() {
    let mut options = picture::Options::default();
    options.steps = Some(4_000_000);
    let svg = |name, kind| picture::draw(catalog(name).algorithm(), kind, &options).unwrap().svg();
    let (gauss, square) = (svg("gauss", Kind::Measure), svg("podsypanin", Kind::Cylinders));
    for (x, tip) in [(0.006, " at 0.006"), (0.994, " at 0.994")] {
        let before = gauss.split(tip).next().unwrap();
        let density: f64 =
            before.rsplit('>').next().unwrap().split(' ').next().unwrap().parse().unwrap();
        assert!((density * (1.0 + x) * 2f64.ln() - 1.0).abs() < 0.03, "{density} at {x}");
    }
    assert!(["(0, 0)", "(1, 0)", "(0, 1)", "(1, 1)"].iter().all(|corner| square.contains(corner)));
    assert!(svg("nearest-integer", Kind::Cylinders).contains("x ↦ (3x + 1) / (−x)"));
}

#[test]
fn an_error_names_its_cause_in_the_terms_of_the_spec() {
    let unit = |rest: &str| format!("chart x; domain 0 <= x <= 1; {rest}");
    let square = |rest: &str| format!("chart x, y; domain 0 <= x <= 1, 0 <= y <= 1; {rest}");
    for (text, code, cause) in [
        (unit("step x^2"), Code::NotProjective, "not projective"),
        (square("step (frac(1 / x), frac(1 / y))"), Code::NotProjective, "over x, and one over y"),
        (square("step (floor(1 / x) * y, x)"), Code::NotProjective, "digit multiplies"),
        (unit("step frac(1 / max(x - 1/2, 0))"), Code::BadDivisor, "open set"),
        (unit("step 2 * x"), Code::LeavesDomain, "needs x <= 1"),
        (unit("step frac(sqrt(2) * x)"), Code::UnknownName, "rational coefficients"),
        (unit("step frac(pi * x)"), Code::UnknownName, "irrational"),
        (unit("step frac(1 / y)"), Code::UnknownName, "`chart x, y`"),
        (unit("let x = 1; step x"), Code::Duplicate, "a coordinate"),
        (unit("let a = a + 1; step a"), Code::UnknownName, "`a`"),
        (unit("state a { step x -> b }"), Code::UnknownState, "`b`"),
        (unit("state a { step x }; state b { step x }"), Code::UnreachableState, "`b`"),
        ("chart x; domain x >= 0; step x".into(), Code::Unbounded, "no upper bound"),
        ("dimension 2; signed; domain x[1] >= 0; step x".into(), Code::Unbounded, "line"),
        ("T(x) = 1/x - floor(1/x)".into(), Code::UnknownKey, "step 1/x - floor(1/x)"),
        ("dimension 3; step (x[1], y, z)".into(), Code::UnknownName, "`coordinates x, y, z`"),
        (FLAT.replace("b, a)", "b, c)"), Code::LeavesDomain, "=="),
        ("dimension 2; matrix [[1, 1], [0, 1]]".into(), Code::Gap, "no matrix covers"),
        (
            "dimension 2; matrix [[1, 1], [0, 1]]; matrix [[1, 0], [0, 1]]".into(),
            Code::Overlap,
            "applies at",
        ),
        ("dimension 9; for p in permutations(1..9) { step x }".into(), Code::TooLarge, "at most 8"),
        (
            "dimension 2; for k in 1..9999 { state \"s{k}\" { step x } }".into(),
            Code::TooLarge,
            "4096",
        ),
        ("rauzy \"a b c b d c / e d f e a f\"".into(), Code::TooLarge, "`reduced`"),
        ("rauzy \"a a b / b c\"".into(), Code::NotPermutation, "`c`"),
        ("rauzy \"-a b c / b -a c\"".into(), Code::Reducible, "reducible"),
    ] {
        let error = Spec::parse(&text, Syntax::Dsl).unwrap_err();
        let first =
            error.diagnostics().iter().find(|found| found.code != Code::Determinant).unwrap();
        assert!(first.code == code && first.render(false).contains(cause), "{text}\n{error}");
    }
}

#[test]
fn the_new_words_are_still_names() {
    dsl(
        "param let = 1\nparam matrix = 2\ndimension let +\nmatrix\nnode (1, 2, state) ->\nstate,\nchart\nnode (2, 3, chart) -> state, chart",
    );
}
