//! Directories, their programs, the configuration and the installed library.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::cli::{Run, command, finish, folder_of, run};

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases");

fn json(folder: impl AsRef<Path>, line: &str) -> Value {
    run(folder, &Vec::from_iter(line.split(' ').chain(["--format", "json"]))).json()
}

/// Each as `file:line code`.
fn listed(report: &Value, key: &str) -> Vec<String> {
    let text =
        |it: &Value| format!("{}:{} {}", it["file"].as_str().unwrap_or(""), it["line"], it["code"].as_str().unwrap());
    report[key].as_array().unwrap().iter().map(text).collect()
}

fn texts(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|it| it.as_str().or(it["file"].as_str()).unwrap()).collect()
}

fn expected(folder: &Path, file: &str) -> Vec<String> {
    let text = String::from_utf8_lossy(&fs::read(folder.join(file)).unwrap()).into_owned();
    let marks = text.lines().zip(1..).filter_map(|(text, line)| Some((line, text.split_once("% expect ")?.1)));
    marks.map(|(line, code)| format!("{file}:{line} {code}")).collect()
}

#[test]
fn each_project_gives_its_findings_whole_and_file_by_file() {
    for project in fs::read_dir(format!("{CASES}/projects")).unwrap().map(|entry| entry.unwrap().path()) {
        let (whole, mut all) = (json(&project, "check"), Vec::new());
        for file in texts(&whole["files"]) {
            let mut alone = listed(&json(&project, &format!("check {file}")), "findings");
            alone.retain(|finding| finding.starts_with(file));
            assert_eq!(alone, expected(&project, file));
            all.extend(alone);
        }
        assert_eq!((listed(&whole, "findings"), &whole["complete"]), (all, &true.into()), "{project:?}");
    }
}

#[test]
fn ordinary_files_are_read_and_get_no_false_finding() {
    let folder = Path::new(CASES).join("clean");
    for file in fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()) {
        let report = json(&folder, &format!("check {file}"));
        assert_eq!(listed(&report, "findings"), expected(&folder, &file));
        assert_eq!(report["complete"], !file.contains("missing"), "{file}");
    }
}

#[test]
fn only_prolog_files_that_are_not_ignored_are_read() {
    let folder = folder_of(&[
        (".gitignore", "build/\n"),
        ("build/made.pl", "a b."),
        ("tool.pl", "use strict;\nmy $x = 1;\n"),
        ("gui.pro", "QT += core\n"),
        ("run", "#!/usr/bin/env swipl\nmain."),
        ("src/a.pl", "a."),
        ("src/a.plt", "t."),
    ]);
    let run = run(&folder, &["check", "--format", "json"]);
    assert_eq!(texts(&run.json()["files"]), ["run", "src/a.pl", "src/a.plt"]);
    assert_eq!((run.status, &*run.summary), (Some(0), "3 files, 3 predicates, 0 findings"));
}

#[test]
fn a_folder_without_prolog_is_no_clean_bill() {
    let run = run(folder_of(&[("a.txt", "")]), &["check"]);
    assert!(run.status == Some(2) && run.errors.contains("no Prolog file"), "{run:?}");
}

#[test]
fn programs_do_not_mix_and_a_shared_file_holds_for_all() {
    let folder = folder_of(&[
        ("one.pl", ":- [shared].\n:- initialization(main).\nmain :- same(a, _), value(1).\nvalue(1)."),
        ("two.pl", ":- [shared].\n:- initialization(main).\nmain :- same(_, _), other, value(1).\nvalue(2)."),
        ("shared.pl", "same(X, X).\nother.\nnever."),
    ]);
    assert_eq!(listed(&json(&folder, "check ."), "findings"), ["shared.pl:3 unreachable", "two.pl:3 always-fails"]);
    let report = json(&folder, "analyze .");
    assert_eq!(texts(&report["programs"]), ["one.pl", "two.pl"]);
    let same: Vec<_> = report["predicates"].as_array().unwrap().iter().filter(|it| it["name"] == "same").collect();
    assert_eq!((same.len(), same[0]["patterns"].as_array().unwrap().len()), (1, 2));
    assert_eq!(texts(&same[0]["clauses"][0]["exit"]["ground"]), [""; 0]);
    assert_eq!(texts(&json(&folder, "modes . --entry value(free)")["entries"]), ["value(free)"; 2]);
    assert_eq!(run(&folder, &["modes", ".", "--entry", "nonesuch"]).status, Some(2));
}

#[test]
fn a_file_or_subfolder_is_read_in_its_setting_and_shown_alone() {
    let folder = folder_of(&[
        ("main.pl", ":- op(700, xfx, ~>).\n:- [sub/rules].\nhelper(1).\nbad(X) :- X is _ + 1."),
        ("sub/rules.pl", "rule(a ~> X) :- helper(X)."),
        (".git/HEAD", ""),
    ]);
    let modes = run(&folder, &["modes", "sub/rules.pl"]).succeeded();
    assert!(modes.contains("rule(?") && modes.contains("succeeds with (++)") && !modes.contains("helper"), "{modes}");
    for target in ["sub/rules.pl", "sub"] {
        assert_eq!(run(&folder, &["check", target]).succeeded(), "");
    }
}

#[test]
fn a_library_directory_in_the_project_is_the_users_own() {
    let library = ":- module(l, [p/1]).\np(X) :- X is _ + 1.";
    let folder = folder_of(&[
        ("app/main.pl", ":- use_module(library(l)).\ntop :- p(_)."),
        ("app/lib/l.pl", library),
        ("l.pl", library),
    ]);
    let app = folder.path().join("app");
    assert_eq!(listed(&json(&app, "check main.pl -L lib"), "findings"), ["lib/l.pl:2 instantiation-error"]);
    assert_eq!(listed(&json(&app, "check main.pl -L .."), "findings"), [""; 0]);
}

#[test]
fn the_configuration_applies_and_its_faults_are_placed() {
    let files =
        [("a.pl", ":- use_module(x(m)).\np(X) :- nowhere(X), q."), ("ext/m.pl", ":- module(m, [q/0]).\nq :- _ is _.")];
    let with = |config| folder_of(&[files[0], files[1], ("ground-share.toml", config)]);
    let config = "exclude = ['ext']\nentries = ['p(ground)']\nallow = ['undefined-predicate']\ndomain = 'frs'\n[aliases]\nx = 'ext'";
    assert_eq!(run(with(config), &["check"]).succeeded(), "");
    let report = json(with(config), "modes a.pl");
    assert_eq!((texts(&report["entries"]), &report["domain"]), (vec!["p(ground)"], &"frs".into()));
    assert_eq!(json(with(config), "modes a.pl -d best")["domain"], "best");
    for (config, cause) in [
        ("\ndialect = 'x'", "2:11: there is no dialect"),
        ("entry = 1", "1:1: unknown field"),
        ("allow = ['x']", "1:10: there is no code"),
    ] {
        let run = run(with(config), &["check"]);
        assert!(run.status == Some(2) && run.errors.contains(&format!("ground-share.toml:{cause}")), "{run:?}");
    }
}

#[test]
fn code_that_runs_while_loading_does_no_harm_and_is_named() {
    for (goal, cause) in [
        ("repeat, fail", "more steps"),
        ("length(L, 100000000), L = [_|_]", "than are allowed"),
        ("shell('touch made')", "shell/1"),
        ("open(made, write, _)", "open/3"),
        ("halt", "halt/0"),
    ] {
        for text in [format!(":- {goal}.\n"), format!("term_expansion(a, b) :- {goal}.\na.\n")] {
            let folder = folder_of(&[("a.pl", &format!("{text}p(X) :- X is _ + 1.\n"))]);
            let run = run(&folder, &["check"]);
            assert!(run.errors.contains(cause) && run.out.contains("instantiation-error"), "{text}: {run:?}");
            assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
        }
    }
}

#[test]
#[cfg(unix)]
fn a_cycle_of_links_is_named() {
    let folder = folder_of(&[("sub/a.pl", "a.")]);
    std::os::unix::fs::symlink("..", folder.path().join("sub/up")).unwrap();
    std::os::unix::fs::symlink("self.pl", folder.path().join("self.pl")).unwrap();
    let run = run(&folder, &["check"]);
    for link in ["sub/up", "self.pl"] {
        assert!(run.errors.contains(&format!("{link} is left out, since it is a cycle")), "{run:?}");
    }
    assert_eq!(run.summary, "1 file, 1 predicate, 0 findings; 2 things not understood");
}

#[test]
fn many_warnings_are_grouped_by_cause_with_the_costliest_first() {
    let calls: String = (0..40).map(|n| format!("p :- unknown{n}(_), unknown0(_).\n")).collect();
    let folder = folder_of(&[("a.pl", &format!("{calls}:- [missing].\n"))]);
    let grouped = run(&folder, &["modes", "a.pl"]);
    let lines: Vec<&str> = grouped.errors.lines().collect();
    assert!(lines[0].starts_with("warning[missing-file]: a.pl:41:1") && lines.len() == 3, "{lines:#?}");
    assert!(lines[1].contains("unknown0/1") && lines[1].ends_with("(and 79 more like it)"), "{lines:#?}");
    assert_eq!(grouped.summary, "1 file, 1 predicate; 41 things not understood");
    assert_eq!(run(&folder, &["modes", "a.pl", "--all-warnings"]).errors.matches("warning[").count(), 81);
}

#[test]
fn only_the_component_that_is_too_costly_falls_back_on_groundness() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut term = || Vec::from_iter((0..40).map(|_| format!("g(V{},_)", random.u32(..14)))).join(",");
    let rules =
        (0..30).map(|n| format!("n{}(f({})) :- n{}(f({})), n0(f({})).\n", n % 5, term(), (n + 1) % 5, term(), term()));
    let rest = "n0(_).\nn1(_).\ntop(X, Y) :- n0(_), same(X, Y).\nsame(X, X).";
    let folder = folder_of(&[("a.pl", &(rules.collect::<String>() + rest))]);
    let report = json(&folder, "analyze a.pl --entry top(free,free) --verify");
    assert!(report["warnings"].to_string().contains("little but groundness"));
    let same = report["predicates"].as_array().unwrap().iter().find(|it| it["name"] == "same").unwrap();
    assert_eq!(texts(&same["success"]["free"]), ["1", "2"]);
    for _ in 0..2 {
        assert_eq!(json(&folder, "analyze a.pl --entry top(free,free) --cache kept"), report);
    }
}

/// With a small library of our own as the installed one.
fn with_library(program: &str, line: &str) -> Run {
    let folder = folder_of(&[
        ("app/a.pl", program),
        ("home/library/INDEX.pl", "index((auto), 1, auto, auto).\n"),
        ("home/library/auto.pl", ":- module(auto, [auto/1]).\nauto(1)."),
        ("home/library/front.pl", ":- module(front, [op(700, xfx, ~>)]).\n:- reexport(library(deep/back))."),
        (
            "home/library/deep/back.pl",
            ":- module(back, [wrap/2, native/1]).\n%! wrap(+A, -B)\nwrap(A, w(B)) :- inner(A, B).\ninner(A, A).\nbad :- _ is _.\nbad bad.",
        ),
        ("home/library/lends.pl", ":- module(lends, [lend/1]).\nuser:lent(X) :- foreign(X).\nlend(X) :- user:lent(X)."),
        ("home/pack/mine/prolog/packed.pl", ":- module(packed, []).\nuser:term_expansion(old, new)."),
    ]);
    let mut command = command(folder.path().join("app"), &Vec::from_iter(line.split(' ')));
    finish(command.env("SWI_HOME_DIR", folder.path().join("home")))
}

#[test]
fn a_library_predicate_is_read_when_it_is_called() {
    let program = ":- use_module(library(front)).\n:- use_module(library(packed)).\nold.\ntop(X ~> Y) :- auto(X), wrap(X, Y), wrap(_, _), new.";
    let report = with_library(program, "analyze a.pl --entry top(free) -f json").json();
    assert_eq!((listed(&report, "warnings"), texts(&report["files"])), (vec![], vec!["a.pl"]));
    let top = report["predicates"].as_array().unwrap().iter().find(|it| it["name"] == "top").unwrap();
    assert_eq!(texts(&top["success"]["ground"]), ["1"]);
    assert!(report["library"].as_str().unwrap().ends_with("home") && !report.to_string().contains("inner"));
    let shape = with_library(program, "shape a.pl --entry top(free) --at 4:exit --var Y").out;
    assert!(shape.contains("w("), "{shape}");
    let checked = with_library(program, "check");
    assert!(checked.status == Some(0) && checked.errors.starts_with("library: SWI-Prolog in "), "{checked:?}");
    assert_eq!(with_library(program, "check --no-installed-library -f json").json()["library"], Value::Null);
}

#[test]
fn a_librarys_clause_in_another_module_is_warned_of_at_the_programs_call() {
    let report = with_library(":- use_module(library(lends)).\ntop(X) :- lend(X).", "analyze a.pl -f json").json();
    assert!(listed(&report, "warnings").contains(&"a.pl:2 library".into()), "{report}");
    assert!(listed(&report, "warnings").iter().all(|it| it.starts_with("a.pl:2 ")), "{report}");
}

#[test]
fn a_predicate_without_clauses_is_warned_of_at_its_call() {
    let report =
        json(folder_of(&[("a.pl", ":- multifile m:hook/1.\ntop(X) :- m:hook(X).")]), "analyze a.pl --entry top(free)");
    assert!(listed(&report, "warnings").contains(&"a.pl:2 unknown-predicate".into()), "{report}");
}

#[test]
fn what_a_library_does_not_export_is_undefined_with_or_without_it() {
    let report =
        with_library(":- use_module(library(front)).\np :- native(_).\nq :- inner(_, _).", "check -f json").json();
    assert_eq!(listed(&report, "findings"), ["a.pl:3 undefined-predicate"]);
    let folder =
        folder_of(&[("a.pl", ":- use_module(library(http/json)).\np :- json_read(_, _).\nq :- json_raed(_, _).")]);
    assert_eq!(listed(&json(&folder, "check"), "findings"), ["a.pl:3 undefined-predicate"]);
}

#[test]
#[ignore = "needs swipl"]
fn the_real_library_is_found_and_read() {
    let program = ":- use_module(library(rbtrees)).\n:- use_module(library(http/html_write)).\n:- use_module(library(http/json)).\n\
        top(V, H, J) :- rb_new(E), rb_insert(E, k, 1, T), rb_lookup(k, V, T), phrase(html(b(V)), H), atom_json_term(J, 1, []).";
    let folder = folder_of(&[("a.pl", program)]);
    let report = finish(command(&folder, &["analyze", "a.pl", "-f", "json"]).env_remove("SWI_HOME_DIR")).json();
    assert!(report["library"].as_str().unwrap().starts_with("SWI-Prolog"));
    assert!(!report["warnings"].to_string().contains("unknown-predicate"), "{}", report["warnings"]);
}

#[test]
fn code_that_is_loaded_at_run_time_casts_doubt_only_on_its_own_module() {
    let folder = folder_of(&[
        ("a.pl", ":- module(a, [p/1]).\n:- use_module(b).\np(F) :- consult(F), loaded, q."),
        ("b.pl", ":- module(b, [q/0]).\nq :- nowhere."),
    ]);
    let report = json(&folder, "check");
    assert_eq!(listed(&report, "findings"), ["a.pl:3 undefined-predicate", "b.pl:2 undefined-predicate"]);
    assert_eq!([0, 1].map(|index| report["findings"][index]["proved"].as_bool()), [Some(false), Some(true)]);
}

#[test]
fn a_mutation_elsewhere_does_not_hide_a_contradiction() {
    let folder = folder_of(&[("a.pl", "p(T, V) :- setarg(1, T, V).\nq(X) :- X = [], write(X), X = [_].")]);
    assert_eq!(listed(&json(&folder, "check"), "findings"), ["a.pl:2 always-fails"]);
}

#[test]
fn a_dialect_that_several_files_show_holds_for_the_project() {
    let gnu = "p(X) :- fd_domain(X, 1, 9).";
    let report = json(folder_of(&[("a.pl", gnu), ("b.pl", gnu), ("c.pl", "q(X) :- X #= 1.")]), "check");
    assert_eq!((&report["complete"], &report["programs"][2]["dialect"]), (&true.into(), &"gnu".into()));
}

#[test]
#[ignore = "needs swipl"]
fn a_closure_that_a_library_calls_through_an_attribute_is_called() {
    let program = ":- use_module(library(lazy_lists)).\ntop :- lazy_list(next, 0, L), L = [_|_].\nnext(S, S, a).";
    let folder = folder_of(&[("a.pl", program)]);
    let modes = finish(command(&folder, &["modes", "a.pl", "-e", "top"]).env_remove("SWI_HOME_DIR")).out;
    assert!(modes.contains("%! next("), "{modes}");
}
