//! The tables of the docs that come from public programs. docs/performance.md says where to get those.
//!
//! `cargo bench --bench corpus -- [TABLE...]`, with the tables named in [`TABLES`].

mod precision;
#[path = "../process/mod.rs"]
mod process;
mod speed;

use std::path::PathBuf;
use std::process::Command;

use serde_json::Value as Json;

type Table = fn(&[Benchmark]);

/// `load` is first, since the memory that it reports includes what this process holds.
const TABLES: [(&str, Table); 7] = [
    ("load", speed::against_loading),
    ("domains", precision::domains),
    ("ingredients", precision::ingredients),
    ("budget", precision::budget),
    ("solvers", speed::solvers),
    ("queries", speed::queries),
    ("cache", speed::cache),
];

#[derive(Clone)]
struct Benchmark {
    name: &'static str,
    file: PathBuf,
    entry: &'static str,
}

impl Benchmark {
    fn command(&self, subcommand: &str, flags: &[&str]) -> Command {
        let mut command = Command::new(process::GROUND_SHARE);
        command.arg(subcommand).arg(&self.file).args(["--entry", self.entry]).args(flags);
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

fn main() {
    let Some(root) = std::env::var_os("PROLOG_CORPUS").map(PathBuf::from) else {
        return eprintln!("Skipped: set PROLOG_CORPUS as docs/performance.md says.");
    };
    let rows = include_str!("programs.tsv").lines().skip(1).map(|row| row.split('\t').collect::<Vec<_>>());
    let corpus: Vec<_> = rows.map(|row| Benchmark { name: row[0], file: root.join(row[1]), entry: row[2] }).collect();
    let wanted: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for (name, print) in TABLES {
        if wanted.is_empty() || wanted.iter().any(|it| it == name) {
            print(&corpus);
        }
    }
}
