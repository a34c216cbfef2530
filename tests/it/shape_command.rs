//! `shape` on programs whose answers we know.

use std::process::Output;

use ground_share::{LoadOptions, Options, Program, Shapes};
use serde_json::{Value as Json, json};

fn run(text: &str, arguments: &[&str]) -> Output {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("a.pl"), text).unwrap();
    let mut command = crate::cli::command(".", &[]);
    command.current_dir(&directory).args(["shape", "a.pl", "--entry", "top"]).args(arguments).output().unwrap()
}

fn printed(text: &str, arguments: &[&str]) -> String {
    let output = run(text, arguments);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn answer(text: &str, at: &str, variable: &str) -> Json {
    serde_json::from_str(&printed(text, &["--at", at, "--var", variable, "--format", "json"])).unwrap()
}

/// Of `X` at the exit of the clause on line 1, from `top`.
fn grammar(text: &str) -> String {
    let mut load = LoadOptions::for_text("a.pl", text);
    load.entries.push("top".into());
    let program = Program::load(&load).unwrap();
    Shapes::new(&program, &Options::default()).unwrap().grammar(&program, 1, None, "X").unwrap()
}

fn assert_grammars(cases: &[(&str, &str)]) {
    let found = cases.iter().map(|&(text, expected)| (text, grammar(text).replace('\n', "; "), expected));
    let wrong: Vec<_> = found.filter(|(_, found, expected)| found != expected).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn what_is_put_in_and_taken_out_has_only_its_own_origin() {
    let text = "top :- pack(left, right, P), first(P, X), second(P, Y), use(X, Y).
                pack(A, B, pair(A, B)). first(pair(A, _), A). second(pair(_, B), B). use(_, _).";
    let origin = |column, functor| json!([{"file": "a.pl", "line": 1, "column": column, "functor": functor}]);
    assert_eq!(answer(text, "1:3", "X")["origins"], origin(13, "left/0"));
    assert_eq!(answer(text, "1:3", "Y")["origins"], origin(19, "right/0"));
    assert_eq!(answer(text, "1:3", "P")["arguments"][1]["origins"], origin(19, "right/0"));
    assert_eq!(answer(text, "1:3", "P")["parts"].as_array().unwrap().len(), 3);
}

#[test]
fn later_bindings_reach_the_term() {
    assert_grammars(&[
        ("top :- X = f(Y, _), fill(Y).\nfill(a).", "T ::= f(a,var)"),
        ("top :- twice(T), T = f(a, X).\ntwice(f(Z, Z)).", "T ::= a"),
        ("top :- same(X, Y), Y = g(1).\nsame(Z, Z).", "T ::= g(1)"),
        ("top :- one(X, R), two(R, []).\none([a|T], T). two([b|T], T).", "T ::= [a,b]"),
        ("top :- one(X, _).\none([a|T], T).", "T ::= [a|var]"),
        ("top :- X = f(X).", "T ::= f(T)"),
        ("top :- ( X = a ; true ).", "T ::= var | a"),
    ]);
}

#[test]
fn built_ins_give_what_is_known_of_them() {
    assert_grammars(&[
        ("top :- X is 1 + 2.", "T ::= integer"),
        ("top :- X is 1 / 2.", "T ::= number"),
        ("top :- atom_codes(abc, X).", "T ::= [] | [integer|T]"),
        ("top :- findall(k(Y), member(Y, [a, b]), X).", "T ::= [] | [k(T1)|T]; T1 ::= a | b"),
        ("top :- append([1], [], _), append([a], [], X).", "T ::= [a|T1]; T1 ::= [] | [a|T1]"),
        ("top :- msort([c, c], X).", "T ::= [] | [c|T]"),
        ("top :- length(X, 2).", "T ::= [] | [var|T]"),
        ("top :- maplist(p, [1], X).\np(N, s(N)).", "T ::= [T1|T2]; T1 ::= s(1); T2 ::= [] | [T1|T2]"),
        ("top :- run(p(1), X).\nrun(G, Y) :- call(G, Y). p(N, s(N)).", "T ::= s(1)"),
        ("top :- assertz(d(new)), retract(d(X)).\n:- dynamic d/1. d(old).", "T ::= new | old"),
        ("top :- d(X).\n:- dynamic d/1. :- set(early). set(V) :- assertz(d(V)).", "T ::= early"),
    ]);
}

#[test]
fn what_cannot_be_followed_is_unknown() {
    assert_grammars(&[
        ("top :- X = f(Y, a), read(Y).", "T ::= f(any,a)"),
        ("top :- X = f(Y, a), elsewhere(Y).", "T ::= f(any,a)"),
        ("top :- X = f(Y), freeze(Z, Y = a), Z = 1.", "T ::= f(any)"),
    ]);
    assert_eq!(answer("top :- X = f(a), setarg(1, X, b).", "1:2", "X")["origins"][0]["functor"], "unknown");
    assert_eq!(answer("top :- read(X), write(X).", "1:1", "X")["origins"][0]["functor"], "unknown");
}

#[test]
fn unreachable_code_adds_nothing() {
    let text = "top :- p(X).\np(a).\np(X) :- fail, X = b.\nunused :- p(c).";
    assert_eq!(grammar(text), "T ::= a");
    assert_eq!(answer(text, "3:2", "X")["reachable"], false);
}

#[test]
fn grammars_stay_small() {
    let numbers: Vec<_> = (0..5000).map(|number| number.to_string()).collect();
    let long = format!("top :- walk([{}], X).\nwalk(L, L). walk([_|T], L) :- walk(T, L).", numbers.join(","));
    assert_eq!(grammar(&long), "T ::= [] | [integer|T]");
    assert_eq!(grammar("top :- X = f(integer, 'A b')."), "T ::= f('integer','A b')");
    let wide: String = (0..200).map(|number| format!("p(f{number}(a)). ")).collect();
    let answer = answer(&format!("top :- p(X), p(X).\n{wide}"), "1:1", "X");
    assert_eq!((&answer["grammar"], &answer["widened"]), (&json!("T ::= ground"), &json!(true)));
}

const TREE: &str = "\
top :- insert(2, nil, A), insert(1, A, B), write(B).
insert(K, nil, t(nil, key(K), nil)).
insert(K, t(L, key(J), R), t(M, key(J), R)) :- K < J, insert(K, L, M).
";

#[test]
fn text_and_graphviz() {
    insta::with_settings!({snapshot_path => "../../snapshots", prepend_module_to_snapshot => false}, {
        insta::assert_snapshot!("shape_text", printed(TREE, &["--at", "1:2", "--var", "B"]));
        insta::assert_snapshot!("shape_dot", printed(TREE, &["--at", "1:2", "--var", "B", "--format", "dot"]));
    });
    let quoted = printed("top :- X = 'a\"b', write(X).", &["--at", "1:1", "--var", "X", "--format", "dot"]);
    assert!(quoted.contains(r#"label="'a\"b'""#), "{quoted}");
}

#[test]
fn a_wrong_variable_is_told_the_right_ones() {
    let output = run(TREE, &["--at", "1", "--var", "Z"]);
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("no variable `Z`; it has A, B"));
}

#[test]
fn measuring_compares_both_languages() {
    let report = printed(TREE, &["--measure", "5"]);
    assert!(report.contains("; 5 of ") && report.contains("L1: exhaustive") && report.contains("L4: exhaustive"));
    assert_eq!(run("top.", &["--measure", "5"]).status.code(), Some(2));
}

#[test]
fn types_narrow_what_the_paths_mix() {
    assert_grammars(&[
        ("top :- same(a, X), same(f(b), _). same(Y, Y).", "T ::= a"),
        ("top :- length([a], N), X is N + 1.", "T ::= integer"),
        ("top :- T = f(a), setarg(1, T, b), atom_length(abc, X).", "T ::= integer"),
    ]);
}

#[test]
fn a_dynamic_clause_has_the_terms_of_calls_with_any_key() {
    assert_grammars(&[("d(f(X)).\n:- dynamic d/1.\ntop :- read(T), assertz(d(b)), d(T), d(a).", "T ::= any")]);
}
