//! What `check` says, as the protocol's diagnostics.

use itertools::Itertools;
use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, Location};

use super::checker::Stage;
use super::document::Document;
use crate::base::escape::terminal;
use crate::base::source::Span;
use crate::language::diagnostic::{Diagnostic, Severity};

/// Every diagnostic of a document, its verdict first.
pub(super) fn all(document: &Document) -> Vec<lsp_types::Diagnostic> {
    let others = distinct(document).map(|diagnostic| converted(document, diagnostic));
    verdict(document).into_iter().chain(others).collect()
}

/// The diagnostics, without those that other values of the parameters only repeat.
pub(super) fn distinct(document: &Document) -> impl Iterator<Item = &Diagnostic> {
    let diagnostics = document.results.diagnostics();
    diagnostics.unique_by(|found| (found.code, found.severity, found.span()))
}

/// The verdict, and whether more is to come.
pub(super) fn verdict(document: &Document) -> Option<lsp_types::Diagnostic> {
    let results = &document.results;
    let mut lines = results.reviews.first().map_or(Vec::new(), |first| first.findings.verdict());
    let (code, severity) = match results.stage {
        Stage::Done if lines.is_empty() => return None,
        Stage::Done => ("verdict", DiagnosticSeverity::Information),
        Stage::Working => {
            lines.push(if lines.is_empty() { "Checking…" } else { "Checking the rest…" }.into());
            ("checking", DiagnosticSeverity::Information)
        }
        Stage::Panicked => {
            lines.push("A bug in mcfc stopped the check of this text.".into());
            ("bug", DiagnosticSeverity::Error)
        }
    };
    // The verdict is for the defaults alone.
    let values = results.reviews.first().filter(|first| !first.parameters.is_empty());
    lines.extend(values.map(|first| format!("({})", first.assignments())));
    Some(plain(document, first_line(document), code, severity, terminal(&lines.join(" "))))
}

pub(super) fn converted(document: &Document, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let severity = match diagnostic.severity {
        Severity::Error => DiagnosticSeverity::Error,
        Severity::Warning => DiagnosticSeverity::Warning,
        Severity::Note => DiagnosticSeverity::Hint,
    };
    let here =
        diagnostic.labels.first().map(|label| &label.message).filter(|said| !said.is_empty());
    let lines = [&diagnostic.message].into_iter().chain(here).chain(&diagnostic.notes);
    let mut message = lines.map(|line| terminal(line)).join("\n");
    let mut related = Vec::new();
    for label in diagnostic.labels.iter().skip(1) {
        let said = if label.message.is_empty() { "and here" } else { &terminal(&label.message) };
        if document.client.related_information {
            let location = Location::new(document.uri.clone(), document.text.range(label.span()));
            related.push(DiagnosticRelatedInformation { location, message: said.into() });
        } else {
            message += &format!("\nline {}: {said}", label.line);
        }
    }
    let span = diagnostic.span().unwrap_or_else(|| first_line(document));
    lsp_types::Diagnostic {
        related_information: Some(related).filter(|places| !places.is_empty()),
        ..plain(document, span, diagnostic.code.name(), severity, message)
    }
}

pub(super) fn first_line(document: &Document) -> Span {
    document.text.source.line(0).into()
}

fn plain(
    document: &Document,
    span: Span,
    code: &str,
    severity: DiagnosticSeverity,
    message: String,
) -> lsp_types::Diagnostic {
    lsp_types::Diagnostic {
        range: document.text.range(span),
        severity: Some(severity),
        code: Some(code.to_owned().into()),
        source: Some("mcfc".into()),
        message: message.into(),
        ..Default::default()
    }
}
