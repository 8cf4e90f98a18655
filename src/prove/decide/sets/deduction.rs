//! The record of a search that found nothing, which is a proof that there is nothing to find.

use serde::{Deserialize, Serialize};

/// One step of such a proof. It acts on the top of a stack of regions, which starts as the whole
/// graph and must end empty. `docs/mathematics/certificates.md` defines each.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Deduction {
    /// A number for each marked node that never rises along an arrow, so a closed walk keeps to one.
    Ranks(Vec<u32>),
    /// Drops what cannot be part of a counterexample.
    Trim,
    /// Splits into cases by which letters of the orbit of `letter` (from 1) are in S, at the marked
    /// node `state` (from 0).
    Split { state: u32, letter: u8 },
    /// Splits into cases by which letter is outside S.
    Outsider,
    /// The region plainly holds no counterexample.
    Done,
    /// The region is a counterexample, which other evidence excuses.
    Excused,
    /// No duel recurs anywhere. Each entry is a node, letters known to be in S, and a rank.
    Growth(Vec<(u32, Vec<u8>, u32)>),
}
