//! `verify` accepts what `check` writes, and nothing false.

use mcfc::certificate::{Certificate, ReadError};
use mcfc::check::Options;
use mcfc::graph::{Graph, NodeId};
use mcfc::verify::{Verified, verify};
use mcfc::{Algorithm, Property, Status};
use proptest::prelude::*;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::common::{Folder, catalog, dsl, sized};
use crate::graphs::{any_graph, census, findings, options, redirected, seeded};

fn written(graph: &Graph) -> Value {
    serde_json::from_str(&Certificate::new(&graph.clone().into(), &options()).to_json()).unwrap()
}

fn replayed(graph: &Graph, certificate: &Value) -> Option<Verified> {
    verify(&graph.clone().into(), &certificate.to_string().parse().ok()?).ok()
}

/// What a forger would do, by the recipe in docs/mathematics/certificates.md.
pub fn resealed(mut certificate: Value) -> Value {
    let keys = ["format", "algorithm", "claims", "evidence", "strong_convergence"];
    let content: Vec<_> = keys.iter().filter_map(|key| certificate.get(key)).collect();
    let hash = Sha256::digest(json!(content).to_string());
    let digits: Vec<String> = hash.iter().map(|byte| format!("{byte:02x}")).collect();
    certificate["seal"] = format!("sha256:{}", digits.concat()).into();
    certificate
}

/// Changes one thing, at the end of a path that `choices` picks.
fn mutate(value: &mut Value, choices: &[usize]) {
    const WORDS: [&str; 8] =
        ["holds", "fails", "unknown", "done", "trim", "excused", "first", "second"];
    let (&choice, rest) = choices.split_first().unwrap();
    let (descends, pick) = (!rest.is_empty() && choice % 8 != 0, choice / 8);
    match value {
        Value::Array(items) if items.is_empty() => items.push(json!("extra")),
        Value::Array(items) => {
            let place = pick % items.len();
            match choice % 16 {
                _ if descends => mutate(&mut items[place], rest),
                0 => drop(items.remove(place)),
                _ => items.insert(place, items[place].clone()),
            }
        }
        Value::Object(fields) if descends => {
            let place = pick % fields.len();
            mutate(fields.values_mut().nth(place).unwrap(), rest);
        }
        Value::Object(fields) => drop(fields.insert("extra".into(), json!(1))),
        Value::Number(number) => *value = json!(number.as_u64().unwrap() ^ (1 + pick as u64 % 3)),
        Value::String(word) => {
            *word =
                WORDS.iter().cycle().skip(pick % 8).find(|&new| new != word).unwrap().to_string();
        }
        _ => *value = json!(0),
    }
}

pub fn assert_accepted(algorithm: &Algorithm, options: &Options) {
    let certificate = Certificate::new(algorithm, options).to_json().parse().unwrap();
    let verified = verify(algorithm, &certificate).unwrap().properties;
    let found = mcfc::check::check(algorithm, options).properties;
    assert!(
        verified.iter().map(|(p, c)| (p, c.status)).eq(found.iter().map(|(p, f)| (p, f.status)))
    );
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn every_certificate_is_accepted(
        graph in any_graph(6, 8),
        // Named, the last would take all of a budget that has no limit.
        only in prop::option::of(prop::sample::subsequence(&Property::ALL[..Property::ALL.len() - 1], 1..3)),
        budget in prop_oneof![0..600u64, Just(u64::MAX)],
    ) {
        let mut options = options();
        (options.only, options.budget) = (only, budget);
        assert_accepted(&graph.into(), &options);
    }

    #[test]
    fn any_alteration_is_rejected(graph in any_graph(5, 6), choices in any::<[usize; 9]>()) {
        let mut certificate = written(&graph);
        mutate(&mut certificate, &choices);
        prop_assert_eq!(replayed(&graph, &certificate), None);
    }

    #[test]
    fn a_changed_claim_is_rejected_under_a_fresh_seal(graph in any_graph(5, 6), claim in 0..11usize) {
        let certificate = written(&graph);
        prop_assert_eq!(&resealed(certificate.clone()), &certificate);
        for status in Status::ALL {
            let mut forged = certificate.clone();
            forged["claims"][claim][1]["status"] = json!(status);
            prop_assert_eq!(replayed(&graph, &resealed(forged.clone())).is_some(), forged == certificate);
        }
        let mut forged = certificate;
        forged["claims"][claim][1]["assumes"] = json!(["anything"]);
        prop_assert_eq!(replayed(&graph, &resealed(forged)), None);
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    /// Each fact is offered alone, perhaps changed, for a graph that differs in one arrow.
    #[test]
    fn forged_evidence_proves_nothing_false(
        graph in any_graph(5, 6),
        change in any::<(usize, NodeId)>(),
        choices in prop::option::of(any::<[usize; 6]>()),
    ) {
        let other = redirected(&graph, &[change]);
        let (truth, mut forged) = (findings(&other), written(&other));
        for mut fact in written(&graph)["evidence"]["graph"].as_array().unwrap().clone() {
            choices.iter().for_each(|choices| mutate(&mut fact, choices));
            forged["evidence"]["graph"] = json!([fact]);
            for (property, finding) in &truth.properties {
                for lie in [Status::Holds, Status::Fails].into_iter().filter(|&s| s != finding.status) {
                    forged["claims"] = json!([[property, {"status": lie, "assumes": []}]]);
                    prop_assert_eq!(replayed(&other, &resealed(forged.clone())), None);
                }
            }
        }
    }
}

#[test]
fn the_certificates_of_all_small_graphs_on_four_letters_are_accepted() {
    census(4, 4).into_iter().for_each(|graph| assert_accepted(&graph.into(), &options()));
}

#[test]
fn certificates_stay_small_where_the_sets_are_many() {
    for spec in [sized("cyclic", 64), sized("winner-stays", 64)] {
        assert_accepted(spec.algorithm(), &options());
        assert!(Certificate::new(spec.algorithm(), &options()).to_json().len() < 1 << 20);
    }
}

#[test]
fn a_graph_with_a_period_cannot_be_called_aperiodic() {
    let spec = dsl("dimension 2\nnode (1, 2, a) -> b, b\nnode (1, 2, b) -> a, a\n");
    let graph = spec.algorithm().as_graph().unwrap();
    let mut forged = written(graph);
    let facts = forged["evidence"]["graph"].as_array_mut().unwrap();
    *facts.iter_mut().find(|fact| fact.get("period").is_some()).unwrap() = json!({"aperiodic": 0});
    forged["claims"] = json!([["exact", {"status": "holds", "assumes": []}]]);
    assert_eq!(replayed(graph, &resealed(forged)), None);
}

#[test]
fn a_proof_that_no_duel_recurs_needs_every_state_and_falling_ranks() {
    let brun = sized("brun", 10);
    let lowering = mcfc::lower::lower(brun.algorithm().as_map().unwrap(), &Default::default());
    let graph = &lowering.unwrap().graph().clone();
    let mut honest = written(graph);
    let facts = honest["evidence"]["graph"].as_array().unwrap();
    let fact = facts.iter().find(|fact| fact.get("non_degenerating").is_some()).unwrap().clone();
    let states = fact["non_degenerating"][0]["growth"].as_array().unwrap();
    honest["claims"] = json!([["non_degenerating", {"status": "holds", "assumes": []}]]);
    let accepts = |states: &[Value]| {
        let mut forged = honest.clone();
        forged["evidence"]["graph"] = json!([{"non_degenerating": [{"growth": states}]}]);
        replayed(graph, &resealed(forged)).is_some()
    };
    assert!(accepts(states));
    for k in 0..states.len() {
        assert!(!accepts(&[&states[..k], &states[k + 1..]].concat()), "{k}");
    }
    let level: Vec<Value> = states.iter().map(|state| json!([state[0], state[1], 0])).collect();
    assert!(!accepts(&level));
}

#[test]
fn a_later_format_is_named() {
    let read = r#"{"format": 3, "novel": []}"#.parse::<Certificate>();
    assert_eq!(read, Err(ReadError::Format(3)));
}

#[test]
fn the_command_tells_valid_from_rejected_from_unreadable() {
    let folder = Folder::new();
    let text = Certificate::new(catalog("cyclic").algorithm(), &options()).to_json();
    folder.write("good.json", &text);
    folder.write("altered.json", text.replacen("holds", "unknown", 1));
    folder.write("cut.json", &text[..text.len() / 2]);
    let valid = folder.mcfc(&["verify", "cyclic", "good.json", "--format", "json"]);
    assert_eq!(
        (valid.status, &valid.json()["properties"]["exact"]["status"]),
        (0, &json!("holds"))
    );
    assert_eq!(folder.mcfc_with_input(&["verify", "cyclic", "-"], &text).status, 0);
    for (args, status, message) in [
        (&["cyclic", "good.json", "--set", "d=5"][..], 1, "for another algorithm"),
        (&["brun", "good.json"], 1, "for another algorithm"),
        (&["cyclic", "altered.json"], 1, "has been altered"),
        (&["cyclic", "cut.json"], 1, "not a certificate"),
        (&["cyclic", "absent.json"], 2, "cannot read"),
    ] {
        let output = folder.mcfc(&[&["verify"], args].concat());
        assert!(output.status == status && output.stderr.contains(message), "{output:?}");
    }
}
