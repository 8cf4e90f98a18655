//! What `mcfc check` says first, and that none of it rests on an assumption.

mod common;

use common::{Folder, mcfc};
use serde_json::{Value, json};

const VERDICTS: [&str; 5] =
    ["convergence", "convergence_ae", "ergodic", "normalized_ergodic", "exact"];

/// The identity on half of its cone, so that none of the verdicts is true.
const NOT_ENTERED: &str = include_str!("stored/format-1/not-entered.mcf");

/// Euclid's algorithm, whose orbits turn to `x[1] <= x[2]` for good once the ratio is below 3/2.
/// Until then both coordinates fall, so neither shows that they will.
const ENTERED_LATE: &str = "dimension 2\nabsorbing x[1] <= x[2]\n\
    when x[1] <= x[2] step sort(x[1], x[2] - x[1])\n\
    when 3 * x[2] < 2 * x[1] and x[1] < 2 * x[2] step (x[2], x[1] - x[2])\n\
    step (x[1] - x[2], x[2])\n";

fn properties(folder: &Folder, args: &[&str]) -> Value {
    let args = [&["check", "--format", "json"], args].concat();
    folder.mcfc(&args).json()["specs"][0]["properties"].take()
}

fn lines(args: &[&str]) -> Vec<String> {
    mcfc(&[&["check"], args].concat()).stdout.lines().map(String::from).collect()
}

#[test]
fn a_cone_that_is_not_entered_proves_nothing() {
    let folder = Folder::new();
    folder.write("a.mcf", format!("{NOT_ENTERED}expect ergodic holds\n"));
    let found = properties(&folder, &["a.mcf", "--certificate", "a.json"]);
    for name in VERDICTS {
        assert_eq!(
            (&found[name]["status"], &found[name]["assumes"]),
            (&json!("unknown"), &json!([]))
        );
        assert!(found[name]["reason"].as_str().unwrap().contains("holds on the absorbing cone"));
    }
    assert!(folder.mcfc(&["check", "a.mcf", "--format", "junit"]).stdout.contains("<failure"));
    let verified = folder.mcfc(&["verify", "a.mcf", "a.json", "--format", "json"]).json();
    assert_eq!(verified["properties"]["ergodic"]["status"], "unknown");
}

#[test]
fn a_released_certificate_opens_and_its_assumption_proves_nothing() {
    let folder = Folder::new();
    folder.write("a.mcf", NOT_ENTERED);
    folder.write("a.json", include_str!("stored/format-1/not-entered.certificate.json"));
    let verified = folder.mcfc(&["verify", "a.mcf", "a.json", "--format", "json"]);
    assert_eq!(verified.status, 0);
    for name in VERDICTS {
        assert_eq!(verified.json()["properties"][name]["status"], "unknown", "{name}");
    }
}

#[test]
fn without_a_proof_of_entering_the_whole_domain_is_decided() {
    let folder = Folder::new();
    folder.write("a.mcf", ENTERED_LATE);
    assert_eq!(
        properties(&folder, &["a.mcf", "--certificate", "a.json"])["ergodic"]["status"],
        "holds"
    );
    assert!(folder.read("a.json").contains("whole_domain"));
    folder.write("stored.json", include_str!("stored/format-2/entered-late.certificate.json"));
    for certificate in ["a.json", "stored.json"] {
        let verified = folder.mcfc(&["verify", "a.mcf", certificate, "--format", "json"]).json();
        assert_eq!(verified["properties"]["ergodic"], json!({"status": "holds", "assumes": []}));
    }
}

#[test]
fn the_verdict_comes_first_for_the_cone_and_the_simplex() {
    for (args, verdict) in [
        (&["rauzy-4321"][..], "Ergodic and exact, on the cone and on the simplex."),
        (&["poincare", "--set", "d=3"], "Not ergodic on the cone, but ergodic on the simplex."),
        (
            &["poincare", "--set", "d=4"],
            "Whether it is ergodic is unknown, on the cone and on the simplex.",
        ),
    ] {
        assert_eq!(lines(args)[1], verdict);
    }
    let selmer = lines(&["selmer"]);
    assert!(selmer[1].starts_with("Ergodic"));
    assert!(selmer[2].starts_with("Not of Rauzy type: letters 1 and 2 can play forever"));
    assert!(selmer.len() <= 16, "{selmer:#?}");
}

#[test]
fn a_reason_is_given_once_and_proofs_on_request() {
    let count = |args: &[&str], text| lines(args).iter().filter(|line| line.contains(text)).count();
    let open = ["poincare", "--set", "d=4"];
    assert_eq!((count(&open, "race against"), count(&open, "simulation")), (1, 1));
    assert_eq!((count(&["selmer"], "Lemma"), count(&["selmer"], "two_predecessors")), (0, 0));
    assert!(count(&["selmer", "--explain"], "Lemma") > 0);
    assert_eq!(count(&["selmer", "--only", "two_predecessors"], "two_predecessors"), 1);
}

#[test]
fn an_ergodic_graph_of_another_type_is_told_what_to_expect() {
    let folder = Folder::new();
    let graph = "dimension 3\nnode (1, 3, s) -> s relabel (1, 3, 2), s relabel (3, 1, 2)\n";
    folder.write("a.mcf", graph);
    let output = folder.mcfc(&["check", "a.mcf"]);
    assert_eq!(output.status, 1);
    assert!(output.stdout.contains("is ergodic, but not of Rauzy type"), "{}", output.stdout);
    let line = output.stdout.rsplit_once("add `").unwrap().1.split('`').next().unwrap();
    folder.write("a.mcf", format!("{graph}{line}\n"));
    assert_eq!(folder.mcfc(&["check", "a.mcf"]).status, 0);
}

#[test]
fn an_unknown_names_the_budget_only_where_that_would_help() {
    let folder = Folder::new();
    let ergodic = |args: &[&str]| {
        properties(&folder, &[args, &["--only", "ergodic"]].concat())["ergodic"].take()
    };
    for spec in ["selmer", "brun", "trap"] {
        let short = ergodic(&[spec, "--budget", "1"]);
        let reason = short["reason"].as_str().unwrap();
        let budget = reason.split("`--budget ").nth(1).expect(reason).trim_end_matches('`');
        assert_ne!(ergodic(&[spec, "--budget", budget])["status"], "unknown", "{spec}");
    }
    folder.write("a.mcf", NOT_ENTERED);
    for args in [&["a.mcf"][..], &["poincare", "--set", "d=4"]] {
        let reason = ergodic(args)["reason"].to_string();
        assert!(!reason.contains("budget") && !reason.contains("`absorbing`"), "{reason}");
    }
}

#[test]
fn a_certificate_replaces_no_spec() {
    let folder = Folder::new();
    folder.write("a.mcf", "rauzy (3 2 1)\n");
    assert_eq!(folder.mcfc(&["check", "--certificate", "a.mcf", "brun"]).status, 2);
    assert_eq!(folder.read("a.mcf"), "rauzy (3 2 1)\n");
    for text in ["rauzy (3 2 1)\n", "rauzy = \"(3 2 1)\"\n"] {
        folder.write("a.txt", text);
        assert_eq!(folder.mcfc(&["check", "--certificate", "a.txt", "brun"]).status, 2);
        assert_eq!(folder.read("a.txt"), text);
    }
    // An empty file is replaced, and then so is that certificate.
    folder.write("a.txt", "");
    for _ in 0..2 {
        assert_eq!(folder.mcfc(&["check", "--certificate", "a.txt", "brun"]).status, 0);
    }
}

#[test]
fn a_certificate_that_could_not_be_read_back_is_refused() {
    let folder = Folder::new();
    folder.write("a.mcf", "rauzy (reverse(1..22))\n");
    let output = folder.mcfc(&["check", "a.mcf", "--certificate", "a.json"]);
    assert!(output.status == 2 && output.stderr.contains("1 GiB"), "{output:?}");
    assert!(!folder.path().join("a.json").exists());
}
