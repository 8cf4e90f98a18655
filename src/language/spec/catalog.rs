//! The specs that the binary carries.

use include_dir::{Dir, File, include_dir};

use crate::base::source::{Source, Syntax};

static SPECS: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/specs");

/// A spec of the built-in catalog.
#[derive(Clone, Copy, Debug)]
pub struct CatalogEntry(&'static File<'static>);

/// The built-in catalog: the algorithms by name, then the counterexamples.
pub fn catalog() -> Vec<CatalogEntry> {
    let files = SPECS.files().chain(SPECS.dirs().flat_map(Dir::files));
    let mut entries: Vec<_> =
        files.filter(|file| Syntax::of_path(file.path()).is_some()).map(CatalogEntry).collect();
    entries.sort_by_key(|entry| (entry.0.path().parent(), entry.name()));
    entries
}

impl CatalogEntry {
    /// The name that stands for it wherever a path can.
    pub fn name(self) -> &'static str {
        self.0.path().file_stem().and_then(|stem| stem.to_str()).unwrap_or_default()
    }

    /// The first line of its opening comment.
    pub fn description(self) -> &'static str {
        self.text().lines().next().and_then(|line| line.strip_prefix("# ")).unwrap_or_default()
    }

    /// The group of algorithms that it belongs to.
    pub fn family(self) -> &'static str {
        self.remark("# Family: ")
    }

    /// Where the algorithm was published.
    pub fn reference(self) -> &'static str {
        self.remark("# Source: ")
    }

    fn remark(self, head: &str) -> &'static str {
        self.text().lines().find_map(|line| line.strip_prefix(head)).unwrap_or_default()
    }

    /// Its text.
    pub fn source(self) -> Source {
        Source::new(self.name(), self.text(), Syntax::of_path(self.0.path()).unwrap_or(Syntax::Dsl))
    }

    fn text(self) -> &'static str {
        self.0.contents_utf8().unwrap_or_default()
    }
}
