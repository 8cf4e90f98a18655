//! What a certificate says of one property.

use serde::{Deserialize, Serialize};

use crate::Status;

/// A status, and what its argument takes for granted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Claim {
    /// Proved, refuted or neither.
    pub status: Status,
    /// What a certificate of format 1 took for granted. Such a claim is verified as unknown.
    pub assumes: Vec<String>,
}

/// The claim that assumes nothing.
impl From<Status> for Claim {
    fn from(status: Status) -> Self {
        Self { status, assumes: Vec::new() }
    }
}
