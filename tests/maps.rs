//! Validation of maps, their graphs and their verdicts, as a user of the library meets them.

mod common;

use std::collections::BTreeSet;

use common::{catalog, data, dsl, sized};
use itertools::Itertools;
use mcfc::check::{self, Findings};
use mcfc::lower::{self, Lowering, NoGraph};
use mcfc::{Property, Rational, Spec, Status, Syntax, exact};

fn lowered(spec: &Spec) -> Result<Lowering, NoGraph> {
    let mut options = lower::Options::default();
    options.budget /= 10;
    lower::lower(spec.algorithm().as_map().unwrap(), &options)
}

fn findings(spec: &Spec) -> Findings {
    let mut options = check::Options::default();
    options.simulate = false;
    check::check(spec.algorithm(), &options)
}

fn status(spec: &Spec, property: Property) -> Status {
    findings(spec).status(property).unwrap()
}

/// The codes of the errors and warnings of a map.
fn codes(text: &str) -> Vec<String> {
    let diagnostics = match Spec::parse(text, Syntax::Dsl) {
        Ok(spec) => spec.warnings().to_vec(),
        Err(error) => error.diagnostics().to_vec(),
    };
    diagnostics.iter().map(|diagnostic| diagnostic.code.to_string()).collect()
}

#[test]
fn validation_is_exact_where_sampling_would_not_be() {
    let sorted = "dimension 3\ndomain sorted\n";
    let brun = "step sort(x[1], x[2], x[3] - x[2])";
    for (cases, expected) in [
        // A gap a billionth wide, a gap on a tie, and ties that come in infinitely many planes.
        (format!("when x[3] <= 2 * x[2] or x[3] >= 2.000000001 * x[2] {brun}"), &["gap"][..]),
        (format!("when x[3] < 2 * x[2] or x[3] > 2 * x[2] {brun}"), &["uncovered-tie"]),
        (format!("when x[3] mod x[1] > 0 {brun}"), &["uncovered-tie"]),
        // A strict comparison that is a tie on an open set.
        (format!("when max(x[3], 2 * x[2]) > x[3] {brun}"), &["gap"]),
        (format!("when x[1] > x[2] step (x[1], x[1], x[1])\n{brun}"), &["unreachable-case"]),
        // The determinant is the quotient, which is at least 1 in the first and can be 0 in the second.
        ("step sort(x[3] mod x[1], x[2], x[3])".into(), &["determinant"]),
        ("step sort(x[2] mod x[3], x[1], x[2])".into(), &["singular"]),
        ("step sort(min(x[1], x[3] - x[2]), x[2], x[3] - x[2])".into(), &["singular"]),
        ("step sort(x[1], x[2], x[3] mod (x[3] - 2 * x[2]))".into(), &["bad-divisor"]),
        // The divisor is negative only where it is not evaluated.
        (format!("when x[2] > 2 * x[1] and x[3] mod (x[2] - 2 * x[1]) > x[1] {brun}\n{brun}"), &[]),
        // A remainder is less than half of what it is taken from, for every quotient.
        ("step sort(x[1], x[2], x[3] - 2 * (x[3] mod x[2]))".into(), &[]),
        (
            "step sort(x[1], x[2], x[3] - 2.01 * (x[3] mod x[2]))".into(),
            &["determinant", "leaves-domain"],
        ),
    ] {
        assert_eq!(codes(&format!("{sorted}{cases}\n")), expected, "{cases}");
    }
}

#[test]
fn sorts_and_remainders_are_not_enumerated() {
    let maps = ["brun", "brun-multiplicative", "selmer", "poincare", "fully-subtractive"];
    for name in
        maps.into_iter().chain(["triangle-fast", "jacobi-perron", "jacobi-perron-subtractive"])
    {
        let mut options = mcfc::spec::Options::default();
        options.params = vec![("d".into(), 12)];
        // Fewer operations than there are orders of eleven letters.
        options.validation_budget = 5_000_000;
        let spec = Spec::new(catalog(name).source(), &options).unwrap();
        assert!(spec.warnings().is_empty(), "{name}");
        options.validation_budget = 100;
        assert!(Spec::new(catalog(name).source(), &options).is_err(), "{name}");
    }
}

#[test]
fn a_case_for_each_smallest_coordinate_covers_the_cone() {
    let cases =
        "for k in 1..9 { when x[k] <= x[j] for j in 1..9 step (x[k], x[1..k-1], x[k+1..9]) }";
    assert_eq!(codes(&format!("dimension 9\n{cases}\n")), [""; 0]);
}

#[test]
fn verdicts_match_the_reference() {
    for row in data("map-verdicts.json")["rows"].as_array().unwrap() {
        let name = row["spec"].as_str().unwrap();
        let findings =
            findings(&row["d"].as_i64().map_or_else(|| catalog(name), |d| sized(name, d)));
        for (property, status) in row["properties"].as_object().unwrap() {
            let finding = &findings.properties[&property.parse().unwrap()];
            assert_eq!(finding.status.name(), status, "{row}");
            assert!(finding.assumes.is_empty(), "{row}");
        }
    }
}

#[test]
fn verdicts_hold_in_other_dimensions() {
    let ergodic = ["brun", "brun-multiplicative", "selmer", "triangle", "triangle-fast"];
    for (name, d) in ergodic.into_iter().cartesian_product([5, 10]) {
        assert_eq!(status(&sized(name, d), Property::Ergodic), Status::Holds, "{name} {d}");
    }
    for (name, d) in
        ["jacobi-perron", "jacobi-perron-subtractive"].into_iter().cartesian_product(3..=5)
    {
        assert_eq!(status(&sized(name, d), Property::Ergodic), Status::Holds, "{name} {d}");
    }
    assert_eq!(status(&sized("fully-subtractive", 7), Property::Ergodic), Status::Fails);
    assert_eq!(status(&sized("poincare", 5), Property::Ergodic), Status::Unknown);
    // Nogueira: on the simplex Poincaré's map is ergodic for d = 3, whatever its trap.
    assert_ne!(status(&sized("poincare", 3), Property::NormalizedErgodic), Status::Fails);
}

#[test]
fn selmer_is_the_one_node_of_winner_stays() {
    for d in 3..=7 {
        let (lowering, stays) = (lowered(&sized("selmer", d)).unwrap(), sized("winner-stays", d));
        assert!(
            lowering.graph().arrows().eq(stays.algorithm().as_graph().unwrap().arrows()),
            "{d}"
        );
    }
}

#[test]
fn selmers_labelled_graph_is_figure_2() {
    let labelled =
        |d| lowered(&sized("selmer", d)).unwrap().own_graph().unwrap().labelled(720).unwrap();
    let graph = labelled(3);
    let name = |node: usize| graph.orders[node].iter().map(|letter| letter + 1).join("");
    let arrows =
        (0..6).flat_map(|node| graph.followers[node].iter().map(move |&to| (node, to as usize)));
    let arrows: BTreeSet<_> =
        arrows.map(|(from, to)| format!("{}>{}", name(from), name(to))).collect();
    // Read off the figure in Chaika and Nogueira, section 5.
    let figure = "123>132 132>123 123>312 312>321 321>312 312>231 321>132 213>321 231>213 213>231 132>213 231>123";
    assert_eq!(arrows, figure.split(' ').map(String::from).collect());
    for (d, orders) in [(3, 6), (4, 24), (5, 120), (6, 720)] {
        assert_eq!(labelled(d).orders.len(), orders);
    }
}

#[test]
fn selmer_has_an_isolated_set_and_is_ergodic_all_the_same() {
    for d in [3, 4, 5, 16] {
        let findings = findings(&sized("selmer", d));
        assert_eq!(findings.status(Property::NoIsolatedSet), Some(Status::Fails));
        assert_eq!(findings.status(Property::RauzyType), Some(Status::Fails));
        assert_eq!(findings.status(Property::Ergodic), Some(Status::Holds));
        assert_eq!(findings.lowered.unwrap()["properties"]["no_isolated_set"]["status"], "holds");
    }
}

#[test]
fn an_absorbing_cone_that_is_not_shown_to_absorb_decides_nothing() {
    // Each half of the cone is invariant, so in fact no orbit of the other half enters.
    let halves = "when x[1] <= x[2] step sort(x[1], x[2] - x[1])\n\
                  step (max(x[2], x[1] - x[2]), min(x[2], x[1] - x[2]))\n";
    let stated = dsl(&format!("dimension 2\nabsorbing x[1] <= x[2]\n{halves}"));
    assert_eq!(status(&stated, Property::Ergodic), Status::Unknown);
    assert_eq!(status(&stated, Property::Convergence), Status::Holds);

    // Minimizing makes Euclid's one node of it, whose ergodicity must not pass to the map.
    let whole = dsl(&format!("dimension 2\n{halves}"));
    assert_eq!(lowered(&whole).unwrap().graph().node_count(), 1);
    assert_ne!(status(&whole, Property::Ergodic), Status::Holds);
}

#[test]
fn the_point_of_a_trap_keeps_a_large_coordinate() {
    for (name, d) in [("poincare", 3), ("fully-subtractive", 3), ("fully-subtractive", 5)] {
        let spec = sized(name, d);
        let findings = serde_json::to_value(findings(&spec)).unwrap();
        let point = findings["properties"]["ergodic"]["witness"]["point"].as_array().unwrap();
        let x: Vec<Rational> = point.iter().map(|k| k.as_str().unwrap().parse().unwrap()).collect();
        let run =
            exact::run(spec.algorithm(), &x.clone().into(), &exact::RunOptions::steps(10_000))
                .unwrap();
        let last = &run.orbit.iter().find(|point| point.x[0].is_zero()).unwrap().x;
        assert!(last[x.len() - 1].clone() * Rational::from(4) > x[x.len() - 1], "{x:?}");
    }
}

#[test]
fn a_map_without_a_graph_says_why() {
    assert!(matches!(lowered(&catalog("reverse")), Err(NoGraph::Determinant { case: 3, .. })));
    assert_eq!(lowered(&catalog("arnoux-rauzy")).unwrap_err(), NoGraph::Partial);
    assert_eq!(lowered(&sized("jacobi-perron", 12)).unwrap_err(), NoGraph::Domain);
    assert_eq!(lowered(&sized("poincare", 9)).unwrap_err(), NoGraph::Budget);
    assert_eq!(
        lowered(&dsl("dimension 2\nstep (x[2], x[1])\n")).unwrap_err(),
        NoGraph::NoComparison
    );
    let swap = findings(&dsl("dimension 2\nstep (x[2], x[1])\n"));
    assert!(swap.properties.values().all(|finding| finding.status == Status::Unknown));
}
