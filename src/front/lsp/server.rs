//! The life of the server, and which code answers which message.

use std::collections::{HashMap, VecDeque};
use std::io::{self, BufRead, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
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

use super::checker::{CheckResults, Checker};
use super::client::{APPLY_FIX, Client};
use super::document::{self, Document};
use super::pending::{Pending, asks_for_verdict, document_uri};
use super::transport::{self, Malformed};
use super::{completion, diagnostics, fixes, hover, navigation, rename, verdict};
use crate::Control;
use crate::language::authoring;

/// How long `shutdown` waits for the answers to earlier requests.
const SHUTDOWN_WAIT: Duration = Duration::from_secs(1);

enum Event {
    Read(Result<Message, Malformed>),
    Checked(Uri, Control, CheckResults),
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
    client: Rc<Client>,
    documents: HashMap<Uri, Document>,
    pending: Vec<Pending>,
    /// How many requests the server has sent, which gives each its id.
    sent: i32,
    /// Whether the editor has fetched a lens or a hint since it was last told to refresh them.
    shows_verdict: bool,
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
    let mut server = Server {
        output,
        events,
        phase: Phase::Starting,
        client: Rc::new(Client::new(&Value::Null)),
        documents: HashMap::new(),
        pending: Vec::new(),
        sent: 0,
        shows_verdict: false,
    };
    // `shutdown` and all that follows it, while earlier requests are still to be answered.
    let mut held = VecDeque::new();
    loop {
        let event = match held.pop_front_if(|_| server.pending.is_empty()) {
            Some(event) => Ok(event),
            None => inbox.recv_timeout(server.idle_time()),
        };
        match event {
            Ok(Event::Checked(uri, control, results)) => {
                let document = server.documents.get_mut(&uri).filter(|_| !control.is_cancelled());
                if let Some(document) = document {
                    document.update(results);
                }
            }
            Ok(event) if !server.pending.is_empty() && (event.is_last() || !held.is_empty()) => {
                let limit = Instant::now() + SHUTDOWN_WAIT;
                for Pending { deadline, .. } in &mut server.pending {
                    *deadline = Some(deadline.unwrap_or(limit).min(limit));
                }
                held.push_back(event);
            }
            Ok(Event::Read(Ok(Message::Notification(note)))) if note.method == "exit" => break,
            Ok(Event::Read(Ok(Message::Notification(note)))) => server.handle_notification(note)?,
            Ok(Event::Read(Ok(Message::Request(request)))) => {
                server.pending.push(Pending::new(request))
            }
            Ok(Event::Read(Err(malformed))) => malformed.answer(&mut server.output)?,
            Ok(Event::EndOfInput) | Err(RecvTimeoutError::Disconnected) => break,
            Ok(Event::Read(Ok(Message::Response(_)))) | Err(RecvTimeoutError::Timeout) => {}
        }
        server.publish()?;
        server.reply_to(Server::is_ready)?;
    }
    Ok(server.phase == Phase::ShutDown)
}

impl Event {
    /// Whether no request can be answered after it.
    fn is_last(&self) -> bool {
        match self {
            Self::Read(Ok(Message::Request(request))) => request.method == "shutdown",
            _ => matches!(self, Self::EndOfInput),
        }
    }
}

impl<W: Write> Server<W> {
    /// The time until diagnostics or an answer are due.
    fn idle_time(&self) -> Duration {
        let deadlines = self.pending.iter().filter_map(|pending| pending.deadline);
        let due = self.documents.values().filter_map(Document::due).chain(deadlines).min();
        due.map_or(Duration::MAX, |due| due.saturating_duration_since(Instant::now()))
    }

    fn publish(&mut self) -> io::Result<()> {
        let mut refresh = None;
        for document in self.documents.values_mut() {
            if document.due().is_some_and(|due| due <= Instant::now()) {
                document.mark_published();
                publication(document, diagnostics::all(document)).write(&mut self.output)?;
                refresh = self.client.refresh.filter(|_| self.shows_verdict);
            }
        }
        self.shows_verdict &= refresh.is_none();
        refresh.map_or(Ok(()), |method| self.send(method, Value::Null))
    }

    /// Sends a request whose response does not matter.
    fn send(&mut self, method: &str, params: Value) -> io::Result<()> {
        self.sent += 1;
        Message::from(Request::new(self.sent.into(), method.into(), params)).write(&mut self.output)
    }

    fn is_ready(&self, pending: &Pending) -> bool {
        let document = pending.uri.as_ref().and_then(|uri| self.documents.get(uri));
        document.is_none_or(|document| pending.is_ready(document))
    }

    /// Answers the pending requests that `is_due` picks, with what is known now.
    fn reply_to(&mut self, is_due: impl Fn(&Self, &Pending) -> bool) -> io::Result<()> {
        for pending in std::mem::take(&mut self.pending) {
            match is_due(self, &pending) {
                true => self.reply(pending.request)?,
                false => self.pending.push(pending),
            }
        }
        Ok(())
    }

    /// A notification has no answer, so one that makes no sense is passed over.
    fn handle_notification(
        &mut self,
        Notification { method, params }: Notification,
    ) -> io::Result<()> {
        if matches!(method.as_str(), "textDocument/didChange" | "textDocument/didOpen") {
            // The positions in a request are those of the text that is about to be replaced.
            let uri = document_uri(&params);
            self.reply_to(|_, pending| pending.uri == uri)?;
        }
        match method.as_str() {
            _ if self.phase != Phase::Running => {}
            "$/cancelRequest" => {
                let is_meant = |pending: &mut Pending| json!(pending.request.id) == params["id"];
                for Pending { request, .. } in self.pending.extract_if(.., is_meant) {
                    let code = ErrorCode::RequestCanceled as i32;
                    let response = Response::new_err(request.id, code, "cancelled".into());
                    Message::from(response).write(&mut self.output)?;
                }
            }
            "textDocument/didOpen" => {
                if let Ok(DidOpenTextDocumentParams { text_document: item }) = from_value(params)
                    && let Some(syntax) = document::syntax(&item)
                {
                    let (uri, events) = (item.uri.clone(), self.events.clone());
                    let checker = Checker::spawn(move |control, results| {
                        // Nobody listens once the server has stopped.
                        let _ = events.send(Event::Checked(uri.clone(), control, results));
                    })?;
                    let document = Document::open(item, syntax, checker, self.client.clone());
                    self.documents.insert(document.uri.clone(), document);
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
        self.shows_verdict |= asks_for_verdict(method);
        let refuse = |code, reason: &str| Err((code, reason.to_owned()));
        match (self.phase, method) {
            (Phase::Starting, "initialize") => {
                self.phase = Phase::Running;
                self.client = Rc::new(Client::new(&params));
                Ok(self.client.introduction())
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
            (_, "workspace/executeCommand") => match &params["arguments"][0] {
                edit if params["command"] == APPLY_FIX && edit.is_object() => {
                    let sent = self.send("workspace/applyEdit", json!({"edit": edit}));
                    sent.map(|()| Value::Null)
                        .map_err(|e| (ErrorCode::RequestFailed, e.to_string()))
                }
                _ => refuse(ErrorCode::InvalidParams, "this is not a command that mcfc gave"),
            },
            (_, "textDocument/codeLens") => self.ask(params, verdict::code_lenses),
            (_, "textDocument/inlayHint") => self.ask(params, verdict::inlay_hints),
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
        let uri = document_uri(&params);
        let params = from_value(params).map_err(|e| (ErrorCode::InvalidParams, e.to_string()))?;
        let document = uri.and_then(|uri| self.documents.get(&uri)).filter(|open| open.is_spec);
        let result = document.map(|document| answer(document, params)).transpose();
        Ok(json!(result.map_err(|reason| (ErrorCode::RequestFailed, reason))?))
    }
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
