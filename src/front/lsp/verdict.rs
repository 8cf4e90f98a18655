//! The verdict as text beside the spec. Editors show a diagnostic's text only on demand.

use lsp_types::{CodeLensParams, InlayHintParams};
use serde_json::{Value, json};

use super::diagnostics::{first_line, verdict};
use super::document::Document;

pub(super) fn code_lenses(document: &Document, _: CodeLensParams) -> Vec<Value> {
    // A lens with an empty command is plain text.
    let lens = |verdict: lsp_types::Diagnostic| json!({"range": verdict.range, "command": {"title": verdict.message, "command": ""}});
    verdict(document).into_iter().map(lens).collect()
}

pub(super) fn inlay_hints(document: &Document, params: InlayHintParams) -> Vec<Value> {
    let position = document.text.range(first_line(document)).end;
    let hint = |verdict: lsp_types::Diagnostic| json!({"position": position, "label": verdict.message, "paddingLeft": true});
    verdict(document).filter(|_| params.range.start.line == 0).into_iter().map(hint).collect()
}
