//! Quick fixes: the changes that `check` suggests, as edits.

use lsp_types::{CodeAction, CodeActionKind, CodeActionParams, TextEdit, WorkspaceEdit};

use super::checker::Stage;
use super::diagnostics;
use super::document::Document;
use crate::base::escape::terminal;
use crate::language::authoring;
use crate::show::review;

/// The fixes for the diagnostics that point at the lines of the request.
pub(super) fn fixes(document: &Document, params: CodeActionParams) -> Vec<CodeAction> {
    let is_wanted = |kind| matches!(kind, &CodeActionKind::QuickFix | CodeActionKind::Empty);
    if params.context.only.as_ref().is_some_and(|kinds| !kinds.iter().any(is_wanted)) {
        return Vec::new();
    }
    let Document { text, knowledge, .. } = document;
    let is_near = |span| {
        let range = text.range(span);
        range.start.line <= params.range.end.line && params.range.start.line <= range.end.line
    };
    let action = |title: String, edit, mark: Option<_>| CodeAction {
        title: terminal(&title),
        kind: Some(CodeActionKind::QuickFix),
        diagnostics: mark.map(|mark| vec![mark]),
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
        let mark = diagnostics::mark(document, diagnostic);
        actions.push(CodeAction {
            is_preferred: Some(true),
            ..action(title, text.edit(span, &new), Some(mark))
        });
    }

    let is_at_verdict = is_near(diagnostics::first_line(document));
    let Some(first) = knowledge.reviews.first() else {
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
    if is_at_verdict && knowledge.stage == Stage::Done {
        offer("Expect all that is proved".into(), &review::proved(&knowledge.reviews));
    }
    actions
}

pub(super) fn changes(document: &Document, edits: Vec<TextEdit>) -> WorkspaceEdit {
    WorkspaceEdit { changes: Some([(document.uri.clone(), edits)].into()), ..Default::default() }
}
