//! The tables of the docs that come from public programs. docs/internals/performance.md says where to get those.
//!
//! `cargo bench --bench corpus -- [TABLE...]`, with the tables named in [`TABLES`].

mod ciaopp;
mod editing;
mod editor;
mod precision;
#[path = "../process/mod.rs"]
mod process;
mod speed;

use std::path::PathBuf;
use std::process::Command;

use serde_json::Value as Json;

type Table = fn(&[Benchmark]);

/// `load` is first, since the memory that it reports includes what this process holds.
const TABLES: [(&str, Table); 9] = [
    ("load", speed::against_loading),
    ("ciaopp", ciaopp::side_by_side),
    ("domains", precision::domains),
    ("ingredients", precision::ingredients),
    ("budget", precision::budget),
    ("solvers", speed::solvers),
    ("queries", speed::queries),
    ("cache", speed::cache),
    ("editing", editing::terminusdb),
];

#[derive(Clone)]
struct Benchmark {
    name: &'static str,
    file: PathBuf,
    entry: &'static str,
    library: Option<PathBuf>,
}

impl Benchmark {
    fn command(&self, subcommand: &str, flags: &[&str]) -> Command {
        let mut command = Command::new(process::GROUND_SHARE);
        command.arg(subcommand).arg(&self.file).args(["--entry", self.entry]).args(flags);
        self.library.iter().for_each(|folder| _ = command.arg("-L").arg(folder));
        command
    }

    fn json(&self, subcommand: &str, flags: &[&str]) -> Json {
        let output = self.command(subcommand, flags).args(["--format", "json", "--stats"]).output().expect("it runs");
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)))
    }
}

fn items(array: &Json) -> &[Json] {
    array.as_array().map_or(&[], Vec::as_slice)
}

fn stat(report: &Json, name: &str) -> f64 {
    report["stats"][name].as_f64().expect("--stats gives it")
}

fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn named<'a>(corpus: &'a [Benchmark], names: &'a [&str]) -> impl Iterator<Item = &'a Benchmark> {
    corpus.iter().filter(|benchmark| names.contains(&benchmark.name))
}

fn root() -> Option<PathBuf> {
    std::env::var_os("PROLOG_CORPUS").map(PathBuf::from)
}

fn listed(table: &'static str) -> Vec<Benchmark> {
    let (root, rows) = (root().unwrap_or_default(), table.lines().skip(1).map(|row| Vec::from_iter(row.split('\t'))));
    let benchmark = |row: Vec<&'static str>| Benchmark {
        name: row[0],
        file: root.join(row[1]),
        entry: row[2],
        library: row.get(3).map(|it| root.join(it)),
    };
    rows.map(benchmark).collect()
}

fn main() {
    if root().is_none() {
        return eprintln!("Skipped: set PROLOG_CORPUS as docs/internals/performance.md says.");
    }
    let corpus = listed(include_str!("programs.tsv"));
    let wanted: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for (name, print) in TABLES {
        if wanted.is_empty() || wanted.iter().any(|it| it == name) {
            print(&corpus);
        }
    }
}
