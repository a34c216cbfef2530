//! Runs a judge over the sample calls of one predicate, under real SWI-Prolog.

use std::fs;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use super::descriptors;
use crate::builtins::Descriptor;

const TIME_LIMIT: Duration = Duration::from_secs(180);

/// These end the process, wait for a person or another thread, change the judge, or reach outside the directory.
const NOT_RUN: &str = "abort halt thread_exit shell sleep trace spy get_single_char ttyget ttyget0 tty_size \
    thread_get_message set_prolog_IO chdir delete_directory_and_contents load_foreign_library use_foreign_library make \
    on_signal thread_join thread_signal wait_for_input format_predicate copy_predicate_clauses prolog_frame_attribute";

/// The predicates that are safe to run. The environment variable `BUILTINS` may list the names wanted.
pub fn selected() -> Vec<&'static Descriptor> {
    let (wanted, has) = (std::env::var("BUILTINS").ok(), |list: &str, name| list.split(' ').any(|it| it == name));
    let is_wanted = |name| !has(NOT_RUN, name) && wanted.as_ref().is_none_or(|wanted| has(wanted, name));
    descriptors(None).into_iter().filter(|row| !row.is_private() && is_wanted(row.name)).collect()
}

pub fn quoted(name: &str) -> String {
    format!("'{}'", name.replace('\\', "\\\\"))
}

/// The lines that `judge`, a Prolog text that includes sample.pl, reports.
pub fn report(judge: &str, name: &str, arity: usize) -> Vec<String> {
    let directory = tempfile::tempdir().unwrap();
    let path = |file: &str| directory.path().join(file);
    fs::write(path("sample.pl"), include_str!("sample.pl")).unwrap();
    fs::write(path("closures.pl"), include_str!("closures.pl")).unwrap();
    let needs_clpfd = name == "," || descriptors(Some("clpfd")).iter().any(|row| row.name == name);
    let imports = if needs_clpfd { ":- use_module(library(clpfd)).\n" } else { "" };
    fs::write(path("judge.pl"), format!("{imports}{judge}")).unwrap();
    let mut child = Command::new("swipl")
        .args(["-f", "none", "--no-tty", "--stack-limit=64m", "-g", &format!("run({}, {arity})", quoted(name))])
        .args(["-t", "halt", "judge.pl"])
        .current_dir(directory.path())
        .env("TMP", directory.path())
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .expect("these tests need swipl on the PATH");
    let start = Instant::now();
    while child.try_wait().unwrap().is_none() {
        if start.elapsed() > TIME_LIMIT {
            child.kill().unwrap();
        }
        sleep(Duration::from_millis(5));
    }
    let text = fs::read(path("report.txt")).unwrap_or_default();
    let mut lines: Vec<String> = String::from_utf8_lossy(&text).lines().map(String::from).collect();
    if lines.pop_if(|last| last == "done").is_none() {
        lines.insert(0, "did not finish".into());
    }
    lines
}
