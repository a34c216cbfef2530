//! `check` on a large project: cold, from a cache, and in the language server after random edits.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use fastrand::Rng;
use serde_json::Value as Json;

use crate::editor::Editor;
use crate::process::{GROUND_SHARE, cost, print_header};
use crate::{Benchmark, median, root};

const FILES: usize = 10;
const EDITS_IN_EACH: usize = 3;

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
    let (cold, unchanged, edits) = (quickest(&[]), quickest(&cached), random_edits(&project));
    print_header(&["run", "seconds", "of a cold run", "MB"]);
    for (run, (seconds, megabytes)) in [("cold", cold), ("nothing changed", unchanged)] {
        println!("| {run} | {seconds:.2} | {:.3} | {megabytes:.0} |", seconds / cold.0);
    }
    let rows = [
        ("from an edit to the first diagnostics", (|it| it.first) as fn(&Delays) -> f64),
        ("to diagnostics that stay", |it| if it.is_first_final { it.first } else { it.last }),
        ("to the end of the analysis", |it| it.last),
    ];
    for (run, delay) in rows {
        let seconds = median(edits.iter().map(delay));
        println!("| {run} | {seconds:.2} | {:.3} | |", seconds / cold.0);
    }
    let count = |holds: fn(&Delays) -> bool| edits.iter().filter(|it| holds(it)).count();
    println!(
        "\nOf {} edits, {} change what is found. The first diagnostics are final after {}, and after {} of those that do. \
         The last are those of a new server after {}.",
        edits.len(),
        count(|it| it.changes_findings),
        count(|it| it.is_first_final),
        count(|it| it.is_first_final && it.changes_findings),
        count(|it| it.equals_cold),
    );
}

/// In seconds.
struct Delays {
    first: f64,
    last: f64,
    is_first_final: bool,
    equals_cold: bool,
    changes_findings: bool,
}

/// Each goal that has a line of its own is as likely to be edited as any other. Edits add up within a file.
fn random_edits(project: &Path) -> Vec<Delays> {
    let files = ignore::Walk::new(project.join("src")).flatten().map(ignore::DirEntry::into_path);
    let mut files = Vec::from_iter(files.filter(|path| path.extension().is_some_and(|it| it == "pl")));
    files.sort();
    let read = |path: &PathBuf| std::fs::read_to_string(path).expect("it is read");
    let by_goal = Vec::from_iter(files.iter().flat_map(|path| std::iter::repeat_n(path, goals(&read(path)).len())));
    let (mut rng, mut all) = (Rng::with_seed(1), Vec::new());
    for _ in 0..FILES {
        let file = *rng.choice(&by_goal).expect("there are goals");
        let (mut editor, mut text) = (Editor::start(file), read(file));
        let mut count = editor.write(&text).pop().map_or(0, |it| it.1.len());
        for _ in 0..EDITS_IN_EACH {
            text = edited(&text, &mut rng);
            let (published, cold) = (editor.write(&text), Editor::start(file).write(&text));
            let [first, last, cold] =
                [published.first(), published.last(), cold.last()].map(|it| it.expect("there is one"));
            all.push(Delays {
                first: first.0,
                last: last.0,
                is_first_final: shown(&first.1) == shown(&last.1),
                equals_cold: last.1 == cold.1,
                changes_findings: std::mem::replace(&mut count, last.1.len()) != count,
            });
        }
    }
    all
}

/// What an editor marks in the text, in any order. The first diagnostics lack the calls that lead to a fault.
fn shown(diagnostics: &[Json]) -> BTreeSet<String> {
    diagnostics
        .iter()
        .map(|it| ["range", "severity", "code", "message"].map(|key| it[key].to_string()).concat())
        .collect()
}

/// The numbers of the lines that look like one goal of a conjunction.
fn goals(text: &str) -> Vec<usize> {
    let is_goal = |line: &str| {
        line.starts_with("    ")
            && line.trim_start().starts_with(char::is_lowercase)
            && line.ends_with("),")
            && line.matches('(').count() == line.matches(')').count()
    };
    text.lines().enumerate().filter(|it| is_goal(it.1)).map(|it| it.0).collect()
}

/// A goal is dropped, doubled, moved down or left unfinished, or a name in it is misspelt.
fn edited(text: &str, rng: &mut Rng) -> String {
    let (at, mut lines) =
        (rng.choice(goals(text)).expect("there is a goal"), Vec::from_iter(text.lines().map(String::from)));
    match rng.u8(..6) {
        0 => drop(lines.remove(at)),
        1 => lines.insert(at, lines[at].clone()),
        2 => lines.swap(at, at + 1),
        3 => drop(lines[at].pop()),
        4 => lines[at] = lines[at].replacen('(', "x(", 1),
        _ => lines[at] = lines[at].replacen(')', "x)", 1),
    }
    lines.join("\n") + "\n"
}
