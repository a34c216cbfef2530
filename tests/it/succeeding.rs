//! No domain says that a program of tests/cases/succeeding.pl fails.

use std::fs;
use std::process::{Command, Stdio};

use ground_share::{Options, analyze, domain_names};

use crate::expectations::load;

/// Each title with its text.
fn programs() -> impl Iterator<Item = (&'static str, &'static str)> {
    include_str!("../cases/succeeding.pl").split("\n%--- ").skip(1).map(|case| case.split_once('\n').unwrap())
}

#[test]
fn no_domain_says_that_they_fail() {
    let mut faults = Vec::new();
    for (title, text) in programs() {
        let program = load(text);
        faults.extend((!program.is_complete()).then(|| format!("{title} is incomplete")));
        for (domain, oldt) in domain_names().iter().map(|&domain| (domain, false)).chain([("best", true)]) {
            let mut options = Options::default();
            (options.domain, options.oldt, options.verify) = (domain.into(), oldt, true);
            let analysis = analyze(&program, &options).unwrap_or_else(|error| panic!("{title}: {error}"));
            if analysis.predicate("top", 0).unwrap().success().is_none() {
                faults.push(format!("{title} ({domain})"));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[ignore = "needs swipl"]
fn they_succeed_in_swipl() {
    for (title, text) in programs() {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in format!("test.pl\n{text}\n").split("%file ").filter_map(|file| file.split_once('\n')) {
            fs::write(folder.path().join(name), text).unwrap();
        }
        let mut command = Command::new("swipl");
        command.args(["-g", "top", "-t", "halt", "test.pl"]).current_dir(folder.path()).stdin(Stdio::null());
        let output = command.output().expect("swipl is installed");
        assert!(output.status.success(), "{title}: {}", String::from_utf8_lossy(&output.stderr));
    }
}
