//! Invariant densities, found and claimed.
//!
//! The formulas of `KNOWN` are from the literature and from badic 0.1.3.

mod common;

use std::f64::consts::{LN_2, PI};

use common::{catalog, dsl, mcfc, sized};
use itertools::Itertools;
use mcfc::analyze::{self, Measurement, analyze};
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
    assert_eq!(none("jacobi-perron"), Obstacle::InfinitelyManyBranches.into());
    assert_eq!(claim(&catalog("jacobi-perron"), "0"), Err(Obstacle::InfinitelyManyBranches.into()));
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

const GAUSS: &str = "dimension 2\ndomain sorted\nstep (x[2] mod x[1], x[1])";
const BY_EXCESS: &str = "dimension 2\ndomain sorted\nstep (ceil(x[2] / x[1]) * x[1] - x[2], x[1])";
const PODSYPANIN: &str = "dimension 3\ndomain x[1] <= x[3], x[2] <= x[3]
    when x[1] >= x[2] step (x[2], x[3] mod x[1], x[1])
    step (x[3] mod x[2], x[1], x[2])";

/// Classical densities, made homogeneous: those of Gauss, of the by-excess, even and N-continued
/// fractions, of Lehner, of Podsypanin's algorithm and of Garrity's triangle map.
#[test]
fn series_and_negative_entries_give_the_classical_densities() {
    let even = "dimension 2\ndomain sorted
        when x[2] mod (2 * x[1]) <= x[1] step (x[2] mod x[1], x[1])
        step (x[1] - x[2] mod x[1], x[1])";
    let lehner = "dimension 2\ndomain x[2] <= x[1] <= 2 * x[2]
        when 2 * x[1] < 3 * x[2] step (x[2], 2 * x[2] - x[1])
        step (x[2], x[1] - x[2])";
    let known = [
        (dsl(GAUSS), "1 / (x2 (x1 + x2))", true),
        (dsl(BY_EXCESS), "1 / (x2 (x2 - x1))", false),
        (dsl(even), "1 / (x2^2 - x1^2)", false),
        (
            dsl("dimension 2\ndomain sorted\nstep ((7 * x[2]) mod x[1], x[1])"),
            "1 / (x2 (x1 + 7 x2))",
            true,
        ),
        (dsl(lehner), "1 / (x2 (x1 - x2))", false),
        (dsl(PODSYPANIN), "(2 x3 + x1 + x2) / (x3 (x3 + x1) (x3 + x2) (x3 + x1 + x2))", true),
        (catalog("triangle-fast"), "1 / (x2 x3 (x1 + x3))", true),
    ];
    for (spec, text, finite) in known {
        assert_eq!(claim(&spec, text), Ok(Verdict::Holds(Evidence::Identity)), "{text}");
        for wrong in [format!("({text})^2"), format!("{text} * (1 + 1e-9 * x1 / x2)")] {
            assert!(matches!(claim(&spec, &wrong), Ok(Verdict::Fails(_))), "{wrong}");
        }
        let density = found(&spec);
        assert_eq!(
            (density.evidence, density.finite),
            (Evidence::Identity, Some(finite)),
            "{text}"
        );
        // Each has one invariant density, so what passes is a multiple of it.
        let [part] = &density.parts[..] else { panic!("{density}") };
        assert_eq!(claim(&spec, &part.text()), Ok(Verdict::Holds(Evidence::Identity)), "{density}");
    }
    assert_eq!(found(&dsl(GAUSS)).parts[0].text(), "1 / (x[2] * (x[1] + x[2]))");
}

#[test]
fn a_series_that_does_not_telescope_is_enclosed() {
    let gauss = dsl(GAUSS);
    // The transfer operator takes 1 to Σ 1/(n + x)², which is ψ′(1 + x).
    let Ok(Verdict::Fails(failure)) = claim(&gauss, "1 / x2^2") else { panic!() };
    let Flaw::Outside { low, high: Some(high), .. } = failure.flaw else { panic!("{failure}") };
    let [x, y] = [0, 1].map(|k| failure.point.x[k].to_f64().value());
    let head: f64 = (1..100_000).rev().map(|n| (x + f64::from(n) * y).powi(-2)).sum();
    for bound in [low, high] {
        assert_close(bound.to_f64().value(), head + 1.0 / (y * (x + 99_999.5 * y)));
    }
    assert_eq!(flaw(&gauss, "1 / (x1 x2)"), Flaw::Diverges);
    // A factor that cancels unseen gives poles that are not linear.
    let hidden =
        claim(&gauss, "(x1^2 + 2 x2^2)^2 / (x2 (x1 + x2) (x1^4 + 4 x1^2 x2^2 + 4 x2^4))").unwrap();
    assert!(matches!(hidden, Verdict::Holds(Evidence::Enclosure { digits: 12.., .. })), "{hidden}");
    assert!(hidden.to_string().contains("not a proof"));
}

#[test]
fn a_map_that_differs_only_at_large_quotients_has_another_density() {
    for bound in [5, 100, 1000] {
        let turned = dsl(&format!(
            "dimension 2\ndomain sorted
            when x[2] - x[2] mod x[1] <= {bound} * x[1] step (x[2] mod x[1], x[1])
            step (x[1] - x[2] mod x[1], x[1])"
        ));
        let verdict = claim(&turned, "1 / (x2 (x1 + x2))");
        assert!(!matches!(verdict, Ok(Verdict::Holds(_))), "{bound}");
        assert!(bound > 100 || verdict.is_ok(), "{bound}: {verdict:?}");
    }
}

#[test]
fn with_two_unbounded_quotients_a_claim_can_still_be_refuted() {
    let flaw = flaw(&catalog("jacobi-perron"), "1 / x3^3");
    assert!(matches!(flaw, Flaw::Outside { value, low, high: None } if low > value));
}

/// Twice Lévy's constant, 3ζ(3) / 4ζ(2), and a quadrature of Brun's density by other code.
fn entropies() -> [(Spec, f64); 3] {
    [
        (dsl(GAUSS), PI * PI / (6.0 * LN_2)),
        (catalog("cassaigne"), 4.5 * 1.202_056_903_159_594 / (PI * PI)),
        (catalog("brun"), 0.913_453_711_751_798),
    ]
}

#[test]
fn the_entropy_has_nine_digits() {
    for (spec, known) in entropies() {
        let density = found(&spec);
        let (entropy, theta1) = (density.entropy.unwrap(), density.theta1.unwrap());
        assert!(
            (entropy.value - known).abs() <= entropy.error && entropy.error < 1e-10,
            "{density}"
        );
        let d = spec.algorithm().dimension() as f64;
        assert!((theta1.value - known / d).abs() <= theta1.error);
    }
    for spec in [
        dsl(PODSYPANIN),
        catalog("brun-multiplicative"),
        catalog("triangle-fast"),
        catalog("reverse"),
    ] {
        assert!(found(&spec).entropy.unwrap().error < 5e-10, "{}", found(&spec));
    }
    for name in ["euclid", "poincare", "rauzy-4321", "rauzy-321", "triangle"] {
        let density = found(&catalog(name));
        assert_eq!((density.finite, density.entropy), (Some(false), None), "{name}");
    }
}

/// With honest error bars, the misses in standard errors have the mean 0 and the mean square 1.
#[test]
fn the_error_bars_of_analyze_cover_the_integrals() {
    let mut options = analyze::Options::default();
    (options.steps, options.exponents, options.only) =
        (2_000_000, Some(1), vec![Measurement::Lyapunov]);
    let mut all = Vec::new();
    let names = ["brun", "cassaigne", "reverse", "brun-multiplicative"];
    for spec in names.map(catalog).into_iter().chain([dsl(GAUSS), sized("brun", 4)]) {
        let exact = found(&spec).theta1.unwrap().value;
        let misses = (1..=20).map(|seed| {
            options.seed = seed;
            let lyapunov = analyze(spec.algorithm(), &options).unwrap().lyapunov.unwrap();
            let estimate = lyapunov.per_step.unwrap()[0];
            (estimate.value - exact) / estimate.stderr
        });
        let misses = misses.collect_vec();
        let bias = misses.iter().sum::<f64>() / 20f64.sqrt();
        assert!(bias.abs() < 4.0, "{}: {misses:?}", spec.name());
        all.extend(misses);
    }
    let square = all.iter().map(|miss| miss * miss).sum::<f64>() / all.len() as f64;
    assert!((0.6..1.6).contains(&square), "{square}");
}

/// From the papers that the catalog names, in their own coordinates.
#[test]
fn a_chart_has_its_density_in_its_own_coordinates() {
    let known: [(&str, &str, Function); 7] = [
        ("gauss", "1 / (1 + x)", |x| 1.0 / (1.0 + x[0])),
        ("farey", "1 / x", |x| 1.0 / x[0]),
        ("by-excess", "1 / (1 - x)", |x| 1.0 / (1.0 - x[0])),
        ("even", "1 / (1 - x^2)", |x| 1.0 / (1.0 - x[0] * x[0])),
        ("n-expansion", "1 / (2 + x)", |x| 1.0 / (2.0 + x[0])),
        ("triangle-plane", "1 / (x (1 + y))", |x| 1.0 / (x[0] * (1.0 + x[1]))),
        ("podsypanin", "(2 + x + y) / ((1 + x) (1 + y) (1 + x + y))", |x| {
            (2.0 + x[0] + x[1]) / ((1.0 + x[0]) * (1.0 + x[1]) * (1.0 + x[0] + x[1]))
        }),
    ];
    for (name, text, function) in known {
        let spec = catalog(name);
        let density = found(&spec);
        for text in [text, &density.parts[0].text()] {
            assert_eq!(claim(&spec, text), Ok(Verdict::Holds(Evidence::Identity)), "{text}");
        }
        assert!(matches!(claim(&spec, &format!("({text})^2")), Ok(Verdict::Fails(_))), "{name}");
        let x = &[0.7, 0.2][..spec.algorithm().coordinates().len()];
        assert_close(density.value(0, x), function(x));
    }
    assert_eq!(found(&catalog("by-excess")).parts[0].text(), "1 / (1 - x)");
}

#[test]
fn a_signed_chart_has_its_formulas_and_witnesses_in_its_own_coordinates() {
    // Farey's map, moved by t = 3x − 1.
    let moved = dsl("chart t\ndomain -1 <= t <= 2
        when t <= 1/2 step 3 * (t + 1) / (2 - t) - 1
        step 3 * (2 - t) / (t + 1) - 1");
    let density = found(&moved);
    assert_eq!(density.parts[0].text(), "1 / (t + 1)");
    assert_close(density.value(0, &[-0.5]), 2.0);
    assert_eq!(density.value(0, &[2.5]), 0.0);
    let Ok(Verdict::Fails(failure)) = claim(&moved, "1") else { panic!() };
    let Flaw::Unequal { value, transferred } = failure.flaw else { panic!("{failure}") };
    let [t] = &failure.point.x[..] else { panic!() };
    // Both inverse branches have the slope 1 / (1 + x)².
    let slope = (Rational::from(3) / (t + Rational::from(4))).pow(2);
    assert_eq!((value, transferred), (Rational::ONE, &slope + &slope));
}

#[test]
fn a_claim_may_have_cases() {
    let (unsorted, holds) = (catalog("brun-unsorted"), Ok(Verdict::Holds(Evidence::Identity)));
    assert_eq!(claim(&unsorted, "1 / (sort(x)[2] * max(x) * (min(x) + max(x)))"), holds);
    assert!(matches!(flaw(&unsorted, "1 / (sort(x)[2] * max(x) * sum(x))"), Flaw::Unequal { .. }));
    let gauss = catalog("gauss");
    assert_eq!(claim(&gauss, "(x <= 1/3) / (1 + x) + (x > 1/3) / abs(-1 - x)"), holds);
    assert!(matches!(claim(&gauss, "(x >= 1/7) / (1 + x)"), Ok(Verdict::Fails(_))));
    let error = claim(&unsorted, "1 / min(x1 * x2, x3^2)").unwrap_err();
    assert!(error.span().is_some() && error.to_string().contains("linear"), "{error}");
}

#[test]
fn parts_that_add_up_to_one_formula_are_one_part() {
    // Euclid, with one case cut into two that are not onto.
    let halves = dsl("dimension 2
        when x[1] >= 2 * x[2] step (x[1] - x[2], x[2])
        when x[1] >= x[2] step (x[1] - x[2], x[2])
        step (x[1], x[2] - x[1])");
    let texts = found(&halves).parts.iter().map(|part| part.text()).collect_vec();
    assert_eq!(texts, ["1 / (x[1] * x[2])"]);
}
