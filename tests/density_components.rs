//! Densities of algorithms that fall into invariant components, and of those whose orbits end.

mod common;

use std::f64::consts::{LN_2, PI};

use common::{Folder, catalog, dsl};
use itertools::Itertools;
use mcfc::density::{Component, Density, Integral, NoDensity, Options, Verdict, find, test_claim};
use serde_json::json;

const TWO_DENSITIES: &str = "chart x\ndomain -1 <= x <= 1
    when x > 0 step frac(1 / x)
    step -frac(-2 / x)";

/// Gauss's map on the right, and Farey's on the left.
const FINITE_AND_INFINITE: &str = "chart x\ndomain -1 <= x <= 1
    when x > 0 step frac(1 / x)
    when x >= -1/2 step x / (1 + x)
    step (1 + x) / x";

fn found(text: &str) -> Density {
    find(dsl(text).algorithm(), &Options::default()).unwrap()
}

/// The entropy of x ↦ frac(n / x), for n > 1. It is the mean of log(n / x²) under the density
/// 1 / (n + x), here summed as a power series.
fn entropy_of_expansion(n: f64) -> f64 {
    let series: f64 = (1..80).map(|k| -(-1.0 / n).powi(k) / f64::from(k * k)).sum();
    n.ln() + 2.0 * series / (1.0 + 1.0 / n).ln()
}

/// Twice Lévy's constant.
const GAUSS: f64 = PI * PI / (6.0 * LN_2);

fn assert_near(integral: Option<Integral>, known: f64) {
    let Integral { value, error, .. } = integral.unwrap();
    assert!((value - known).abs() <= error && error < 1e-8, "{value} ± {error} is not {known}");
}

/// The one component whose density is positive at a point of a state.
fn at(density: &Density, state: u32, x: f64) -> &Component {
    let mut there = density.components.iter().filter(|own| own.value(state, &[x]) > 0.0);
    there.next().filter(|_| there.next().is_none()).unwrap()
}

#[test]
fn each_half_has_its_own_density_and_entropy() {
    let density = found(TWO_DENSITIES);
    assert_eq!(density.components.len(), 2);
    assert_eq!((density.unique, density.finite), (Some(false), Some(true)));
    assert_eq!((density.entropy, density.theta1), (None, None));
    let (left, right) = (at(&density, 0, -0.5), at(&density, 0, 0.5));
    assert_eq!([left, right].map(|own| own.parts[0].text()), ["1 / (2 - x)", "1 / (x + 1)"]);
    assert_near(right.entropy, GAUSS);
    assert_near(left.entropy, entropy_of_expansion(2.0));
    let weighted = "3 * (x >= 0) / (x + 1) + 7 * (x < 0) / (2 - x)";
    let verdict = test_claim(dsl(TWO_DENSITIES).algorithm(), weighted, &Options::default());
    assert!(matches!(verdict, Ok(Verdict::Holds(_))));
}

#[test]
fn closed_sets_of_states_are_components() {
    let density = found(
        "chart x\ndomain 0 <= x <= 1
        state start {
          when x <= 1/3 step 3 * x -> a
          when x <= 2/3 step 3 * x - 1 -> b
          step 3 * x - 2 -> c
        }
        state a { step frac(1 / x) }
        state b { step frac(4 / x) }
        state c { step frac(3 * x) }",
    );
    assert_eq!((density.components.len(), density.entropy), (3, None));
    assert_eq!(density.value(0, &[0.5]), 0.0);
    for (state, known) in (1..).zip([GAUSS, entropy_of_expansion(4.0), 3f64.ln()]) {
        assert_near(at(&density, state, 0.5).entropy, known);
    }
}

#[test]
fn components_with_the_same_entropy_give_it_to_the_whole() {
    let density = found(
        "chart x\ndomain 0 <= x <= 1
        when x <= 1/2 step frac(4 * x) / 2
        step 1/2 + frac(4 * x) / 2",
    );
    assert_eq!((density.components.len(), density.unique), (2, Some(false)));
    assert_eq!(density.parts.iter().map(|part| part.text()).collect_vec(), ["1"]);
    assert_near(density.entropy, LN_2);
    assert!(!density.to_string().contains("up to a constant"));
}

#[test]
fn one_component_may_be_finite_and_another_infinite() {
    let density = found(FINITE_AND_INFINITE);
    let (left, right) = (at(&density, 0, -0.5), at(&density, 0, 0.5));
    assert_eq!((left.finite, left.entropy, left.ergodic), (Some(false), None, false));
    assert_eq!((right.finite, right.ergodic), (Some(true), true));
    assert_near(right.entropy, GAUSS);
    assert_eq!((density.finite, density.entropy), (Some(false), None));
}

#[test]
fn a_component_without_a_closed_form_is_listed() {
    let density = found("chart x\ndomain -1 <= x <= 1\nwhen x > 0 step frac(1 / x)\nstep -1 - x");
    assert_near(at(&density, 0, 0.5).entropy, GAUSS);
    assert_eq!((density.unique, density.finite, density.entropy), (None, None, None));
    let json = serde_json::to_value(&density).unwrap();
    let components = json["components"].as_array().unwrap();
    let missing = components.iter().filter(|own| own["reason"].is_string()).collect_vec();
    assert_eq!(missing.len(), 1);
    assert_eq!(missing[0]["cones"], json!([{"node": null, "where": ["x <= 0"]}]));
    assert_eq!(missing[0]["parts"], json!([]));
}

#[test]
fn a_component_is_found_though_the_images_elsewhere_do_not_repeat() {
    let density =
        found("chart x\ndomain -1 <= x <= 1\nwhen x > 0 step frac(1 / x)\nstep -frac(-3 * x / 2)");
    assert_near(at(&density, 0, 0.5).entropy, GAUSS);
    assert!(!density.complete && density.to_string().contains("there may be others"));
    assert_eq!((density.unique, density.finite, density.entropy), (None, None, None));
}

#[test]
fn a_density_on_negative_coordinates_is_written_with_its_sign() {
    let left = "chart x\ndomain -1 <= x <= 0\npartial\nwhen x >= -1/2 step x / (1 + x)";
    for (text, formula) in
        [(left.into(), "1 / x^2"), (format!("{left}\nstep (1 + x) / x"), "- 1 / x")]
    {
        assert_eq!(found(&text).parts[0].text(), formula);
        let verdict = test_claim(dsl(&text).algorithm(), formula, &Options::default());
        assert!(matches!(verdict, Ok(Verdict::Holds(_))), "{formula}");
    }
}

#[test]
fn a_graph_has_a_component_for_each_closed_set_of_nodes() {
    let density = found(
        "dimension 2\nnode (1, 2, a) -> b, c\nnode (1, 2, b) -> b, b\nnode (1, 2, c) -> c, c",
    );
    let euclid = "1 / (x[1] * x[2])";
    assert_eq!(density.parts.iter().map(|part| part.text()).collect_vec(), ["0", euclid, euclid]);
    let nodes = |own: &Component| own.parts.iter().map(|part| part.node).collect_vec();
    assert_eq!(density.components.iter().map(nodes).collect_vec(), [[1], [2]]);
}

#[test]
fn only_an_ergodic_density_is_unique_up_to_a_constant() {
    // The halves swap, so they are one component. Two steps multiply by 6.
    let swapped =
        found("chart x\ndomain -1 <= x <= 1\nwhen x > 0 step -frac(2 * x)\nstep frac(-3 * x)");
    assert_eq!((swapped.components.len(), swapped.unique), (1, Some(true)));
    assert_near(swapped.entropy, 6f64.ln() / 2.0);
    for (name, unique) in [("brun-unsorted", true), ("selmer", true), ("poincare", false)] {
        let density = find(catalog(name).algorithm(), &Options::default()).unwrap();
        assert_eq!(density.unique, unique.then_some(true), "{name}");
        assert_eq!(density.to_string().contains("up to a constant"), unique, "{name}");
    }
}

#[test]
fn a_density_says_if_orbits_end() {
    let density = found("chart x\ndomain 0 <= x <= 1\npartial\nwhen x < 1/2 step x / (1 - x)");
    assert_eq!(density.parts[0].text(), "1 / x^2");
    assert_eq!((density.finite, density.unique), (Some(false), None));
    assert!(density.components[0].ends && density.to_string().contains("orbits end"));
    // On the left almost every orbit ends, in the middle third.
    let beside = found(
        "chart x\ndomain -1 <= x <= 1\npartial
        when x > 0 step frac(1 / x)
        when x >= -1/3 step 3 * x
        when x <= -2/3 step 3 * x + 2",
    );
    assert!(beside.components.len() == 1 && !beside.components[0].ends);
    assert_near(beside.entropy, GAUSS);
}

/// Arnold's cat map keeps area and the last coordinate, so both integrals would be 0. Its entropy
/// and θ₁ are the logarithm of (3 + √5) / 2.
#[test]
fn no_integral_is_given_where_the_images_do_not_repeat() {
    let cat =
        dsl("chart x, y\ndomain 0 <= x <= 1, 0 <= y <= 1\nstep (frac(2 * x + y), frac(x + y))");
    assert_eq!(find(cat.algorithm(), &Options::default()).unwrap_err(), NoDensity::NoStates);
}

#[test]
fn every_format_gives_each_component() {
    let folder = Folder::new();
    folder.write("two.mcf", TWO_DENSITIES);
    let run = |format| folder.mcfc(&["density", "two.mcf", "--format", format]);
    assert_eq!(folder.mcfc(&["report", "two.mcf", "-o", "two.html", "--steps", "1e4"]).status, 0);
    for output in [run("text").stdout, run("latex").stdout, folder.read("two.html")] {
        assert!(output.contains("2.37313822") && output.contains("2.90499"), "{output}");
        assert!(!output.contains("up to a constant"), "{output}");
    }
    let json = &run("json").json()["density"];
    assert_eq!([&json["entropy"], &json["unique"]], [&json!(null), &json!(false)]);
    let entropy = |own: &serde_json::Value| own["entropy"]["value"].as_f64().unwrap();
    let entropies = json["components"].as_array().unwrap().iter().map(entropy);
    for (found, known) in
        entropies.sorted_by(f64::total_cmp).zip_eq([GAUSS, entropy_of_expansion(2.0)])
    {
        assert!((found - known).abs() < 1e-9);
    }
}
