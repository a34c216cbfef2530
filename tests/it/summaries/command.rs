//! Summary files, through the command line.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use super::{items, modes};

struct Folder(TempDir);

impl Folder {
    fn new() -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        folder.write("main.pl", ":- use_module(pairs).\ntop(P) :- pair(a, P).\n");
        folder.write(
            "pairs.pl",
            ":- module(pairs, [pair/2]).\n:- include(more).\npair(X, P) :- twice(X, P).\ntwice(X, X-X).\n",
        );
        folder.write("more.pl", "extra.\n");
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn succeeds(&self, line: &str) -> String {
        let (status, output, errors) = run(self.0.path(), line);
        assert_eq!((status, &*errors), (0, ""), "{line}");
        output
    }

    fn refuses(&self, line: &str, message: &str) {
        let (status, _, errors) = run(self.0.path(), line);
        assert!(status == 2 && errors.contains(message), "{line} gave {status}: {errors}");
    }
}

fn run(directory: &Path, line: &str) -> (i32, String, String) {
    let run = crate::cli::run(directory, &Vec::from_iter(line.split(' ')));
    (run.status.unwrap(), run.out, run.errors)
}

const LINK: &str = "analyze main.pl --entry top(free) --format json --summary";

#[test]
fn the_source_need_not_exist() {
    let folder = Folder::new();
    assert!(folder.succeeds("summarize pairs.pl -o out/").contains("2 predicates reduced, 1 of them private"));
    let report = folder.succeeds(&format!("{LINK} out"));
    assert_eq!(modes(&serde_json::from_str(&report).unwrap(), "top", "success"), "g");
    for source in ["pairs.pl", "more.pl"] {
        fs::remove_file(folder.0.path().join(source)).unwrap();
    }
    assert_eq!(folder.succeeds(&format!("{LINK} out")), report);
    assert_eq!(fs::read_dir(folder.0.path().join("out")).unwrap().count(), 1);
    // Away from its place, it is found by its source's name.
    folder.write("moved.summary", &folder.read("out/pairs.summary").replace('\n', "\r\n"));
    let moved = folder.succeeds(&format!("{LINK} moved.summary"));
    assert_eq!(modes(&serde_json::from_str(&moved).unwrap(), "top", "success"), "g");
}

#[test]
fn a_stale_damaged_or_foreign_summary_is_refused() {
    let folder = Folder::new();
    folder.succeeds("summarize pairs.pl");
    let good = folder.read("pairs.summary");
    for (text, message) in [
        (good.replace("summary 1 ", "summary 2 "), "format version 2"),
        (good.replace("twice", "twine"), "damaged"),
        (good[..good.len() / 2].to_owned(), "damaged"),
        (folder.read("pairs.pl"), "not a summary"),
        (String::new(), "not a summary"),
    ] {
        folder.write("bad.summary", &text);
        folder.refuses(&format!("{LINK} bad.summary"), message);
    }
    folder.refuses(&format!("{LINK} absent.summary"), "no such file");
    folder.refuses(&format!("{LINK} pairs.summary --dialect iso"), "--dialect auto");
    folder.succeeds("summarize pairs.pl --method worst-case -o other.summary");
    folder.refuses(&format!("{LINK} pairs.summary --summary other.summary"), "of the same file");
    folder.write("more.pl", "extra(1).\n");
    folder.refuses(&format!("{LINK} pairs.summary"), "more.pl has changed");
}

#[test]
fn only_a_summary_is_overwritten_even_one_that_is_stale() {
    let folder = Folder::new();
    for name in ["pairs.pl", "main.pl"] {
        let before = folder.read(name);
        folder.refuses(&format!("summarize pairs.pl -o {name}"), "is not a summary");
        assert_eq!(folder.read(name), before);
    }
    folder.succeeds("summarize pairs.pl");
    let first = folder.read("pairs.summary");
    folder.succeeds("summarize pairs.pl --summary .");
    assert_eq!(folder.read("pairs.summary"), first);
    folder.write("pairs.pl", ":- module(pairs, [pair/2]).\npair(_, _).\n");
    folder.succeeds("summarize pairs.pl --summary .");
    assert_ne!(folder.read("pairs.summary"), first);
}

#[test]
fn only_a_module_that_reads_in_full_has_a_summary() {
    let folder = Folder::new();
    folder.refuses("summarize main.pl", "declares no module");
    folder.write("broken.pl", ":- module(broken, []).\np(.\n");
    folder.refuses("summarize broken.pl", "broken.pl:2:");
    folder.refuses("summarize absent.pl", "no such file");
}

#[test]
fn compare_shows_what_each_method_loses() {
    let folder = Folder::new();
    let line = "compare main.pl --methods --entry top(free) --format";
    let report: serde_json::Value = serde_json::from_str(&folder.succeeds(&format!("{line} json"))).unwrap();
    let lost = |row: usize, place: &str| report["rows"][row][place]["ground"].as_u64().unwrap();
    assert_eq!(report["rows"][1]["method"], "partial-fixpoint");
    assert_eq!([lost(1, "outside"), lost(1, "inside"), lost(2, "outside")], [0; 3]);
    // twice/2: one argument at the call, two at success and X at two points. pair/2: X at three points, P at two.
    assert_eq!(lost(2, "inside"), 10);
    assert!(folder.succeeds(&format!("{line} text")).contains("lost inside"));
    assert_eq!(folder.succeeds(&format!("{line} csv")).lines().count(), 5);
}

/// The fixtures were written by the first release of the format. They are never made again.
#[test]
fn version_1_files_open() {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/summaries");
    let (status, report, errors) =
        run(&directory, "analyze main.pl --entry top(ground,free) --format json --summary .");
    assert_eq!((status, &*errors), (0, ""));
    let report = serde_json::from_str(&report).unwrap();
    assert_eq!([modes(&report, "top", "success"), modes(&report, "join", "success")], ["gg", "???"]);
}

/// The expectations are what that release reported with the same files.
#[test]
fn a_version_1_file_of_each_method_opens_whole() {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/summaries_by_method");
    for (method, top) in
        [("worst-case", "g?gg?"), ("partial-fixpoint", "ggggg"), ("unfold", "ggggg"), ("keep-loops", "ggggg")]
    {
        let command =
            format!("analyze main.pl --entry top(ground,free,free,free,free) --format json --summary {method}");
        let (status, report, errors) = run(&directory, &command);
        assert_eq!((status, &*errors), (0, ""), "{method}");
        let report = serde_json::from_str(&report).unwrap();
        assert_eq!([modes(&report, "top", "success"), modes(&report, "step", "success")], [top, "gg"], "{method}");
        let clauses = items(&report["predicates"]).iter().flat_map(|predicate| items(&predicate["clauses"]));
        assert_eq!(clauses.count(), 9, "{method}");
    }
}
