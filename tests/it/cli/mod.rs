//! The binary, as a user runs it.

mod cache;
mod compare;
mod listing;
mod usage;

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use serde_json::Value;
use tempfile::TempDir;

const BENCHMARKS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benchmarks-pl");

#[derive(Debug, PartialEq, Eq)]
pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub errors: String,
    /// The line that a run ends with, which is not part of `errors`.
    pub summary: String,
}

impl Run {
    /// The output of a run that had nothing to complain of.
    #[track_caller]
    pub fn succeeded(self) -> String {
        assert_eq!((self.status, &*self.errors), (Some(0), ""));
        self.out
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

pub fn command(folder: impl AsRef<Path>, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ground-share"));
    command.current_dir(folder).args(arguments).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
    // No test depends on whether a Prolog system is installed, unless it sets this itself.
    command.env("SWI_HOME_DIR", "none");
    command
}

/// `PATH`, with the binary's folder first.
pub fn path_with_binary() -> OsString {
    let (own, path) = (Path::new(env!("CARGO_BIN_EXE_ground-share")).parent().unwrap(), env::var_os("PATH").unwrap());
    env::join_paths([own.to_owned()].into_iter().chain(env::split_paths(&path))).unwrap()
}

pub fn run(folder: impl AsRef<Path>, arguments: &[&str]) -> Run {
    finish(&mut command(&folder, arguments))
}

pub fn finish(command: &mut Command) -> Run {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let mut errors = text(output.stderr);
    let last = errors.trim_end().rfind('\n').map_or(0, |at| at + 1);
    let is_summary =
        errors[last..].starts_with(|it: char| it.is_ascii_digit()) && errors[last..].contains(" predicate");
    let summary = if is_summary { errors.split_off(last).trim_end().to_owned() } else { String::new() };
    Run { status: output.status.code(), out: text(output.stdout), errors, summary }
}

pub fn in_benchmarks(arguments: &[&str]) -> Run {
    run(BENCHMARKS, arguments)
}

/// The names of the benchmarks' files, in order.
pub fn benchmarks() -> Vec<String> {
    let names = fs::read_dir(BENCHMARKS).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut files: Vec<_> = names.filter(|name| name.ends_with(".pl")).collect();
    files.sort();
    files
}

pub fn folder_of(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    files.iter().for_each(|(name, text)| write_file(&folder.path().join(name), text));
    folder
}

/// With the folders that it needs.
pub fn write_file(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}
