//! Whether the shards given to a merge are all the shards of one run, each once.

use itertools::Itertools;

use super::error::JobError;
use super::journal::Header;

/// The files whose headers describe the same run.
pub(super) struct Run {
    /// That of the first file, with the premises of the first that has any.
    pub(super) header: Header,
    /// For each file, the number of its shard and its position among the files given.
    pub(super) files: Vec<(u32, usize)>,
}

impl Run {
    /// Adds the file at `position` to its run, which is new if no earlier file belongs to it.
    pub(super) fn enter(runs: &mut Vec<Self>, header: Header, position: usize) {
        let file = (header.shard.index(), position);
        match runs.iter_mut().find(|run| run.difference(&header).is_none()) {
            Some(run) => {
                run.header.premises = run.header.premises.take().or(header.premises);
                run.files.push(file);
            }
            None => runs.push(Self { header, files: vec![file] }),
        }
    }

    /// The first setting in which `other` differs from this run. Its shard's number may differ.
    pub(super) fn difference(&self, other: &Header) -> Option<String> {
        let mut other = other.clone();
        if other.shard.count() == self.header.shard.count() {
            other.shard = self.header.shard;
        }
        other.difference(&self.header)
    }

    /// The shards that are repeated, then those that are missing. `files` must be sorted.
    pub(super) fn faults(&self, name: impl Fn(usize) -> String) -> Vec<JobError> {
        let count = self.header.shard.count();
        let repeated = self.files.chunk_by(|a, b| a.0 == b.0).filter(|copies| copies.len() > 1);
        let repeated = repeated.map(|copies| {
            let names = copies.iter().map(|&(_, position)| name(position)).join(" and ");
            format!("shard {}/{count} is repeated: {names}", copies[0].0)
        });
        repeated.chain(self.missing()).map(JobError::Incomplete).collect()
    }

    fn missing(&self) -> Option<String> {
        /// A longer gap is written as a range, as in `5-40`.
        const LISTED: u64 = 10;
        let count = u64::from(self.header.shard.count());
        let present = self.files.iter().map(|&(index, _)| u64::from(index));
        let bounds = [0].into_iter().chain(present).chain([count + 1]).tuple_windows();
        let gaps: Vec<_> = bounds.map(|(a, b)| a + 1..b).filter(|gap| !gap.is_empty()).collect();
        let mut list = gaps.iter().map(|gap| match gap.end - gap.start {
            ..=LISTED => gap.clone().join(", "),
            _ => format!("{}-{}", gap.start, gap.end - 1),
        });
        let list = list.join(", ");
        match gaps.iter().map(|gap| gap.end - gap.start).sum::<u64>() {
            0 => None,
            1 => Some(format!("shard {list}/{count} is missing")),
            missing => Some(format!("{missing} of the {count} shards are missing: {list}")),
        }
    }
}
