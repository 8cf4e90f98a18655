//! The one format of shards and checkpoints, which `docs/guide/long-runs.md` describes.
//!
//! It is JSON laid out in lines, so that it can be appended to and read as a stream: a header,
//! records of one or more units, and in a shard a closing line. Each record's checksum covers the
//! header and every record before it.

use std::io::{BufRead, Read};
use std::ops::Range;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};

use super::error::JobError;
use super::shard::Shard;
use super::unit::Job;

/// Stored runs must open in every later release. So the units of a plan and the meaning of a tally
/// are part of the format, and `tests/stored.rs` holds files of each version.
const FORMAT: u64 = 2;
pub(super) const OPENING: &str = r#"{"format":"#;
const RECORDS: &str = r#","records":["#;
pub(super) const HEADER_BYTES: u64 = 256 << 20;

/// Says which run a file belongs to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Header {
    format: u64,
    pub(super) command: String,
    pub(super) plan: Value,
    units: u64,
    pub(super) shard: Shard,
    /// Since format 2.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) premises: Option<Value>,
}

impl Header {
    pub(super) fn new<J: Job>(job: &J, shard: Shard) -> Self {
        Self {
            format: FORMAT,
            command: J::KIND.into(),
            plan: serde_json::to_value(job.plan()).expect("a plan is plain data"),
            units: job.units(),
            shard,
            premises: job.premises(),
        }
    }

    /// The same run, as format 1 has it.
    pub(super) fn in_format_1(&self) -> Self {
        Self { format: 1, premises: None, ..self.clone() }
    }

    /// Whether a record may hold more than one unit.
    pub(super) fn allows_batches(&self) -> bool {
        self.format > 1
    }

    /// The units that the whole file holds.
    pub(super) fn share(&self) -> Range<u64> {
        self.shard.share(self.units)
    }

    pub(super) fn line(&self) -> String {
        let mut line = serde_json::to_string(self).expect("a header is plain data");
        line.pop();
        line + RECORDS + "\n"
    }

    /// The first thing in which this run differs from `expected`, whatever their formats.
    ///
    /// A plan's `burst` is left out. It says how often orbits are rescaled, which each release
    /// tunes to its kernels and no tally's meaning depends on.
    pub(super) fn difference(&self, expected: &Self) -> Option<String> {
        let value = |header: &Self| {
            let mut header = header.in_format_1();
            header.plan.as_object_mut().map(|plan| plan.shift_remove("burst"));
            serde_json::to_value(header).expect("a header is plain data")
        };
        difference("header", &value(self), &value(expected))
    }
}

fn difference(key: &str, found: &Value, expected: &Value) -> Option<String> {
    if found == expected {
        return None;
    }
    let inner = expected.as_object().filter(|_| found.is_object()).and_then(|fields| {
        fields.iter().find_map(|(key, expected)| difference(key, &found[key], expected))
    });
    inner.or_else(|| {
        let (found, expected) = (found.to_string(), expected.to_string());
        Some(match found.len().max(expected.len()) {
            ..=40 => format!("its `{key}` is {found}, not {expected}"),
            _ => format!("its `{key}` differs"),
        })
    })
}

/// Finished units in a row.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Record<T> {
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub(super) units: u64,
    /// The time since the record before.
    pub(super) seconds: f64,
    pub(super) tally: T,
}

fn one() -> u64 {
    1
}

fn is_one(units: &u64) -> bool {
    *units == 1
}

/// The checksum of all that a file holds so far.
#[derive(Clone)]
pub(super) struct Chain {
    hash: Sha256,
    records: u64,
}

impl Chain {
    pub(super) fn new(header: &Header) -> Self {
        Self { hash: Sha256::new_with_prefix(header.line()), records: 0 }
    }

    /// The next line of the file.
    pub(super) fn line(&mut self, record: &Record<impl Serialize>) -> String {
        let json = serde_json::to_string(record).expect("a tally is plain data");
        format!("{}{json}]\n", self.prefix(json.as_bytes()))
    }

    /// Takes in a record, and gives what stands before it on its line.
    fn prefix(&mut self, json: &[u8]) -> String {
        self.hash.update(json);
        let digest = self.hash.clone().finalize();
        let sum = u64::from_be_bytes(std::array::from_fn(|k| digest[k]));
        self.records += 1;
        format!("{}[\"{sum:016x}\",", if self.records == 1 { ' ' } else { ',' })
    }
}

/// The last line of a shard. The fields of `summary` are for people, and a merge ignores them.
pub(super) fn closing_line(partial: bool, summary: &Value) -> String {
    let fields = summary.as_object().into_iter().flatten();
    let fields: String =
        fields.map(|(key, value)| format!(",{}:{value}", Value::from(key.as_str()))).collect();
    format!("],\"partial\":{partial}{fields}}}\n")
}

/// Reads a file record by record.
pub(super) struct Reader<R> {
    source: R,
    file: String,
    line: Vec<u8>,
    pub(super) header: Header,
    pub(super) chain: Chain,
    /// The length of the header and the records read so far.
    pub(super) bytes: u64,
    /// The units in those records.
    units: u64,
}

impl<R: BufRead> Reader<R> {
    pub(super) fn open(mut source: R, file: &str) -> Result<Self, JobError> {
        let unrecognized = || JobError::Unrecognized(file.into());
        if !source.fill_buf().map_err(JobError::io(file))?.starts_with(OPENING.as_bytes()) {
            return Err(unrecognized());
        }
        let mut line = Vec::new();
        let read = (&mut source).take(HEADER_BYTES).read_until(b'\n', &mut line);
        let bytes = read.map_err(JobError::io(file))? as u64;
        let text = String::from_utf8_lossy(&line);
        let digits = text[OPENING.len()..].split(|c: char| !c.is_ascii_digit()).next();
        if let Some(format) = digits.and_then(|digits| digits.parse().ok()).filter(|&n| n > FORMAT)
        {
            return Err(JobError::LaterFormat { file: file.into(), format });
        }
        let fields = text.trim_end().strip_suffix(RECORDS).ok_or_else(unrecognized)?;
        let header: Header = serde_json::from_str(&format!("{fields}}}"))
            .ok()
            .filter(|header: &Header| header.format > 0 && header.units > 0 && text.ends_with('\n'))
            .ok_or_else(|| JobError::Damaged { file: file.into(), line: 1 })?;
        let chain = Chain::new(&header);
        Ok(Self { source, file: file.into(), line, header, chain, bytes, units: 0 })
    }

    /// The units of the file's share that have not been read.
    pub(super) fn remaining(&self) -> Range<u64> {
        let share = self.header.share();
        share.start + self.units..share.end
    }

    /// The next record. A line without its end is one that a kill cut short, and does not count.
    pub(super) fn next<T: DeserializeOwned>(&mut self) -> Result<Option<Record<T>>, JobError> {
        self.line.clear();
        self.source.read_until(b'\n', &mut self.line).map_err(JobError::io(&self.file))?;
        let (line, left) = (self.chain.records + 2, self.remaining());
        let damaged = |line| JobError::Damaged { file: self.file.clone(), line };
        if self.is_closed() {
            let rest = self.source.fill_buf().map_err(JobError::io(&self.file))?;
            return if rest.trim_ascii().is_empty() { Ok(None) } else { Err(damaged(line + 1)) };
        }
        if !self.line.ends_with(b"\n") {
            return Ok(None);
        }
        const PREFIX: usize = r#",["0123456789abcdef","#.len();
        let parts = self.line.trim_ascii_end().strip_suffix(b"]");
        let record = parts
            .and_then(|parts| parts.split_at_checked(PREFIX))
            .filter(|(prefix, json)| self.chain.prefix(json).as_bytes() == *prefix)
            .and_then(|(_, json)| serde_json::from_slice::<Record<T>>(json).ok())
            .filter(|record| (1..=left.end - left.start).contains(&record.units))
            .ok_or_else(|| damaged(line))?;
        self.units += record.units;
        self.bytes += self.line.len() as u64;
        Ok(Some(record))
    }

    /// Whether the last line read is the closing line of a shard.
    pub(super) fn is_closed(&self) -> bool {
        self.line.starts_with(b"]")
    }

    /// Reads to the end, only to test the checksums.
    pub(super) fn verify(&mut self) -> Result<(), JobError> {
        while self.next::<serde::de::IgnoredAny>()?.is_some() {}
        Ok(())
    }
}
