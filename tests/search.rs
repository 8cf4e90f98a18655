//! `mcfc search`, and the long runs of `search` and `analyze`.

mod common;

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use common::{Folder, Output, data};
use serde_json::Value;

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

fn succeed(folder: &Folder, line: &str) -> Output {
    let output = folder.mcfc(&words(line));
    assert_eq!(output.status, 0, "{line}: {output:?}");
    output
}

/// The JSON of a command, without the time that it took.
fn result(folder: &Folder, line: &str) -> Value {
    let mut json = succeed(folder, &format!("{line} --format json")).json();
    json.as_object_mut().unwrap().shift_remove("seconds");
    json
}

fn graphs(json: &Value) -> &[Value] {
    json["graphs"].as_array().unwrap()
}

#[test]
fn the_counts_are_those_of_a_brute_force() {
    for row in data("census.json")["rows"].as_array().unwrap() {
        let line = format!("search -d {} -n {}", row["dimension"], row["nodes"]);
        let json = result(&Folder::new(), &line);
        let (last, counts) = json.as_object().unwrap().iter().next_back().unwrap();
        assert_eq!(last, "counts");
        let count = |key: &str| counts[key].as_u64().unwrap();
        assert_eq!(
            (&counts["graphs"], &counts["rauzy_type"]),
            (&row["graphs"], &row["rauzy_type"])
        );
        assert!(count("ergodic") >= row["ergodic"].as_u64().unwrap());
        assert!(count("not_ergodic") >= row["not_ergodic"].as_u64().unwrap());
        assert_eq!(count("ergodic") + count("not_ergodic") + count("unknown"), count("graphs"));
        assert_eq!(graphs(&json).len() as u64, count("graphs"));
    }
}

#[test]
fn filters_and_limits_select_from_the_full_list() {
    let folder = Folder::new();
    let all = result(&folder, "search -d 3 -n 4");
    let some = result(&folder, "search -d 3 -n 4 --filter ergodic,rauzy_type=fails --limit 50");
    let wanted = graphs(&all).iter().filter(|graph| {
        graph["statuses"]["ergodic"] == "holds" && graph["statuses"]["rauzy_type"] == "fails"
    });
    assert!(graphs(&some).iter().eq(wanted.take(50)));
    assert_eq!((&some["matching"], &some["counts"]), (&Value::from(149 - 75), &all["counts"]));
}

#[test]
fn written_specs_meet_their_expectations_and_edits_to_them_survive() {
    let folder = Folder::new();
    let listed = result(&folder, "search -d 4 -n 3 --write found");
    assert_eq!(result(&folder, "check found")["specs"].as_array().unwrap().len(), 91);
    succeed(&folder, "search -d 4 -n 3 --write found");
    let edited = format!("found/{}.mcf", graphs(&listed)[5]["name"].as_str().unwrap());
    folder.write(&edited, "mine");
    assert_eq!(folder.mcfc(&words("search -d 4 -n 3 --write found")).status, 2);
    assert_eq!(folder.read(&edited), "mine");
}

#[test]
fn a_sample_follows_its_seed() {
    let sample =
        |options| result(&Folder::new(), &format!("search -d 4 -n 30 --sample 300 {options}"));
    let first = sample("--seed 7 --threads 1");
    assert_eq!(graphs(&first).len(), 300);
    assert_eq!(first, sample("--seed 7 --threads 3"));
    assert_ne!(graphs(&first)[0]["nodes"], graphs(&sample("--seed 8"))[0]["nodes"]);
    for statuses in graphs(&first).iter().map(|graph| &graph["statuses"]) {
        assert_eq!([&statuses["connected"], &statuses["two_predecessors"]], ["holds"; 2]);
    }
}

#[test]
fn a_ranking_descends_and_analyze_repeats_its_figures() {
    let folder = Folder::new();
    let line = "search -d 3 -n 3 --filter ergodic --rank --steps 1e5 --limit 3 --write best";
    let ranking = result(&folder, line);
    let exponent = |graph: &Value| graph["approximation_exponent"]["value"].as_f64().unwrap();
    let exponents: Vec<_> = graphs(&ranking).iter().map(exponent).collect();
    assert!(exponents.len() == 3 && exponents.is_sorted_by(|a, b| a >= b), "{exponents:?}");
    // Cassaigne's algorithm is among these graphs, and Dirichlet's bound is 3/2.
    assert!((1.38..1.5).contains(&exponents[0]), "{exponents:?}");
    let best = &graphs(&ranking)[0];
    let name = best["name"].as_str().unwrap();
    let line = format!("analyze best/{name}.mcf --steps 5e6 --exponents 2 --only lyapunov");
    let analysis = result(&folder, &line);
    assert_eq!(analysis["lyapunov"]["approximation_exponent"], best["approximation_exponent"]);
}

#[test]
fn merged_shards_equal_the_whole_run() {
    for line in [
        "search -d 3 -n 4",
        "search -d 3 -n 4 --filter exact --limit 9",
        "search -d 3 -n 3 --sample 60 --rank --steps 1e5 --limit 2",
        "analyze brun --steps 2e6 --orbits 256 --seed 5",
    ] {
        let folder = Folder::new();
        for k in 1..=3 {
            let shard = succeed(&folder, &format!("{line} --shard {k}/3 --format json"));
            assert_eq!(shard.json()["partial"], false);
            folder.write(&format!("{k}.json"), shard.stdout);
        }
        assert_eq!(result(&folder, "merge 3.json 1.json 2.json"), result(&folder, line), "{line}");
        let refused = folder.mcfc(&words("merge 1.json 3.json"));
        assert_eq!((refused.status, refused.stdout.as_str()), (2, ""));
        assert!(refused.stderr.contains("shard 2/3 is missing"), "{refused:?}");
    }
}

/// Starts a run, and waits until its checkpoint has so many lines.
fn under_way(folder: &Folder, line: &str, lines: usize) -> Child {
    let line = format!("{line} --threads 1 --checkpoint saved --format json");
    let mut child = folder.command(&words(&line));
    let mut child = child.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let saved = folder.path().join("saved");
    while std::fs::read_to_string(&saved).map_or(0, |text| text.lines().count()) < lines {
        assert!(child.try_wait().unwrap().is_none(), "{line} ended too soon");
        sleep(Duration::from_millis(1));
    }
    child
}

#[test]
fn a_run_that_is_killed_twice_resumes_to_the_same_result() {
    for line in ["search -d 4 -n 5 --filter rauzy_type --limit 99", "analyze brun --steps 1e8"] {
        let folder = Folder::new();
        for lines in [3, 10] {
            let mut child = under_way(&folder, line, lines);
            child.kill().unwrap();
            assert!(!child.wait().unwrap().success(), "{line} ended before the kill");
        }
        assert_eq!(result(&folder, &format!("{line} --checkpoint saved")), result(&folder, line));
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_prints_a_partial_result() {
    let interrupted = |line| {
        let folder = Folder::new();
        let child = under_way(&folder, line, 2);
        let signal = format!("kill -INT {}", child.id());
        assert!(std::process::Command::new("sh").args(["-c", &signal]).status().unwrap().success());
        let output = child.wait_with_output().unwrap();
        let json: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!((output.status.code(), &json["partial"]), (Some(130), &Value::Bool(true)));
        json
    };
    assert!(interrupted("search -d 3 -n 7 --limit 0")["counts"]["graphs"].as_u64() > Some(0));
    assert!(interrupted("analyze brun --steps 4e9 --only lyapunov")["steps"].as_u64() > Some(0));
}

#[test]
fn a_closed_pipe_ends_an_endless_search() {
    let folder = Folder::new();
    let mut child =
        folder.command(&words("search -d 5 -n 8")).stdout(Stdio::piped()).spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().nth(1).unwrap().unwrap();
    assert!(first.starts_with("d5n8-1 "), "{first}");
    assert!(child.wait().unwrap().success());
}

#[test]
fn wrong_calls_are_explained() {
    let folder = Folder::new();
    folder.write("notes.txt", "mine");
    for (line, complaint) in [
        ("search -d 1 -n 3", "between 2 and 64"),
        ("search -d 3 -n 0", "between 1 and"),
        ("search -d 3 -n 40", "--sample"),
        ("search -d 3 -n 3 --filter ergodik", "ergodic"),
        ("search -d 3 -n 3 --shard 0/4", "K from 1 to N"),
        ("search -d 3 -n 3 --shard 1/4 --write found", "mcfc merge"),
        ("search -d 3 -n 3 --checkpoint notes.txt", "not a shard or a checkpoint"),
        ("merge notes.txt", "not a shard or a checkpoint"),
        ("merge absent.json", "absent.json"),
    ] {
        let output = folder.mcfc(&words(line));
        assert!(output.status == 2 && output.stderr.contains(complaint), "{line}: {output:?}");
    }
    assert_eq!(folder.read("notes.txt"), "mine");
}

#[test]
fn shards_and_checkpoints_hold_little_more_than_the_list() {
    for (line, limit) in [
        ("search -d 4 -n 5 --filter ergodic --limit 30", 30),
        ("search -d 3 -n 4 --filter ergodic --rank --steps 5e4 --limit 2", 40),
    ] {
        let folder = Folder::new();
        let shard = succeed(&folder, &format!("{line} --shard 1/1 --checkpoint saved")).stdout;
        assert_eq!(shard.lines().count(), 3, "a header, one record and the end");
        for file in [shard, folder.read("saved")] {
            assert!(file.matches("\"number\"").count() <= limit, "{line}");
            assert!(file.lines().count() < 200, "{line}");
        }
    }
}

/// As Windows PowerShell saves them with `>`, and with `Out-File -Encoding utf8`.
#[test]
fn shards_and_checkpoints_open_in_any_encoding() {
    let line = "search -d 3 -n 3";
    let folder = Folder::new();
    let whole = result(&folder, &format!("{line} --checkpoint saved"));
    let begun: String = folder.read("saved").split_inclusive('\n').take(2).collect();
    let shard = succeed(&folder, &format!("{line} --shard 1/1")).stdout;
    let encodings: [fn(String) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| format!("\u{feff}{text}").into_bytes(),
        String::into_bytes,
    ];
    for encode in encodings {
        folder.write("shard", encode(shard.replace('\n', "\r\n")));
        assert_eq!(result(&folder, "merge shard"), whole);
        let bytes = encode(begun.replace('\n', "\r\n"));
        let saved = folder.write("saved", &bytes);
        assert_eq!(folder.mcfc(&words("search -d 3 -n 2 --checkpoint saved")).status, 2);
        assert_eq!(std::fs::read(saved).unwrap(), bytes, "another run leaves it as it is");
        assert_eq!(result(&folder, &format!("{line} --checkpoint saved")), whole);
        assert_eq!(result(&folder, "merge saved"), whole);
    }
}
