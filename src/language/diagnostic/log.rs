//! The diagnostics of one file, as they are found.

use rustc_hash::FxHashSet;

use super::{Code, Diagnostic, Draft, Severity};
use crate::base::source::{Source, Span};

/// Past this many, a file is not a spec with mistakes but something else.
const KEPT: usize = 500;

#[derive(Clone, Default)]
pub(crate) struct Log {
    drafts: Vec<Draft>,
    /// A loop meets the same mistake in every round.
    seen: FxHashSet<(Code, Span)>,
    errors: usize,
    dropped: usize,
}

impl Log {
    pub(crate) fn push(&mut self, draft: Draft) {
        if draft.labels.first().is_some_and(|(span, _)| !self.seen.insert((draft.code, *span))) {
            return;
        }
        let is_error = draft.severity == Severity::Error;
        self.errors += usize::from(is_error);
        if self.drafts.len() < KEPT || is_error && self.errors <= KEPT {
            self.drafts.push(draft);
        } else {
            self.dropped += 1;
        }
    }

    /// The value, or `None` with the error logged.
    pub(crate) fn keep<T>(&mut self, result: Result<T, Draft>) -> Option<T> {
        result.map_err(|draft| self.push(draft)).ok()
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether there are so many errors that reading on would only take time and memory.
    pub(crate) fn is_flooded(&self) -> bool {
        self.errors > 200 * KEPT
    }

    pub(crate) fn into_first(self) -> Option<Draft> {
        self.drafts.into_iter().next()
    }

    /// In the order of the text.
    pub(crate) fn finish(mut self, source: &Source) -> Vec<Diagnostic> {
        self.drafts.sort_by_key(|draft| draft.labels.first().map(|(span, _)| span.start()));
        if let Some(last) = self.drafts.last_mut().filter(|_| self.dropped > 0) {
            last.notes.push(format!("{} more diagnostics are not shown", self.dropped));
        }
        self.drafts.into_iter().map(|draft| draft.on(source)).collect()
    }
}
