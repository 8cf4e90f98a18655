//! The text of a spec, and places in it.

mod encoding;

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};

pub(crate) use encoding::{Encoding, decode};

/// The two ways to write a spec.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Syntax {
    /// TOML, in `.toml` files.
    Toml,
    /// The line-based language, in `.mcf` files.
    #[cfg_attr(feature = "cli", value(alias = "mcf"))]
    Dsl,
}

impl Syntax {
    /// The syntax that the ending of `path` stands for, in upper or lower case.
    pub fn of_path(path: &Path) -> Option<Self> {
        let ending = path.extension()?;
        [Self::Toml, Self::Dsl]
            .into_iter()
            .find(|syntax| ending.eq_ignore_ascii_case(syntax.extension()))
    }

    /// The ending of its files, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Toml => "toml",
            Self::Dsl => "mcf",
        }
    }
}

/// A range of bytes in a source's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub(crate) fn start(self) -> usize {
        self.start as usize
    }

    pub(crate) fn end(self) -> usize {
        self.end as usize
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    /// Whether byte `at` is in it, or just after it.
    pub(crate) fn touches(self, at: usize) -> bool {
        (self.start()..=self.end()).contains(&at)
    }

    /// The least span that holds both.
    pub(crate) fn join(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }
}

/// The text of a spec with the name that diagnostics show. Clones share the text.
#[derive(Clone, Debug)]
pub struct Source(Arc<Contents>);

#[derive(Debug)]
struct Contents {
    name: String,
    text: String,
    syntax: Syntax,
    encoding: Encoding,
    guessed: Option<usize>,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    /// A source that is called `name` in diagnostics. The stem of that name is the default name of
    /// the algorithm.
    pub fn new(name: &str, text: &str, syntax: Syntax) -> Self {
        let text = encoding::unify_line_ends(text.trim_start_matches('\u{feff}').to_owned());
        Self::of(
            name,
            syntax,
            encoding::Decoded { text, encoding: Encoding::default(), guessed: None },
        )
    }

    pub(crate) fn decode(name: &str, bytes: &[u8], syntax: Syntax) -> Result<Self, &'static str> {
        Ok(Self::of(name, syntax, encoding::decode(bytes)?))
    }

    fn of(name: &str, syntax: Syntax, decoded: encoding::Decoded) -> Self {
        let encoding::Decoded { text, encoding, guessed } = decoded;
        let (name, line_starts) = (name.to_owned(), OnceLock::new());
        Self(Arc::new(Contents { name, text, syntax, encoding, guessed, line_starts }))
    }

    /// The path, or whatever else the text is known by.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The text, with `\n` for line ends.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The syntax that the text is read in.
    pub fn syntax(&self) -> Syntax {
        self.0.syntax
    }

    pub(crate) fn encoding(&self) -> Encoding {
        self.0.encoding
    }

    /// The first line whose meaning rests on a guess of the code page.
    pub(crate) fn guessed_line(&self) -> Option<Span> {
        self.0.guessed.map(|index| self.line(index).into())
    }

    fn line_starts(&self) -> &[usize] {
        self.0.line_starts.get_or_init(|| {
            let after_breaks = self.text().match_indices('\n').map(|(at, _)| at + 1);
            std::iter::once(0).chain(after_breaks).collect()
        })
    }

    /// The line that holds byte `at`, from 0.
    pub(crate) fn line_index(&self, at: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= at) - 1
    }

    /// The bytes of a line, without its end. Past the last line the range is empty.
    pub(crate) fn line(&self, index: usize) -> Range<usize> {
        let (starts, length) = (self.line_starts(), self.text().len());
        starts.get(index).map_or(length, |&at| at)
            ..starts.get(index + 1).map_or(length, |&at| at - 1)
    }

    /// The line and the column in characters of byte `at`, both from 1.
    pub(crate) fn position(&self, at: usize) -> (usize, usize) {
        let at = self.text().floor_char_boundary(at);
        let index = self.line_index(at);
        (index + 1, self.text()[self.line(index).start..at].chars().count() + 1)
    }
}
