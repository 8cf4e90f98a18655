//! `check` and `verify` ask for the hypotheses that `docs/mathematics/maps.md` states.

mod common;

use common::dsl;
use mcfc::Property::{
    self, Convergence, ConvergenceAe, Ergodic, Exact, NormalizedErgodic, TerminatesAe,
};
use mcfc::Status::{self, Fails, Holds, Unknown};
use mcfc::certificate::Certificate;
use mcfc::check::{Options, check};
use mcfc::verify::verify;

/// The statuses that `check` finds, which `verify` must confirm.
fn statuses<const N: usize>(text: &str, properties: [Property; N]) -> [Status; N] {
    let (spec, mut options) = (dsl(text), Options::default());
    (options.simulate, options.only) = (false, Some(properties.into()));
    let findings = check(spec.algorithm(), &options);
    let verified = verify(spec.algorithm(), &Certificate::new(spec.algorithm(), &options)).unwrap();
    properties.map(|property| {
        let status = findings.status(property).unwrap();
        assert_eq!(verified.properties[&property].status, status, "{property} of {text}");
        status
    })
}

/// Inside the cone x[1] + x[2] <= x[3], Euclid's algorithm that keeps x[3] − x[1] − x[2] as it is.
const EUCLID_INSIDE: &str = "
    when x[1] + x[2] <= x[3] and x[2] <= x[1] step (x[1] - x[2], x[2], x[3] - x[2])
    when x[1] + x[2] <= x[3] step (x[1], x[2] - x[1], x[3] - x[1])";

#[test]
fn exactness_needs_balance_as_well_as_steps_that_share_no_factor() {
    // Nogueira's theorem: Poincaré's sorted map has a loop, and is ergodic on the simplex alone.
    let poincare = "dimension 3\ndomain sorted\nstep sort(x[1], x[2] - x[1], x[3] - x[2])";
    assert_eq!(statuses(poincare, [NormalizedErgodic, Exact]), [Holds, Fails]);
    // The sign alternates, so it is a tail function.
    let alternating =
        "chart x\ndomain -1 <= x <= 1\nwhen x > 0 step -frac(2 / x)\nstep frac(-1 / x)";
    assert_eq!(statuses(alternating, [Ergodic, Exact]), [Holds, Unknown]);
}

#[test]
fn a_remainder_is_shortcut_where_arrows_rescale() {
    let text = "chart x\ndomain 0 <= x <= 1\nstep frac(2 / x)";
    let certificate = Certificate::new(dsl(text).algorithm(), &Options::default()).to_json();
    assert!(certificate.contains("\"division\"") && certificate.contains("\"rescaled\""));
    assert_eq!(statuses(text, [Exact, ConvergenceAe]), [Holds, Unknown]);
}

#[test]
fn where_orbits_end_only_a_refutation_on_the_absorbing_cone_stands() {
    let properties = [Convergence, ConvergenceAe, Ergodic, Exact, NormalizedErgodic];
    let outside = format!("dimension 3\npartial\nabsorbing x[1] + x[2] <= x[3]{EUCLID_INSIDE}");
    assert_eq!(statuses(&outside, properties), [Fails, Fails, Fails, Fails, Unknown]);
    let inside = format!("dimension 3\npartial{EUCLID_INSIDE}");
    assert_eq!(statuses(&inside, properties), [Unknown; 5]);
}

#[test]
fn termination_passes_to_the_domain_only_if_orbits_enter() {
    // Almost every orbit of the left half ends, in its middle third.
    let left = "chart x\ndomain 0 <= x <= 1\nabsorbing x <= 1/2\npartial
        when x <= 1/6 step 3 * x
        when 1/3 <= x <= 1/2 step 3 * x - 1";
    assert_eq!(statuses(&format!("{left}\nwhen x > 1/2 step x"), [TerminatesAe]), [Unknown]);
    assert_eq!(statuses(&format!("{left}\nwhen x > 1/2 step 1 - x"), [TerminatesAe]), [Holds]);
}

#[test]
fn termination_is_refuted_only_if_no_arrow_rescales() {
    assert_eq!(statuses(&format!("dimension 3\npartial{EUCLID_INSIDE}"), [TerminatesAe]), [Fails]);
    let doubling = "chart x\ndomain 0 <= x <= 1\npartial\nwhen x <= 1/2 step frac(4 * x) / 2";
    assert_eq!(statuses(doubling, [TerminatesAe]), [Unknown]);
    let no_gap = "chart x\ndomain 0 <= x <= 1\npartial\nstep frac(2 * x)";
    assert_eq!(statuses(no_gap, [TerminatesAe]), [Unknown]);
}
