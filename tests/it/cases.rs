//! The small programs in tests/cases, each entered at `top`, and the benchmarks against their own runs.

use std::fs;
use std::path::{Path, PathBuf};

use ground_share::{LoadOptions, Options, Program, analyze, domain_names};
use serde_json::{Value as Json, json};

use crate::oracle::ast::{self, Term};
use crate::oracle::checker::refutations;
use crate::oracle::machine::End;
use crate::oracle::observed::Observed;
use crate::oracle::probes::Probed;
use crate::oracle::{parse, swipl};

const TOP: [Term; 1] = [Term::Atom("top")];

fn programs_in(folder: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let mut files: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "pl"));
    files.sort();
    assert!(!files.is_empty());
    files
}

fn source(file: &Path) -> ast::Program {
    parse::program(&fs::read_to_string(file).unwrap())
}

fn report(file: &Path, entries: &[&str], domain: &str) -> Json {
    let mut load = LoadOptions::default();
    load.files.push(file.to_owned());
    load.entries.extend(entries.iter().map(|&entry| entry.to_owned()));
    let program = Program::load(&load).unwrap();
    let mut options = Options::default();
    options.domain = domain.to_owned();
    options.verify = true;
    serde_json::from_str(&analyze(&program, &options).unwrap().to_json()).unwrap()
}

fn refuted_in_any_domain(file: &Path, entries: &[&str], observed: &Observed) -> Vec<String> {
    let mut found = Vec::new();
    for domain in domain_names() {
        let faults = refutations(&report(file, entries, domain), observed);
        found.extend(faults.iter().map(|fault| format!("{} in {domain}: {fault}", file.display())));
    }
    found
}

#[test]
fn the_syntax_cases_are_read_in_full() {
    for file in programs_in("tests/cases/syntax") {
        let report = report(&file, &["top"], "frs");
        assert_eq!(report["complete"], true, "{}: {}", file.display(), report["warnings"]);
        let q = report["predicates"].as_array().unwrap().iter().find(|it| it["name"] == "q").unwrap();
        assert!(q["call"].is_object(), "{}: q/1 is not called", file.display());
        // A constraint may leave its variable unbound.
        if !file.ends_with("library_operators.pl") {
            assert_eq!(q["call"]["ground"], json!(["1"]), "{}", file.display());
        }
    }
}

/// Those that the machine has the built-ins for, so that they are checked without SWI-Prolog too.
#[test]
fn the_machine_refutes_no_domain_on_the_sound_cases() {
    for name in ["unification.pl", "control.pl", "mutation.pl"] {
        let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/sound").join(name);
        let (observed, outcomes) = Observed::by_machine(&source(&file), &TOP);
        assert_eq!((outcomes[0].solutions, outcomes[0].end), (1, End::Exhausted), "{name}");
        assert_eq!(refuted_in_any_domain(&file, &["top"], &observed), [""; 0]);
    }
}

fn refuted_by_swipl(file: &Path, program: &ast::Program, entries: &[&str], queries: &[Term]) -> Vec<String> {
    let probed = Probed::new(program);
    let trace = swipl::run(&[(&probed, queries)]).remove(0);
    assert!(trace.outcomes[0].solutions > 0 || trace.outcomes[0].end == End::Stopped, "{}", file.display());
    refuted_in_any_domain(file, entries, &trace.observed(&probed))
}

#[test]
#[ignore = "needs swipl"]
fn swipl_refutes_no_domain_on_the_cases() {
    let files = [programs_in("tests/cases/sound"), programs_in("tests/cases/exact")].concat();
    let faults: Vec<_> = files.iter().flat_map(|file| refuted_by_swipl(file, &source(file), &["top"], &TOP)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[ignore = "needs swipl"]
fn swipl_refutes_no_domain_on_the_benchmarks() {
    let mut faults = Vec::new();
    for file in programs_in("benchmarks-pl") {
        let mut program = source(&file);
        let queries = std::mem::take(&mut program.directives);
        faults.extend(refuted_by_swipl(&file, &program, &[], &queries));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
