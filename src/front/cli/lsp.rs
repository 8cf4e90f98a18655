//! `mcfc lsp`.

use std::io::{self, BufReader};

use super::outcome::{Exit, Failure, Outcome};
use crate::front::lsp;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Use standard input and output, as it always does. Some editors pass this
    #[arg(long)]
    stdio: bool,
}

pub(super) fn execute(_: Args) -> Outcome {
    match lsp::serve(BufReader::new(io::stdin()), io::stdout()) {
        Ok(true) => Ok(Exit::Success),
        // The protocol asks for 1 if the editor left without `shutdown`.
        Ok(false) => Ok(Exit::Rejected),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(Exit::Rejected),
        Err(error) => Err(Failure::Usage(format!("the language server stopped: {error}"))),
    }
}
