//! Lists the small graphs with their verdicts, to find new algorithms.
//!
//! ```
//! use mcfc::search::{Query, search};
//!
//! let mut query = Query::new(3, 3);
//! query.filters.push("rauzy_type".parse()?);
//! let mut found = Vec::new();
//! let census = search(&query, &Default::default(), &Default::default(), |one| found.push(one))?;
//! assert_eq!((census.counts.graphs, found.len()), (45, 7));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod collector;
mod counts;
mod fingerprint;
mod found;
mod lettering;
mod query;
mod rank;
mod repair;
mod skeleton;
mod space;
mod sweep;
#[cfg(test)]
mod tests;

use std::io::Write;

use collector::Collector;
pub use counts::{Census, Counts};
pub(crate) use fingerprint::Fingerprint;
pub use found::Found;
pub use query::{Filter, Query, SearchError};
pub(crate) use repair::repair;
use sweep::Sweep;

use crate::Control;
use crate::measure::job::{self, Schedule, Shard, Shards};

/// Goes through the strongly connected graphs in which each node has two different predecessors,
/// once for each renaming of nodes and letters. No arrow relabels, and a letter may be unused.
///
/// `list` is given the graphs that pass the filters: as they are found, in a fixed order, or at
/// the end if they are ranked. Cancelling `control` gives a census marked as partial.
pub fn search(
    query: &Query,
    schedule: &Schedule,
    control: &Control,
    list: impl FnMut(Found),
) -> Result<Census, SearchError> {
    let sweep = Sweep::new(query)?;
    let mut collector = Collector::new(query, list);
    let ending = job::run(&sweep, schedule, control, |tally| collector.add(tally))?;
    Ok(collector.finish(ending, schedule, control))
}

/// Does one part of a search and writes it to `out`, for [`merge`]. Says whether it is partial.
pub fn write_shard(
    query: &Query,
    shard: Shard,
    schedule: &Schedule,
    control: &Control,
    out: &mut dyn Write,
) -> Result<bool, SearchError> {
    Ok(job::write_shard(&Sweep::new(query)?, shard, schedule, control, out)?.partial)
}

/// Gives what [`search`] would have given, from the shards of that search.
pub fn merge(
    shards: &Shards,
    control: &Control,
    list: impl FnMut(Found),
) -> Result<Census, SearchError> {
    let query = shards.plan::<Sweep>()?;
    let mut collector = Collector::new(&query, list);
    let ending = shards.fold::<Sweep>(|tally| collector.add(tally))?;
    Ok(collector.finish(ending, &Schedule::default(), control))
}
