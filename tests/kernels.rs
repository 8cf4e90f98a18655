//! Which kernel `analyze` runs, and that its result does not depend on the instruction set.

mod common;

use common::Folder;
use serde_json::Value;

/// A spec of the catalog for each kernel of the manual.
const KERNELS: [(&str, &str); 5] = [
    ("cyclic", "arrows"),
    ("rauzy-4321", "runs"),
    ("brun", "program"),
    ("cassaigne", "shuffle"),
    ("involution", "lookup"),
];

fn output(folder: &Folder, simd: &str, line: &str) -> String {
    let words: Vec<_> = line.split(' ').collect();
    let output = folder.command(&words).env("MCFC_SIMD", simd).output().unwrap();
    assert!(output.status.success(), "{line}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn without_seconds(json: &str) -> Value {
    let mut json: Value = serde_json::from_str(json).unwrap();
    json["seconds"].take();
    json
}

#[test]
fn shards_from_different_instruction_sets_merge_to_one_run_and_name_its_kernel() {
    for (spec, kernel) in KERNELS {
        let folder = Folder::new();
        let analyze = format!("analyze {spec} --steps 1e5 --orbits 64 --only lyapunov,balance");
        let whole = without_seconds(&output(&folder, "", &format!("{analyze} --format json")));
        assert_eq!(whole["kernel"], kernel);
        assert!(whole["lyapunov"].is_object(), "{spec}");
        // The exponents are the second unit.
        folder.write("1.json", output(&folder, "avx2", &format!("{analyze} --shard 1/2")));
        folder.write("2.json", output(&folder, "portable", &format!("{analyze} --shard 2/2")));
        let merged = output(&folder, "", "merge 1.json 2.json --format json");
        assert_eq!(without_seconds(&merged), whole, "{spec}");
    }
}

/// The cocycle of a Rauzy class is symplectic, so θ₄ = −θ₁. The error of their ratio is so small
/// that it shows the precision lost in a burst that is too long.
#[test]
fn the_spectrum_by_runs_is_symmetric_within_its_errors() {
    let line = "analyze rauzy-4321 --steps 3e7 --only lyapunov --format json";
    let json = without_seconds(&output(&Folder::new(), "", line));
    let [value, stderr] = ["value", "stderr"].map(|key| &json["lyapunov"]["ratios"][3][key]);
    let (value, stderr) = (value.as_f64().unwrap(), stderr.as_f64().unwrap());
    assert!(stderr < 1e-5 && (value + 1.0).abs() < 3.5 * stderr, "{value} ± {stderr}");
}
