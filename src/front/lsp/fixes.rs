//! Quick fixes: the changes that `check` suggests, as edits.

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, OptionalVersionedTextDocumentIdentifier,
    TextDocumentEdit, TextDocumentIdentifier, TextEdit, WorkspaceEdit,
};
use serde_json::{Value, json};

use super::checker::Stage;
use super::client::APPLY_FIX;
use super::diagnostics;
use super::document::Document;
use crate::base::escape::terminal;
use crate::language::authoring;
use crate::show::review;

/// The fixes for the diagnostics that point at the lines of the request.
pub(super) fn fixes(document: &Document, params: CodeActionParams) -> Vec<Value> {
    let written = |action: CodeAction| match document.client.fixes_are_commands {
        true => json!({"title": action.title, "command": APPLY_FIX, "arguments": [action.edit]}),
        false => json!(action),
    };
    actions(document, &params).into_iter().map(written).collect()
}

/// Whether the request need not wait for the end of the check. On the first line it must, since
/// the fix there lists all that is proved.
pub(super) fn can_answer_early(document: &Document, params: &CodeActionParams) -> bool {
    !wants_fixes(params) || params.range.start.line > 0 && !actions(document, params).is_empty()
}

fn wants_fixes(params: &CodeActionParams) -> bool {
    let is_fix = |kind| matches!(kind, &CodeActionKind::QuickFix | CodeActionKind::Empty);
    params.context.only.as_ref().is_none_or(|kinds| kinds.iter().any(is_fix))
}

fn actions(document: &Document, params: &CodeActionParams) -> Vec<CodeAction> {
    if !wants_fixes(params) {
        return Vec::new();
    }
    let Document { text, results, .. } = document;
    let is_near = |span| {
        let range = text.range(span);
        range.start.line <= params.range.end.line && params.range.start.line <= range.end.line
    };
    let action = |title: String, edit, fixed: Option<_>| CodeAction {
        title: terminal(&title),
        kind: Some(CodeActionKind::QuickFix),
        diagnostics: fixed.map(|fixed| vec![fixed]),
        edit: Some(changes(document, vec![edit])),
        ..Default::default()
    };
    let mut actions = Vec::new();
    let mut is_at_error = false;
    for diagnostic in diagnostics::distinct(document) {
        if !diagnostic.labels.iter().any(|label| is_near(label.span())) {
            continue;
        }
        is_at_error |= diagnostic.is_error();
        let Some((span, new)) = diagnostic.suggested_edit() else { continue };
        let (source, old) = (&text.source, &text.source.text()[span.range()]);
        let title = match is_near(span) {
            true => format!("Change `{old}` to `{new}`"),
            false => {
                format!("Change `{old}` to `{new}` on line {}", source.position(span.start()).0)
            }
        };
        let fixed = diagnostics::converted(document, diagnostic);
        actions.push(CodeAction {
            is_preferred: document.client.preferred_fixes.then_some(true),
            ..action(title, text.edit(span, &new), Some(fixed))
        });
    }

    let is_at_verdict = is_near(diagnostics::first_line(document));
    let Some(first) = results.reviews.first() else {
        return actions;
    };
    let mut offer = |title, statuses: &[_]| {
        let edit = authoring::expecting(&text.source, statuses).map(|new| text.rewrite(&new));
        actions.extend(edit.map(|edit| action(title, edit, diagnostics::verdict(document))));
    };
    if let Some((property, status)) = first.accepting.filter(|_| is_at_verdict || is_at_error) {
        let title = format!("Accept the graph as it is: expect {property} {status}");
        offer(title, &[(property, status)]);
    }
    if is_at_verdict && results.stage == Stage::Done {
        offer("Expect all that is proved".into(), &review::proved(&results.reviews));
    }
    actions
}

/// An editor that takes `document_changes` ignores `changes`, and refuses the edit if the text has
/// changed since.
pub(super) fn changes(document: &Document, edits: Vec<TextEdit>) -> WorkspaceEdit {
    let versioned = || {
        let id = TextDocumentIdentifier::new(document.uri.clone());
        let id = OptionalVersionedTextDocumentIdentifier::new(Some(document.version), id);
        vec![TextDocumentEdit::new(id, edits.iter().cloned().map(Into::into).collect()).into()]
    };
    WorkspaceEdit {
        document_changes: document.client.versioned_edits.then(versioned),
        changes: Some([(document.uri.clone(), edits)].into()),
        ..Default::default()
    }
}
