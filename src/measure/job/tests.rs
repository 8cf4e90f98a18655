use std::fs;
use std::num::NonZero;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::*;
use crate::Control;

const UNITS: u64 = 7;

/// Unit k gives k / seed, which JSON must carry to the last bit.
struct Quotients {
    seed: u32,
    cancel_at: Option<u64>,
    calls: AtomicU64,
}

impl Quotients {
    fn new(seed: u32) -> Self {
        Self { seed, cancel_at: None, calls: AtomicU64::new(0) }
    }

    fn cancelled_at(unit: u64) -> Self {
        Self { cancel_at: Some(unit), ..Self::new(3) }
    }
}

impl Job for Quotients {
    const KIND: &'static str = "quotients";
    type Plan = u32;
    type Tally = f64;

    fn plan(&self) -> &u32 {
        &self.seed
    }

    fn units(&self) -> u64 {
        UNITS
    }

    fn run(&self, unit: u64, control: &Control) -> f64 {
        self.calls.fetch_add(1, Relaxed);
        if self.cancel_at == Some(unit) {
            control.cancel();
            return -1.0;
        }
        unit as f64 / f64::from(self.seed)
    }
}

fn thirds() -> Vec<f64> {
    (0..UNITS).map(|unit| unit as f64 / 3.0).collect()
}

fn tallies(job: &Quotients, threads: usize, file: Option<&Path>) -> Result<Vec<f64>, JobError> {
    let schedule = Schedule { threads: NonZero::new(threads), checkpoint: file.map(Into::into) };
    let mut tallies = Vec::new();
    let ending = run(job, &schedule, &Control::default(), |tally| tallies.push(tally))?;
    assert_eq!(ending.partial, job.cancel_at.is_some());
    Ok(tallies)
}

fn shard(job: &Quotients, shard: &str) -> String {
    let (mut out, shard) = (Vec::new(), shard.parse().unwrap());
    write_shard(job, shard, &Schedule::default(), &Control::default(), &mut out).unwrap();
    serde_json::from_slice::<serde_json::Value>(&out).expect("a shard is JSON");
    String::from_utf8(out).unwrap()
}

fn merged(texts: impl IntoIterator<Item = String>) -> Result<Vec<f64>, JobError> {
    let mut tallies = Vec::new();
    Shards::from_texts(texts)?.fold::<Quotients>(|tally| tallies.push(tally))?;
    Ok(tallies)
}

#[test]
fn threads_and_shards_do_not_change_the_tallies() {
    let job = Quotients::new(3);
    for count in [1, 2, 3, 7, 20] {
        assert_eq!(tallies(&job, count, None).unwrap(), thirds());
        let shards = (1..=count).rev().map(|index| shard(&job, &format!("{index}/{count}")));
        assert_eq!(merged(shards).unwrap(), thirds());
    }
}

#[test]
fn a_checkpoint_cut_at_any_byte_resumes_without_repeating_work() {
    let file = tempfile::NamedTempFile::new().unwrap();
    tallies(&Quotients::new(3), 2, Some(file.path())).unwrap();
    let whole = fs::read(&file).unwrap();
    for cut in 0..=whole.len() {
        fs::write(&file, &whole[..cut]).unwrap();
        let job = Quotients::new(3);
        assert_eq!(tallies(&job, 1, Some(file.path())).unwrap(), thirds());
        let lines = whole[..cut].iter().filter(|&&byte| byte == b'\n').count() as u64;
        assert_eq!(job.calls.into_inner(), UNITS - lines.saturating_sub(1));
        assert_eq!(merged([fs::read_to_string(&file).unwrap()]).unwrap(), thirds());
    }
}

#[test]
fn a_unit_cut_short_is_shown_but_never_stored() {
    for threads in [1, 3] {
        let file = tempfile::NamedTempFile::new().unwrap();
        let partial = tallies(&Quotients::cancelled_at(4), threads, Some(file.path())).unwrap();
        assert!(threads > 1 || partial.last() == Some(&-1.0));
        assert_eq!(tallies(&Quotients::new(3), threads, Some(file.path())).unwrap(), thirds());
    }
}

#[test]
fn other_files_are_left_as_they_are() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let own = shard(&Quotients::new(3), "1/1");
    for (content, complaint) in [
        ("my thesis".into(), "not a shard or a checkpoint"),
        ("{\"format\":1}\n".into(), "not a shard or a checkpoint"),
        (shard(&Quotients::new(4), "1/1"), "its `plan` is 4, not 3"),
        (shard(&Quotients::new(3), "1/2"), "its `shard` is \"1/2\""),
        (own.replace("\"format\":2", "\"format\":3"), "later version"),
        (own.replace("0.666", "0.667"), "damaged at line 4"),
        (own.clone() + "more", "damaged at line 10"),
    ] {
        fs::write(&file, &content).unwrap();
        let error = tallies(&Quotients::new(3), 1, Some(file.path())).unwrap_err().to_string();
        assert!(error.contains(complaint), "{error}");
        assert_eq!(fs::read_to_string(&file).unwrap(), content);
    }
}

#[test]
fn two_runs_cannot_share_a_checkpoint() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().lock().unwrap();
    assert!(matches!(tallies(&Quotients::new(3), 1, Some(file.path())), Err(JobError::Busy(_))));
}

#[test]
fn any_changed_byte_of_a_shard_is_noticed() {
    let text = shard(&Quotients::new(3), "1/1");
    for place in 0..text.rfind("\n]").unwrap() {
        let mut bytes = text.clone().into_bytes();
        bytes[place] ^= 1;
        assert!(merged([String::from_utf8(bytes).unwrap()]).is_err(), "byte {place}");
    }
}

#[test]
fn a_merge_needs_each_shard_of_one_run_once() {
    let part = |name| shard(&Quotients::new(3), name);
    for (shards, complaint) in [
        (vec![], "no shards"),
        (vec![part("1/3"), part("3/3")], "shard 2/3 is missing"),
        (
            vec![part("2/4000000000")],
            "3999999999 of the 4000000000 shards are missing: 1, 3-4000000000",
        ),
        (vec![part("1/2"), part("2/2"), part("1/2")], "shard 1/2 is repeated"),
        (vec![part("1/2"), part("2/3")], "another run"),
        (vec![part("1/2"), shard(&Quotients::new(4), "2/2")], "another run"),
        (vec![part("1/2"), shard(&Quotients::cancelled_at(5), "2/2")], "item 2 is partial"),
    ] {
        let error = merged(shards).unwrap_err().to_string();
        assert!(error.contains(complaint), "{error}");
    }
}

/// Each unit lists its three parts.
struct Triples {
    cancel_at: Option<u64>,
}

impl Job for Triples {
    const KIND: &'static str = "triples";
    type Plan = ();
    type Tally = Vec<u64>;

    fn plan(&self) -> &() {
        &()
    }

    fn units(&self) -> u64 {
        3
    }

    fn parts(&self) -> u64 {
        3
    }

    fn run(&self, part: u64, control: &Control) -> Vec<u64> {
        if self.cancel_at == Some(part) {
            control.cancel();
        }
        vec![part]
    }

    fn join(&self, tally: &mut Vec<u64>, next: Vec<u64>) {
        tally.extend(next);
    }
}

#[test]
fn parts_are_joined_in_order_and_half_a_unit_is_not_saved() {
    let folder = tempfile::tempdir().unwrap();
    let tallies = |cancel_at, threads| {
        let checkpoint = Some(folder.path().join("run"));
        let (schedule, mut all) =
            (Schedule { threads: NonZero::new(threads), checkpoint }, Vec::new());
        run(&Triples { cancel_at }, &schedule, &Control::default(), |tally| all.push(tally))
            .unwrap();
        all
    };
    assert_eq!(tallies(Some(4), 1), [vec![0, 1, 2], vec![3, 4]]);
    assert_eq!(tallies(None, 4), [[0, 1, 2], [3, 4, 5], [6, 7, 8]]);
}
