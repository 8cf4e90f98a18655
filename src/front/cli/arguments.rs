//! Arguments that several commands share.

use std::num::NonZero;

use super::outcome::Failure;
use crate::base::number::parse_decimal;

/// The `--format` of a command that has no other formats.
#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    #[default]
    Text,
    Json,
}

/// The `--threads` of a command that draws.
#[derive(clap::Args)]
pub(super) struct ThreadArgs {
    /// Threads to use; the result does not depend on it [default: one for each core]
    #[arg(long, value_name = "T")]
    threads: Option<NonZero<usize>>,
}

impl ThreadArgs {
    /// Does `work` with that many threads.
    pub(super) fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Failure> {
        with_threads(self.threads, work)
    }
}

/// Does `work` in a pool of so many threads, or else in the usual one.
pub(super) fn with_threads<T: Send>(
    threads: Option<NonZero<usize>>,
    work: impl FnOnce() -> T + Send,
) -> Result<T, Failure> {
    /// Idle threads of a pool slow the others.
    const MOST: usize = 256;
    let Some(threads) = threads else { return Ok(work()) };
    // As much stack as the main thread has, whose work this is.
    let pool = rayon::ThreadPoolBuilder::new().stack_size(8 << 20);
    match pool.num_threads(threads.get().min(MOST)).build() {
        Ok(pool) => Ok(pool.install(work)),
        Err(error) => Err(Failure::Usage(format!("cannot start {threads} threads: {error}"))),
    }
}

/// Reads a count written as `1000000`, `1_000_000` or `1e6`.
pub(super) fn count(text: &str) -> Result<u64, String> {
    let value = parse_decimal(&text.trim().replace('_', "")).filter(|value| value.is_int());
    let value = value.ok_or("expected a whole number such as 1000 or 1e9")?;
    u64::try_from(value.numerator()).map_err(|_| format!("the largest count is {}", u64::MAX))
}
