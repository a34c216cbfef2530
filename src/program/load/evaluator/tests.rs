use std::process::Command;

use super::prelude::TEXTS;
use crate::program::{LoadOptions, Program, WarningCode};
use crate::syntax::{Arena, Atoms, Dialect, Reader, Syntax};

fn goals() -> impl Iterator<Item = &'static str> {
    include_str!("holds.pl").lines().skip(1).map(|line| line.trim_end_matches('.'))
}

/// `None` if it is stuck.
fn decide(before: &str, goal: &str) -> (Option<bool>, Program) {
    let text = format!("{before}\n:- if(({goal})).\nyes.\n:- else.\nno.\n:- endif.");
    let program = Program::load(&LoadOptions { dialect: Dialect::Swi, ..LoadOptions::for_text("a.pl", text) }).unwrap();
    let has = |name| program.atoms.get(name).is_some_and(|name| !program.predicates_named(name).is_empty());
    ((has("yes") != has("no")).then(|| has("yes")), program)
}

#[test]
fn the_prelude_reads_and_each_clause_starts_a_line() {
    let (mut terms, mut atoms) = (Arena::default(), Atoms::default());
    let syntax = Syntax::new(Dialect::Swi, &mut atoms);
    for text in TEXTS {
        let (mut reader, mut count) = (Reader::new(text), 0);
        while let Some(read) = reader.next_term(&syntax, &mut terms, &mut atoms) {
            assert!(text[..read.unwrap().span.start as usize].ends_with('\n'));
            count += 1;
        }
        assert_eq!(count, text.lines().filter(|line| !line.is_empty() && !line.starts_with([' ', '%'])).count());
    }
}

#[test]
fn it_finds_what_holds() {
    let wrong = |goal: &&str| decide("", goal).0 != Some(true) || decide("", &format!("\\+ ({goal})")).0 != Some(false);
    assert_eq!(goals().filter(wrong).collect::<Vec<_>>(), [""; 0]);
}

#[test]
#[ignore = "needs swipl"]
fn swipl_finds_the_same() {
    let fails = |goal: &&str| {
        let mut swipl = Command::new("swipl");
        !swipl.args(["-q", "-g", goal, "-t", "halt"]).env("LC_ALL", "C.UTF-8").output().unwrap().status.success()
    };
    assert_eq!(goals().filter(fails).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn what_it_cannot_know_is_stuck() {
    for (before, goal) in [
        ("", "catch(use_module(library(x)), _, fail)"),
        ("", "getenv('HOME', _)"),
        ("", "X is 2 ** 70, X > 0"),
        ("", "X is random(2), X > 0"),
        ("", "catch(atom_length(_, _), _, fail)"),
        ("", "_{a: 1} = _{b: 1}"),
        ("", "current_prolog_flag(version, _)"),
        (":- dynamic p/0.\n:- mystery, assertz(p).", "p"),
        (":- dynamic p/0.\nadd(X) :- assertz(X).\n:- mystery, add(p).", "p"),
        (":- dynamic p/0.\n:- if(mystery).\n:- assertz(p).\n:- endif.", "p"),
        (":- if(mystery).\np :- !, fail.\n:- endif.\np.", "p"),
        (":- table p/0.\np.", "p"),
        (":- nb_setval(k, 1).\n:- mystery, nb_setval(k, 2).", "nb_getval(k, 1)"),
    ] {
        assert_eq!(decide(before, goal).0, None, "{before} {goal}");
    }
}

#[test]
fn it_runs_the_clauses_read_so_far() {
    for before in [
        ":- dynamic p/1.\np(1).\n:- asserta(p(0)).\nholds :- findall(X, p(X), [0, 1]).",
        "r(f(X), Y), X > 1 => Y = big.\nr(_, Y) => Y = other.\nholds :- r(f(2), big), r(V, other), var(V).",
        ":- meta_predicate m(0).\nm(M:_) :- M == user.\nholds :- m(true).",
        "s --> \"a\", s.\ns --> [].\nholds :- phrase(s, `aa`).",
        "append(_, _, mine).\nholds :- append([], [], mine), reverse([1], [1]), last([1, 2], 2).",
    ] {
        assert_eq!(decide(before, "holds").0, Some(true), "{before}");
    }
}

#[test]
fn limits_and_the_seal_are_named() {
    for (before, goal, cause) in [
        ("", "repeat, 1 > 2", "more steps"),
        ("loop :- loop, true.", "loop", "more steps"),
        ("", "X = f(X), Y = f(Y), X = Y", "more steps"),
        ("", "X = X + 1, _ is X", "more steps"),
        ("", "functor(_, f, 1000000000000)", "larger terms"),
        ("grow(A) :- atom_concat(A, A, B), grow(B).", "grow(a)", "larger terms"),
        (
            "grow(0, T, T) :- !.\ngrow(N, A, T) :- M is N - 1, grow(M, f(A, A), T).",
            "grow(99, a, T), assertz(p(T))",
            "larger",
        ),
        ("", "shell('touch a')", "shell/1"),
        ("", "open(a, write, _)", "open/3"),
        ("", "halt", "halt/0"),
    ] {
        let (truth, program) = decide(before, goal);
        let warning = program.warnings.iter().find(|warning| warning.code == WarningCode::LoadTime);
        assert!(truth.is_none() && warning.is_some_and(|it| it.message.contains(cause)), "{goal}: {warning:?}");
    }
}
