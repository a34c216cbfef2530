//! The programs in benchmarks-pl/ are real: SWI-Prolog loads each in silence, and its query succeeds.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

fn benchmarks() -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benchmarks-pl");
    let mut files: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "pl"));
    files.sort();
    assert!(!files.is_empty());
    files
}

#[test]
#[ignore = "needs swipl"]
fn every_benchmark_runs_without_a_warning() {
    for file in benchmarks() {
        assert!(fs::read_to_string(&file).unwrap().contains("\n:- "), "{} has no query", file.display());
        // A query that fails is a warning, and one that raises is an error.
        let run = Command::new("swipl")
            .args(["--on-warning=status", "--on-error=status", "-g", "true", "-t", "halt"])
            .arg(&file)
            .stdin(Stdio::null())
            .output()
            .expect("swipl is installed");
        let messages = String::from_utf8_lossy(&run.stderr);
        assert!(run.status.success() && messages.is_empty(), "{}: {messages}", file.display());
    }
}
