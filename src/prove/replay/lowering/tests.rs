//! The seal stops a careless change. These tests change the evidence behind it.

use serde_json::{Value, json};

use super::replay;
use crate::Spec;
use crate::model::lower::tests::random_maps;
use crate::model::map::Map;
use crate::prove::certificate::Certificate;
use crate::prove::certificate::lowering::Lowered;
use crate::prove::decide::Options;
use crate::prove::replay::verify;

fn evidence(name: &str) -> (Map, Value) {
    let map = Spec::load(name, &[]).unwrap().algorithm().as_map().unwrap().clone();
    let evidence =
        Certificate::new(&crate::Algorithm::Map(map.clone()), &Options::default()).0.evidence;
    let evidence = serde_json::to_value(evidence).unwrap()["map"].take();
    (map, evidence)
}

fn accepts(map: &Map, evidence: Value) -> bool {
    serde_json::from_value::<Lowered>(evidence).is_ok_and(|found| replay(map, Some(&found)).is_ok())
}

/// Every value that differs from this one in one number, or lacks the last item of one list.
fn mutants(value: &Value) -> Vec<Value> {
    fn with<K: serde_json::value::Index + Copy>(whole: &Value, key: K) -> Vec<Value> {
        let replace = |part| {
            let mut mutant = whole.clone();
            mutant[key] = part;
            mutant
        };
        mutants(&whole[key]).into_iter().map(replace).collect()
    }
    match value {
        Value::Number(number) => [-1, 1].map(|by| json!(number.as_i64().unwrap() + by)).into(),
        Value::String(_) => vec![json!("2"), json!("1/0")],
        Value::Array(items) => {
            let shorter = items.split_last().map(|(_, rest)| json!(rest));
            (0..items.len()).flat_map(|k| with(value, k)).chain(shorter).collect()
        }
        Value::Object(fields) => fields.keys().flat_map(|key| with(value, key.as_str())).collect(),
        _ => Vec::new(),
    }
}

#[test]
fn every_certificate_of_a_map_is_accepted() {
    let options = Options { budget: 1_000_000, ..Options::default() };
    let catalog = crate::language::spec::catalog().into_iter().filter_map(|entry| {
        let spec = Spec::load(entry.name(), &[]).unwrap();
        Some((entry.name().to_owned(), spec.algorithm().as_map()?.clone()))
    });
    for (name, map) in catalog.chain(random_maps(80)) {
        let algorithm = crate::Algorithm::Map(map);
        let text = Certificate::new(&algorithm, &options).to_json();
        verify(&algorithm, &text.parse().unwrap()).expect(&name);
    }
}

#[test]
fn no_change_to_the_graph_of_simplices_is_accepted() {
    for name in ["selmer", "arnoux-rauzy-poincare", "jacobi-perron", "triangle-fast"] {
        let (map, evidence) = evidence(name);
        assert!(accepts(&map, evidence.clone()), "{name}");
        for key in ["shortcuts", "starts", "nodes"] {
            for part in mutants(&evidence[key]) {
                let mut mutant = evidence.clone();
                mutant[key] = part.clone();
                assert!(!accepts(&map, mutant), "{name}: {part}");
            }
        }
    }
}

#[test]
fn false_side_claims_are_rejected() {
    for (name, key, claim) in [
        ("selmer", "own", json!("no_isolated_set")),
        ("selmer", "own", json!({"isolated_set": {"letters": [1, 2], "walk": [1]}})),
        ("selmer", "entering", json!(3)),
        ("selmer", "entering", json!(0)),
        ("poincare", "own", json!("undecided")),
        ("arnoux-rauzy-poincare", "shortcuts", json!([{"case": 1}])),
        ("jacobi-perron-subtractive", "shortcuts", json!([{"case": 1}, {"case": 2}, {"case": 3}])),
    ] {
        let (map, mut evidence) = evidence(name);
        evidence[key] = claim.clone();
        assert!(!accepts(&map, evidence), "{name}: {claim}");
    }
}

#[test]
fn a_claim_on_a_cone_that_is_not_entered_is_rejected_under_a_fresh_seal() {
    let text = include_str!("../../../../tests/stored/format-1/not-entered.mcf");
    let spec = Spec::parse(text, crate::Syntax::Dsl).unwrap();
    let honest = Certificate::new(spec.algorithm(), &Options::only(&[crate::Property::Ergodic]));
    assert!(verify(spec.algorithm(), &honest).is_ok());
    for (format, as_whole) in [(1, false), (2, false), (2, true)] {
        let mut forged = serde_json::to_value(&honest.0).unwrap();
        forged["format"] = json!(format);
        forged["claims"][0][1]["status"] = json!("holds");
        if as_whole {
            forged["evidence"]["map"]["whole_domain"] = forged["evidence"]["map"].clone();
        }
        let mut forged = Certificate(serde_json::from_value(forged).unwrap());
        forged.0.seal = forged.0.digest();
        assert!(verify(spec.algorithm(), &forged).is_err(), "{format} {as_whole}");
    }
}

#[test]
fn a_simplex_in_another_state_is_rejected() {
    let (map, honest) = evidence("involution");
    assert!(accepts(&map, honest.clone()));
    for key in ["starts", "nodes"] {
        for k in 0..honest[key].as_array().unwrap().len() {
            for shift in [1, map.states.len() as u64] {
                let mut forged = honest.clone();
                forged[key][k]["state"] =
                    json!(honest[key][k]["state"].as_u64().unwrap_or(0) + shift);
                assert!(!accepts(&map, forged), "{key} {k}");
            }
        }
    }
    let mut uncovered = honest;
    uncovered["starts"].as_array_mut().unwrap().retain(|start| start["state"] != 1);
    assert!(!accepts(&map, uncovered));
}
