//! The protocol: open documents, when to analyse them, and requests that wait for that.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::{Diagnostic, MessageType, Position, Range, TextDocumentSyncKind};
use serde::{Deserialize, Serialize};
use serde_json::{Value, from_value, json};

use super::analysed::{Analysed, Job};
use super::document::{About, Document};
use super::options::ServerOptions;
use super::places::path_of;
use super::{Event, actions, diagnostics, guarded, hints, hover};
use crate::cancellation::Token;

const DEBOUNCE_MS: u16 = 150;

/// A hover waits this long for an analysis, and is then answered from the one before.
const PATIENCE: Duration = Duration::from_millis(100);
const HOVER: &str = "textDocument/hover";
const ACTIONS: &str = "textDocument/codeAction";

/// A request about a stale document.
struct Waiting {
    uri: String,
    request: Request,
    /// When to try the last analysis instead.
    until: Option<Instant>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

pub struct Server<W> {
    output: W,
    previews: Sender<Job>,
    analyses: Sender<Job>,
    phase: Phase,
    options: Arc<ServerOptions>,
    refreshes_hints: bool,
    /// By URI.
    documents: BTreeMap<String, Document>,
    /// No analysis starts before this, unless a request waits.
    quiet_until: Instant,
    /// Those of the analysis and of the preview that are running.
    running: Option<Token>,
    previewing: Option<Token>,
    waiting: Vec<Waiting>,
    requests_sent: i32,
}

impl<W: Write> Server<W> {
    pub fn new(output: W, previews: Sender<Job>, analyses: Sender<Job>) -> Self {
        Server {
            output,
            previews,
            analyses,
            phase: Phase::Starting,
            options: Arc::default(),
            refreshes_hints: false,
            documents: BTreeMap::new(),
            quiet_until: Instant::now(),
            running: None,
            previewing: None,
            waiting: Vec::new(),
            requests_sent: 0,
        }
    }

    pub fn run(mut self, events: &Receiver<Event>) -> io::Result<bool> {
        loop {
            self.answer_overdue()?;
            let patience = self
                .waiting
                .iter()
                .filter_map(|it| it.until)
                .map(|it| it.saturating_duration_since(Instant::now()))
                .min();
            match events.recv_timeout(self.start_job().into_iter().chain(patience).min().unwrap_or(Duration::MAX)) {
                Err(RecvTimeoutError::Timeout) | Ok(Event::Message(Message::Response(_))) => {}
                Err(RecvTimeoutError::Disconnected) | Ok(Event::EndOfInput) => break,
                Ok(Event::Message(Message::Notification(notification))) if notification.method == "exit" => break,
                Ok(Event::Message(Message::Notification(notification))) => self.notification(notification)?,
                Ok(Event::Message(Message::Request(request))) => self.request(request)?,
                Ok(Event::Malformed(cause)) => {
                    self.log(MessageType::ERROR, format!("a message was ignored: {cause}"))?
                }
                Ok(Event::Previewed(job, listed)) => self.finish_preview(&job, listed)?,
                Ok(Event::Analysed(job, result)) => self.finish_job(&job, result.map(Rc::from))?,
            }
        }
        Ok(self.phase == Phase::ShutDown)
    }

    /// Starts a preview or else an analysis if one is due, or says how long it is until then.
    fn start_job(&mut self) -> Option<Duration> {
        let first = |is_due: fn(&Document) -> bool| self.documents.iter().find(|it| is_due(it.1)).map(|it| it.0);
        let edited = first(|it| it.is_stale && !it.is_previewed && it.analysed.as_ref().is_some_and(|it| it.is_slow()));
        let stale =
            self.waiting.first().map(|it| &it.uri).or(first(|it| it.is_stale)).filter(|_| self.running.is_none());
        let (is_preview, uri) = (edited.is_some(), edited.or(stale).filter(|_| self.previewing.is_none())?.clone());
        let delay = self.quiet_until.saturating_duration_since(Instant::now());
        if self.waiting.is_empty() && !delay.is_zero() {
            return Some(delay);
        }
        // Of two documents for one file, the one that is analysed counts.
        let (own, token) = (&self.documents[&uri], Token::default());
        let texts = self.documents.values().chain([own]).map(|it| (it.path.clone(), it.text.clone())).collect();
        let earlier = own.analysed.as_ref().filter(|_| is_preview).map(|it| it.checked.clone());
        let (worker, running) =
            if is_preview { (&self.previews, &mut self.previewing) } else { (&self.analyses, &mut self.running) };
        *running = Some(token.clone());
        worker.send(Job { document: own.path.clone(), uri, texts, options: self.options.clone(), token, earlier }).ok();
        None
    }

    fn finish_preview(&mut self, job: &Job, listed: Option<Vec<Diagnostic>>) -> io::Result<()> {
        self.previewing = None;
        let Some(document) = self.documents.get_mut(&job.uri).filter(|_| !job.token.is_cancelled()) else {
            return Ok(());
        };
        document.is_previewed = true;
        let version = document.version;
        listed.map_or(Ok(()), |listed| self.publish(&job.uri, listed, Some(version)))
    }

    fn finish_job(&mut self, job: &Job, result: Result<Rc<Analysed>, String>) -> io::Result<()> {
        self.running = None;
        if job.token.is_cancelled() {
            return Ok(());
        }
        let mut published = Vec::new();
        for (uri, document) in &mut self.documents {
            let found = result.as_ref().ok().and_then(|analysed| Some((analysed, analysed.file(&document.path)?)));
            let is_served =
                found.is_some_and(|it| it.0.is_main) && job.texts.get(&document.path) == Some(&document.text);
            if *uri == job.uri || is_served {
                let listed = found.map(|(it, file)| {
                    guarded(|| diagnostics::of_file(&it.program, &it.texts, (&it.program.warnings, &it.findings), file))
                });
                let listed = listed.unwrap_or_else(|| result.clone().map(|_| Vec::new()));
                let listed = listed.unwrap_or_else(|cause| vec![diagnostics::failure(&cause)]);
                published.push((uri.clone(), listed, document.version));
                (document.analysed, document.is_stale) = (result.clone().ok(), false);
            }
        }
        published.into_iter().try_for_each(|(uri, listed, version)| self.publish(&uri, listed, Some(version)))?;
        for refusal in result.iter().flat_map(|analysed| &analysed.refusals) {
            self.log(MessageType::WARNING, format!("{}: {refusal}", job.document.display()))?;
        }
        std::mem::take(&mut self.waiting).into_iter().try_for_each(|it| self.request(it.request))?;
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
                self.drop_waiting(ErrorCode::RequestCanceled, |_| true)?;
                self.cancel_job();
                self.documents.clear();
                self.phase = Phase::ShutDown;
                self.send(Response::new_ok(id, ()))
            }
            (_, HOVER | ACTIONS | "textDocument/inlayHint") => self.document_request(request),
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
            "codeActionProvider": { "codeActionKinds": actions::KINDS },
        });
        let server = json!({ "name": "ground-share", "version": env!("CARGO_PKG_VERSION") });
        self.send(Response::new_ok(id, json!({ "capabilities": capabilities, "serverInfo": server })))
    }

    fn document_request(&mut self, request: Request) -> io::Result<()> {
        let uri = match About::deserialize(&request.params) {
            Ok(about) => about.text_document.uri,
            Err(error) => return self.refuse(request.id, ErrorCode::InvalidParams, error.to_string()),
        };
        let document = self.documents.get(&uri);
        if document.is_some_and(|document| document.is_stale) {
            let until = (request.method == HOVER).then(|| Instant::now() + PATIENCE);
            self.waiting.push(Waiting { uri, request, until });
            return Ok(());
        }
        let found = document.and_then(Document::last_analysis);
        let answer = guarded(|| -> serde_json::Result<Value> {
            if request.method == HOVER {
                let position = Position::deserialize(&request.params["position"])?;
                Ok(json!(found.and_then(|(analysed, file)| hover::at(analysed, file, position))))
            } else if request.method == ACTIONS {
                let question = actions::Question::deserialize(&request.params)?;
                Ok(json!(found.map(|(analysed, file)| actions::offered(analysed, file, &uri, question))))
            } else {
                let range = Range::deserialize(&request.params["range"])?;
                Ok(json!(found.map(|(analysed, file)| hints::within(analysed, file, range))))
            }
        });
        match answer {
            Ok(Ok(value)) => self.send(Response::new_ok(request.id, value)),
            Ok(Err(error)) => self.refuse(request.id, ErrorCode::InvalidParams, error.to_string()),
            Err(cause) => self.refuse(request.id, ErrorCode::InternalError, cause),
        }
    }

    /// Answers from the last analysis the hovers that have waited long enough, where their line has not been edited.
    fn answer_overdue(&mut self) -> io::Result<()> {
        let (now, mut answers) = (Instant::now(), Vec::new());
        self.waiting.retain_mut(|Waiting { uri, request, until }| {
            let answer = until.take_if(|until| *until <= now).and_then(|_| {
                let (document, position) =
                    (self.documents.get(uri)?, Position::deserialize(&request.params["position"]).ok()?);
                let ((analysed, file), position) =
                    (document.last_analysis()?, document.position_before_edits(position)?);
                guarded(|| hover::outdated(analysed, file, position)).ok()
            });
            answer.map(|answer| answers.push(Response::new_ok(request.id.clone(), answer))).is_none()
        });
        answers.into_iter().try_for_each(|answer| self.send(answer))
    }

    fn notification(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        let done = match method.as_str() {
            _ if self.phase != Phase::Serving => return Ok(()),
            "textDocument/didOpen" => from_value(params).map(|parameters| self.open(parameters)),
            "textDocument/didChange" => from_value(params).map(|parameters| self.change(parameters)),
            "textDocument/didClose" => from_value(params).map(|parameters| self.close(parameters)),
            // Files that are not open may have changed too.
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.cancel_job();
                self.documents.iter_mut().for_each(|(uri, it)| (it.path, it.is_stale) = (path_of(uri), true));
                return Ok(());
            }
            "$/cancelRequest" => RequestId::deserialize(&params["id"])
                .map(|id| self.drop_waiting(ErrorCode::RequestCanceled, |it| it.request.id == id)),
            _ => return Ok(()),
        };
        done.unwrap_or_else(|error| self.log(MessageType::ERROR, format!("{method} was ignored: {error}")))
    }

    fn open(&mut self, About { text_document: item, .. }: About) -> io::Result<()> {
        let Some(text) = item.text else {
            return self.log(MessageType::ERROR, "textDocument/didOpen was ignored: it has no text".into());
        };
        let path = path_of(&item.uri);
        let document = Document {
            path: path.clone(),
            version: item.version,
            text,
            analysed: None,
            is_stale: true,
            is_previewed: true,
        };
        self.documents.insert(item.uri.clone(), document);
        self.edited(&item.uri, &path)
    }

    fn change(&mut self, About { text_document: item, content_changes }: About) -> io::Result<()> {
        let Some(document) = self.documents.get_mut(&item.uri) else { return Ok(()) };
        (document.version, document.is_stale, document.is_previewed) = (item.version, true, false);
        content_changes.iter().for_each(|change| document.apply(change));
        let (path, debounce) = (document.path.clone(), self.options.debounce_ms.unwrap_or(DEBOUNCE_MS));
        self.quiet_until = Instant::now() + Duration::from_millis(debounce.into());
        self.edited(&item.uri, &path)
    }

    fn close(&mut self, About { text_document: item, .. }: About) -> io::Result<()> {
        if let Some(document) = self.documents.remove(&item.uri) {
            self.edited(&item.uri, &document.path)?;
        }
        self.publish(&item.uri, Vec::new(), None)
    }

    /// Marks as stale each document whose program has this file, or may come to have it.
    fn edited(&mut self, uri: &str, path: &Path) -> io::Result<()> {
        self.cancel_job();
        let has_main = !self.options.files.is_empty();
        let reads = |analysed: &Rc<Analysed>| has_main || !analysed.program.complete || analysed.file(path).is_some();
        self.documents
            .values_mut()
            .for_each(|document| document.is_stale |= document.analysed.as_ref().is_none_or(reads));
        self.drop_waiting(ErrorCode::ContentModified, |it| it.uri == uri)
    }

    fn cancel_job(&self) {
        self.running.iter().chain(&self.previewing).for_each(Token::cancel);
    }

    fn drop_waiting(&mut self, code: ErrorCode, is_dropped: impl Fn(&Waiting) -> bool) -> io::Result<()> {
        let dropped: Vec<_> = self.waiting.extract_if(.., |it| is_dropped(it)).collect();
        dropped.into_iter().try_for_each(|it| self.refuse(it.request.id, code, "the answer is no longer wanted"))
    }

    fn publish(&mut self, uri: &str, diagnostics: Vec<Diagnostic>, version: Option<i32>) -> io::Result<()> {
        let mut parameters = json!({ "uri": uri, "diagnostics": diagnostics });
        version.into_iter().for_each(|version| parameters["version"] = version.into());
        self.notify("textDocument/publishDiagnostics", parameters)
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
