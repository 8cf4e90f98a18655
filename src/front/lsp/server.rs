//! The life of the server, and which code answers which message.

use std::collections::HashMap;
use std::io::{self, BufRead, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    DocumentFormattingParams, PublishDiagnosticsParams, TextEdit, Uri,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, from_value, json};

use super::checker::{Checker, Knowledge};
use super::document::{self, Document};
use super::transport::{self, Malformed};
use super::{completion, diagnostics, fixes, hover, navigation, rename};
use crate::Control;
use crate::language::authoring;

enum Event {
    Read(Result<Message, Malformed>),
    Learnt(Uri, Control, Knowledge),
    EndOfInput,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Running,
    ShutDown,
}

type Answer = Result<Value, (ErrorCode, String)>;

struct Server<W> {
    output: W,
    events: mpsc::Sender<Event>,
    phase: Phase,
    documents: HashMap<Uri, Document>,
}

/// Serves until the editor says `exit` or goes away. Returns whether it had said `shutdown`.
pub(crate) fn serve(
    mut input: impl BufRead + Send + 'static,
    output: impl Write,
) -> io::Result<bool> {
    let (events, inbox) = mpsc::channel();
    let read = events.clone();
    thread::Builder::new().name("reader".into()).spawn(move || {
        let messages = std::iter::from_fn(|| transport::read(&mut input)).map(Event::Read);
        messages.chain([Event::EndOfInput]).all(|event| read.send(event).is_ok())
    })?;
    let mut server = Server { output, events, phase: Phase::Starting, documents: HashMap::new() };
    loop {
        let due = server.documents.values().filter_map(Document::due).min();
        let wait = due.map_or(Duration::MAX, |due| due.saturating_duration_since(Instant::now()));
        match inbox.recv_timeout(wait) {
            Ok(Event::Read(Ok(Message::Notification(note)))) if note.method == "exit" => break,
            Ok(Event::Read(Ok(Message::Notification(note)))) => server.hear(note)?,
            Ok(Event::Read(Ok(Message::Request(request)))) => server.reply(request)?,
            Ok(Event::Read(Err(malformed))) => malformed.answer(&mut server.output)?,
            Ok(Event::Learnt(uri, control, knowledge)) if !control.is_cancelled() => {
                server.documents.entry(uri).and_modify(|document| document.learn(knowledge));
            }
            Ok(Event::EndOfInput) | Err(RecvTimeoutError::Disconnected) => break,
            Ok(_) | Err(RecvTimeoutError::Timeout) => {}
        }
        server.publish()?;
    }
    Ok(server.phase == Phase::ShutDown)
}

impl<W: Write> Server<W> {
    fn publish(&mut self) -> io::Result<()> {
        for document in self.documents.values_mut() {
            if document.due().is_some_and(|due| due <= Instant::now()) {
                document.mark_published();
                publication(document, diagnostics::all(document)).write(&mut self.output)?;
            }
        }
        Ok(())
    }

    /// A notification has no answer, so one that makes no sense is passed over.
    fn hear(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        match method.as_str() {
            _ if self.phase != Phase::Running => {}
            "textDocument/didOpen" => {
                if let Ok(DidOpenTextDocumentParams { text_document: item }) = from_value(params)
                    && let Some(syntax) = document::syntax(&item)
                {
                    let (uri, events) = (item.uri.clone(), self.events.clone());
                    let checker = Checker::spawn(move |control, knowledge| {
                        // Nobody listens once the server has stopped.
                        let _ = events.send(Event::Learnt(uri.clone(), control, knowledge));
                    })?;
                    self.documents.insert(item.uri.clone(), Document::open(item, syntax, checker));
                }
            }
            "textDocument/didChange" => {
                if let Ok(DidChangeTextDocumentParams { text_document: id, content_changes }) =
                    from_value(params)
                    && let Some(document) = self.documents.get_mut(&id.text_document_identifier.uri)
                {
                    document.change(id.version, content_changes);
                }
            }
            "textDocument/didClose" => {
                if let Ok(DidCloseTextDocumentParams { text_document: id }) = from_value(params)
                    && let Some(document) = self.documents.remove(&id.uri)
                    && document.is_spec
                {
                    publication(&document, Vec::new()).write(&mut self.output)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn reply(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        let answer = catch_unwind(AssertUnwindSafe(|| self.answer(&method, params)));
        let bug = || (ErrorCode::InternalError, format!("a bug in mcfc stopped {method}"));
        let response = match answer.unwrap_or_else(|_| Err(bug())) {
            Ok(result) => Response::new_ok(id, result),
            Err((code, reason)) => Response::new_err(id, code as i32, reason),
        };
        Message::from(response).write(&mut self.output)
    }

    fn answer(&mut self, method: &str, params: Value) -> Answer {
        let refuse = |code, reason: &str| Err((code, reason.to_owned()));
        match (self.phase, method) {
            (Phase::Starting, "initialize") => {
                self.phase = Phase::Running;
                Ok(introduction())
            }
            (Phase::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "say `initialize` first")
            }
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has shut down"),
            (_, "initialize") => refuse(ErrorCode::InvalidRequest, "the server is initialized"),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                self.documents.clear();
                Ok(Value::Null)
            }
            (_, "textDocument/codeAction") => self.ask(params, fixes::fixes),
            (_, "textDocument/completion") => self.ask(params, completion::complete),
            (_, "textDocument/definition") => self.ask(params, navigation::definition),
            (_, "textDocument/references") => self.ask(params, navigation::references),
            (_, "textDocument/hover") => self.ask(params, hover::hover),
            (_, "textDocument/formatting") => self.ask(params, format),
            (_, "textDocument/prepareRename") => self.ask(params, rename::prepare),
            (_, "textDocument/rename") => self.try_to(params, rename::rename),
            _ => refuse(ErrorCode::MethodNotFound, &format!("mcfc does not answer {method}")),
        }
    }

    fn ask<P: DeserializeOwned, R: Serialize>(
        &self,
        params: Value,
        answer: fn(&Document, P) -> R,
    ) -> Answer {
        self.try_to(params, |document, params| Ok(answer(document, params)))
    }

    /// Of a document that is not an open spec, every answer is null.
    fn try_to<P: DeserializeOwned, R: Serialize>(
        &self,
        params: Value,
        answer: impl FnOnce(&Document, P) -> Result<R, String>,
    ) -> Answer {
        let uri = params.pointer("/textDocument/uri").and_then(Value::as_str).map(Uri::from);
        let params = from_value(params).map_err(|e| (ErrorCode::InvalidParams, e.to_string()))?;
        let document = uri.and_then(|uri| self.documents.get(&uri)).filter(|open| open.is_spec);
        let result = document.map(|document| answer(document, params)).transpose();
        Ok(json!(result.map_err(|reason| (ErrorCode::RequestFailed, reason))?))
    }
}

fn introduction() -> Value {
    json!({
        "capabilities": {
            // Whole texts, so that one lost message does not spoil all later ones.
            "textDocumentSync": {"openClose": true, "change": 1},
            "codeActionProvider": {"codeActionKinds": ["quickfix"]},
            "completionProvider": {"triggerCharacters": ["\""]},
            "definitionProvider": true,
            "referencesProvider": true,
            "hoverProvider": true,
            "documentFormattingProvider": true,
            "renameProvider": {"prepareProvider": true},
        },
        "serverInfo": {"name": "mcfc", "version": env!("CARGO_PKG_VERSION")},
    })
}

fn publication(document: &Document, diagnostics: Vec<lsp_types::Diagnostic>) -> Message {
    let (uri, version) = (document.uri.clone(), Some(document.version));
    let params = PublishDiagnosticsParams { uri, version, diagnostics };
    Notification::new("textDocument/publishDiagnostics".into(), params).into()
}

/// A text that does not parse is left as it is. Its errors are on show already.
fn format(Document { text, .. }: &Document, _: DocumentFormattingParams) -> Option<Vec<TextEdit>> {
    let formatted = authoring::format(&text.source).ok()?;
    Some(Vec::from_iter((formatted != text.source.text()).then(|| text.rewrite(&formatted))))
}
