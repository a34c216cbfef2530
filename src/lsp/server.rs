//! The protocol: open documents, when to analyse them, and requests that wait for that.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, HoverParams, InlayHintParams,
    MessageType, PublishDiagnosticsParams, TextDocumentIdentifier, TextDocumentSyncKind, Uri,
};
use serde::{Deserialize, Serialize};
use serde_json::{Value, from_value, json};

use super::analysed::{Analysed, Job};
use super::options::ServerOptions;
use super::places::{Lines, path_of};
use super::{Event, diagnostics, guarded, hints, hover};

const DEBOUNCE_MS: u16 = 150;

struct Document {
    uri: Uri,
    version: i32,
    text: String,
    /// `None` until the first analysis, and after one that went wrong.
    analysed: Option<Rc<Analysed>>,
    is_stale: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

pub struct Server<W> {
    output: W,
    jobs: Sender<Job>,
    phase: Phase,
    options: Arc<ServerOptions>,
    refreshes_hints: bool,
    documents: BTreeMap<PathBuf, Document>,
    revision: u64,
    /// No analysis starts before this, unless a request waits.
    quiet_until: Instant,
    is_busy: bool,
    /// Requests about stale documents.
    waiting: Vec<(PathBuf, Request)>,
    requests_sent: i32,
}

impl<W: Write> Server<W> {
    pub fn new(output: W, jobs: Sender<Job>) -> Self {
        Server {
            output,
            jobs,
            phase: Phase::Starting,
            options: Arc::default(),
            refreshes_hints: false,
            documents: BTreeMap::new(),
            revision: 0,
            quiet_until: Instant::now(),
            is_busy: false,
            waiting: Vec::new(),
            requests_sent: 0,
        }
    }

    pub fn run(mut self, events: &Receiver<Event>) -> io::Result<bool> {
        loop {
            match events.recv_timeout(self.start_job().unwrap_or(Duration::MAX)) {
                Err(RecvTimeoutError::Timeout) | Ok(Event::Message(Message::Response(_))) => {}
                Err(RecvTimeoutError::Disconnected) | Ok(Event::EndOfInput) => break,
                Ok(Event::Message(Message::Notification(notification))) if notification.method == "exit" => break,
                Ok(Event::Message(Message::Notification(notification))) => self.notification(notification)?,
                Ok(Event::Message(Message::Request(request))) => self.request(request)?,
                Ok(Event::Malformed(cause)) => {
                    self.log(MessageType::ERROR, format!("a message was ignored: {cause}"))?
                }
                Ok(Event::Analysed(job, result)) => self.finish_job(&job, result.map(Rc::from))?,
            }
        }
        Ok(self.phase == Phase::ShutDown)
    }

    /// Starts an analysis if one is due, or else says how long it is until then.
    fn start_job(&mut self) -> Option<Duration> {
        let stale = self.documents.iter().find(|(_, document)| document.is_stale).map(|(path, _)| path);
        let document = self.waiting.first().map(|(path, _)| path).or(stale).filter(|_| !self.is_busy)?.clone();
        let delay = self.quiet_until.saturating_duration_since(Instant::now());
        if self.waiting.is_empty() && !delay.is_zero() {
            return Some(delay);
        }
        let texts = self.documents.iter().map(|(path, document)| (path.clone(), document.text.clone())).collect();
        self.is_busy = true;
        self.jobs.send(Job { document, texts, options: self.options.clone(), revision: self.revision }).ok();
        None
    }

    fn finish_job(&mut self, job: &Job, result: Result<Rc<Analysed>, String>) -> io::Result<()> {
        self.is_busy = false;
        if job.revision != self.revision {
            return Ok(());
        }
        let mut published = Vec::new();
        for (path, document) in &mut self.documents {
            let found = result.as_ref().ok().and_then(|analysed| Some((analysed, analysed.file(path)?)));
            if *path == job.document || found.is_some_and(|(analysed, _)| analysed.is_main) {
                let listed = found.map(|(analysed, file)| guarded(|| diagnostics::of_file(analysed, file)));
                let listed = listed.unwrap_or_else(|| result.clone().map(|_| Vec::new()));
                let listed = listed.unwrap_or_else(|cause| vec![diagnostics::failure(&cause)]);
                published.push(PublishDiagnosticsParams::new(document.uri.clone(), listed, Some(document.version)));
                (document.analysed, document.is_stale) = (result.clone().ok(), false);
            }
        }
        published.into_iter().try_for_each(|parameters| self.notify("textDocument/publishDiagnostics", parameters))?;
        for refusal in result.iter().flat_map(|analysed| &analysed.refusals) {
            self.log(MessageType::WARNING, format!("{}: {refusal}", job.document.display()))?;
        }
        std::mem::take(&mut self.waiting).into_iter().try_for_each(|(_, request)| self.request(request))?;
        // An edit may change the hints of other documents.
        if self.refreshes_hints && self.documents.len() > 1 {
            self.requests_sent += 1;
            self.send(Request::new(self.requests_sent.into(), "workspace/inlayHint/refresh".into(), Value::Null))?;
        }
        Ok(())
    }

    fn request(&mut self, request: Request) -> io::Result<()> {
        let id = request.id.clone();
        match (self.phase, request.method.as_str()) {
            (Phase::Starting, "initialize") => self.initialize(id, &request.params),
            (Phase::Starting, _) => self.refuse(id, ErrorCode::ServerNotInitialized, "send `initialize` first"),
            (Phase::ShutDown, _) => self.refuse(id, ErrorCode::InvalidRequest, "the server is shut down"),
            (_, "initialize") => self.refuse(id, ErrorCode::InvalidRequest, "the server is initialised already"),
            (_, "shutdown") => {
                self.drop_waiting(ErrorCode::RequestCanceled, |_, _| true)?;
                self.documents.clear();
                self.phase = Phase::ShutDown;
                self.send(Response::new_ok(id, ()))
            }
            (_, "textDocument/hover" | "textDocument/inlayHint") => self.document_request(request),
            (_, method) => self.refuse(id, ErrorCode::MethodNotFound, format!("there is no method `{method}`")),
        }
    }

    fn initialize(&mut self, id: RequestId, parameters: &Value) -> io::Result<()> {
        self.options = match ServerOptions::read(parameters) {
            Ok(options) => Arc::new(options),
            Err(cause) => {
                return self.refuse(id, ErrorCode::InvalidParams, format!("bad initializationOptions: {cause}"));
            }
        };
        self.refreshes_hints = parameters["capabilities"]["workspace"]["inlayHint"]["refreshSupport"] == true;
        self.phase = Phase::Serving;
        let capabilities = json!({
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::FULL, "save": true },
            "hoverProvider": true,
            "inlayHintProvider": true,
        });
        let server = json!({ "name": "ground-share", "version": env!("CARGO_PKG_VERSION") });
        self.send(Response::new_ok(id, json!({ "capabilities": capabilities, "serverInfo": server })))
    }

    fn document_request(&mut self, request: Request) -> io::Result<()> {
        let path = match TextDocumentIdentifier::deserialize(&request.params["textDocument"]) {
            Ok(identifier) => path_of(&identifier.uri),
            Err(error) => return self.refuse(request.id, ErrorCode::InvalidParams, error.to_string()),
        };
        let document = self.documents.get(&path);
        if document.is_some_and(|document| document.is_stale) {
            self.waiting.push((path, request));
            return Ok(());
        }
        let analysed = document.and_then(|document| document.analysed.as_deref());
        let found = analysed.and_then(|analysed| Some((analysed, analysed.file(&path)?)));
        let answer = guarded(|| -> serde_json::Result<Value> {
            if request.method == "textDocument/hover" {
                let position = from_value::<HoverParams>(request.params)?.text_document_position_params.position;
                Ok(json!(found.and_then(|(analysed, file)| hover::at(analysed, file, position))))
            } else {
                let range = from_value::<InlayHintParams>(request.params)?.range;
                Ok(json!(found.map(|(analysed, file)| hints::within(analysed, file, range))))
            }
        });
        match answer {
            Ok(Ok(value)) => self.send(Response::new_ok(request.id, value)),
            Ok(Err(error)) => self.refuse(request.id, ErrorCode::InvalidParams, error.to_string()),
            Err(cause) => self.refuse(request.id, ErrorCode::InternalError, cause),
        }
    }

    fn notification(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        let done = match method.as_str() {
            _ if self.phase != Phase::Serving => return Ok(()),
            "textDocument/didOpen" => from_value(params).map(|parameters| self.open(parameters)),
            "textDocument/didChange" => from_value(params).map(|parameters| self.change(parameters)),
            "textDocument/didClose" => from_value(params).map(|parameters| self.close(parameters)),
            // Files that are not open may have changed too.
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.revision += 1;
                self.documents.values_mut().for_each(|document| document.is_stale = true);
                return Ok(());
            }
            "$/cancelRequest" => RequestId::deserialize(&params["id"])
                .map(|id| self.drop_waiting(ErrorCode::RequestCanceled, |_, request| request.id == id)),
            _ => return Ok(()),
        };
        done.unwrap_or_else(|error| self.log(MessageType::ERROR, format!("{method} was ignored: {error}")))
    }

    fn open(&mut self, DidOpenTextDocumentParams { text_document: item }: DidOpenTextDocumentParams) -> io::Result<()> {
        let path = path_of(&item.uri);
        let document =
            Document { uri: item.uri, version: item.version, text: item.text, analysed: None, is_stale: true };
        self.documents.insert(path.clone(), document);
        self.edited(&path)
    }

    fn change(&mut self, parameters: DidChangeTextDocumentParams) -> io::Result<()> {
        let path = path_of(&parameters.text_document.uri);
        let Some(document) = self.documents.get_mut(&path) else { return Ok(()) };
        document.version = parameters.text_document.version;
        for change in parameters.content_changes {
            let (start, end) = change.range.map_or((0, document.text.len()), |range| {
                let lines = Lines::of(&document.text);
                (lines.offset(range.start) as usize, lines.offset(range.end) as usize)
            });
            document.text.replace_range(start..end.max(start), &change.text);
        }
        let debounce = self.options.debounce_ms.unwrap_or(DEBOUNCE_MS);
        self.quiet_until = Instant::now() + Duration::from_millis(debounce.into());
        self.edited(&path)
    }

    fn close(&mut self, DidCloseTextDocumentParams { text_document }: DidCloseTextDocumentParams) -> io::Result<()> {
        let path = path_of(&text_document.uri);
        self.documents.remove(&path);
        self.edited(&path)?;
        self.notify("textDocument/publishDiagnostics", PublishDiagnosticsParams::new(text_document.uri, vec![], None))
    }

    /// Marks as stale each document whose program has this file, or may come to have it.
    fn edited(&mut self, path: &Path) -> io::Result<()> {
        self.revision += 1;
        let has_main = !self.options.files.is_empty();
        let reads = |analysed: &Rc<Analysed>| has_main || !analysed.program.complete || analysed.file(path).is_some();
        self.documents
            .values_mut()
            .for_each(|document| document.is_stale |= document.analysed.as_ref().is_none_or(reads));
        self.drop_waiting(ErrorCode::ContentModified, |about, _| about == path)
    }

    fn drop_waiting(&mut self, code: ErrorCode, is_dropped: impl Fn(&Path, &Request) -> bool) -> io::Result<()> {
        let dropped: Vec<_> = self.waiting.extract_if(.., |(path, request)| is_dropped(path, request)).collect();
        dropped.into_iter().try_for_each(|(_, request)| self.refuse(request.id, code, "the answer is no longer wanted"))
    }

    fn refuse(&mut self, id: RequestId, code: ErrorCode, message: impl Into<String>) -> io::Result<()> {
        self.send(Response::new_err(id, code as i32, message.into()))
    }

    fn log(&mut self, kind: MessageType, message: String) -> io::Result<()> {
        self.notify("window/logMessage", json!({ "type": kind, "message": message }))
    }

    fn notify(&mut self, method: &str, parameters: impl Serialize) -> io::Result<()> {
        self.send(Notification::new(method.into(), parameters))
    }

    fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        message.into().write(&mut self.output)
    }
}
