use std::io::{BufReader, PipeReader, PipeWriter, pipe};

use lsp_server::{Notification, Request};
use lsp_types::Position;
use serde_json::{Value, json};

use super::places::Lines;
use super::*;

#[test]
fn positions_count_utf_16_units_and_all_three_line_ends() {
    let text = "a😀é\r\nb\rc\n";
    let lines = Lines::of(text);
    for (offset, line, character) in [(0, 0, 0), (1, 0, 1), (5, 0, 3), (7, 0, 4), (9, 1, 0), (11, 2, 0), (13, 3, 0)] {
        assert_eq!(lines.position(offset), Position::new(line, character));
        assert_eq!(lines.offset(Position::new(line, character)), offset);
    }
    let beyond = [(0, 2), (0, 99), (u32::MAX, 0)].map(|(line, character)| lines.offset(Position::new(line, character)));
    assert_eq!(beyond, [1, 7, 13]);
}

/// A server whose analysis panics on a text with `boom`, and never ends on one with `slow`.
struct Session {
    to_server: PipeWriter,
    from_server: BufReader<PipeReader>,
    server: thread::JoinHandle<io::Result<bool>>,
}

impl Session {
    fn start() -> Session {
        fn fragile(job: &Job) -> Result<Analysed, String> {
            assert!(!job.texts[&job.document].contains("boom"), "it went boom");
            while job.texts[&job.document].contains("slow") {
                Analysed::of(job)?;
            }
            Analysed::of(job)
        }
        let ((input, to_server), (from_server, output)) = (pipe().unwrap(), pipe().unwrap());
        let server = thread::spawn(move || serve_with(BufReader::new(input), output, fragile));
        let mut session = Session { to_server, from_server: BufReader::new(from_server), server };
        session.ask("initialize", json!({}));
        session
    }

    fn next(&mut self) -> Value {
        json!(Message::read(&mut self.from_server).unwrap())
    }

    fn ask(&mut self, method: &str, parameters: Value) -> Value {
        Message::from(Request::new(1.into(), method.into(), parameters)).write(&mut self.to_server).unwrap();
        self.next()["result"].take()
    }

    fn tell(&mut self, method: &str, text: &str) {
        let document = json!({ "uri": "untitled:1", "version": 1, "text": text });
        let parameters = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        let message = Message::from(Notification::new(format!("textDocument/{method}"), parameters));
        message.write(&mut self.to_server).unwrap();
    }

    fn first_diagnostic(&mut self, method: &str, text: &str) -> Value {
        self.tell(method, text);
        self.next()["params"]["diagnostics"][0].clone()
    }
}

#[test]
fn a_panic_in_one_analysis_leaves_the_server_running() {
    let mut session = Session::start();
    assert_eq!(session.first_diagnostic("didOpen", "boom.")["message"], "not analysed: internal error: it went boom");
    assert_eq!(session.first_diagnostic("didOpen", "p :- X = f(X).")["code"], "occurs-check");
    drop(session.to_server);
    assert!(!session.server.join().unwrap().unwrap());
}

#[test]
fn a_hover_is_answered_during_an_analysis_and_an_edit_cancels_that() {
    let mut session = Session::start();
    session.first_diagnostic("didOpen", "p :- X = 1, print(X).\n");
    session.tell("didChange", "slow.\np :- X = 1, print(X).\n");
    let place = json!({ "textDocument": { "uri": "untitled:1" }, "position": { "line": 1, "character": 18 } });
    let answer = session.ask("textDocument/hover", place);
    let text = answer["contents"]["value"].as_str().unwrap();
    assert!(text.starts_with("`X`") && text.ends_with("*From before the last edit.*"), "{text}");
    assert_eq!(session.first_diagnostic("didChange", "p :- X = f(X).")["code"], "occurs-check");
}
