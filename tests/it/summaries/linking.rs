//! What a module does to the rest of the program, and the rest of the program to it.

use ground_share::Method;
use serde_json::Value as Json;

use super::{Files, beyond, every_method, items, modes, predicate, using};

/// Links `m` by every method, checks that each report covers the whole-program one, and gives that of unfolding.
fn linked(main: &str, module: &str) -> Json {
    let main = format!(":- module(main, [top/0, back/1]).\n:- use_module(m).\n{main}\nback(_).");
    let files = Files::new(&[("main", &main), ("m", module)]).with_entry("top");
    let whole = files.report();
    assert_eq!(whole["complete"], true, "{whole}");
    for options in every_method() {
        assert_eq!(beyond(&files.linked(&["m"], &options).report(), &whole), [""; 0], "{options:?}");
    }
    files.linked(&["m"], using(Method::Unfold, false)).report()
}

fn has_warning(report: &Json, code: &str) -> bool {
    items(&report["warnings"]).iter().any(|warning| warning["code"] == code)
}

#[test]
fn a_call_in_a_branch_that_fails_or_never_ends_is_kept() {
    for body in ["q(X) :- back(X), fail.", "q(X) :- back(X), q(f(X)).", "q(X) :- \\+ \\+ findall(Y, back(X-Y), _)."] {
        let report =
            linked("top :- p(_).", &format!(":- module(m, [p/1]).\n:- use_module(main).\np(X) :- q(X).\n{body}"));
        assert_ne!(modes(&report, "back", "call"), "never");
    }
}

#[test]
fn closures_go_both_ways() {
    let module = ":- module(m, [each/2, give/1]).\n:- meta_predicate each(1, ?).\neach(G, L) :- walk(L, G).
                  walk([], _).\nwalk([X|Xs], G) :- call(G, X), walk(Xs, G).\ngive(m:secret).\nsecret(s).";
    let report = linked("top :- each(back, [_]), give(G), call(G, _).", module);
    assert_ne!(modes(&report, "back", "call"), "never");
    assert_eq!(modes(&report, "secret", "success"), "g");
}

#[test]
fn a_name_in_a_term_of_a_vanished_clause_may_be_called() {
    let module = ":- module(m, [goal/1]).\ngoal(G) :- wrap([a], G).
                  wrap([], main:back(_)).\nwrap([_|T], (true, G)) :- wrap(T, G).";
    assert_ne!(modes(&linked("top :- goal(G), G.", module), "back", "call"), "never");
}

#[test]
fn what_is_asserted_and_what_directives_store_reach_other_modules() {
    let module = ":- module(m, [add/1, d/1, e/1]).\n:- dynamic d/1, e/1.\n:- initialization(start).
                  add(X) :- keep(X).\nkeep(X) :- assertz(d(X)).\nstart :- assertz(e(f(_))).";
    let report = linked("top :- add(g(_)), d(_), e(_).", module);
    assert_eq!([modes(&report, "d", "success"), modes(&report, "e", "success")], ["?", "?"]);
}

#[test]
fn others_add_to_dynamic_and_multifile_predicates() {
    let module = ":- module(m, [p/2]).\n:- dynamic d/1.\n:- multifile h/1.\nd(a).\nh(a).
                  p(X, Y) :- q(X, Y).\nq(X, Y) :- d(X), h(Y).\nq(X, Y) :- q(Y, X).";
    assert_eq!(modes(&linked("m:h(_).\ntop :- assertz(m:d(_)), p(_, _).", module), "p", "success"), "??");
}

#[test]
fn delayed_goals_and_global_variables_count_on_both_sides() {
    let module = ":- module(m, [later/2]).\nlater(X, Y) :- wait(X, Y).\nwait(X, Y) :- freeze(X, Y = a).";
    assert!(has_warning(&linked("top :- later(X, Y), X = b, back(Y).", module), "delayed-goal"));
    let module = ":- module(m, [p/1]).\np(X) :- q(X).\nq(a) :- !.\nq(X) :- r(X).\nr(_).";
    linked("top :- freeze(X, fail), p(X), back(X).", module);
    let module =
        ":- module(m, [p/2]).\np(X, Y) :- set(X), get(Y).\nset(X) :- b_setval(k, X).\nget(X) :- b_getval(k, X).";
    assert_eq!(predicate(&linked("top :- p(_, _).", module), "p")["success"]["pairs"][0][1], "2");
}

#[test]
fn a_cut_behind_an_unfolded_call_proves_nothing() {
    let module = ":- module(m, [p/1]).\n:- use_module(main).\np(X) :- ( q(X) -> true ; back(X) ).
                  q(X) :- ( nonvar(X) ; var(X) ), !, fail.\nq(_).";
    assert_eq!(modes(&linked("top :- p(_).", module), "back", "call"), "f");
}

#[test]
fn mutation_elsewhere_voids_a_summary_and_says_so() {
    let module = ":- module(m, [p/1]).\n:- use_module(main).\np(T) :- T = f(a), q(T).\nq(T) :- back(T).";
    let report = linked("top :- p(_).\nback(T) :- setarg(1, T, _).", module);
    assert!(has_warning(&report, "summary"));
    assert_eq!([modes(&report, "p", "success"), modes(&report, "q", "success")], ["?", "?"]);
}

#[test]
fn a_module_that_mutates_is_left_as_it_is() {
    let report =
        linked("top :- T = f(a), p(T), back(T).", ":- module(m, [p/1]).\np(T) :- q(T).\nq(T) :- setarg(1, T, _).");
    assert_eq!(modes(&report, "back", "call"), "?");
    assert!(!has_warning(&report, "summary"));
}

#[test]
fn a_redefined_built_in_voids_a_summary_unless_it_was_imported() {
    let module = ":- module(m, [p/1]).\np(X) :- q(X).\nq(X) :- succ(1, X).";
    let report = linked("top :- p(_).\nuser:succ(_, _).", module);
    assert!(has_warning(&report, "summary"));
    assert_eq!(modes(&report, "p", "success"), "?");
    let importing = module.replace("\np(", "\n:- use_module(own, [succ/2]).\np(");
    let alone = Files::new(&[("m", &importing)]).with_entry("p(free)");
    let mut files = alone.linked(&["m"], using(Method::Unfold, false));
    files.0.overlays.insert(super::path("own", "pl"), ":- module(own, [succ/2]).\nsucc(_, _).".into());
    assert_eq!(modes(&files.report(), "p", "success"), "f");
}

#[test]
fn a_vanished_predicate_can_still_be_called_or_inspected() {
    let module = ":- module(m, [p/0]).\n:- use_module(main).\np :- q(a).\nq(X) :- back(X).\nr(f(X, X)).";
    let report = linked("top :- p, m:q(_).", module);
    assert_eq!([modes(&report, "q", "call"), modes(&report, "back", "call")], ["?", "?"]);
    assert_eq!(modes(&linked("top :- clause(m:r(X), _), back(X).", module), "back", "call"), "?");
}

#[test]
fn operators_flags_grammars_and_odd_names_survive() {
    let module = ":- module(m, [op(700, xfx, ===>), (===>)/2, s//1]).\n:- set_prolog_flag(double_quotes, codes).
                  X ===> Y :- 'a b'(X, Y), (+).\n'a b'(- 1, [1.5, \"x\\n\", '\\\\', {-}, (a :- b), -(1), '[]'|_]).
                  (+) :- \\+ fail.\ns(X) --> \"a\", t(X), !.\nt([X]) --> [X].";
    let report = linked("top :- X ===> _, back(X), s(Y, [0'a, b], _), back(Y).", module);
    assert_eq!(modes(&report, "back", "call"), "g");
}

#[test]
fn summaries_link_in_any_order() {
    let modules = [
        ("main", ":- use_module(b).\n:- use_module(a).\ntop(X) :- a(X), b(X)."),
        ("a", ":- module(a, [a/1]).\n:- use_module(c).\na(X) :- h(X).\nh(f(X)) :- c(X)."),
        ("b", ":- module(b, [b/1]).\n:- use_module(a).\nb(X) :- h(X).\nh(X) :- a(X), missing(X)."),
        ("c", ":- module(c, [c/1]).\n:- use_module(b).\nc(1).\nc(X) :- b(X)."),
    ];
    let files = Files::new(&modules).with_entry("top(free)");
    let report = |order: &[&str]| files.linked(order, using(Method::Unfold, false)).report().to_string();
    let first = report(&["a", "b", "c"]);
    for order in [&["c", "b", "a"][..], &["b", "c", "a"], &["a", "c", "b", "a"]] {
        assert_eq!(report(order), first);
    }
}

#[test]
fn a_cut_that_is_passed_as_a_goal_stays_local() {
    let module = ":- module(m, [p/0]).\n:- use_module(main).\np :- q(!).\np :- back(a).\nq(G) :- G.";
    assert_eq!(modes(&linked("top :- p.", module), "back", "call"), "g");
}

#[test]
fn a_terminal_that_may_be_a_code_or_a_character_stays_either() {
    let module = ":- module(m, [s//0]).\ns --> t.\nt --> \"-{.1|\".";
    let main = "top :- s([0'-|_], _), s([(-), _, _, '1'|_], _), back(a).";
    assert_eq!(modes(&linked(main, module), "back", "call"), "g");
}

#[test]
fn a_float_in_a_summary_may_stand_for_a_terminal() {
    let main = ":- use_module(m).\ntop :- letter(L, []), L = [0'e], seen(L).\nseen(_).\n";
    let files =
        Files::new(&[("main", main), ("m", ":- module(m, [letter//0]).\nletter --> \"e\".\n")]).with_entry("top");
    for options in every_method() {
        assert_eq!(predicate(&files.linked(&["m"], &options).report(), "seen")["determinism"], "det", "{options:?}");
    }
}
