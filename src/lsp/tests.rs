use std::io::{BufReader, pipe};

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

#[test]
fn a_panic_in_one_analysis_leaves_the_server_running() {
    fn fragile(job: &Job) -> Result<Analysed, String> {
        assert!(!job.texts[&job.document].contains("boom"), "it went boom");
        Analysed::of(job)
    }
    let ((input, mut to_server), (from_server, output)) = (pipe().unwrap(), pipe().unwrap());
    let server = thread::spawn(move || serve_with(BufReader::new(input), output, fragile));
    let mut from_server = BufReader::new(from_server);
    let mut exchange = |message: Message| {
        message.write(&mut to_server).unwrap();
        serde_json::to_value(Message::read(&mut from_server).unwrap()).unwrap()
    };
    exchange(Request::new(1.into(), "initialize".into(), json!({})).into());
    let mut open = |text: &str| -> Value {
        let document = json!({ "uri": "untitled:1", "languageId": "prolog", "version": 1, "text": text });
        let opened = Notification::new("textDocument/didOpen".into(), json!({ "textDocument": document }));
        exchange(opened.into())["params"]["diagnostics"][0].take()
    };
    assert_eq!(open("boom.")["message"], "not analysed: internal error: it went boom");
    assert_eq!(open("p :- X = f(X).")["code"], "occurs-check");
    drop(to_server);
    assert!(!server.join().unwrap().unwrap());
}
