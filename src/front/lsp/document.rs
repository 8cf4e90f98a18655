//! A file that is open in the editor.

use std::path::Path;
use std::rc::Rc;
use std::time::{Duration, Instant};

use lsp_types::{TextDocumentContentChangeEvent as Change, TextDocumentItem, Uri};

use super::checker::{Checker, Knowledge, Stage};
use super::client::Client;
use super::text::{self, Text};
use crate::language::diagnostic::Diagnostic;
use crate::language::{spec, syntax::toml};
use crate::{Control, Syntax};

/// How long a part of the result waits for the rest, so that the diagnostics do not flicker.
const PATIENCE: Duration = Duration::from_millis(50);
const PATIENCE_WITH_ERRORS: Duration = Duration::from_millis(8);

pub(super) struct Document {
    pub(super) client: Rc<Client>,
    pub(super) uri: Uri,
    pub(super) version: i32,
    /// As the editor has it.
    raw: String,
    pub(super) text: Text,
    /// False for the TOML of other tools.
    pub(super) is_spec: bool,
    /// About this version alone.
    pub(super) knowledge: Knowledge,
    edited: Instant,
    /// Whether the editor shows something older than `knowledge`.
    is_behind: bool,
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
            knowledge: Knowledge::default(),
            edited: Instant::now(),
            is_behind: false,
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
        self.is_behind = self.is_spec || was_spec;
        self.knowledge = Knowledge::default();
        match self.is_spec {
            true => self.checker.start(source, &self.control),
            false => self.knowledge.stage = Stage::Done,
        }
    }

    pub(super) fn learn(&mut self, knowledge: Knowledge) {
        (self.knowledge, self.is_behind) = (knowledge, true);
    }

    /// When the editor is to be told what is known, unless it has been. It is told even of nothing,
    /// for a verdict must not outlast its text.
    pub(super) fn due(&self) -> Option<Instant> {
        let patience = match self.knowledge.stage {
            Stage::Done | Stage::Panicked => Duration::ZERO,
            _ if self.knowledge.reviews.is_empty()
                && self.knowledge.diagnostics().any(Diagnostic::is_error) =>
            {
                PATIENCE_WITH_ERRORS
            }
            Stage::Working => PATIENCE,
        };
        self.is_behind.then_some(self.edited + patience)
    }

    pub(super) fn mark_published(&mut self) {
        self.is_behind = false;
    }
}

impl Drop for Document {
    fn drop(&mut self) {
        self.control.cancel();
    }
}
