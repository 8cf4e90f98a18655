//! Proofs that θ₂ < 0, set against published exponents and against simulation.

mod common;

use common::{Folder, catalog, dsl, mcfc, sized};
use mcfc::analyze::{self, Measurement, analyze};
use mcfc::certificate::Certificate;
use mcfc::check::{Finding, Options, check};
use mcfc::verify::verify;
use mcfc::{Property, Spec, Status};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const STRONG: Property = Property::StrongConvergence;

fn options(budget: u64) -> Options {
    let mut options = Options::only(&[STRONG]);
    options.budget = budget;
    options
}

fn finding(spec: &Spec, budget: u64) -> Finding {
    check(spec.algorithm(), &options(budget)).properties.remove(&STRONG).unwrap()
}

/// Berthé, Steiner and Thuswaldner, *On the second Lyapunov exponent of some multidimensional
/// continued fraction algorithms*, by simulation. Cassaigne is conjugate to Selmer.
#[test]
fn each_bound_lies_between_the_published_exponent_and_zero() {
    let known = [
        (sized("brun", 3), -0.11216),
        (sized("brun", 4), -0.07189),
        (sized("selmer", 3), -0.07072),
        (catalog("cassaigne"), -0.07072),
    ];
    for (spec, exponent) in known {
        let [rough, fine] = [4_000_000, 30_000_000].map(|budget| finding(&spec, budget));
        assert_eq!((rough.status, fine.status), (Status::Holds, Status::Holds), "{rough}");
        let [rough, fine] = [rough, fine].map(|finding| finding.bound.unwrap());
        assert!(exponent < fine && fine < rough && rough < 0.0, "{exponent} {fine} {rough}");
    }
}

#[test]
fn an_unknown_names_the_step_that_is_missing() {
    let doubled = "dimension 3
        when x[1] >= x[3] step (2 * (x[1] - x[3]), 2 * x[3], 2 * x[2])
        step (2 * x[2], 2 * x[1], 2 * (x[3] - x[1]))";
    let cases = [
        // Its θ₂ is positive.
        (sized("selmer", 5), "no negative bound"),
        (catalog("euclid"), "infinite"),
        (catalog("arnoux-rauzy"), "normalized_ergodic"),
        (catalog("jacobi-perron"), "density"),
        (sized("brun", 9), "coordinates"),
        (dsl(doubled), "determinant below 1"),
    ];
    for (spec, cause) in cases {
        let found = finding(&spec, 10_000_000);
        assert_eq!((found.status, found.bound), (Status::Unknown, None), "{found}");
        assert!(found.reason.contains(cause), "{found}");
    }
}

#[test]
fn the_whole_budget_is_spent_only_on_request() {
    let status = |out: common::Output| out.json()["specs"][0]["properties"][STRONG.name()].clone();
    let plain = |d| status(mcfc(&["check", "brun", "--set", d, "--format", "json"]));
    assert!(plain("d=3")["bound"].as_f64().unwrap() < 0.0);
    assert!(plain("d=4")["reason"].as_str().unwrap().contains("--only strong_convergence"));
    let folder = Folder::new();
    let brun = "dimension 4\ndomain sorted\nstep sort(x[1..3], x[4] - x[3])";
    folder.write("a.mcf", format!("{brun}\nexpect strong_convergence holds"));
    assert_eq!(status(folder.mcfc(&["check", "a.mcf", "--format", "json"]))["status"], "holds");
}

#[test]
fn threads_make_no_difference() {
    let [one, three] = [1, 3].map(|threads| {
        let mut options = options(20_000_000);
        options.schedule.threads = std::num::NonZero::new(threads);
        Certificate::new(catalog("cassaigne").algorithm(), &options)
    });
    assert_eq!(one, three);
}

/// Each case subtracts one coordinate from another and shuffles the result.
fn random_map(random: &mut Xoshiro256PlusPlus) -> String {
    let is_split = random.random_bool(0.5);
    let mut case = |condition: &str, mut image: [&str; 3]| {
        image.shuffle(random);
        format!("{condition} step ({})\n", image.join(", "))
    };
    let mut text = "dimension 3\n".to_owned();
    if is_split {
        text += &case("when x[1] >= x[2] + x[3]", ["x[1] - x[2] - x[3]", "x[2]", "x[3]"]);
        text += &case("when x[1] >= x[3]", ["x[1] - x[3]", "x[2] + x[3] - x[1]", "x[3]"]);
    } else {
        text += &case("when x[1] >= x[3]", ["x[1] - x[3]", "x[2]", "x[3]"]);
    }
    text + &case("", ["x[1]", "x[2]", "x[3] - x[1]"])
}

#[test]
fn no_bound_on_a_random_map_is_below_the_simulated_exponent() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(13);
    let mut simulating = analyze::Options::default();
    (simulating.steps, simulating.only) = (1_000_000, vec![Measurement::Lyapunov]);
    let mut proved = 0;
    for _ in 0..150 {
        let text = random_map(&mut random);
        let spec = dsl(&text);
        let Some(bound) = finding(&spec, 2_000_000).bound else { continue };
        let lyapunov = analyze(spec.algorithm(), &simulating).unwrap().lyapunov.unwrap();
        let second = lyapunov.per_step.unwrap()[1];
        assert!(second.value - 4.0 * second.stderr < bound, "{text}: {bound} {second:?}");
        let certificate = Certificate::new(spec.algorithm(), &options(2_000_000));
        let verified = verify(spec.algorithm(), &certificate).unwrap();
        assert_eq!(verified.properties[&STRONG].status, Status::Holds);
        assert!((verified.bound.unwrap() - bound).abs() < 1e-4, "{text}: {bound} {verified}");
        proved += 1;
    }
    assert!(proved >= 5, "{proved}");
}

#[test]
fn good_approximations_are_claimed_only_for_integer_matrices() {
    // In lowest terms its matrices are triangular with a 1 on the diagonal, so θ₂ = 0.
    let scaled = "chart x \n domain 0 <= x <= 1
        when x <= 1/4 step 4 * x \n when x <= 1/2 step 4 * x - 1 \n step 2 * x - 1";
    let [scaled, brun] = [dsl(scaled), catalog("brun")].map(|spec| finding(&spec, 1_000_000));
    assert_eq!([scaled.integer_matrices, brun.integer_matrices], [Some(false), Some(true)]);
    assert!(scaled.reason.contains("not all integer"), "{scaled}");
    assert!(scaled.to_string().contains("nothing follows about approximation"), "{scaled}");
    assert!(brun.to_string().contains("approximate almost every x"), "{brun}");
    // Half of the steps are scaled by 1/2.
    let exact = -std::f64::consts::LN_2 / 2.0;
    assert!(exact < scaled.bound.unwrap() && scaled.bound.unwrap() < exact + 1e-3, "{scaled}");
}

fn sum<'a>(spec: &'a str, flags: &[&'a str]) -> Vec<&'a str> {
    [&["check", spec, "--only", "strong_convergence"], flags].concat()
}

#[test]
fn shards_and_checkpoints_give_the_same_review_and_certificate() {
    let folder = Folder::new();
    let whole = folder.mcfc(&sum("cassaigne", &["--certificate", "whole.json"]));
    assert!(whole.stdout.contains("θ₂ ≤ −0.0"), "{whole:?}");
    for shard in ["1/3", "2/3", "3/3"] {
        folder.write(&shard[..1], folder.mcfc(&sum("cassaigne", &["--shard", shard])).stdout);
    }
    let merged = folder.mcfc(&["merge", "3", "1", "2", "--certificate", "merged.json"]);
    assert_eq!((merged.status, &merged.stdout), (0, &whole.stdout));
    assert_eq!(folder.read("merged.json"), folder.read("whole.json"));

    let resume = || folder.mcfc(&sum("cassaigne", &["--checkpoint", "kept"])).stdout;
    assert_eq!(resume(), whole.stdout);
    let lines: Vec<_> = folder.read("kept").split_inclusive('\n').map(String::from).collect();
    assert!(lines.len() > 3, "{lines:?}");
    folder.write("kept", lines[..2].concat() + &lines[2][..30]);
    assert_eq!(resume(), whole.stdout);
    assert_eq!(folder.mcfc(&["merge", "kept"]).stdout, whole.stdout);

    let before = folder.read("kept");
    let foreign = folder.mcfc(&sum("brun", &["--checkpoint", "kept"]));
    assert!(foreign.status == 2 && foreign.stderr.contains("another run"), "{foreign:?}");
    assert_eq!(folder.read("kept"), before);
}

#[test]
fn a_shard_needs_a_sum() {
    for (args, status, cause) in [
        (vec!["check", "brun", "--shard", "1/2"], 2, "--only strong_convergence"),
        (sum("brun", &["selmer", "--checkpoint", "kept"]), 2, "one spec"),
        (sum("euclid", &["--shard", "1/2"]), 1, "infinite"),
        (sum("arnoux-rauzy", &["--shard", "1/2"]), 1, "normalized_ergodic"),
    ] {
        let out = mcfc(&args);
        assert!(out.status == status && out.stderr.contains(cause), "{args:?}: {out:?}");
    }
}

#[cfg(unix)]
#[test]
fn an_interrupted_sum_proves_nothing_and_keeps_its_work() {
    let folder = Folder::new();
    let args = ["check", "brun", "--set=d=4", "--only=strong_convergence", "--budget=2e9"];
    let mut command =
        folder.command(&[&args[..], &["--checkpoint=kept", "--certificate=c"]].concat());
    let mut child = command.stdout(std::process::Stdio::piped()).spawn().unwrap();
    let lines =
        || std::fs::read_to_string(folder.path().join("kept")).map_or(0, |t| t.lines().count());
    while lines() < 3 {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    folder.execute(&format!("kill -INT {}", child.id()));
    let out = child.wait_with_output().unwrap();
    assert_eq!(out.status.code(), Some(130));
    assert!(String::from_utf8_lossy(&out.stdout).contains("unknown  the search for a bound"));
    assert!(lines() >= 3 && !folder.path().join("c").exists());
}

/// The manual replays `brun-4.json` in full. These two take minutes, so one unit of each sum is done.
#[test]
fn the_long_certificates_pass_all_that_comes_before_their_sums() {
    for (name, d) in [("selmer", 4), ("brun", 5)] {
        let file = format!("{}/examples/certificates/{name}-{d}.json", env!("CARGO_MANIFEST_DIR"));
        let out = mcfc(&["verify", name, &format!("--set=d={d}"), &file, "--shard=2000/3000"]);
        assert_eq!((out.status, &out.json()["partial"]), (0, &false.into()), "{out:?}");
    }
}
