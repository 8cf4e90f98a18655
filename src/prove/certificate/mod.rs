//! The evidence for each status, as a file that [`verify`](crate::prove::replay) can replay.
//!
//! `docs/mathematics/certificates.md` describes the format.

mod claim;
mod gather;
pub(crate) mod graph;
pub(crate) mod lowering;
pub(crate) mod strong_convergence;

use std::io::{self, Write};
use std::str::FromStr;

pub use claim::Claim;
pub(crate) use gather::is_too_large;
use serde::{Deserialize, Serialize};

use crate::{Property, model::digest};

/// The latest version of the format. A certificate has the earliest one that can hold it.
const FORMAT: u64 = 2;

/// The most bytes in a certificate that `mcfc verify` reads.
pub(crate) const FILE_BYTES: u64 = 1 << 30;

/// The statuses of an algorithm with the evidence for them. Having one proves nothing until
/// [`verify`](crate::prove::replay::verify) accepts it.
#[derive(Clone, Debug, PartialEq)]
pub struct Certificate(pub(crate) Content);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Content {
    pub(crate) format: u64,
    pub(crate) algorithm: String,
    /// A list, since a JSON object could give one property twice and be read either way.
    pub(crate) claims: Vec<(Property, Claim)>,
    pub(crate) evidence: Evidence,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) strong_convergence: Option<Box<strong_convergence::Proof>>,
    pub(crate) seal: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Evidence {
    Graph(Vec<graph::Fact>),
    Map(Box<lowering::Evidence>),
}

/// Why a text is not a certificate.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// It was written by a later version.
    #[error("it has format {0}, and this version of mcfc reads formats up to {FORMAT}")]
    Format(u64),
    /// It is not JSON, or not of the right shape.
    #[error("it is not a certificate: {0}")]
    Malformed(String),
}

impl Certificate {
    /// The text of the file: JSON, with a line for each claim and for each fact about a graph.
    pub fn to_json(&self) -> String {
        let mut text = Vec::new();
        self.write(&mut text).expect("a certificate is plain data");
        String::from_utf8(text).expect("JSON is text")
    }

    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        fn lines(out: &mut dyn Write, items: &[impl Serialize]) -> io::Result<()> {
            write!(out, "[")?;
            for (k, item) in items.iter().enumerate() {
                write!(out, "{}\n    ", if k == 0 { "" } else { "," })?;
                serde_json::to_writer(&mut *out, item)?;
            }
            write!(out, "\n  ]")
        }
        let Content { format, algorithm, claims, evidence, strong_convergence, seal } = &self.0;
        let [algorithm, seal] = [algorithm, seal].map(|text| serde_json::Value::from(&text[..]));
        write!(out, "{{\n  \"format\": {format},\n  \"algorithm\": {algorithm},\n  \"claims\": ")?;
        lines(out, claims)?;
        write!(out, ",\n  \"evidence\": ")?;
        if let Evidence::Graph(facts) = evidence {
            write!(out, "{{\"graph\": ")?;
            lines(out, facts)?;
            write!(out, "}}")?;
        } else {
            serde_json::to_writer(&mut *out, evidence)?;
        }
        if let Some(proof) = strong_convergence {
            write!(out, ",\n  \"strong_convergence\": ")?;
            serde_json::to_writer(&mut *out, proof)?;
        }
        write!(out, ",\n  \"seal\": {seal}\n}}\n")
    }
}

impl Content {
    /// What the seal must be.
    pub(crate) fn digest(&self) -> String {
        let Self { format, algorithm, claims, evidence, .. } = self;
        match &self.strong_convergence {
            Some(proof) => digest::of(&(format, algorithm, claims, evidence, proof)),
            None => digest::of(&(format, algorithm, claims, evidence)),
        }
    }
}

/// Reads what [`Certificate::to_json`] writes.
impl FromStr for Certificate {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        #[derive(Deserialize)]
        struct Head {
            format: u64,
        }
        let text = text.trim_start_matches('\u{feff}');
        let malformed = |error: serde_json::Error| ReadError::Malformed(error.to_string());
        match serde_json::from_str(text).map_err(malformed)? {
            Head { format: 1..=FORMAT } => serde_json::from_str(text).map(Self).map_err(malformed),
            Head { format } => Err(ReadError::Format(format)),
        }
    }
}
