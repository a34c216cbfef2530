//! A client of the language server, in a folder of its own.

use std::io::BufReader;
use std::process::{Child, ChildStdout, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

pub struct Client {
    pub server: Child,
    output: BufReader<ChildStdout>,
    pub folder: tempfile::TempDir,
    version: i32,
}

impl Client {
    pub fn spawn() -> Client {
        let mut server =
            crate::cli::command(".", &["lsp"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        Client { server, output, folder: tempfile::tempdir().unwrap(), version: 0 }
    }

    pub fn start(options: Value) -> Client {
        let mut client = Client::spawn();
        let parameters = json!({ "rootUri": client.uri(""), "initializationOptions": options });
        assert_eq!(client.request("initialize", parameters)["result"]["capabilities"]["hoverProvider"], true);
        client.notify("initialized", json!({}));
        client
    }

    pub fn uri(&self, name: &str) -> String {
        let folder = self.folder.path().to_str().unwrap().replace('\\', "/");
        format!("file:///{}/{name}", folder.trim_start_matches('/').replace(' ', "%20"))
    }

    pub fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send(Notification::new(method.into(), parameters));
    }

    pub fn receive(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        let next = || Some(json!(Message::read(&mut self.output).unwrap().expect("the server is running")));
        std::iter::from_fn(next).find(is_wanted).unwrap()
    }

    pub fn request(&mut self, method: &str, parameters: Value) -> Value {
        self.send(Request::new(1.into(), method.into(), parameters));
        self.receive(|message| message["id"] == 1)
    }

    pub fn open(&mut self, name: &str, text: &str) {
        let document = json!({ "uri": self.uri(name), "languageId": "prolog", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn change(&mut self, name: &str, text: &str) {
        self.version += 1;
        let document = json!({ "uri": self.uri(name), "version": self.version });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [{ "text": text }] }),
        );
    }

    /// The next that are published for the file, as `code line:character`.
    pub fn diagnostics(&mut self, name: &str) -> Vec<String> {
        let uri = self.uri(name);
        let message = self.receive(|message| message["params"]["uri"] == uri);
        let brief = |it: &Value| {
            let start = &it["range"]["start"];
            format!("{} {}:{}", it["code"].as_str().unwrap(), start["line"], start["character"])
        };
        message["params"]["diagnostics"].as_array().unwrap().iter().map(brief).collect()
    }

    pub fn hover(&mut self, name: &str, line: u32, character: u32) -> String {
        let position = json!({ "line": line, "character": character });
        let parameters = json!({ "textDocument": { "uri": self.uri(name) }, "position": position });
        let answer = self.request("textDocument/hover", parameters);
        assert_eq!(answer["error"], Value::Null);
        answer["result"]["contents"]["value"].as_str().unwrap_or("").into()
    }

    pub fn stop(mut self) {
        assert_eq!(self.request("shutdown", Value::Null)["error"], Value::Null);
        self.notify("exit", Value::Null);
        assert_eq!(self.server.wait().unwrap().code(), Some(0));
    }
}
