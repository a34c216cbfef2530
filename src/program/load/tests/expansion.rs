use super::*;
use crate::program::Expansion;

/// Each clause of the first file's, without the hooks.
fn clauses(program: &Program) -> Vec<String> {
    let own = program.source_clauses().filter(|(_, clause)| !program.parts(clause.head).0.ends_with("_expansion"));
    let shown = own.map(|(_, clause)| {
        let mut seen = Vec::new();
        Vec::from_iter(clause.parts().map(|part| show(&program.terms, &program.atoms, part, &mut seen))).join(" :- ")
    });
    shown.collect()
}

#[test]
fn a_term_passes_through_the_modules_hook_and_then_users() {
    let program = load(
        ":- module(m, []).\nuser:term_expansion(b(X), [c(X), (d(Y) :- c(Y))]).\nterm_expansion(a(X), b(X)).\n\
         term_expansion(gone, []).\nterm_expansion(end_of_file, [last, end_of_file]).\na(1).\ngone.\ne.",
    );
    assert_eq!(clauses(&program), ["c(1)", "d(A) :- c(A)", "e", "last"]);
    let made = &program.clauses[predicate(&program, "m:d/1").clauses[0]];
    assert_eq!((made.expansion, program.line(made.location), program.complete), (Expansion::Term, 6, true));
}

#[test]
fn a_modules_own_hook_leaves_other_modules_alone() {
    let files = [("a.pl", ":- use_module(m).\nx."), ("m.pl", ":- module(m, []).\nterm_expansion(x, y).\nx.")];
    assert_eq!(clauses(&load_files(&files)), ["y", "x"]);
}

#[test]
fn asserted_hooks_and_those_with_layouts_apply() {
    assert_eq!(clauses(&load(":- assertz(term_expansion(a, b)).\na.")), ["b"]);
    assert_eq!(clauses(&load("term_expansion(a, _, b, _).\na.")), ["b"]);
}

#[test]
fn an_expanded_goal_is_still_one_goal_at_its_own_text() {
    let program = load(
        ":- meta_predicate maplist(1, ?).\nmaplist(_, _).\ngoal_expansion(twice(G), (G, G)).\ngoal_expansion(old(X), new(X)).\n\
         p(X) :- twice(old(X)), findall(Y, old(Y), _), maplist(old, [X]).",
    );
    assert_eq!(goal_texts(&program), ["twice(old(X))", "findall(Y, old(Y), _)", "maplist(old, [X])"]);
    let expected = "p(A) :- <single>(new(A), new(A)), findall(B,new(B),C), maplist(>>(/({},[D|[]]),new(D)),[A|[]])";
    assert_eq!(last_clause(&program), expected);
}

#[test]
fn a_goal_is_not_expanded_for_ever() {
    assert_eq!(last_clause(&load("goal_expansion(a, (a, b)).\np :- a.")), "p :- <single>(a, b)");
    for hook in ["goal_expansion(a(X), a(f(X))).", "goal_expansion(a(X), (a(l(X)), a(r(X))))."] {
        let program = load(&format!("{hook}\np :- a(0)."));
        assert!(!program.complete && program.clauses[predicate(&program, "p/0").clauses[0]].is_uncertain);
    }
}

#[test]
fn a_stuck_hook_leaves_open_only_what_it_may_make() {
    let program = load("term_expansion(a(X), b(X)) :- mystery.\na(1).\nb(2).\nc(3).");
    assert_eq!(warnings(&program), ["term-expansion main.pl:2"]);
    assert_eq!(["a/1", "b/1", "c/1"].map(|name| predicate(&program, name).open), [true, true, false]);
    assert!(!program.complete && !program.may_be_misread() && !program.modules[&Atom::USER].has_unknown_predicates);
    assert!(load("term_expansion(a, _) :- mystery.\na.").modules[&Atom::USER].has_unknown_predicates);
}

#[test]
fn what_a_hook_asserts_is_analysed_as_a_directive() {
    let program = load(":- dynamic seen/1.\nterm_expansion(a(X), []) :- assertz(seen(X)).\na(1).");
    let goals =
        program.entries.queries().map(|query| show(&program.terms, &program.atoms, query.term, &mut Vec::new()));
    assert_eq!(goals.collect::<Vec<_>>(), ["assertz(seen(1))"]);
}

#[test]
fn records_and_persistent_facts_get_their_predicates() {
    let program = load(
        ":- use_module(library(record)).\n:- use_module(library(persistency)).\n\
         :- record p(x:integer = 0, y).\n:- persistent f(a:atom).",
    );
    let all = clauses(&program);
    for clause in [
        "default_p(p(0,A))",
        "p_y(p(A,B),B)",
        "p_data(x,p(A,B),A)",
        "set_x_of_p(A,p(B,C),p(A,C)) :- must_be(integer,A)",
        "nb_set_y_of_p(A,B) :- nb_setarg(2,B,A)",
        "make_p(A,B,C) :- default_p(D), set_p_fields(A,D,B,C)",
        "assert_f(A) :- must_be(atom,A), assertz(f(A))",
        "retractall_f(A) :- retractall(f(A))",
    ] {
        assert!(all.contains(&clause.into()), "{clause} in {all:#?}");
    }
    assert!(program.complete && predicate(&program, "f/1").open && entries(&program).is_empty());
}

#[test]
fn macros_are_defined_imported_and_applied() {
    let main =
        ":- use_module(library(macros)).\n#import(m).\n#define(calc(E), V) :- V is E.\np(#calc(#width * 2), #(_)).";
    let other = ":- module(m, []).\n:- use_module(library(macros)).\n#define(width, 21).";
    assert_eq!(clauses(&load_files(&[("a.pl", main), ("m.pl", other)])), ["p(42,#(A))"]);
}

#[test]
fn constraints_are_opaque_and_their_rules_may_run() {
    let program = load(":- use_module(library(chr)).\n:- chr_constraint c/1, d(+int).\nn @ c(X) <=> X > 0 | e(X).");
    assert!(program.complete && target(&program, "c/1") == "c/1" && target(&program, "d/1") == "d/1");
    assert_eq!(program.entries.directives.len(), 1);
}

#[test]
fn a_tests_options_run_around_it() {
    let program = load(":- begin_tests(u).\ntest(a, [setup(s(X)), true(X == 1)]) :- p(X).\n:- end_tests(u).");
    assert_eq!(goal_texts(&program), ["p(X)"]);
    assert!(last_clause(&program).contains(":- <silent>(s(A)), p(A), "), "{}", last_clause(&program));
}

#[test]
fn aliases_come_from_facts_rules_and_directives() {
    for definition in [
        "user:file_search_path(parts, sub).",
        "user:file_search_path(top, '.').\nuser:file_search_path(parts, top(D)) :- atom_concat(s, ub, D).",
        ":- prolog_load_context(directory, H), directory_file_path(H, sub, D), asserta(user:file_search_path(parts, D)).",
        "here.\n:- source_file(here, F), file_directory_name(F, H), atom_concat(H, '/sub', D), assertz(file_search_path(parts, D)).",
    ] {
        let main = format!("{definition}\n:- use_module(parts(m)).");
        let program = load_files(&[("main.pl", &main), ("sub/m.pl", ":- module(m, [p/0]).\np.")]);
        assert_eq!((target(&program, "p/0"), warnings(&program)), ("m:p/0".into(), vec![]), "{definition}");
        assert!(program.has_own_clause(resolve(&program, "p/0").unwrap()));
    }
    assert_eq!(warnings(&load(":- use_module(parts(m)).")), ["missing-file main.pl:1"]);
}

#[test]
fn a_file_whose_name_is_computed_is_read() {
    let main = ":- forall(member(N, [1, 2]), (atom_concat(f, N, F), consult(F))).";
    assert_eq!(clauses(&load_files(&[("main.pl", main), ("f1.pl", "a."), ("f2.pl", "b.")])), ["a", "b"]);
}

#[test]
fn a_directive_that_only_sets_up_is_not_the_only_entry() {
    let rest = "limit(N) :- assertz(l(N)).\nf(X) :- g(X).\ng(_).\nmain :- write(a).\nrun :- f(1), limit(1), nl.";
    let entered = |directive| entries(&load(&format!("{rest}\n:- {directive}."))).join(" ");
    assert_eq!(entered("limit(5)"), "limit(5) main run");
    assert_eq!(entered("write(hello)"), "write(hello) main run");
    for run in ["main", "run", "f(1)"] {
        assert_eq!(entered(run), run);
    }
}

#[test]
fn a_dialect_is_guessed_only_from_sure_signs() {
    use crate::Dialect::*;
    for (text, dialect) in [
        ("p(X) :- fd_domain(X, 1, 9), X #> 3.", Gnu),
        (":- use_module(library(clpz)).\np(\"a\").", Scryer),
        (":- use_module(library(avl)).\np(L) :- ( foreach(X, L) do write(X) ).", Sicstus),
        ("g_read(a, b).\np :- g_read(_, _).", Auto),
        ("% fd_domain(X, 1, 9)\np.", Auto),
    ] {
        let program = load(text);
        assert_eq!((program.dialect, program.complete), (dialect, true), "{text}");
    }
    assert!(load("p(X) :- X #= 1.").warnings[0].message.ends_with("load library(clpfd), or give --dialect gnu"));
}

#[test]
fn what_a_hook_binds_holds_for_the_whole_clause() {
    assert_eq!(
        last_clause(&load("goal_expansion(name(p(N, _), N), true).\nq(P, X) :- r(P), name(P, X).")),
        "q(p(A,B),A) :- r(p(A,B)), true"
    );
}

#[test]
fn the_arguments_of_an_autoloaded_predicate_may_stay_as_they_are() {
    let expanded = last_clause(&load("goal_expansion(g, true).\np :- limit(1, g)."));
    assert_eq!(expanded, "p :- <single>((limit(1,true) ; limit(1,g)))");
}

#[test]
fn a_condition_is_expanded_and_sees_what_is_abolished() {
    let branches = ":- if(c).\nyes.\n:- else.\nno.\n:- endif.";
    assert_eq!(clauses(&load(&format!("goal_expansion(c, true).\nc :- fail.\n{branches}")))[1..], ["yes"]);
    let text = format!("p.\n:- abolish(p/0).\nc :- current_predicate(p/0).\n{branches}");
    assert_eq!(clauses(&load(&text))[2..], ["yes", "no"]);
}

#[test]
fn tests_beside_a_module_see_its_private_predicates() {
    let program = load_files(&[("m.plt", "t :- p."), ("m.pl", ":- module(m, []).\np.")]);
    assert_eq!(target(&program, "m:t/0"), "m:t/0");
}
