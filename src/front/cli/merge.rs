//! `mcfc merge`.

use std::io;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::arguments::Format;
use super::outcome::{Exit, Failure, Outcome};
use super::search::Listing;
use super::{long_run, output, progress};
use crate::measure::job::Shards;
use crate::show::review::{self, Proofs};
use crate::{prove::analyze, prove::census, prove::replay};

#[derive(clap::Args)]
pub(super) struct Args {
    /// What `search`, `analyze`, `check` or `verify` printed with --shard: each shard once, in any order
    #[arg(required = true, value_name = "SHARD")]
    shards: Vec<PathBuf>,
    #[command(flatten)]
    listing: Listing,
    /// For the shards of `check`, write the evidence for `mcfc verify`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
}

pub(super) fn execute(Args { shards, listing, certificate }: Args) -> Outcome {
    if let Some(file) = &certificate {
        shards.iter().try_for_each(|shard| super::check::claim_certificate(shard, file))?;
    }
    let shards = progress::wait("reading", || Shards::open_listing_faults(shards))
        .map_err(|faults| Failure::Several(faults.iter().map(ToString::to_string).collect()))?;
    if certificate.is_some() && shards.command() != "check" {
        return Err(Failure::Usage("--certificate is for the shards of a check".into()));
    }
    if shards.command() == "search" {
        let control = long_run::interruptible();
        let partial =
            listing.print(&control, true, |list| census::merge(&shards, &control, list))?;
        return Ok(if partial == Some(true) { Exit::Interrupted } else { Exit::Success });
    }
    if listing.write.is_some() {
        return Err(Failure::Usage("--write is for the shards of a search".into()));
    }
    match shards.command() {
        "check" => checked(&shards, certificate.as_deref(), listing.format),
        "verify" => {
            super::verify::print(&replay::merge(&shards)?, None, listing.format)?;
            Ok(Exit::Success)
        }
        _ => analyzed(&shards, listing.format),
    }
}

fn checked(shards: &Shards, file: Option<&Path>, format: Format) -> Outcome {
    let (review, certificate) = progress::wait("checking", || review::merge(shards))?;
    if file.is_some() {
        output::deliver_with(file, |out| certificate.write(out))?;
    }
    match format {
        Format::Text => {
            output::print(&review.text(output::takes_colour(&io::stdout()), Proofs::Offered))?
        }
        Format::Json => output::json(&json!({"specs": [&review]}))?,
    }
    Ok(Exit::after(&review.diagnostics))
}

fn analyzed(shards: &Shards, format: Format) -> Outcome {
    super::analyze::print(&analyze::merge(shards)?, format)?;
    if !shards.has_premises() {
        output::remark(
            "note: shards of format 1 do not hold what is proved of the algorithm, so a limit may \
             be a long wait, and the approximation exponent assumes integer matrices; run the \
             analysis again to have both checked",
        );
    }
    Ok(Exit::Success)
}
