//! `check` on a large project: cold, from a cache, and in the language server after an edit.

use std::io::BufReader;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use lsp_server::{Message, Notification, Request};
use serde_json::json;

use crate::process::{GROUND_SHARE, cost, print_header};
use crate::{Benchmark, root};

const EDITED: &str = "src/core/util/utils.pl";
const EDITS: u32 = 5;

pub fn terminusdb(_: &[Benchmark]) {
    let Some(project) = root().and_then(|root| root.join("terminusdb").canonicalize().ok()) else {
        return eprintln!("Skipped: the corpus has no terminusdb.");
    };
    let cache = tempfile::tempdir().expect("a temporary directory");
    let check = |flags: &[&Path]| {
        let start = Instant::now();
        let used = cost(Command::new(GROUND_SHARE).current_dir(&project).arg("check").args(flags), 1);
        (start.elapsed().as_secs_f64(), used.megabytes)
    };
    let quickest = |flags| (0..3).map(|_| check(flags)).min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a run");
    let cached = [Path::new("--cache"), cache.path()];
    let (cold, unchanged, edited) = (quickest(&[]), quickest(&cached), median_delay(&project));
    print_header(&["run", "seconds", "of a cold run", "MB"]);
    for (run, (seconds, megabytes)) in [("cold", cold), ("nothing changed", unchanged)] {
        println!("| {run} | {seconds:.2} | {:.2} | {megabytes:.0} |", seconds / cold.0);
    }
    println!("| from an edit to its diagnostics | {edited:.2} | {:.2} | |", edited / cold.0);
}

/// In seconds. Each edit changes one clause at the end of the file.
fn median_delay(project: &Path) -> f64 {
    let mut command = Command::new(GROUND_SHARE);
    let mut server = command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("it runs");
    let (mut input, mut output) =
        (server.stdin.take().expect("piped"), BufReader::new(server.stdout.take().expect("piped")));
    let mut exchange = |message: Message, is_answer: fn(&Message) -> bool| {
        let start = Instant::now();
        message.write(&mut input).expect("the server reads");
        while !is_answer(&Message::read(&mut output).ok().flatten().expect("the server answers")) {}
        start.elapsed().as_secs_f64()
    };
    let options = json!({ "initializationOptions": { "debounceMs": 0 } });
    exchange(Request::new(1.into(), "initialize".into(), options).into(), |_| true);
    let (file, mut delays) = (project.join(EDITED), Vec::new());
    let source = std::fs::read_to_string(&file).expect("it is read");
    for version in 0..=EDITS {
        let text = format!("{source}\nedited(X) :- X is {version} + 1.\n");
        let document = json!({ "uri": format!("file://{}", file.display()), "version": version, "text": text });
        let method = if version == 0 { "textDocument/didOpen" } else { "textDocument/didChange" };
        let edit =
            Notification::new(method.into(), json!({ "textDocument": document, "contentChanges": [{ "text": text }] }));
        let is_published =
            |it: &Message| matches!(it, Message::Notification(it) if it.method.ends_with("publishDiagnostics"));
        delays.extend(Some(exchange(edit.into(), is_published)).filter(|_| version > 0));
    }
    drop(input);
    server.wait().expect("it ends with its input");
    delays.sort_by(f64::total_cmp);
    delays[delays.len() / 2]
}
