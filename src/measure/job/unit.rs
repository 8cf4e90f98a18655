//! What a long run must provide.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Control;

/// Work that is cut into independent units.
pub(crate) trait Job: Sync {
    /// The command that starts such a run.
    const KIND: &'static str;

    /// Tells this run from every other. With the premises it is all that a merge has to turn the
    /// tallies into the result. It does not depend on the machine or the threads.
    type Plan: Serialize + DeserializeOwned;

    /// What one unit finds. JSON must give it back exactly, so it holds no NaN or infinity.
    type Tally: Clone + Serialize + DeserializeOwned + Send;

    fn plan(&self) -> &Self::Plan;

    /// What is known beforehand. A later release may know more of the same run.
    fn premises(&self) -> Option<serde_json::Value> {
        None
    }

    /// At least 1, and a function of the plan. A kill loses the units in progress, so each should
    /// take seconds at most.
    fn units(&self) -> u64;

    /// Into how many parts each unit is cut for the threads. Files know nothing of them.
    fn parts(&self) -> u64 {
        1
    }

    /// Does one part, counted through all units. Once `control` is cancelled it may return what it
    /// has so far: that goes into the partial result, and never into a file.
    fn run(&self, part: u64, control: &Control) -> Self::Tally;

    /// Is shown the tallies in order, and takes out of each what the earlier ones make needless.
    fn sieve(&self) -> impl FnMut(&mut Self::Tally) {
        |_| {}
    }

    /// Whether the next tally may be joined to this one. That must not change a digit of the result.
    fn has_room(&self, _tally: &Self::Tally) -> bool {
        false
    }

    /// Adds the next tally to one that has room, or the next part to those of its unit.
    fn join(&self, _tally: &mut Self::Tally, _next: Self::Tally) {
        unreachable!("no tally has room")
    }

    /// Adds a tally to the JSON fields with which a shard ends. They start as null.
    fn summarize(_summary: &mut serde_json::Value, _tally: &Self::Tally) {}
}

/// How a run ended.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ending {
    /// Whether it was cancelled before the last unit was done.
    pub(crate) partial: bool,
    /// The time that it took, summed over resumed runs and over shards.
    pub(crate) seconds: f64,
}
