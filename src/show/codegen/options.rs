//! What to write, and why it cannot be written.

/// A language that [`compile`](super::compile) writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Language {
    /// A module, on `i128`.
    Rust,
    /// C99, on `int64_t`.
    C,
    /// Python 3.9 or Sage, on whatever numbers it is given.
    #[cfg_attr(feature = "cli", value(alias = "sage"))]
    Python,
}

/// How to write the code.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The language.
    pub language: Language,
    /// Makes Rust and C compute with doubles, which round, instead of integers.
    pub float: bool,
    /// Starts every global name in C, so that one program can hold several algorithms.
    pub prefix: String,
}

impl Options {
    /// Exact code in `language`, with the prefix `mcfc`.
    pub fn new(language: Language) -> Self {
        Self { language, float: false, prefix: "mcfc".into() }
    }
}

/// Why there is no code.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EmitError {
    /// The prefix is not fit for C.
    #[error("the prefix must be a lower-case letter, then lower-case letters, digits or `_`")]
    Prefix,
    /// The map's constants need more bits than the language has.
    #[error("the constants of this map need {needed} bits, and this language allows {allowed}")]
    Constants {
        /// The bits of the largest constant, once fractions are cleared.
        needed: usize,
        /// The most that the emitted code can hold.
        allowed: usize,
    },
    /// The table of the graph's nodes would have more than this many bytes.
    #[error(
        "the table of this graph's nodes takes more than {} MiB of source code, which is more than compilers take; choose smaller parameters, or have your program read the graph from `mcfc graph --format json`",
        .0 >> 20
    )]
    TooLarge(usize),
}
