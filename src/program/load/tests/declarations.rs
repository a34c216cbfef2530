use super::*;
use crate::program::{Mode, Tabling};
use crate::syntax::Dialect;

#[test]
fn dynamic_has_many_spellings() {
    let program = load(
        ":- dynamic a/1, b//0.\n:- dynamic([c/0, m:d/1]).\n:- dynamic (e/1, f/1) as incremental.\n:- thread_local g/2.\n\
         :- dynamic([h/1], [incremental(true)]).\n:- dynamic m:(i/0, j/0).\n:- table k/1 as dynamic.",
    );
    for name in ["a/1", "b/2", "c/0", "m:d/1", "e/1", "f/1", "g/2", "h/1", "m:i/0", "m:j/0", "k/1"] {
        assert!(predicate(&program, name).dynamic, "{name}");
    }
    assert_eq!((warnings(&program).len(), program.entries.calls.len(), program.declarations.len()), (0, 0, 7));
}

#[test]
fn a_malformed_declaration_is_named() {
    let program = load(":- dynamic p.\n:- op(1300, xfx, a).\n:- op(200, xxx, a).\n:- endif.\n:- module(m, [p]).");
    assert_eq!(warnings(&program), [1, 2, 3, 4, 5].map(|line| format!("bad-directive main.pl:{line}")));
}

#[test]
fn properties_attach_to_predicates_but_make_none() {
    let program = load(
        ":- meta_predicate p(0, +, :, ^), foreign(0).\n:- module_transparent q/0.\n:- block r(-, ?), r(?, -).\n\
         :- discontiguous other/1.\np(_, _, _, _). q. r(_, _).",
    );
    assert_eq!(predicate(&program, "p/4").roles, [Role::Goal(0), Role::Data, Role::Other, Role::Existential]);
    assert!(
        predicate(&program, "q/0").transparent
            && predicate(&program, "r/2").delays
            && !predicate(&program, "q/0").delays
    );
    assert_eq!(["foreign/1", "other/1"].map(|name| target(&program, name)), ["-", "-"]);
}

#[test]
fn tabling_is_variant_unless_answers_are_combined() {
    let program = load(
        ":- table a/1, b(_, min), c(_, lattice(j/3), po(lt)).\n:- table d//0 as subsumptive.\na(_). b(_, _). c(_, _, _). d --> [].",
    );
    let [join, less] = ["j", "lt"].map(|name| program.atoms.get(name).unwrap());
    let combined = |combiners: &[_]| Tabling::Aggregating(combiners.into());
    let tablings = ["a/1", "b/2", "c/3", "d/2"].map(|name| predicate(&program, name).tabling.clone());
    assert_eq!(tablings, [Tabling::Variant, combined(&[]), combined(&[(join, 3), (less, 2)]), combined(&[])]);
}

#[test]
fn flags_and_imports_that_matter_to_the_analysis_are_noted() {
    let notes = |text| (load(text).sets_occurs_check, load(text).compiles_lambdas);
    assert_eq!(notes(":- set_prolog_flag(occurs_check, false)."), (false, false));
    assert_eq!(notes(":- set_prolog_flag(occurs_check, error)."), (true, false));
    assert_eq!(notes("p :- set_prolog_flag(occurs_check, true)."), (true, false));
    assert_eq!(notes(":- use_module(library(yall))."), (false, true));
}

/// The first arguments of p/1, and whether it is unordered.
fn branches(dialect: Dialect, text: &str) -> (String, bool) {
    let program = Program::load(&LoadOptions { dialect, ..options(&[("main.pl", text)]) }).unwrap();
    assert_eq!(warnings(&program), [""; 0]);
    let p = predicate(&program, "p/1");
    let argument = |&id: &ClauseId| program.terms.arguments(program.clauses[id].head)[0];
    (
        p.clauses.iter().map(|id| show(&program.terms, &program.atoms, argument(id), &mut Vec::new())).collect(),
        p.unordered,
    )
}

#[test]
fn evident_conditions_are_decided_and_others_load_every_branch() {
    for (dialect, first, second, expected) in [
        (Dialect::Auto, "true", "true", "a"),
        (Dialect::Auto, "fail", "\\+ fail", "b"),
        (Dialect::Auto, "(unknown, fail)", "exists_source(nowhere)", "c"),
        (Dialect::Auto, "(unknown ; exists_source(main))", "true", "a"),
        (Dialect::Auto, "current_predicate(q/0)", "true", "a"),
        (Dialect::Auto, "unknown", "true", "ab"),
        (Dialect::Auto, "(true -> fail ; true)", "fail", "c"),
        (Dialect::Auto, "(unknown -> fail ; true)", "fail", "ac"),
        (Dialect::Auto, "current_prolog_flag(dialect, swi)", "exists_source(library(x))", "abc"),
        (Dialect::Swi, "current_prolog_flag(dialect, yap)", "current_prolog_flag(bounded, false)", "b"),
    ] {
        let text = format!("q.\n:- if({first}).\np(a).\n:- elif({second}).\np(b).\n:- else.\np(c).\n:- endif.");
        assert_eq!(branches(dialect, &text), (expected.into(), expected.len() > 1), "{first}");
    }
}

#[test]
fn nothing_in_a_dead_branch_counts() {
    let text =
        ":- if(fail).\n:- if(true).\np(a).\n:- else.\np(b).\n:- endif.\np(c d).\n:- [nowhere].\n:- endif.\np(e).";
    assert_eq!(branches(Dialect::Auto, text), ("e".into(), false));
    assert_eq!(warnings(&load("p.\n:- if(fail).\nq.")), ["syntax-error main.pl:2"]);
}

#[test]
fn only_another_system_s_syntax_is_forgiven() {
    let under = |condition| load(&format!("p(1).\n:- if({condition}).\np(a b).\nq.\n:- endif."));
    let program = under("current_prolog_flag(dialect, sicstus)");
    assert_eq!(warnings(&program), ["foreign-syntax main.pl:3"]);
    assert!(program.complete && predicate(&program, "p/1").open);
    assert!(predicate(&program, "q/0").conditional && !predicate(&program, "p/1").conditional);
    assert_eq!(warnings(&under("unknown")), ["syntax-error main.pl:3"]);
}

#[test]
fn a_flag_in_an_undecided_branch_settles_nothing() {
    let program = load(":- if(unknown).\n:- set_prolog_flag(double_quotes, codes).\n:- endif.\na --> \"x\".");
    assert_eq!(last_clause(&program), "a(A,B) :- A=[<x>|B]");
}

#[test]
fn trust_says_what_a_predicate_does() {
    let letters = |modes: &[Mode]| modes.iter().map(|mode| &mode.as_str()[..1]).collect::<String>();
    for (assertion, call, success) in [
        ("pred e(X, Y) : (ground(X), var(Y)) => ground(Y)", Some("gf"), "gg"),
        ("success e(X, Y) => ground([X, Y])", Some("aa"), "gg"),
        ("pred e/2 : gnd * var => term * list(int) + det # \"text\"", Some("gf"), "gg"),
        ("pred user:e(X, Y) : int(X) => list(Y)", None, "ga"),
        ("pred e(+atm, -int)", None, "gg"),
        ("pred e(X, Y) : (ground(X) ; ground(Y)) => (ground(X) ; ground(Y))", None, "aa"),
        ("pred e(X, Y) => (var(X), var(Y))", Some("aa"), "aa"),
        ("pred e(X, Y) => (ground(X), var(Y))", Some("aa"), "gf"),
        ("pred e(X, X) => ground(X)", None, "ag"),
    ] {
        for header in ["", ":- use_package(assertions).\n"] {
            let program = load(&format!("{header}:- trust {assertion}."));
            let external = predicate(&program, "e/2");
            let [trust] = external.trusted.as_slice() else { panic!("{assertion}") };
            assert_eq!(
                (trust.call.as_deref().map(letters).as_deref(), &*letters(&trust.success)),
                (call, success),
                "{assertion}"
            );
            assert!(external.open && program.warnings.is_empty());
        }
    }
    assert_eq!(target(&load(":- pred e(X) => ground(X).\n:- check pred e(X) => ground(X)."), "e/1"), "-");
}

#[test]
fn trust_in_an_import_does_not_hide_it() {
    let program = load_files(&[
        ("main.pl", ":- use_module(lib).\n:- trust pred p(X) => ground(X)."),
        ("lib.pl", ":- module(lib, [p/1]).\np(a)."),
    ]);
    assert_eq!((target(&program, "p/1").as_str(), predicate(&program, "p/1").trusted.len()), ("lib:p/1", 1));
}
