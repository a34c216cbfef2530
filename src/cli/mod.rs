//! The command line.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;

use crate::report::json::{JsonReport, Stats};
use crate::{LoadOptions, Options, Program, SolverKind, analyze};

#[derive(Parser)]
struct Arguments {
    #[arg(value_parser = ["analyze"])]
    command: String,
    files: Vec<PathBuf>,
    #[arg(long)]
    entry: Vec<String>,
    #[arg(long, default_value = "best")]
    domain: String,
    #[arg(long, default_value = "wdfs")]
    solver: String,
    #[arg(long, value_parser = ["json"])]
    format: Option<String>,
    #[arg(long)]
    depth: Option<u32>,
    #[arg(long)]
    budget: Option<usize>,
    #[arg(long)]
    stats: bool,
    #[arg(long)]
    oldt: bool,
    #[arg(long)]
    trust_meta_calls: bool,
}

pub fn main() -> ExitCode {
    run(Arguments::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}

fn run(arguments: Arguments) -> Result<ExitCode, Box<dyn std::error::Error>> {
    let start = Instant::now();
    let program =
        Program::load(&LoadOptions { files: arguments.files, entries: arguments.entry, ..LoadOptions::default() })?;
    let read = start.elapsed();
    let options = Options {
        domain: arguments.domain,
        depth: arguments.depth,
        oldt: arguments.oldt,
        solver: SolverKind::ALL.into_iter().find(|kind| kind.name() == arguments.solver).ok_or("no such solver")?,
        budget: arguments.budget.unwrap_or(Options::default().budget),
        trust_meta_calls: arguments.trust_meta_calls,
        ..Options::default()
    };
    let analysis = analyze(&program, &options)?;
    let mut out = std::io::BufWriter::new(std::io::stdout().lock());
    serde_json::to_writer(
        &mut out,
        &JsonReport { analysis: &analysis, stats: arguments.stats.then(|| Stats::of(&analysis, read)) },
    )?;
    writeln!(out)?;
    Ok(if program.complete { ExitCode::SUCCESS } else { ExitCode::from(2) })
}
