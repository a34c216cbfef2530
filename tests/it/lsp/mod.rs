//! `lsp` over standard input and output.

mod actions;
mod client;
mod editors;

use std::io::Write;

use client::Client;
use lsp_server::Request;
use serde_json::{Value, json};

const APPEND: &str = "top :- app([a], [_], Both), write('😀'), use(Both, Copy), write(Copy).
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
use(X, X).
";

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
