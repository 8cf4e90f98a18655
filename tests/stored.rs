//! What a release wrote, every later one must open.
//!
//! The files in `tests/stored/` were written by the release of their format. Never regenerate them:
//! a change that breaks one needs a new format and a migration.

mod common;

use std::fs;
use std::path::Path;

use common::Folder;
use serde_json::{Value, json};

fn stored(format: u32) -> Folder {
    let folder = Folder::new();
    let files = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/stored/format-{format}"));
    for file in fs::read_dir(files).unwrap().map(Result::unwrap) {
        folder.write(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap());
    }
    folder
}

fn succeed(folder: &Folder, command: &str) -> Value {
    let output = folder.mcfc(&command.split(' ').chain(["--format", "json"]).collect::<Vec<_>>());
    assert_eq!(output.status, 0, "{command}: {output:?}");
    output.json()
}

#[test]
fn specs_and_their_certificates_open() {
    let folder = stored(1);
    for (spec, certificate) in
        [("graph.toml", "graph.certificate.json"), ("map.mcf", "map.certificate.json")]
    {
        assert_eq!(succeed(&folder, &format!("check {spec}"))["specs"][0]["expectations"], 1);
        succeed(&folder, &format!("verify {spec} {certificate}"));
    }
}

#[test]
fn a_stored_search_merges_and_resumes() {
    for folder in [1, 2].map(stored) {
        let search = "search --dimension 3 --nodes 3 --limit 2";
        folder.write("new.json", folder.mcfc(&words(&format!("{search} --shard 2/2"))).stdout);
        for command in [
            "merge search-1.json search-2.json",
            "merge search-1.json new.json",
            &format!("{search} --checkpoint search.checkpoint"),
            "merge search.checkpoint",
        ] {
            // The row of tests/data/census.json.
            let counts = json!({"graphs": 45, "rauzy_type": 7, "ergodic": 10, "not_ergodic": 35, "unknown": 0});
            let census = succeed(&folder, command);
            assert_eq!((&census["counts"], &census["listed"]), (&counts, &json!(2)), "{command}");
        }
    }
}

#[test]
fn a_stored_analysis_merges_and_resumes() {
    for folder in [1, 2].map(stored) {
        folder.write("map.mcf", stored(1).read("map.mcf"));
        let analyze = "analyze map.mcf --steps 1e6 --orbits 64";
        folder.write("new.json", folder.mcfc(&words(&format!("{analyze} --shard 2/2"))).stdout);
        for command in [
            "merge analyze-1.json analyze-2.json",
            "merge analyze-1.json new.json",
            &format!("{analyze} --checkpoint analyze.checkpoint"),
        ] {
            let analysis = succeed(&folder, command);
            // Selmer with d = 4 in tests/data/map-lyapunov.json.
            let first = analysis["lyapunov"]["per_step"][0]["value"].as_f64().unwrap();
            assert!((first - 0.15809).abs() < 0.001, "{command}: {first}");
            assert_eq!(
                (&analysis["convergence"]["orbits"], &analysis["balance"]["trials"]),
                (&json!(64), &json!(64))
            );
        }
    }
}

/// The release of format 1 took the waits of this graph for limits, and stored them as such.
#[test]
fn a_proof_overrules_what_an_old_checkpoint_holds() {
    let resume = "analyze race.mcf --steps 1e5 --orbits 512 --checkpoint race.checkpoint";
    let analysis = succeed(&stored(1), resume);
    assert_eq!(analysis["convergence"]["to_limit"]["value"], 0.0);
    assert!(!analysis["lyapunov_reason"].as_str().unwrap().contains("not tend to 0"));
}

/// The release of format 1 gave 1.81 for these shards, where Dirichlet's bound is 3/2.
#[test]
fn old_shards_give_no_impossible_approximation_exponent() {
    let lyapunov = &succeed(&stored(1), "merge rescaled.json")["lyapunov"];
    assert!(lyapunov["approximation_exponent"].is_null() && lyapunov["ratios"].is_array());
}

#[test]
fn a_stored_sum_merges_and_resumes() {
    let (folder, check) = (stored(2), "check cassaigne --only strong_convergence");
    for command in
        ["merge check-1.json check-2.json", &format!("{check} --checkpoint check.checkpoint")]
    {
        let found = &succeed(&folder, command)["specs"][0]["properties"]["strong_convergence"];
        // What the release at c7f4d4a proved with the same charts.
        assert_eq!(found["bound"], -0.046848, "{command}");
    }
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}
