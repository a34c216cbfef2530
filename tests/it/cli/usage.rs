//! Mistakes, messages and streams.

use std::io::Read;
use std::process::Stdio;

use super::{command, folder_of, in_benchmarks, run};

#[test]
fn bad_usage_gets_its_cause_and_status_2() {
    let cases = [
        ("", "Usage:"),
        ("analyse qsort.pl", "'analyze'"),
        ("analyze", "<FILE>"),
        ("analyze nonesuch.pl", "cannot read nonesuch.pl"),
        ("parallel .", "cannot read ."),
        ("analyze qsort.pl --domain fsr", "possible values: frs"),
        ("analyze qsort.pl --entry qsort/3", "did you mean qsort/2"),
        ("analyze qsort.pl --entry qsort(in,out)", "`in` is not a mode"),
        ("analyze qsort.pl --goal qsort(", "bad goal"),
        ("analyze qsort.pl --solver delta", "add --oldt"),
        ("analyze qsort.pl --context call-site:x", "call-site:K"),
        ("analyze qsort.pl --jobs 0", "from 1 to"),
        ("analyze qsort.pl --budget 0", "--budget"),
        ("compare qsort.pl --solvers --domain frs,js", "one --domain"),
        ("compare qsort.pl --solver delta", "add --oldt"),
        ("compare qsort.pl --explain --format csv", "CSV"),
        ("compare qsort.pl tak.pl --entry nonesuch/1", "no predicate nonesuch/1"),
        ("man nonesuch", "no command"),
    ];
    for (line, cause) in cases {
        let run = in_benchmarks(&line.split_whitespace().collect::<Vec<_>>());
        assert!(run.status == Some(2) && run.out.is_empty() && run.errors.contains(cause), "{line}: {run:?}");
    }
}

#[test]
fn every_syntax_error_is_shown_and_the_rest_is_analysed() {
    let folder = folder_of(&[("a.pl", "p(é, X Y).\r\nq(a).\r\nr(\x1b).\r\n")]);
    let run = run(&folder, &["analyze", "a.pl"]);
    assert_eq!(run.status, Some(2));
    assert!(run.out.contains("%: Incomplete") && run.out.contains("%: q(any) => (ground)"), "{}", run.out);
    let first = "error[syntax-error]: expected an operator, `,` or `)`, found `Y`\n --> a.pl:1:8\n  |\n\
                 1 | p(é, X Y).\n  |        ^\n\n";
    assert!(run.errors.starts_with(first), "{}", run.errors);
    assert!(run.errors.contains(" --> a.pl:3:3\n  |\n3 | r(␛).\n"), "{}", run.errors);
}

#[test]
fn a_long_line_is_cropped_around_the_error() {
    let items = "é,".repeat(5000);
    let run = run(folder_of(&[("a.pl", &format!("p([{items} X Y, {items} a])."))]), &["modes", "a.pl"]);
    assert!(run.errors.contains("a.pl:1:10007") && run.errors.len() < 500, "{}", run.errors);
    let column = |mark| run.errors.lines().skip(1).find_map(|line| line.chars().position(|c| c == mark)).unwrap();
    assert_eq!(column('^'), column('Y'), "{}", run.errors);
}

#[test]
fn a_bad_entry_lists_the_errors_that_may_hide_it() {
    let run = run(folder_of(&[("a.pl", "p.\nq(.\n")]), &["modes", "a.pl", "--entry", "r/1"]);
    assert!(run.errors.lines().skip(1).any(|line| line.contains("a.pl:2:3: syntax-error")), "{}", run.errors);
}

#[test]
fn a_warning_leaves_the_status_0() {
    let run = run(folder_of(&[("a.pl", "p(X) :- nonesuch(X).")]), &["analyze", "a.pl", "--format", "json"]);
    assert_eq!((run.status, &run.json()["warnings"][0]["code"]), (Some(0), &"unknown-predicate".into()));
    assert!(run.errors.starts_with("warning[unknown-predicate]"), "{}", run.errors);
}

#[test]
fn an_empty_program_is_not_met_with_silence() {
    let run = run(folder_of(&[("a.pl", "")]), &["modes", "a.pl"]);
    assert_eq!((run.status, &*run.errors), (Some(0), "note: the program defines no predicate\n"));
}

#[test]
fn a_closed_pipe_ends_us_quietly() {
    let clauses: String = (0..1500).map(|n| format!("predicate_{n}(X, Y) :- X = f(Y).\n")).collect();
    let folder = folder_of(&[("a.pl", &clauses)]);
    for line in ["analyze", "analyze -f json", "modes", "compare -d jl --explain"] {
        let arguments: Vec<_> = line.split(' ').chain(["a.pl", "-d", "frs"]).collect();
        let mut child = command(&folder, &arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), &*String::from_utf8_lossy(&output.stderr)),
            (Some(0), "1 file, 1,500 predicates\n"),
            "{line}"
        );
    }
}

#[test]
fn colour_is_only_added_to_the_text() {
    for name in ["analyze", "modes", "compare"] {
        let plain = in_benchmarks(&[name, "qsort.pl"]).succeeded();
        let coloured = in_benchmarks(&[name, "qsort.pl", "--color", "always"]).succeeded();
        assert!(!plain.contains('\x1b') && coloured.contains('\x1b'), "{name}");
        assert_eq!(anstream::adapter::strip_str(&coloured).to_string(), plain);
    }
}

#[test]
fn traces_and_statistics_stay_out_of_the_text() {
    let run = in_benchmarks(&["-v", "modes", "qsort.pl", "--stats"]);
    assert_eq!(run.out, in_benchmarks(&["modes", "qsort.pl"]).succeeded());
    assert!(run.errors.contains("evaluating") && run.errors.ends_with("clause evaluations\n"), "{}", run.errors);
    let json = in_benchmarks(&["analyze", "qsort.pl", "--format", "json", "--stats"]).json();
    assert!(json["stats"]["clause_evaluations"].as_u64().unwrap() > 0);
}

#[test]
fn every_command_has_examples_a_manual_and_completions() {
    let help = in_benchmarks(&["--help"]).succeeded();
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names: Vec<_> = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    assert!(names.contains(&"analyze"));
    let (manual, script) = (in_benchmarks(&["man"]).succeeded(), in_benchmarks(&["completions", "bash"]).succeeded());
    for name in names.into_iter().filter(|name| !["help", ""].contains(name)) {
        assert!(in_benchmarks(&[name, "--help"]).succeeded().contains(&format!("  ground-share {name}")), "{name}");
        assert!(manual.contains(&format!("COMMAND: {name}")) && script.contains(name), "{name}");
    }
}
