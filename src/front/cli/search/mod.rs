//! `mcfc search`.

mod listing;

pub(super) use listing::Listing;

use super::arguments::count;
use super::long_run::{self, LongRunArgs};
use super::outcome::{Failure, Outcome};
use super::progress;
use crate::prove::census::{self, Filter, Query, SearchError};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The number of letters
    #[arg(long, short, value_name = "D")]
    dimension: usize,
    /// The number of nodes
    #[arg(long, short, value_name = "N")]
    nodes: usize,
    /// List only graphs where PROPERTY holds, or has this status; may be repeated
    #[arg(long, value_name = "PROPERTY[=STATUS]", value_delimiter = ',')]
    filter: Vec<Filter>,
    /// List at most K graphs; 0 prints only the counts [default: all, or 20 with --rank]
    #[arg(long, value_name = "K", value_parser = count)]
    limit: Option<u64>,
    /// List the graphs with the largest approximation exponent, the best first
    #[arg(long)]
    rank: bool,
    /// Steps of simulation with which --rank screens each graph
    #[arg(long, requires = "rank", value_parser = count, default_value_t = Query::RANK_STEPS)]
    steps: u64,
    /// Draw COUNT graphs at random instead of going through all
    #[arg(long, value_name = "COUNT", value_parser = count)]
    sample: Option<u64>,
    /// The seed of --sample and --rank
    #[arg(long, value_name = "S", value_parser = count, default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    listing: Listing,
    #[command(flatten)]
    long: LongRunArgs,
}

pub(super) fn execute(args: Args) -> Outcome {
    let query = Query {
        sample: args.sample,
        filters: args.filter,
        limit: args.limit,
        rank_steps: args.rank.then_some(args.steps),
        seed: args.seed,
        ..Query::new(args.dimension, args.nodes)
    };
    let (schedule, control) = (args.long.schedule()?, long_run::interruptible());
    let partial = match args.long.shard {
        Some(_) if args.listing.write.is_some() => {
            return Err(Failure::Usage(
                "a shard lists nothing: give --write to `mcfc merge`".into(),
            ));
        }
        Some(shard) => progress::watch(&control, "searching", || {
            long_run::streamed(|out| census::write_shard(&query, shard, &schedule, &control, out))
        })?,
        None => {
            let lists_at_once = !args.rank && args.limit != Some(0);
            args.listing.print(&control, lists_at_once, |list| {
                census::search(&query, &schedule, &control, list)
            })?
        }
    };
    Ok(args.long.exit(partial == Some(true)))
}

impl From<SearchError> for Failure {
    fn from(error: SearchError) -> Self {
        Self::Usage(error.to_string())
    }
}
