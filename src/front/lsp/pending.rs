//! Requests that wait until enough is known of their text to answer them.

use std::time::{Duration, Instant};

use lsp_server::Request;
use lsp_types::{CodeActionParams, Uri};
use serde::Deserialize;
use serde_json::Value;

use super::checker::Stage;
use super::document::Document;
use super::fixes;

/// After this a hover or a code action gets what is known so far, since a person is waiting.
const LONGEST_WAIT: Duration = Duration::from_secs(10);

pub(super) struct Pending {
    pub(super) request: Request,
    pub(super) uri: Option<Uri>,
    /// When it is answered at the latest.
    pub(super) deadline: Option<Instant>,
}

pub(super) fn document_uri(params: &Value) -> Option<Uri> {
    params.pointer("/textDocument/uri").and_then(Value::as_str).map(Uri::from)
}

impl Pending {
    pub(super) fn new(request: Request) -> Self {
        let deadline = (!asks_for_verdict(&request.method)).then(|| Instant::now() + LONGEST_WAIT);
        Self { uri: document_uri(&request.params), deadline, request }
    }

    pub(super) fn is_ready(&self, document: &Document) -> bool {
        if document.results.stage != Stage::Working
            || self.deadline.is_some_and(|deadline| deadline <= Instant::now())
        {
            return true;
        }
        match self.request.method.as_str() {
            "textDocument/hover" => !document.results.reviews.is_empty(),
            "textDocument/codeAction" => CodeActionParams::deserialize(&self.request.params)
                .map_or(true, |params| fixes::can_answer_early(document, &params)),
            // An editor that cannot be told to ask again must get the final verdict.
            method if asks_for_verdict(method) => {
                document.client.refresh.is_some() && document.due().is_none()
            }
            _ => true,
        }
    }
}

pub(super) fn asks_for_verdict(method: &str) -> bool {
    matches!(method, "textDocument/codeLens" | "textDocument/inlayHint")
}
