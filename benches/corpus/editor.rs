//! A language client with one document.

use std::io::BufReader;
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Instant;

use lsp_server::{Message, Notification, Request};
use serde_json::{Value as Json, json};

use crate::items;
use crate::process::GROUND_SHARE;

pub struct Editor {
    server: Child,
    output: BufReader<ChildStdout>,
    uri: String,
    version: u32,
}

impl Editor {
    pub fn start(file: &Path) -> Editor {
        let mut command = Command::new(GROUND_SHARE);
        let mut server = command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("it runs");
        let output = BufReader::new(server.stdout.take().expect("piped"));
        let mut editor = Editor { server, output, uri: format!("file://{}", file.display()), version: 0 };
        editor.ask("initialize", json!({ "initializationOptions": { "debounceMs": 0 } }), Instant::now());
        editor
    }

    /// Replaces the text. Gives each list of diagnostics up to the end of the analysis, with the seconds that it took.
    pub fn write(&mut self, text: &str) -> Vec<(f64, Vec<Json>)> {
        let method = if self.version == 0 { "textDocument/didOpen" } else { "textDocument/didChange" };
        self.version += 1;
        let document = json!({ "uri": self.uri, "version": self.version, "text": text });
        let edit = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        let (start, origin) = (Instant::now(), json!({ "line": 0, "character": 0 }));
        self.send(Notification::new(method.into(), edit).into());
        // Hints are answered only from the whole analysis.
        let hints = json!({ "textDocument": { "uri": self.uri }, "range": { "start": origin, "end": origin } });
        self.ask("textDocument/inlayHint", hints, start)
    }

    fn send(&mut self, message: Message) {
        message.write(self.server.stdin.as_mut().expect("piped")).expect("the server reads");
    }

    fn ask(&mut self, method: &str, parameters: Json, start: Instant) -> Vec<(f64, Vec<Json>)> {
        self.send(Request::new(1.into(), method.into(), parameters).into());
        let mut published = Vec::new();
        while let Message::Notification(it) =
            Message::read(&mut self.output).ok().flatten().expect("the server answers")
        {
            if it.method.ends_with("publishDiagnostics") {
                published.push((start.elapsed().as_secs_f64(), items(&it.params["diagnostics"]).to_vec()));
            }
        }
        published
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.server.kill().and_then(|()| self.server.wait()).expect("the server ends");
    }
}
