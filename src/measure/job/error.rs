//! What can go wrong with the files of a long run.

use std::io;

/// Why a checkpoint or a set of shards cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum JobError {
    /// A file cannot be opened, read or written.
    #[error("cannot use {file}: {error}")]
    Io {
        /// Its name.
        file: String,
        /// What the system said.
        error: io::Error,
    },
    /// The shard cannot be written to its destination.
    #[error("cannot write the shard: {0}")]
    Output(io::Error),
    /// Another process is writing this checkpoint.
    #[error("{0} is in use by another run; give each run and each shard its own checkpoint")]
    Busy(String),
    /// Some other kind of file.
    #[error("{0} is not a shard or a checkpoint of mcfc")]
    Unrecognized(String),
    /// A file in a format that this version does not know.
    #[error("{file} is in format {format}, which needs a later version of mcfc")]
    LaterFormat {
        /// Its name.
        file: String,
        /// The format that it states.
        format: u64,
    },
    /// A file that was changed after it was written.
    #[error("{file} is damaged at line {line}")]
    Damaged {
        /// Its name.
        file: String,
        /// The first line that fails its checksum.
        line: u64,
    },
    /// A file of another run.
    #[error("{file} is from another run: {difference}")]
    Foreign {
        /// Its name.
        file: String,
        /// The first setting that differs.
        difference: String,
    },
    /// Shards that are missing, repeated or unfinished.
    #[error("{0}")]
    Incomplete(String),
}

impl JobError {
    pub(super) fn io(file: &str) -> impl Fn(io::Error) -> Self {
        move |error| Self::Io { file: file.into(), error }
    }
}
