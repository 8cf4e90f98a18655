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
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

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
        (dsl(doubled), ""),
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
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Certificate::new(catalog("cassaigne").algorithm(), &options(20_000_000)))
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
        assert_eq!(
            verify(spec.algorithm(), &certificate).unwrap().properties[&STRONG].status,
            Status::Holds
        );
        proved += 1;
    }
    assert!(proved >= 5, "{proved}");
}

fn written(spec: &Spec) -> Value {
    serde_json::from_str(&Certificate::new(spec.algorithm(), &options(4_000_000)).to_json())
        .unwrap()
}

/// Seals it anew, by the recipe in docs/mathematics/certificates.md.
fn replayed(spec: &Spec, mut certificate: Value) -> Result<Status, String> {
    let keys = ["format", "algorithm", "claims", "evidence", "strong_convergence"];
    let content: Vec<_> = keys.iter().filter_map(|key| certificate.get(key)).collect();
    let hash = Sha256::digest(json!(content).to_string());
    let digits: Vec<String> = hash.iter().map(|byte| format!("{byte:02x}")).collect();
    certificate["seal"] = format!("sha256:{}", digits.concat()).into();
    let verified = verify(spec.algorithm(), &certificate.to_string().parse().unwrap());
    Ok(verified.map_err(|rejection| rejection.to_string())?.properties[&STRONG].status)
}

#[test]
fn a_forged_certificate_is_rejected() {
    let brun = sized("brun", 3);
    let honest = written(&brun);
    assert_eq!(replayed(&brun, honest.clone()), Ok(Status::Holds));
    let forgeries = [
        ("/bound", json!(-0.2), "its evidence gives"),
        ("/steps", json!(1), "no negative bound"),
        ("/steps", json!(0), "no negative bound"),
        ("/steps", json!(60), "no negative bound"),
        ("/fineness", json!(0), "no negative bound"),
        ("/charts", json!([]), "charts"),
        ("/charts/0/0", json!([0, 0, 0]), "charts"),
        ("/charts/0/2", json!([1, 1, -1]), "charts"),
        ("/charts/0/1", json!([1, 2]), "charts"),
        ("/density", json!([]), "equation"),
        ("/density/0/node", json!(1), "equation"),
        ("/density/0/terms/0/0", json!("-1"), "equation"),
        ("/density/0/terms/0/0", json!("1/0"), "cannot be read"),
        ("/density/0/terms/0/1/0", json!(["1", "1", "1"]), "equation"),
        ("/density/0/terms/0/1/0", json!(["0", "0", "0"]), "cannot be read"),
    ];
    for (place, value, cause) in forgeries {
        let mut forged = honest.clone();
        *forged["strong_convergence"].pointer_mut(place).unwrap() = value;
        let rejection = replayed(&brun, forged).unwrap_err();
        assert!(rejection.contains(cause), "{place}: {rejection}");
    }
    let mut unproved = honest.clone();
    unproved.as_object_mut().unwrap().remove("strong_convergence");
    assert!(replayed(&brun, unproved).unwrap_err().contains("gives `unknown`"));
    let mut not_ergodic = honest;
    not_ergodic["evidence"] = json!({"map": null});
    assert!(replayed(&brun, not_ergodic).unwrap_err().contains("ergodicity"));
}

#[test]
fn a_true_density_does_not_prove_a_false_bound() {
    // Selmer with d = 5 is ergodic and has this density, but θ₂ > 0.
    let selmer = sized("selmer", 5);
    let mut forged = written(&selmer);
    forged["claims"][0][1]["status"] = json!("holds");
    let unit = |k: usize| (0..5).map(|j| u8::from(j == k)).collect::<Vec<_>>();
    let texts = |rows: &[Vec<u8>]| -> Vec<Vec<String>> {
        rows.iter().map(|row| row.iter().map(u8::to_string).collect()).collect()
    };
    let rays =
        [[0, 1, 1, 1, 1], [1, 1, 1, 1, 1], [1, 1, 1, 1, 2], [1, 1, 1, 2, 2], [1, 1, 2, 2, 2]];
    let units: Vec<_> = (0..5).map(unit).collect();
    forged["strong_convergence"] = json!({
        "bound": -0.001, "steps": 12, "fineness": 1000, "charts": [units],
        "density": [{"node": 0, "rays": texts(&rays.map(Vec::from)), "terms": [["1", texts(&units)]]}],
    });
    assert!(replayed(&selmer, forged).unwrap_err().contains("no negative bound"));
}
