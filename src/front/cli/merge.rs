//! `mcfc merge`.

use std::path::PathBuf;

use super::outcome::{Exit, Failure, Outcome};
use super::search::Listing;
use super::{long_run, output, progress};
use crate::measure::job::Shards;
use crate::{prove::analyze, prove::census};

#[derive(clap::Args)]
pub(super) struct Args {
    /// What `search` or `analyze` printed with --shard: each shard once, in any order
    #[arg(required = true, value_name = "SHARD")]
    shards: Vec<PathBuf>,
    #[command(flatten)]
    listing: Listing,
}

pub(super) fn execute(Args { shards, listing }: Args) -> Outcome {
    let shards = progress::wait("reading", || Shards::open_listing_faults(shards))
        .map_err(|faults| Failure::Several(faults.iter().map(ToString::to_string).collect()))?;
    if shards.command() == "search" {
        let control = long_run::interruptible();
        let partial =
            listing.print(&control, true, |list| census::merge(&shards, &control, list))?;
        return Ok(if partial == Some(true) { Exit::Interrupted } else { Exit::Success });
    }
    if listing.write.is_some() {
        return Err(Failure::Usage("--write is for the shards of a search".into()));
    }
    super::analyze::print(&analyze::merge(&shards)?, listing.format)?;
    if !shards.has_premises() {
        output::remark(
            "note: shards of format 1 do not hold what is proved of the algorithm, so a limit may \
             be a long wait, and the approximation exponent assumes integer matrices; run the \
             analysis again to have both checked",
        );
    }
    Ok(Exit::Success)
}
