//! The one clock of the library. It times runs and paces checkpoints, and no result depends on it.

// This is the standard library's, except in a browser, where that one panics.
pub(crate) use web_time::Instant;
