//! `lsp` over standard input and output, and through Neovim.

use std::io::{BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

const APPEND: &str = "top :- app([a], [_], Both), write('😀'), use(Both, Copy), write(Copy).
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
use(X, X).
";

struct Client {
    server: Child,
    output: BufReader<ChildStdout>,
    folder: tempfile::TempDir,
    version: i32,
}

impl Client {
    fn spawn() -> Client {
        let mut server =
            crate::cli::command(".", &["lsp"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        Client { server, output, folder: tempfile::tempdir().unwrap(), version: 0 }
    }

    fn start(options: Value) -> Client {
        let mut client = Client::spawn();
        let parameters = json!({ "rootUri": client.uri(""), "initializationOptions": options });
        assert_eq!(client.request("initialize", parameters)["result"]["capabilities"]["hoverProvider"], true);
        client.notify("initialized", json!({}));
        client
    }

    fn uri(&self, name: &str) -> String {
        let folder = self.folder.path().to_str().unwrap().replace('\\', "/");
        format!("file:///{}/{name}", folder.trim_start_matches('/').replace(' ', "%20"))
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn notify(&mut self, method: &str, parameters: Value) {
        self.send(Notification::new(method.into(), parameters));
    }

    fn receive(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        let next = || Some(json!(Message::read(&mut self.output).unwrap().expect("the server is running")));
        std::iter::from_fn(next).find(is_wanted).unwrap()
    }

    fn request(&mut self, method: &str, parameters: Value) -> Value {
        self.send(Request::new(1.into(), method.into(), parameters));
        self.receive(|message| message["id"] == 1)
    }

    fn open(&mut self, name: &str, text: &str) {
        let document = json!({ "uri": self.uri(name), "languageId": "prolog", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    fn change(&mut self, name: &str, text: &str) {
        self.version += 1;
        let document = json!({ "uri": self.uri(name), "version": self.version });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [{ "text": text }] }),
        );
    }

    /// The next that are published for the file, as `code line:character`.
    fn diagnostics(&mut self, name: &str) -> Vec<String> {
        let uri = self.uri(name);
        let message = self.receive(|message| message["params"]["uri"] == uri);
        let brief = |it: &Value| {
            let start = &it["range"]["start"];
            format!("{} {}:{}", it["code"].as_str().unwrap(), start["line"], start["character"])
        };
        message["params"]["diagnostics"].as_array().unwrap().iter().map(brief).collect()
    }

    fn hover(&mut self, name: &str, line: u32, character: u32) -> String {
        let position = json!({ "line": line, "character": character });
        let parameters = json!({ "textDocument": { "uri": self.uri(name) }, "position": position });
        let answer = self.request("textDocument/hover", parameters);
        assert_eq!(answer["error"], Value::Null);
        answer["result"]["contents"]["value"].as_str().unwrap_or("").into()
    }

    fn stop(mut self) {
        assert_eq!(self.request("shutdown", Value::Null)["error"], Value::Null);
        self.notify("exit", Value::Null);
        assert_eq!(self.server.wait().unwrap().code(), Some(0));
    }
}

#[test]
fn findings_follow_edits_and_outlast_syntax_errors() {
    let mut client = Client::start(Value::Null);
    client.open("a%20%C3%A9.pl", "top :- write('😀'), _ is _ + 1.\n");
    assert_eq!(client.diagnostics("a%20%C3%A9.pl"), ["instantiation-error 0:20"]);
    client.change("a%20%C3%A9.pl", "top :- X = f(X).\r\nbroken(a b).\r\n");
    assert_eq!(client.diagnostics("a%20%C3%A9.pl"), ["syntax-error 1:9", "occurs-check 0:7"]);
    client.change("a%20%C3%A9.pl", "top.\n");
    assert_eq!(client.diagnostics("a%20%C3%A9.pl"), [""; 0]);
    client.stop();
}

#[test]
fn edits_in_a_row_are_analysed_once_and_a_request_does_not_wait_for_the_pause() {
    let mut client = Client::start(json!({ "debounceMs": 60_000 }));
    client.open("a.pl", "top.\n");
    client.diagnostics("a.pl");
    client.change("a.pl", "top :- nowhere.\n");
    client.change("a.pl", "top :- X = f(X).\n");
    let parameters =
        json!({ "textDocument": { "uri": client.uri("a.pl") }, "position": { "line": 0, "character": 7 } });
    client.send(Request::new(2.into(), "textDocument/hover".into(), parameters));
    assert_eq!(client.diagnostics("a.pl"), ["occurs-check 0:7"]);
    assert_eq!(client.receive(|message| message["id"] == 2)["result"]["range"]["end"]["character"], 8);
    client.stop();
}

#[test]
fn a_uri_may_have_characters_that_are_not_escaped() {
    let mut client = Client::start(Value::Null);
    std::fs::write(client.folder.path().join("é.pl"), "helper.\n").unwrap();
    client.open("[id] é.pl", ":- consult('é').\ntop :- helper, X = f(X).\n");
    assert_eq!(client.diagnostics("[id] é.pl"), ["occurs-check 1:15"]);
    assert!(client.hover("[id] é.pl", 1, 15).starts_with("`X`"));
    client.stop();
}

#[test]
fn a_byte_order_mark_counts_as_a_column() {
    let mut client = Client::start(Value::Null);
    client.open("a.pl", "\u{feff}top :- X = f(X).\ntop :- Y = f(Y).\n");
    assert_eq!(client.diagnostics("a.pl"), ["occurs-check 0:8", "occurs-check 1:7"]);
    assert!(client.hover("a.pl", 0, 8).starts_with("`X`"));
    client.stop();
}

#[test]
#[cfg(unix)]
fn a_new_file_behind_a_link_outlasts_its_first_save() {
    for (link, name, saved) in [("link", "link/new/a.pl", "real/new/a.pl"), ("b.pl", "b.pl", "real")] {
        let mut client = Client::start(Value::Null);
        let (folder, text) = (client.folder.path().to_owned(), "top :- X = f(X).\n");
        std::os::unix::fs::symlink("real", folder.join(link)).unwrap();
        client.open(name, text);
        assert_eq!(client.diagnostics(name), ["occurs-check 0:7"]);
        std::fs::create_dir_all(folder.join(saved).parent().unwrap()).unwrap();
        std::fs::write(folder.join(saved), text).unwrap();
        client.notify("textDocument/didSave", json!({ "textDocument": { "uri": client.uri(name) } }));
        assert_eq!(client.diagnostics(name), ["occurs-check 0:7"]);
        client.change(name, "top :- _ is _ + 1.\n");
        assert_eq!(client.diagnostics(name), ["instantiation-error 0:7"]);
        client.stop();
    }
}

#[test]
#[cfg(unix)]
fn a_file_and_a_link_to_it_are_two_documents() {
    let mut client = Client::start(Value::Null);
    std::fs::write(client.folder.path().join("a.pl"), "top.\n").unwrap();
    std::os::unix::fs::symlink("a.pl", client.folder.path().join("b.pl")).unwrap();
    client.open("a.pl", "top :- X = f(X).\n");
    assert_eq!(client.diagnostics("a.pl"), ["occurs-check 0:7"]);
    client.open("b.pl", "top :- _ is _ + 1.\n");
    assert_eq!(client.diagnostics("b.pl"), ["instantiation-error 0:7"]);
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": client.uri("b.pl") } }));
    assert_eq!(client.diagnostics("a.pl"), ["occurs-check 0:7"]);
    client.stop();
}

#[test]
fn hover_and_hints_give_states_and_modes() {
    let mut client = Client::start(Value::Null);
    client.open("a.pl", APPEND);
    let copy = client.hover("a.pl", 0, 51);
    assert!(
        copy.starts_with("`Copy`\n\n- before this goal: free\n- after it: linear compound; may share with `Both`"),
        "{copy}"
    );
    assert!(copy.split_once("Its shape after this goal:").unwrap().1.contains("T1 ::= var | a"), "{copy}");
    assert!(client.hover("a.pl", 2, 5).starts_with("`H`\n\n- after the head: "));
    let modes = client.hover("a.pl", 0, 7);
    assert!(
        modes.contains("app(ground, linear bound, free)  % succeeds with (ground, linear bound, linear bound)"),
        "{modes}"
    );
    assert_eq!(client.hover("a.pl", 1, 0), modes);
    assert_eq!(client.hover("a.pl", 0, 5), "");
    assert_eq!(client.hover("a.pl", 99, 99), "");

    let range = json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 1, "character": 0 } });
    let parameters = json!({ "textDocument": { "uri": client.uri("a.pl") }, "range": range });
    let hints = client.request("textDocument/inlayHint", parameters);
    let brief = |hint: &Value| format!("{} {}", hint["position"]["character"], hint["label"].as_str().unwrap());
    let hints: Vec<_> = hints["result"].as_array().unwrap().iter().map(brief).collect();
    assert_eq!(hints, ["26 Both linear bound", "56 Copy linear bound"]);
    client.stop();
}

#[test]
fn options_name_the_program_its_entries_and_its_libraries() {
    let mut client = Client::start(json!({ "files": ["main.pl"], "entries": ["main(free)"], "libraries": ["lib"] }));
    let write = |name: &str, text: &str| std::fs::write(client.folder.path().join(name), text).unwrap();
    std::fs::create_dir(client.folder.path().join("lib")).unwrap();
    write("lib/same.pl", ":- module(same, [same/2]).\nsame(X, X).\n");
    write("main.pl", ":- use_module(library(same)), [part].\nmain(X) :- same(X, Y), positive(Y).\n");
    client.open("part.pl", "positive(N) :- N > 0.\n");
    assert_eq!(client.diagnostics("part.pl"), ["instantiation-error 0:15"]);
    client.open("main.pl", ":- [part].\nmain(_) :- positive(1).\n");
    assert_eq!(client.diagnostics("part.pl"), [""; 0]);
    client.open("apart.pl", "alone :- nowhere.\n");
    assert_eq!(client.diagnostics("apart.pl"), ["undefined-predicate 0:9"]);
    client.stop();
}

#[test]
fn bad_messages_are_refused_and_the_server_goes_on() {
    let mut client = Client::spawn();
    let code = |answer: Value| answer["error"]["code"].as_i64();
    assert_eq!(code(client.request("textDocument/hover", json!({}))), Some(-32002));
    assert_eq!(code(client.request("initialize", json!({ "initializationOptions": { "entry": 1 } }))), Some(-32602));
    assert_eq!(code(client.request("initialize", json!({ "initializationOptions": { "entries": ["absent"] } }))), None);
    assert_eq!(code(client.request("no/such/method", json!({}))), Some(-32601));
    assert_eq!(code(client.request("textDocument/hover", json!([1]))), Some(-32602));
    let no_position = json!({ "textDocument": { "uri": client.uri("a.pl") } });
    assert_eq!(code(client.request("textDocument/hover", no_position)), Some(-32602));
    client.notify("textDocument/didOpen", json!({ "textDocument": 1 }));
    client.server.stdin.as_mut().unwrap().write_all(b"Content-Length: 5\r\n\r\n{oops").unwrap();
    assert_eq!(client.hover("never_opened.pl", 0, 0), "");
    client.open("a.pl", "top :- nowhere.\n");
    assert_eq!(client.diagnostics("a.pl"), ["undefined-predicate 0:7"]);
    client.stop();
}

/// The set-up is the one in docs/editors.md.
#[test]
#[ignore = "needs Neovim"]
fn neovim_shows_findings_and_hovers() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let manual = std::fs::read_to_string(root.join("docs/editors.md")).unwrap();
    let set_up = manual.split_once("```lua").unwrap().1.split_once("```").unwrap().0;
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("init.lua"), set_up).unwrap();
    std::fs::write(folder.path().join("a.prolog"), "main :- write('😀'), X is Y + 1, write(X-Y).\n").unwrap();
    std::fs::write(folder.path().join("drive.lua"), include_str!("neovim.lua")).unwrap();
    let path = std::env::var_os("PATH").unwrap();
    let folders = Path::new(env!("CARGO_BIN_EXE_ground-share"))
        .parent()
        .map(Path::to_owned)
        .into_iter()
        .chain(std::env::split_paths(&path));
    let output = Command::new("nvim")
        .args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile drive.lua", "-c", "qa!"])
        .current_dir(folder.path())
        .env("PATH", std::env::join_paths(folders).unwrap())
        .envs(["XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_CONFIG_HOME"].map(|name| (name, folder.path())))
        .stdin(Stdio::null())
        .output()
        .unwrap();
    // Neovim counts columns in bytes.
    let expected = "instantiation-error 0:23\n`Y`\nsyntax-error 1:9\nhints: Y ground; X ground\n";
    assert_eq!(String::from_utf8_lossy(&output.stdout), expected, "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn a_document_is_read_in_its_projects_setting_and_by_its_configuration() {
    let mut client = Client::start(Value::Null);
    let rules = "rule(a ~> X) :- helper(X), X = f(X).\nother :- _ is _ + 1.\n";
    let main = ":- op(700, xfx, ~>).\n:- [rules].\nhelper(_).\n";
    for (name, text) in [("main.pl", main), ("rules.pl", rules), ("ground-share.toml", "allow = ['occurs-check']")] {
        std::fs::write(client.folder.path().join(name), text).unwrap();
    }
    client.open("rules.pl", rules);
    assert_eq!(client.diagnostics("rules.pl"), ["instantiation-error 1:9"]);
    client.stop();
}

#[test]
fn an_edit_in_a_large_program_is_previewed_and_then_analysed_whole() {
    let facts: String = (0..5000).map(|it| format!("f({it}).\n")).collect();
    let text =
        |clause: &str| format!("top :- f(X), use(X, _), late.\n{clause}\nlate :- write(Lone).\nopen(_).\n{facts}");
    let mut client = Client::start(json!({ "entries": ["top"], "allow": ["unreachable"] }));
    client.open("a.pl", &text("use(_, _)."));
    assert_eq!(client.diagnostics("a.pl"), ["singleton 2:14"]);
    client.change("a.pl", &text("use(A, _) :- open(B), nothing(A),\n  _ is B + 1."));
    let [preview, whole] = [(); 2].map(|()| client.diagnostics("a.pl"));
    assert_eq!(preview, ["undefined-predicate 1:22", "instantiation-error 2:2", "singleton 3:14"]);
    assert_eq!(whole, preview);
    // This fault shows only for the call that `top` makes.
    client.change("a.pl", &text("use(_, B) :- _ is B + 1."));
    assert_eq!(client.diagnostics("a.pl"), ["singleton 2:14"]);
    assert_eq!(client.diagnostics("a.pl"), ["instantiation-error 1:13", "singleton 2:14"]);
    client.change("a.pl", &text("use(_, _) :- a b."));
    assert_eq!(client.diagnostics("a.pl"), ["syntax-error 1:15", "singleton 2:14"]);
    client.stop();
}

#[test]
fn a_document_that_is_opened_without_its_text_is_ignored() {
    let mut client = Client::start(Value::Null);
    client.notify("textDocument/didOpen", json!({ "textDocument": { "uri": client.uri("a.pl") } }));
    assert_eq!(client.receive(|_| true)["params"]["message"], "textDocument/didOpen was ignored: it has no text");
    client.stop();
}
