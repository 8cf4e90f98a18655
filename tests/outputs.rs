//! What the commands that write files share, and the formats for CI systems.

mod common;

use common::Folder;
use serde_json::Value;

const WRITERS: [&[&str]; 4] = [
    &["draw", "in.mcf", "graph", "--format", "svg"],
    &["graph", "in.mcf", "--format", "dot"],
    &["compile", "in.mcf", "--to", "c"],
    &["report", "in.mcf"],
];

#[test]
fn an_unwritable_output_is_found_before_the_spec_is_read() {
    let folder = Folder::new();
    folder.write("in.mcf", "this is no spec");
    folder.write("folder/file", "");
    for call in WRITERS {
        for output in ["missing/out", "folder", "folder/file/out", "missing/"] {
            let out = folder.mcfc(&[call, &["-o", output]].concat());
            assert!(out.status == 2 && out.stderr.contains("cannot write"), "{call:?}: {out:?}");
        }
        assert_eq!(folder.mcfc(&[call, &["-o", "out"]].concat()).status, 1);
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn only_a_spec_replaces_a_spec() {
    let folder = Folder::new();
    folder.write("in.mcf", "rauzy (2 1)");
    for other in ["other.mcf", "other.TOML"] {
        folder.write(other, "kept");
        for call in WRITERS {
            let out = folder.mcfc(&[call, &["-o", other]].concat());
            assert!(out.status == 2 && out.stderr.contains("it is a spec"), "{call:?}: {out:?}");
            assert_eq!(folder.read(other), "kept");
        }
        assert_eq!(folder.mcfc(&["graph", "in.mcf", "-o", other]).status, 0);
        assert_eq!(folder.mcfc(&["check", other]).status, 0);
    }
}

#[test]
fn source_code_too_large_to_compile_is_refused() {
    let folder = Folder::new();
    folder.write("class.mcf", "rauzy (reverse(1..22))");
    let out = folder.mcfc(&["compile", "class.mcf", "-o", "class.c"]);
    assert!(out.status == 1 && out.stderr.contains("--format json"), "{out:?}");
    assert!(!folder.path().join("class.c").exists());
}

#[test]
fn a_report_does_not_depend_on_its_threads() {
    let page = |threads| {
        common::mcfc(&["report", "euclid", "--steps", "1e5", "--threads", threads]).stdout
    };
    let alone = page("1");
    assert!(alone.contains("<h1>euclid</h1>") && alone == page("3"));
}

fn sarif(text: &str) -> Value {
    let folder = Folder::new();
    folder.write("a.mcf", text);
    folder.mcfc(&["check", "a.mcf", "missing.mcf", "--format", "sarif"]).json()["runs"][0].take()
}

#[test]
fn sarif_has_what_code_scanning_requires() {
    let run = sarif("dimension 3\nnode (1, 2, a) -> a, b\nnode (2, 3, b) -> b, a");
    for rule in run["tool"]["driver"]["rules"].as_array().unwrap() {
        let length = rule["fullDescription"]["text"].as_str().unwrap().chars().count();
        assert!((1..=1024).contains(&length), "{rule}");
    }
    let mut links = 0;
    for result in run["results"].as_array().unwrap() {
        assert!(result["locations"][0]["physicalLocation"]["region"]["startLine"].is_u64());
        for related in result["relatedLocations"].as_array().unwrap() {
            let line = &related["physicalLocation"]["region"]["startLine"];
            let link = format!("[line {line}]({})", related["id"]);
            assert!(result["message"]["text"].as_str().unwrap().contains(&link), "{result}");
            links += 1;
        }
    }
    assert!(links > 0);
}

#[test]
fn a_fingerprint_tells_results_apart_and_outlasts_a_move() {
    let spec = "dimension 2\nnode (1, 2, a) -> \"p\\\\q\", r";
    let fingerprints = |text: &str| -> Vec<String> {
        let results = sarif(text)["results"].as_array().unwrap().clone();
        let of = |result: &Value| result["partialFingerprints"]["problemHash/v1"].clone();
        results.iter().map(|result| of(result).as_str().unwrap().to_owned()).collect()
    };
    let before = fingerprints(spec);
    assert_eq!(before.iter().collect::<std::collections::BTreeSet<_>>().len(), 3);
    assert_eq!(before, fingerprints(&format!("# A comment\n\n{spec}\n# Another")));
    let message = sarif(spec)["results"][0]["message"]["text"].take();
    assert!(message.as_str().unwrap().contains(r"p\q"), "{message}");
}

/// The value is from `src/fingerprints.test.ts` of github/codeql-action.
#[test]
fn the_line_hash_is_the_one_that_github_computes() {
    let result = sarif(&"Lorem ipsum dolor sit amet.\n".repeat(10))["results"][1].take();
    assert_eq!(result["locations"][0]["physicalLocation"]["region"]["startLine"], 2);
    assert_eq!(result["partialFingerprints"]["primaryLocationLineHash"], "a7f2ff13bc495cf2:2");
}

#[test]
fn the_errors_that_github_does_not_show_are_listed_in_a_notice() {
    let folder = Folder::new();
    for k in 10..22 {
        folder.write(&format!("specs/{k}.mcf"), "dimension 2\nnode (1, 2, a) -> a, b");
    }
    let text = folder.mcfc(&["check", "specs", "--format", "github"]).stdout;
    assert_eq!(text.lines().filter(|line| line.starts_with("::error ")).count(), 12);
    let notice = text.lines().last().unwrap();
    assert!(notice.starts_with("::notice title=2 more problems"), "{notice}");
    let listed = ["19.mcf:2", "20.mcf:2", "21.mcf:2"].map(|place| notice.contains(place));
    assert_eq!(listed, [false, true, true]);
}
