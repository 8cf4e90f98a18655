//! A file that is open in the editor.

use std::path::Path;
use std::rc::Rc;
use std::time::{Duration, Instant};

use lsp_types::{TextDocumentContentChangeEvent as Change, TextDocumentItem, Uri};

use super::checker::{CheckResults, Checker, Stage};
use super::client::Client;
use super::text::{self, Text};
use crate::language::diagnostic::Diagnostic;
use crate::language::{spec, syntax::toml};
use crate::{Control, Syntax};

/// How long a part of the result waits for the rest, so that the diagnostics do not flicker.
const PUBLISH_DELAY: Duration = Duration::from_millis(50);
const PUBLISH_DELAY_WITH_ERRORS: Duration = Duration::from_millis(8);

pub(super) struct Document {
    pub(super) client: Rc<Client>,
    pub(super) uri: Uri,
    pub(super) version: i32,
    /// The text as the editor has it, with its own line ends.
    raw: String,
    pub(super) text: Text,
    /// False for the TOML of other tools.
    pub(super) is_spec: bool,
    /// For this version of the text only.
    pub(super) results: CheckResults,
    edited: Instant,
    /// Whether the editor shows something older than `results`.
    is_unpublished: bool,
    control: Control,
    checker: Checker,
}

/// The syntax of a file that may be a spec: by its ending, or else by the editor's name for it.
pub(super) fn syntax(item: &TextDocumentItem) -> Option<Syntax> {
    let path = Path::new(file_name(&item.uri));
    let named = match item.language_id.as_str() {
        "mcf" | "mcfc" => Some(Syntax::Dsl),
        "toml" => Some(Syntax::Toml),
        _ => None,
    };
    Syntax::of_path(path).or(named).filter(|_| !spec::is_tool_file(path))
}

fn file_name(uri: &Uri) -> &str {
    let path = uri.as_ref().split(['?', '#']).next().unwrap_or_default();
    path.rsplit(['/', ':']).find(|part| !part.is_empty()).unwrap_or("spec")
}

impl Document {
    pub(super) fn open(
        item: TextDocumentItem,
        syntax: Syntax,
        checker: Checker,
        client: Rc<Client>,
    ) -> Self {
        let mut document = Self {
            uri: item.uri,
            version: item.version,
            raw: item.text,
            text: Text::new("", "", syntax, client.unit),
            is_spec: false,
            results: CheckResults::default(),
            edited: Instant::now(),
            is_unpublished: false,
            control: Control::default(),
            checker,
            client,
        };
        document.change(item.version, Vec::new());
        document
    }

    /// Cancels the work on the old text, and starts on the new.
    pub(super) fn change(&mut self, version: i32, changes: Vec<Change>) {
        std::mem::take(&mut self.control).cancel();
        (self.version, self.edited) = (version, Instant::now());
        for change in changes {
            match change {
                Change::TextDocumentContentChangeWholeDocument(whole) => self.raw = whole.text,
                Change::TextDocumentContentChangePartial(part) => {
                    text::splice(&mut self.raw, part.range, &part.text, self.client.unit)
                }
            }
        }
        self.text =
            Text::new(file_name(&self.uri), &self.raw, self.text.source.syntax(), self.client.unit);
        let (source, was_spec) = (&self.text.source, self.is_spec);
        // Half-typed TOML could be anything, so it stays what it was.
        self.is_spec = match source.syntax() {
            Syntax::Dsl => true,
            Syntax::Toml if was_spec => !toml::is_foreign(source.text()),
            Syntax::Toml => toml::is_plainly_a_spec(source.text()),
        };
        self.is_unpublished = self.is_spec || was_spec;
        self.results = CheckResults::default();
        match self.is_spec {
            true => self.checker.start(source, &self.control),
            false => self.results.stage = Stage::Done,
        }
    }

    pub(super) fn update(&mut self, results: CheckResults) {
        (self.results, self.is_unpublished) = (results, true);
    }

    /// When to publish the diagnostics, unless they are published already. An empty result is
    /// published too, so that the verdict on the old text disappears.
    pub(super) fn due(&self) -> Option<Instant> {
        let delay = match self.results.stage {
            Stage::Done | Stage::Panicked => Duration::ZERO,
            _ if self.results.reviews.is_empty()
                && self.results.diagnostics().any(Diagnostic::is_error) =>
            {
                PUBLISH_DELAY_WITH_ERRORS
            }
            Stage::Working => PUBLISH_DELAY,
        };
        self.is_unpublished.then_some(self.edited + delay)
    }

    pub(super) fn mark_published(&mut self) {
        self.is_unpublished = false;
    }
}

impl Drop for Document {
    fn drop(&mut self) {
        self.control.cancel();
    }
}
