//! The checker's own replay of a bound on θ₂.
//!
//! The files `*.bound.json` in `tests/stored/format-2` are certificates of the release c7f4d4a,
//! whose sum shares no code with the checker's.

mod common;

use std::num::NonZero;
use std::path::Path;

use common::{Folder, catalog, dsl, sized};
use mcfc::certificate::Certificate;
use mcfc::job::{Shard, Shards};
use mcfc::verify::{Options, Verified, VerifyError, merge, verify, verify_with, write_shard};
use mcfc::{Property, Spec, Status};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

const STRONG: Property = Property::StrongConvergence;

fn stored(name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/format-2");
    std::fs::read_to_string(folder.join(name)).unwrap()
}

fn released(name: &str) -> Value {
    serde_json::from_str(&stored(&format!("{name}.bound.json"))).unwrap()
}

/// Seals it anew, by the recipe in docs/mathematics/certificates.md.
fn sealed(mut certificate: Value) -> Certificate {
    let keys = ["format", "algorithm", "claims", "evidence", "strong_convergence"];
    let content: Vec<_> = keys.iter().filter_map(|key| certificate.get(key)).collect();
    let hash = Sha256::digest(json!(content).to_string());
    let digits: Vec<String> = hash.iter().map(|byte| format!("{byte:02x}")).collect();
    certificate["seal"] = format!("sha256:{}", digits.concat()).into();
    certificate.to_string().parse().unwrap()
}

fn replayed(spec: &Spec, certificate: Value) -> Result<f64, String> {
    let verified = verify(spec.algorithm(), &sealed(certificate)).map_err(|why| why.to_string())?;
    assert_eq!(verified.properties[&STRONG].status, Status::Holds);
    Ok(verified.bound.unwrap())
}

/// The certificate of Brun with d = 3, with another value in its bound on θ₂.
fn brun_with(place: &str, value: Value) -> Value {
    let mut certificate = released("brun-3");
    *certificate["strong_convergence"].pointer_mut(place).unwrap() = value;
    certificate
}

/// One whose sum has several units.
fn long_brun() -> Certificate {
    sealed(brun_with("/fineness", json!(100_000)))
}

fn texts<const D: usize>(rows: &[[i32; D]]) -> Value {
    rows.iter().map(|row| json!(row.map(|entry| entry.to_string())[..])).collect()
}

#[test]
fn released_certificates_give_their_bound_to_six_decimals() {
    let own = ["slopes", "states", "overlapping"]
        .map(|name| (name, dsl(&stored(&format!("{name}.mcf")))));
    let named = ["selmer", "reverse", "brun-unsorted"].map(|name| (name, catalog(name)));
    let brun = [("brun-3", sized("brun", 3)), ("brun-4", sized("brun", 4))];
    for (name, spec) in own.into_iter().chain(named).chain(brun) {
        let stated = released(name)["strong_convergence"]["bound"].as_f64().unwrap();
        assert_eq!(replayed(&spec, released(name)), Ok(stated), "{name}");
    }
}

#[test]
fn a_forged_certificate_is_rejected() {
    let brun = sized("brun", 3);
    let forgeries = [
        ("/bound", json!(-0.2), "its evidence gives θ₂ ≤ -0.0658, not -0.2"),
        ("/bound", json!(-0.0732), "its evidence gives"),
        ("/bound", json!(0.1), "a negative bound"),
        ("/steps", json!(1), "no negative bound"),
        ("/steps", json!(0), "1 to 256 steps"),
        ("/steps", json!(60), "more than the budget"),
        ("/steps", json!(u64::MAX), "1 to 256 steps"),
        ("/fineness", json!(0), "a positive fineness"),
        ("/fineness", json!(u64::MAX), "more than the budget"),
        ("/charts", json!([]), "charts"),
        ("/charts/0/0", json!([0, 0, 0]), "charts"),
        ("/charts/0/2", json!([1, 1, -1]), "charts"),
        ("/charts/0/2", json!([1, 1, 0]), "charts"),
        ("/charts/0/1", json!([1, 2]), "charts"),
        ("/density", json!([]), "is zero"),
        ("/density/0/terms", json!([]), "is zero"),
        ("/density/0/node", json!(1), "domain of a state"),
        ("/density/0/rays", json!([]), "flat"),
        ("/density/0/rays/0", json!(["1", "2", "2"]), "flat"),
        ("/density/0/rays/0", json!(["1", "0", "1"]), "domain of a state"),
        ("/density/0/rays/0", json!(["0", "1", "9"]), "equation"),
        ("/density/0/terms/0/0", json!("-1"), "not positive"),
        ("/density/0/terms/0/0", json!("0"), "not positive"),
        ("/density/0/terms/0/0", json!("1/0"), "cannot be read"),
        ("/density/0/terms/0/1/0", json!(["1", "1", "1"]), "equation"),
        ("/density/0/terms/0/1/0", json!(["0", "2", "-1"]), "not positive"),
        ("/density/0/terms/0/1/0", json!(["0", "0", "0"]), "cannot be read"),
        ("/density/0/terms/0/1", json!([["0", "0", "1"]]), "cannot be read"),
    ];
    for (place, value, cause) in forgeries {
        let rejection = replayed(&brun, brun_with(place, value.clone())).unwrap_err();
        assert!(rejection.contains(cause), "{place} = {value}: {rejection}");
    }
    let mut unproved = released("brun-3");
    unproved.as_object_mut().unwrap().remove("strong_convergence");
    assert!(replayed(&brun, unproved).unwrap_err().contains("gives `unknown`"));
    let mut not_ergodic = released("brun-3");
    not_ergodic["evidence"] = json!({"map": null});
    assert!(replayed(&brun, not_ergodic).unwrap_err().contains("ergodicity"));
}

#[test]
fn the_bound_that_is_reported_is_the_checkers_own() {
    for stated in [-0.073, -0.001] {
        assert_eq!(replayed(&sized("brun", 3), brun_with("/bound", json!(stated))), Ok(-0.0658));
    }
}

/// A true certificate of ergodicity, with a bound on θ₂ from one term on one cone added.
fn forged<const D: usize>(
    spec: &Spec,
    steps: usize,
    rays: &[[i32; D]],
    forms: &[[i32; D]],
) -> String {
    let mut options = mcfc::check::Options::only(&[STRONG]);
    options.budget = 4_000_000;
    let mut forged: Value =
        serde_json::from_str(&Certificate::new(spec.algorithm(), &options).to_json()).unwrap();
    forged["claims"][0][1]["status"] = json!("holds");
    let row = |i| (0..D).map(|j| i32::from(j == i || i == D - 1 && D == 2)).collect();
    let chart: Vec<Vec<i32>> = (0..D).map(row).collect();
    forged["strong_convergence"] = json!({
        "bound": -0.001, "steps": steps, "fineness": 1000, "charts": [chart],
        "density": [{"node": 0, "rays": texts(rays), "terms": [["1", texts(forms)]]}],
    });
    replayed(spec, forged).unwrap_err()
}

#[test]
fn a_true_density_does_not_prove_a_false_bound() {
    // Selmer with d = 5 is ergodic and has this density, but θ₂ > 0.
    let rays =
        [[0, 1, 1, 1, 1], [1, 1, 1, 1, 1], [1, 1, 1, 1, 2], [1, 1, 1, 2, 2], [1, 1, 2, 2, 2]];
    let units: [[i32; 5]; 5] = std::array::from_fn(|i| std::array::from_fn(|j| i32::from(i == j)));
    let rejection = forged(&sized("selmer", 5), 12, &rays, &units);
    assert!(rejection.contains("no negative bound"), "{rejection}");
}

#[test]
fn a_true_density_does_not_make_up_for_another_hypothesis() {
    let units = [[1, 0], [0, 1]];
    let rejection = forged(&catalog("euclid"), 8, &units, &units);
    assert!(rejection.contains("infinite mass"), "{rejection}");
    let doubled = "dimension 3
        when x[1] >= x[3] step (2 * (x[1] - x[3]), 2 * x[3], 2 * x[2])
        step (2 * x[2], 2 * x[1], 2 * (x[3] - x[1]))";
    let (rays, forms) = ([[1, 0, 1], [0, 1, 1], [0, 0, 1]], [[0, 1, 1], [1, 1, 0], [1, 1, 1]]);
    let rejection = forged(&dsl(doubled), 8, &rays, &forms);
    assert!(rejection.contains("determinant"), "{rejection}");
    let gauss = "dimension 2 \n domain sorted \n step (x[2] mod x[1], x[1])";
    let rejection = forged(&dsl(gauss), 2, &[[0, 1], [1, 1]], &[[0, 1], [1, 1]]);
    assert!(rejection.contains("too many branches"), "{rejection}");
}

/// Brun's density, written as half of it on the whole cone and half on each of two parts. The images
/// of those parts carry no summand.
#[test]
fn summands_may_overlap_but_must_add_up() {
    let forms = texts(&[[0, 0, 1], [0, 1, 0], [1, 0, 1]]);
    let part =
        |rays: &[[i32; 3]], c| json!({"node": 0, "rays": texts(rays), "terms": [[c, forms]]});
    let replay = |last| {
        let whole = part(&[[0, 0, 1], [0, 1, 1], [1, 1, 1], [1, 2, 3]], "1/2");
        let left = part(&[[0, 0, 1], [0, 1, 1], [1, 2, 2]], "1/2");
        let right = part(&[[0, 0, 1], [1, 1, 1], [1, 2, 2]], last);
        replayed(&sized("brun", 3), brun_with("/density", json!([whole, left, right])))
    };
    let bound = replay("1/2").unwrap();
    assert!((bound + 0.0658).abs() < 0.001, "{bound}");
    assert!(replay("499/1000").unwrap_err().contains("equation"));
}

fn shard(spec: &Spec, certificate: &Certificate, options: &Options, k: u32, of: u32) -> String {
    let (mut text, shard) = (Vec::new(), Shard::new(k, of).unwrap());
    assert!(!write_shard(spec.algorithm(), certificate, options, shard, &mut text).unwrap());
    String::from_utf8(text).unwrap()
}

fn merged(shards: impl IntoIterator<Item = String>) -> Result<Verified, VerifyError> {
    merge(&Shards::from_texts(shards)?)
}

/// The totals of each unit, to the last bit.
fn tallies(shards: &[String]) -> Vec<Value> {
    let records = |text: &String| serde_json::from_str::<Value>(text).unwrap()["records"].take();
    let records = shards.iter().flat_map(|text| records(text).as_array().unwrap().clone());
    records.map(|record| record["tally"].clone()).collect()
}

#[test]
fn threads_shards_and_checkpoints_change_no_bit() {
    let (brun, certificate, folder) = (sized("brun", 3), long_brun(), Folder::new());
    let mut options = Options::default();
    options.schedule.threads = NonZero::new(1);
    let verified = verify_with(brun.algorithm(), &certificate, &options).unwrap();
    let expected = tallies(&[shard(&brun, &certificate, &options, 1, 1)]);
    assert_eq!((expected.len(), options.control.progress()), (3, (6, 6)));

    options.schedule.threads = NonZero::new(3);
    for count in [1, 2, 5] {
        let shards: Vec<_> =
            (1..=count).map(|k| shard(&brun, &certificate, &options, k, count)).collect();
        assert_eq!(tallies(&shards), expected);
        assert_eq!(merged(shards.into_iter().rev()).unwrap(), verified);
    }

    options.schedule.checkpoint = Some(folder.path().join("run"));
    assert_eq!(verify_with(brun.algorithm(), &certificate, &options).unwrap(), verified);
    folder.write("run", folder.read("run").split_inclusive('\n').take(2).collect::<String>());
    assert_eq!(tallies(&[shard(&brun, &certificate, &options, 1, 1)]), expected);
}

#[test]
fn a_merge_judges_the_sum_and_refuses_shards_of_another_certificate() {
    let (brun, options) = (sized("brun", 3), Options::default());
    let (honest, forged) = (sealed(released("brun-3")), sealed(brun_with("/bound", json!(-0.2))));
    let both =
        |second| merged([(&forged, 1), (second, 2)].map(|(c, k)| shard(&brun, c, &options, k, 2)));
    assert!(matches!(both(&forged), Err(VerifyError::Rejected(_))));
    assert!(matches!(both(&honest), Err(VerifyError::Job(_))));
}

#[test]
fn a_certificate_with_no_sum_shards_and_merges() {
    let euclid = catalog("euclid");
    let certificate = Certificate::new(euclid.algorithm(), &Default::default());
    let verified =
        merged([1, 2].map(|k| shard(&euclid, &certificate, &Options::default(), k, 2))).unwrap();
    assert_eq!(
        (verified.bound, verified.properties[&Property::Ergodic].status),
        (None, Status::Holds)
    );
    assert_eq!(verify(euclid.algorithm(), &certificate), Ok(verified));
}

/// They were written on another day, and perhaps on another kind of processor.
#[test]
fn stored_shards_merge_and_a_stored_checkpoint_resumes() {
    let (brun, certificate, folder) = (sized("brun", 3), long_brun(), Folder::new());
    let mut options = Options::default();
    let verified = verify(brun.algorithm(), &certificate).unwrap();
    let old = ["verify-1.json", "verify-2.json"].map(stored);
    let new = [1, 2].map(|k| shard(&brun, &certificate, &options, k, 2));
    assert_eq!(tallies(&old), tallies(&new));
    assert_eq!(merged([old[0].clone(), new[1].clone()]).unwrap(), verified);
    assert_eq!(merged(old).unwrap(), verified);
    options.schedule.checkpoint = Some(folder.write("run", stored("verify.checkpoint")));
    assert_eq!(verify_with(brun.algorithm(), &certificate, &options).unwrap(), verified);
}

#[test]
fn an_interrupted_replay_confirms_nothing() {
    // Two steps are nine cylinders, so the time goes into halving.
    let mut certificate = brun_with("/fineness", json!(400_000_000));
    certificate["strong_convergence"]["steps"] = json!(2);
    let (brun, certificate, options) = (sized("brun", 3), sealed(certificate), Options::default());
    std::thread::scope(|scope| {
        let replay = scope.spawn(|| verify_with(brun.algorithm(), &certificate, &options));
        while options.control.progress().1 == 0 && !replay.is_finished() {
            std::thread::yield_now();
        }
        options.control.cancel();
        assert!(matches!(replay.join().unwrap(), Err(VerifyError::Interrupted)));
    });
    assert!(matches!(
        verify_with(brun.algorithm(), &long_brun(), &options),
        Err(VerifyError::Interrupted)
    ));
}

#[test]
fn a_run_that_outgrows_its_estimate_is_stopped() {
    // The estimate then allows for 8 halves, and the pole alone takes more.
    let mut certificate = released("brun-4");
    certificate["strong_convergence"]["fineness"] = json!(1);
    certificate["strong_convergence"]["steps"] = json!(1);
    let (brun, certificate) = (sized("brun", 4), sealed(certificate));
    let mut options = Options::default();
    options.budget = 0;
    let replay = |options: &Options| verify_with(brun.algorithm(), &certificate, options);
    let Err(VerifyError::OverBudget { needed, .. }) = replay(&options) else { panic!("it ran") };
    options.budget = needed;
    assert!(
        matches!(replay(&options), Err(VerifyError::OverBudget { needed: more, .. }) if more > needed)
    );
    assert!(!options.control.is_cancelled());
}

#[test]
fn the_command_prints_the_bound_and_names_the_budget_that_a_sum_needs() {
    let folder = Folder::new();
    let run = |certificate: Value, flags: &[&str]| {
        folder.write("c.json", sealed(certificate).to_json());
        folder.mcfc(&[&["verify", "brun", "c.json"], flags].concat())
    };
    assert!(run(released("brun-3"), &[]).stdout.contains("holds  θ₂ ≤ −0.0658\n"));
    assert_eq!(run(released("brun-3"), &["--format", "json"]).json()["bound"], -0.0658);
    let refused = run(brun_with("/fineness", json!(1u64 << 31)), &[]);
    assert!(refused.status == 2 && refused.stderr.contains("--budget 17179875745"), "{refused:?}");
    let refused = run(released("brun-3"), &["--budget", "1e4"]);
    assert!(refused.status == 2 && refused.stderr.contains("--budget 16561"), "{refused:?}");
    assert_eq!(run(released("brun-3"), &["--budget", "16561", "--threads", "2"]).status, 0);
    assert_eq!(run(brun_with("/bound", json!(-0.2)), &[]).status, 1);
    assert_eq!(run(released("brun-3"), &["--shard", "1/2"]).json()["command"], "verify");
}
