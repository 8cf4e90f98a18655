//! Long runs on a cluster: signals, bad shards, and the manual's Slurm scripts.
#![cfg(unix)]

mod common;

use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use common::{Folder, Output, blocks};
use serde_json::Value;

const ENDLESS: [&str; 2] = ["search -d 3 -n 8 --limit 0", "analyze brun --steps 4e10"];

fn mcfc(folder: &Folder, line: &str) -> Output {
    folder.mcfc(&line.split(' ').collect::<Vec<_>>())
}

/// A shell in its own process group, which finds `mcfc` and the programs in `folder`.
fn shell(folder: &Folder, script: &str) -> Command {
    let binaries = std::path::Path::new(env!("CARGO_BIN_EXE_mcfc")).parent().unwrap();
    let path = std::env::var("PATH").unwrap();
    let path = format!("{}:{}:{path}", folder.path().display(), binaries.display());
    let mut command = Command::new("sh");
    command.args(["-ec", script]).current_dir(folder.path()).env("PATH", path).process_group(0);
    command
}

/// Starts the first of two shards, and waits until it has opened its checkpoint.
fn start_shard(folder: &Folder, command: &str) -> Child {
    let script = format!("exec {command} --threads 1 --shard 1/2 --checkpoint saved > shard");
    let mut child = shell(folder, &script).stderr(Stdio::null()).spawn().unwrap();
    while folder.path().join("saved").metadata().map_or(0, |file| file.len()) == 0 {
        assert!(child.try_wait().unwrap().is_none(), "{command} ended too soon");
        sleep(Duration::from_millis(1));
    }
    child
}

/// Signals the process and then its group, as `timeout` does.
fn signal_twice(folder: &Folder, child: &Child, signal: &str) {
    let script = format!("kill -s {signal} {0}; kill -s {signal} -- -{0} || true", child.id());
    assert!(shell(folder, &script).status().unwrap().success());
}

#[test]
fn a_repeated_signal_leaves_a_whole_shard_marked_partial() {
    let signals: &[_] = if cfg!(target_os = "linux") { &["TERM", "HUP"] } else { &["TERM"] };
    for (line, signal) in itertools::iproduct!(ENDLESS, signals) {
        let folder = Folder::new();
        // The tests themselves may run under `nohup`, which their children would inherit.
        let reset = if *signal == "HUP" { "env --default-signal=HUP" } else { "" };
        let mut child = start_shard(&folder, &format!("{reset} mcfc {line}"));
        signal_twice(&folder, &child, signal);
        assert_eq!(child.wait().unwrap().code(), Some(130), "{line}, {signal}");
        let shard: Value = serde_json::from_str(&folder.read("shard")).unwrap();
        assert_eq!(shard["partial"], true);
        let refusal = mcfc(&folder, "merge shard saved").stderr;
        assert!(refusal.contains("shard is partial: ") && refusal.contains("saved is partial"));
    }
}

#[test]
fn a_run_under_nohup_outlives_its_terminal() {
    let folder = Folder::new();
    let mut child = start_shard(&folder, "nohup mcfc analyze brun --steps 1e8");
    signal_twice(&folder, &child, "HUP");
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

#[test]
fn one_merge_names_every_bad_shard() {
    let folder = Folder::new();
    let shard = |k: u32| mcfc(&folder, &format!("search -d 3 -n 4 --shard {k}/9")).stdout;
    let header = |k| shard(k).split_inclusive('\n').next().unwrap().to_owned();
    folder.write("stray", mcfc(&folder, "search -d 3 -n 3 --shard 1/9").stdout);
    folder.write("good", shard(2));
    folder.write("copy", shard(2));
    folder.write("empty", "");
    folder.write("stub", &shard(4)[..25]);
    folder.write("cut", &shard(5)[..header(5).len() + 30]);
    folder.write("stopped", header(6) + "],\"partial\":true}\n");
    folder.write("edited", shard(7).replace("\"seconds\":", "\"seconds\": "));
    folder.write("log", "slurmstepd: error");
    let line = "merge stray good copy empty stub cut stopped edited log absent";
    let expected = [
        "stray is from another run",
        "empty is empty",
        "stub is truncated",
        "cut is partial (truncated",
        "stopped is partial: it has 0 of",
        "edited is damaged at line 2",
        "log is not a shard",
        "cannot use absent",
        "shard 2/9 is repeated: good and copy",
        "5 of the 9 shards are missing: 1, 3, 4, 8, 9",
    ];
    let output = mcfc(&folder, line);
    assert_eq!((output.status, output.stdout.as_str()), (2, ""));
    let json = mcfc(&folder, &format!("{line} --format json")).json();
    for text in [&output.stderr, json["error"].as_str().unwrap()] {
        assert_eq!(text.lines().count(), expected.len(), "{text}");
        assert!(text.lines().zip(expected).all(|(line, fault)| line.contains(fault)), "{text}");
    }
}

/// Runs each job at once. Like Slurm's, it refuses a dependency on anything but a job's id.
const SBATCH: &str = r#"#!/bin/sh -e
case $1 in
--parsable)
    for task in $(seq "$(sed -n 's/^#SBATCH --array=1-//p' "$2")"); do
        SLURM_ARRAY_TASK_ID=$task SLURM_CPUS_PER_TASK=1 sh "$2"
    done
    echo "$PRINTED" ;;
--dependency=afterany:4217) test "$2" = --wrap; sh -c "$3" ;;
*) echo "sbatch: error: Job dependency problem" >&2; exit 1 ;;
esac
"#;

#[test]
fn the_manuals_slurm_scripts_give_the_whole_census() {
    let manual = include_str!("../docs/guide/long-runs.md");
    let mut scripts = blocks(manual).filter(|(kind, _)| *kind == "sh").map(|(_, text)| text);
    let job = scripts.find(|text| text.contains("#SBATCH")).unwrap();
    let submit = scripts.next().unwrap();
    let small = "--dimension 3 --nodes 4";
    for printed in ["4217", "4217;cluster"] {
        let folder = Folder::new();
        assert!(job.contains("--dimension 4 --nodes 8"));
        folder.write("census.sh", job.replace("--dimension 4 --nodes 8", small).replace("64", "3"));
        let sbatch = folder.write("sbatch", SBATCH);
        std::fs::set_permissions(sbatch, PermissionsExt::from_mode(0o755)).unwrap();
        assert!(shell(&folder, submit).env("PRINTED", printed).status().unwrap().success());
        let whole = mcfc(&folder, &format!("search {small} --filter rauzy_type --limit 1000"));
        assert_eq!(folder.read("census.txt"), whole.stdout);
    }
}
