//! What the examples share: tokens, flow graphs, and the language and equations that two of the papers have in common.

#![allow(dead_code, reason = "each example uses only a part")]

pub mod flow_graph;
pub mod procedures;
#[cfg(test)]
pub mod random_programs;
pub mod tokens;
pub mod two_phases;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use tokens::{Error, Result};

/// Prints the lines that `answer` makes of the file's text, or else what is wrong with that.
pub fn run(file: &Path, answer: impl FnOnce(&str) -> Result<Vec<String>>) -> ExitCode {
    match std::fs::read(file).map(|bytes| answer(&String::from_utf8_lossy(&bytes))) {
        Ok(Ok(lines)) => return print(&lines),
        Ok(Err(Error { line, column, cause })) => eprintln!("{}:{line}:{column}: {cause}", file.display()),
        Err(error) => eprintln!("cannot read {}: {error}", file.display()),
    }
    ExitCode::from(2)
}

pub fn print(lines: &[String]) -> ExitCode {
    match lines.iter().try_for_each(|line| writeln!(io::stdout(), "{}", line.trim_end())) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => ExitCode::from(2),
        _ => ExitCode::SUCCESS,
    }
}

/// `line:column: cause`, for a text that must be refused.
#[cfg(test)]
pub fn refusal<T>(result: Result<T>) -> String {
    let Error { line, column, cause } = result.err().expect("it is refused");
    format!("{line}:{column}: {cause}")
}
