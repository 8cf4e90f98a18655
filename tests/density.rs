//! Invariant densities, found and claimed.
//!
//! The formulas of `KNOWN` are from the literature and from badic 0.1.3.

mod common;

use common::{catalog, dsl, mcfc, sized};
use itertools::Itertools;
use mcfc::density::{
    ClaimError, Density, Evidence, Flaw, NoDensity, Obstacle, Options, Verdict, find, test_claim,
};
use mcfc::{Rational, Spec};
use serde_json::json;

type Function = fn(&[f64]) -> f64;

const KNOWN: [(&str, Option<i64>, &str, Function); 9] = [
    ("euclid", None, "1 / (x₁ x₂)", over_product),
    ("cassaigne", None, "1 / ((x₁+x₂)(x₂+x₃)(x₁+x₂+x₃))", |x| {
        1.0 / ((x[0] + x[1]) * (x[1] + x[2]) * (x[0] + x[1] + x[2]))
    }),
    ("brun", Some(3), "1 / (x₂ x₃ (x₁+x₃))", |x| 1.0 / (x[1] * x[2] * (x[0] + x[2]))),
    (
        "brun",
        Some(4),
        "(x₁+x₂+2x₄) / ((x₁+x₂+x₄)(x₁+x₄)(x₂+x₄) x₃ x₄)",
        |x| {
            let below = (x[0] + x[1] + x[3]) * (x[0] + x[3]) * (x[1] + x[3]) * x[2] * x[3];
            (x[0] + x[1] + 2.0 * x[3]) / below
        },
    ),
    ("selmer", Some(3), "1 / ∏ xₖ", over_product),
    ("selmer", Some(6), "1 / prod(x[k] for k in 1..d)", over_product),
    ("reverse", None, "1 / ((x₁+x₂)(x₂+x₃)(x₁+x₃))", |x| {
        1.0 / ((x[0] + x[1]) * (x[1] + x[2]) * (x[0] + x[2]))
    }),
    ("poincare", Some(3), "1/(x[1]*x[2]*x[3])", over_product),
    ("poincare", Some(4), "prod(x[1..d-1])^-1 / x4", over_product),
];

/// Ascending, and in Selmer's absorbing cone.
const POINTS: [[f64; 6]; 2] = [[7.0, 8.0, 9.0, 11.0, 12.0, 13.0], [3.1, 3.3, 4.1, 5.9, 6.0, 6.2]];

fn over_product(x: &[f64]) -> f64 {
    1.0 / x.iter().product::<f64>()
}

fn load(name: &str, d: Option<i64>) -> Spec {
    d.map_or_else(|| catalog(name), |d| sized(name, d))
}

fn found(spec: &Spec) -> Density {
    find(spec.algorithm(), &Options::default()).unwrap()
}

fn claim(spec: &Spec, text: &str) -> Result<Verdict, ClaimError> {
    test_claim(spec.algorithm(), text, &Options::default())
}

fn flaw(spec: &Spec, text: &str) -> Flaw {
    match claim(spec, text).unwrap() {
        Verdict::Fails(counterexample) => counterexample.flaw,
        passed => panic!("{text}: {passed}"),
    }
}

fn assert_close(a: f64, b: f64) {
    assert!((a / b - 1.0).abs() < 1e-12, "{a} is not {b}");
}

#[test]
fn the_known_densities_are_found_and_accepted() {
    for (name, d, text, function) in KNOWN {
        let spec = load(name, d);
        assert_eq!(claim(&spec, text), Ok(Verdict::Holds(Evidence::Identity)), "{name}");
        let density = found(&spec);
        assert_eq!((density.parts.len(), density.evidence), (1, Evidence::Identity), "{name}");
        for point in &POINTS {
            let x = &point[..spec.algorithm().dimension()];
            assert_close(density.value(0, x), function(x));
        }
    }
}

#[test]
fn a_density_is_written_in_its_simplest_form() {
    let part = &found(&sized("brun", 4)).parts[0];
    let below = "x[3] * x[4] * (x[1] + x[4]) * (x[2] + x[4]) * (x[1] + x[2] + x[4])";
    assert_eq!(part.text(), format!("(x[1] + x[2] + 2*x[4]) / ({below})"));
    let latex = mcfc(&["density", "brun", "--format", "latex"]).stdout;
    assert!(latex.contains(r"f(x) &= \frac{1}{x_{2} x_{3} (x_{1} + x_{3})}"), "{latex}");
    let json = &mcfc(&["density", "euclid", "--format", "json"]).json()["density"];
    assert_eq!(
        json["parts"][0]["terms"],
        json!([{"coefficient": "1", "forms": [["0", "1"], ["1", "0"]]}])
    );
    assert_eq!(json["evidence"], json!({"kind": "identity"}));
}

#[test]
fn each_node_has_a_density_that_passes_as_a_claim() {
    for (name, nodes) in [("rauzy-4321", 7), ("rauzy-321", 3), ("rauzy-3412", 6), ("cyclic", 4)] {
        let spec = catalog(name);
        let mut texts = found(&spec).parts.iter().map(|part| part.text()).collect_vec();
        assert_eq!(texts.len(), nodes);
        assert_eq!(claim(&spec, &texts.join("; ")), Ok(Verdict::Holds(Evidence::Identity)));
        texts[nodes - 1] = format!("2 * ({})", texts[nodes - 1]);
        assert!(matches!(flaw(&spec, &texts.join("; ")), Flaw::Unequal { .. }));
    }
}

#[test]
fn a_map_whose_branches_are_not_onto_has_a_density_in_pieces() {
    let unsorted = dsl("dimension 3
        for i in 1..3, j in 1..3 if i != j {
          when x[i] >= x[j] and x[j] >= x[6-i-j] step (x[1..i-1], x[i] - x[j], x[i+1..3])
        }");
    let density = found(&unsorted);
    assert!(density.parts.len() > 1);
    // This is Brun's map without the sorting, so it has Brun's density in each order.
    let brun = KNOWN[2].3;
    let scale = density.value(0, &[1.0, 2.0, 4.0]) / brun(&[1.0, 2.0, 4.0]);
    for x in [3.0, 5.0, 11.0].into_iter().permutations(3) {
        assert_close(density.value(0, &x), scale * brun(&[3.0, 5.0, 11.0]));
    }
}

#[test]
fn a_density_is_zero_where_orbits_do_not_return() {
    let density = found(&dsl("dimension 2\nnode (1, 2, first) -> e, e\nnode (1, 2, e) -> e, e"));
    assert_eq!(
        density.parts.iter().map(|part| part.text()).collect_vec(),
        ["0", "1 / (x[1] * x[2])"]
    );
    assert_eq!(found(&catalog("selmer")).value(0, &[1.0, 2.0, 4.0]), 0.0);
}

#[test]
fn a_false_claim_fails_at_a_point_that_shows_it() {
    let out = mcfc(&["density", "fully-subtractive", "--claim", "1/prod(x)", "--format", "json"]);
    assert_eq!(out.status, 1);
    let witness = &out.json()["claim"]["witness"];
    let exact = |text: &serde_json::Value| text.as_str().unwrap().parse::<Rational>().unwrap();
    let x = witness["x"].as_array().unwrap().iter().map(exact).collect_vec();
    // The coordinate that was subtracted from the others may be any of the three.
    let preimage =
        |k: usize| (0..3).map(|j| if j == k { x[k].clone() } else { &x[j] + &x[k] }).collect_vec();
    let f = |x: &[Rational]| Rational::ONE / (&x[0] * &x[1] * &x[2]);
    assert_eq!(exact(&witness["value"]), f(&x));
    assert_eq!(exact(&witness["transferred"]), f(&preimage(0)) + f(&preimage(1)) + f(&preimage(2)));
    assert_eq!(mcfc(&["density", "euclid", "--claim", "1/(x[1]*x[2])"]).status, 0);
}

#[test]
fn near_misses_and_empty_solutions_are_rejected() {
    let euclid = catalog("euclid");
    assert!(matches!(flaw(&euclid, "1/(x1 x2) + 1e-200"), Flaw::Unequal { .. }));
    assert!(matches!(flaw(&euclid, "-1/(x1 x2)"), Flaw::Negative(_)));
    assert_eq!(flaw(&euclid, "x1 - x1"), Flaw::Zero);
    assert_eq!(flaw(&euclid, "1/(x1 - x1)"), Flaw::Undefined);
    let removable = claim(&euclid, "(x1 - x2) / (x1² x2 - x1 x2²)");
    assert_eq!(removable, Ok(Verdict::Holds(Evidence::Identity)));
    // Right on all but a sliver of the cone, which no case maps onto.
    let sliver = dsl("dimension 2\npartial
        when x[1] >= x[2] step (x[1] - x[2], x[2])
        when x[2] <= 1e9 * x[1] step (x[1], x[2] - x[1])");
    assert!(matches!(flaw(&sliver, "1/(x1 x2)"), Flaw::Unequal { .. }));
}

#[test]
fn a_pass_that_is_not_proved_says_so() {
    let mut options = Options::default();
    (options.seed, options.budget) = (7, 4_000_000);
    let disguised = "((x1 + x2)^200 - (x2 + x1)^200 + (x1 + 1)^90 - x1^90 + 1) / ((x1 + 1)^90 - x1^90 + 1) / (x1 x2)";
    let verdict = test_claim(catalog("euclid").algorithm(), disguised, &options).unwrap();
    assert!(matches!(verdict, Verdict::Holds(Evidence::RandomPoints { seed: 7, .. })), "{verdict}");
    assert!(verdict.to_string().contains("not a proof"));
}

#[test]
fn where_there_is_no_answer_the_reason_is_given() {
    let mut options = Options::default();
    options.budget = 20_000_000;
    let none = |name| find(catalog(name).algorithm(), &options).unwrap_err();
    assert_eq!(none("fully-subtractive"), NoDensity::NotInvariant);
    for name in ["jacobi-perron", "brun-multiplicative", "triangle-fast"] {
        assert_eq!(none(name), Obstacle::InfinitelyManyBranches.into());
        assert_eq!(claim(&catalog(name), "1"), Err(Obstacle::InfinitelyManyBranches.into()));
    }
    assert_eq!(
        find(sized("poincare", 12).algorithm(), &options).unwrap_err(),
        Obstacle::Budget.into()
    );
    options.control.cancel();
    assert_eq!(none("euclid"), Obstacle::Cancelled.into());
    let out = mcfc(&["density", "jacobi-perron", "--format", "json"]);
    assert!(out.status == 0 && out.json()["density"].is_null() && out.json()["reason"].is_string());
}

#[test]
fn a_bad_claim_points_at_its_fault() {
    let cases = [
        ("1 / (x₁ x₄)", "₄", "from 1 to 3"),
        ("1 / x[0]", "0", "from 1 to 3"),
        ("1 / (y + x1)", "y", "not known"),
        ("6 / (pi^2 x1)", "pi", "rational function"),
        ("x1^(1/2)", "x1^(1/2)", "rational function"),
        ("1 / x1 x2", "x2", "above or below"),
        ("(x1^999)^999", "(x1^999)^999", "power is higher"),
        ("x1; x2", "x1; x2", "give one"),
        ("1 / (x1 + ∞)", "∞", "found `∞`"),
    ];
    for (text, part, cause) in cases {
        let error = claim(&catalog("brun"), text).unwrap_err();
        assert_eq!(&text[error.span().unwrap()], part);
        assert!(error.to_string().contains(cause), "{text}: {error}");
    }
    assert_eq!(mcfc(&["density", "brun", "--claim", "1 +"]).status, 2);
}
