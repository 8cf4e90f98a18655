//! The stable codes of diagnostics, and their explanations.

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

/// The manual's page is the one text for each code.
static MANUAL: LazyLock<Vec<(&str, String)>> =
    LazyLock::new(|| sections(include_str!("../../../docs/reference/diagnostics.md")));

/// Each heading with the text under it. The page may have been checked out with any line ends.
fn sections(page: &str) -> Vec<(&str, String)> {
    let sections = page.split("\n## ").filter_map(|section| section.split_once('\n'));
    sections.map(|(heading, body)| (heading.trim(), body.trim().replace("\r\n", "\n"))).collect()
}

macro_rules! codes {
    ($($variant:ident = $name:literal,)*) => {
        /// What kind of thing a diagnostic reports. The names never change.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl Code {
            /// Every code.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The name that `mcfc explain` takes.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

codes! {
    Unreadable = "unreadable",
    Encoding = "encoding",
    UnknownParameter = "unknown-parameter",
    TooLarge = "too-large",
    Syntax = "syntax",
    FormatVersion = "format-version",
    UnknownKey = "unknown-key",
    Missing = "missing",
    WrongType = "wrong-type",
    Duplicate = "duplicate",
    Misplaced = "misplaced",
    UnknownName = "unknown-name",
    Arithmetic = "arithmetic",
    BadDimension = "bad-dimension",
    BadLetter = "bad-letter",
    SameLetter = "same-letter",
    DuplicateNode = "duplicate-node",
    UnknownFollower = "unknown-follower",
    AmbiguousFollower = "ambiguous-follower",
    NotPermutation = "not-permutation",
    Reducible = "reducible",
    NonLinear = "non-linear",
    NonHomogeneous = "non-homogeneous",
    TupleLength = "tuple-length",
    BadIndex = "bad-index",
    NotCone = "not-cone",
    EmptyCone = "empty-cone",
    Gap = "gap",
    UncoveredTie = "uncovered-tie",
    Singular = "singular",
    LeavesDomain = "leaves-domain",
    NotInvariant = "not-invariant",
    BadDivisor = "bad-divisor",
    UnreachableCase = "unreachable-case",
    Determinant = "determinant",
    Unvalidated = "unvalidated",
    IsolatedSet = "isolated-set",
    Predecessors = "predecessors",
    NoLoop = "no-loop",
    Trap = "trap",
    Disconnected = "disconnected",
    Degenerating = "degenerating",
    Decomposable = "decomposable",
    Periodic = "periodic",
    Undecided = "undecided",
    UnmetExpectation = "unmet-expectation",
    SameGraph = "same-graph",
    ControlCharacter = "control-character",
    CutDomain = "cut-domain",
    NotProjective = "not-projective",
    Unbounded = "unbounded",
    Overlap = "overlap",
    UnknownState = "unknown-state",
    UnreachableState = "unreachable-state",
}

impl Code {
    /// What the code means, an example and what to try, in Markdown.
    pub fn explanation(self) -> &'static str {
        MANUAL.iter().find(|(heading, _)| *heading == self.name()).map_or("", |(_, body)| body)
    }

    /// The first sentence of the explanation, on one line.
    pub fn summary(self) -> String {
        let paragraph =
            self.explanation().split("\n\n").next().unwrap_or_default().replace('\n', " ");
        paragraph.split_inclusive(". ").next().unwrap_or_default().trim().to_owned()
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Code {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let name = text.trim().to_lowercase().replace('_', "-");
        Self::ALL.iter().copied().find(|code| code.name() == name).ok_or_else(|| {
            let hint = crate::base::spelling::hint(&name, Self::ALL.iter().map(|code| code.name()));
            format!("`{text}` is not the code of a diagnostic; {hint}")
        })
    }
}

impl serde::Serialize for Code {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_may_have_windows_line_ends() {
        let sections = super::sections("# Page\r\n\r\n## gap\r\n\r\nOne.\r\n\r\nTwo.\r\n");
        assert_eq!(sections.last(), Some(&("gap", "One.\n\nTwo.".to_owned())));
    }
}
