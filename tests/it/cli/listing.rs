//! `analyze` and `modes`.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::json;

use super::{BENCHMARKS, benchmarks, folder_of, in_benchmarks, run};

#[test]
fn modes_are_in_pldoc_notation() {
    let source = ":- q(_, [1], f(_), _), stop.\nq(Out, In, f(_), _) :- Out = In.\nstop :- fail.\n'not\\nused'(_).\n";
    let folder = folder_of(&[("a.pl", source)]);
    let text = run(&folder, &["modes", "a.pl"]).succeeded();
    let lines: Vec<_> = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    let expected = [
        "%! q(--Out:list(integer), ++In:list(integer), +Arg3:f(any), --Arg4) is det. % succeeds with (++, ++, +, --)",
        "%! stop is failure. % never succeeds",
        "% 'not\\nused'/1 is never called",
    ];
    assert_eq!(lines, expected);
    let report = run(&folder, &["modes", "a.pl", "--format", "json"]).json();
    assert_eq!(report["predicates"][0]["call"], json!(["--", "++", "+", "--"]));
    assert_eq!(report["predicates"][2]["call"], json!(null));
}

#[test]
fn the_context_decides_which_calls_are_kept_apart() {
    let folder = folder_of(&[("a.pl", "keep(_).\nvia(X) :- keep(X).\np(A) :- via(A), via(a).\n")]);
    let is_proved = |context| {
        let text = run(&folder, &["modes", "a.pl", "-e", "p(free)", "-d", "frs", "--context", context]).succeeded();
        text.ends_with("succeeds with (--)\n")
    };
    assert_eq!(["pattern", "none", "call-site:1", "call-site:2"].map(is_proved), [true, false, false, true]);
}

#[test]
fn the_bytes_are_the_same_at_any_number_of_jobs() {
    let clauses: String = (0..1200).map(|n| format!("p{n}(X, Y) :- X = f(Y, Z), p{}(Z, _).\n", n + 1)).collect();
    let folder = folder_of(&[("a.pl", &(clauses + "p1200(a, _)."))]);
    let listing = |jobs| run(&folder, &["analyze", "a.pl", "-d", "frs", "--jobs", jobs]).succeeded();
    assert!(listing("1") == listing("3"));
    let table =
        |jobs| in_benchmarks(&["compare", "tak.pl", "grammar.pl", "qsort.pl", "--explain", "-j", jobs]).succeeded();
    assert_eq!(table("1"), table("4"));
}

/// The terms of a file as SWI-Prolog reads them, less the `encoding` directives that it obeys.
fn terms_in_swipl(file: &Path) -> String {
    const GOAL: &str = "current_prolog_flag(argv, [File]), open(File, read, In, [encoding(utf8), bom(true)]), \
        (peek_string(In, 2, \"#!\") -> skip(In, 10) ; true), repeat, read_term(In, Term, []), \
        ( Term == end_of_file -> ! ; Term = (:- encoding(E)) -> set_stream(In, encoding(E)), fail \
        ; (Term = (:- op(P, T, N)) -> op(P, T, N) ; true), write_canonical(Term), nl, fail )";
    let output = Command::new("swipl").args(["-g", GOAL, "-t", "halt", "--"]).arg(file).output().unwrap();
    assert!(output.status.success(), "{}: {}", file.display(), String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

#[test]
#[ignore = "needs swipl"]
fn swipl_reads_a_listing_as_it_reads_the_source() {
    let folder = folder_of(&[]);
    let awkward = b"#!/usr/bin/env swipl\r\n:- encoding(iso_latin_1).\r\np(X) :- X = 'caf\xe9', q(Y, \"a\\\r\nb\"), \
        Y = 0' , /* c\r\n */ true. q(X, _) :- X = 0'%. 'r\\n*/'(X) --> [X], \"%\".\r\n";
    fs::write(folder.path().join("awkward.pl"), awkward).unwrap();
    let sources = benchmarks().into_iter().map(|name| Path::new(BENCHMARKS).join(name));
    for source in sources.chain([folder.path().join("awkward.pl")]) {
        let listing = folder.path().join("listing.pl");
        fs::write(&listing, run(&folder, &["analyze", source.to_str().unwrap()]).succeeded()).unwrap();
        let terms = terms_in_swipl(&source);
        assert!(!terms.is_empty());
        assert_eq!(terms_in_swipl(&listing), terms, "{}", source.display());
    }
}
