//! The evidence for a map's exactness, limits, ending and rescaling cannot be forged.

use itertools::Itertools;
use mcfc::Property::{self, *};
use mcfc::Spec;
use mcfc::Status::{self, *};
use mcfc::certificate::Certificate;
use mcfc::check::Options;
use mcfc::verify::verify;
use serde_json::{Value, json};

use crate::certificates::resealed;
use crate::common::{catalog, dsl, sized};

/// A certificate that is accepted, and gives `property` this status.
struct Honest(Spec, Value);

impl Honest {
    fn new(spec: Spec, property: Property, status: Status) -> Self {
        let text = Certificate::new(spec.algorithm(), &Options::only(&[property])).to_json();
        let honest = Self(spec, serde_json::from_str(&text).unwrap());
        assert_eq!(honest.1["claims"][0][1]["status"], json!(status));
        assert!(honest.accepts(status, |_| {}));
        honest
    }

    fn evidence(&self) -> &Value {
        &self.1["evidence"]["map"]
    }

    fn accepts(&self, claim: Status, change: impl FnOnce(&mut Value)) -> bool {
        let mut forged = self.1.clone();
        forged["claims"][0][1]["status"] = json!(claim);
        change(&mut forged["evidence"]["map"]);
        verify(self.0.algorithm(), &resealed(forged).to_string().parse().unwrap()).is_ok()
    }
}

fn remove(key: &str) -> impl FnOnce(&mut Value) {
    move |evidence| drop(evidence.as_object_mut().unwrap().remove(key).unwrap())
}

#[test]
fn exactness_needs_steps_that_share_no_factor() {
    let brun = Honest::new(catalog("brun"), Exact, Holds);
    assert!(!brun.accepts(Holds, remove("aperiodic")));
    // Each step changes which coordinate is larger, so the map is not exact. Its graph is.
    let text =
        "dimension 2\nwhen x[1] <= x[2] step (x[1], x[2] mod x[1])\nstep (x[1] mod x[2], x[2])";
    let turns = Honest::new(dsl(text), Exact, Unknown);
    for node in 0..4 {
        assert!(!turns.accepts(Holds, |evidence| evidence["aperiodic"] = json!(node)));
    }
}

#[test]
fn limits_must_differ_in_direction() {
    let case = |order: Vec<usize>| {
        let [i, j, k] = [0, 1, 2].map(|place| format!("x[{}]", order[place]));
        let new = [i.clone(), format!("{j} - {i}"), format!("{k} - {j}")];
        let step = order.iter().zip(new).sorted().map(|(_, form)| form).join(", ");
        format!("when {i} <= {j} <= {k} step ({step})\n")
    };
    // Nogueira, 1995: Poincaré's map without sorting has three ergodic components.
    let text = format!("dimension 3\n{}", (1..=3).permutations(3).map(case).join(""));
    let unsorted = Honest::new(dsl(&text), NormalizedErgodic, Fails);
    let trap = &unsorted.evidence()["limits"][0];
    for limits in [json!([]), json!([trap]), json!([trap, trap])] {
        assert!(!unsorted.accepts(Fails, |evidence| evidence["limits"] = limits));
    }
    Honest::new(sized("fully-subtractive", 4), NormalizedErgodic, Fails);
}

#[test]
fn only_a_gap_leads_to_the_sink() {
    let gasket = Honest::new(catalog("arnoux-rauzy"), TerminatesAe, Holds);
    assert!(!gasket.accepts(Fails, |_| {}));
    assert!(!gasket.accepts(Fails, remove("sink")));
    assert!(!gasket.accepts(Holds, |evidence| evidence["facts"] = json!([])));
    let text = "dimension 2\npartial\ndomain sorted\nstep sort(x[1], x[2] - x[1])";
    let endless = Honest::new(dsl(text), TerminatesAe, Fails);
    assert!(!endless.accepts(Holds, |evidence| evidence["sink"] = json!(true)));
    let mut forged = endless.1.clone();
    forged["claims"][0][1]["status"] = json!(Holds);
    let evidence = &mut forged["evidence"]["map"];
    (evidence["sink"], evidence["own"]) = (json!(true), Value::Null);
    (evidence["nodes"][0]["arrows"][0]["follower"], evidence["facts"]) =
        (json!(1), json!([{"sink": 1}]));
    let rejection = verify(endless.0.algorithm(), &resealed(forged).to_string().parse().unwrap());
    assert!(rejection.unwrap_err().to_string().contains("on the way to node 1"));
}

#[test]
fn a_graph_that_rescales_needs_its_ranks_and_its_cycle() {
    let expansion =
        |n| dsl(&format!("dimension 2\ndomain sorted\nstep (({n} * x[2]) mod x[1], x[1])"));
    let mut lowered = 0;
    for spec in [catalog("reverse"), expansion(2), expansion(5), expansion(12)] {
        let honest = Honest::new(spec, Ergodic, Holds);
        assert!(!honest.accepts(Holds, remove("rescaled")));
        for key in ["ranks", "cycle"] {
            assert!(!honest.accepts(Holds, |evidence| evidence["rescaled"][key] = Value::Null));
        }
        assert!(
            !honest.accepts(Holds, |evidence| evidence["rescaled"]["cycle"]["sides"] = json!([]))
        );
        assert!(!honest.accepts(Holds, |evidence| {
            evidence["rescaled"]["cycle"]["heights"].as_array_mut().unwrap().reverse();
        }));
        // The ranks are the least that will do.
        let ranks: Vec<Vec<u8>> =
            serde_json::from_value(honest.evidence()["rescaled"]["ranks"].clone()).unwrap();
        let places = (0..ranks.len()).cartesian_product(0..ranks[0].len());
        let positive = places.filter(|&(node, set)| ranks[node][set] > 0).collect_vec();
        lowered += positive.len();
        for (node, set) in positive.into_iter().take(40) {
            let lower = json!(ranks[node][set] - 1);
            assert!(
                !honest.accepts(Holds, |evidence| evidence["rescaled"]["ranks"][node][set] = lower)
            );
        }
    }
    assert!(lowered > 0);
}

#[test]
fn rescaling_that_upsets_the_balance_proves_nothing() {
    // The loser halves at each step, so a letter that is small enough never wins.
    let text =
        "dimension 2\nwhen x[1] >= x[2] step (x[1] - x[2], x[2] / 2)\nstep (x[1] / 2, x[2] - x[1])";
    Honest::new(dsl(text), NormalizedErgodic, Unknown);
}

#[test]
fn a_shortcut_is_refused_where_a_condition_sees_it() {
    let text = |condition| {
        format!("dimension 2\ndomain sorted\npartial\nwhen {condition} step (x[2] mod x[1], x[1])")
    };
    let gauss = Honest::new(dsl(&text("x[2] >= 0")), Ergodic, Holds);
    let guarded = Honest::new(dsl(&text("x[2] >= 3 * x[1]")), Ergodic, Unknown);
    assert!(!guarded.accepts(Holds, |evidence| *evidence = gauss.evidence().clone()));
}
