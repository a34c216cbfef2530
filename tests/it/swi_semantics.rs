//! Corners of SWI-Prolog in which the obvious reading is unsound. Each expectation covers a real run.

use crate::expectations::{check, check_both, load};

#[test]
fn a_caught_if_then_is_not_an_if_then_else() {
    check_both("top :- p(_).\np(X) :- catch((var(X) -> throw(e)), _, true), q(X).\nq(_). %= q f f");
}

#[test]
fn a_lambda_may_be_compiled_once_anything_may_have_loaded_yall() {
    let rest = "top :- X = a, maplist([_]>>q(X), [b]).\nq(_).\n";
    check_both(&format!(":- use_module(library(lists)).\n{rest}%= q g g"));
    check_both(&format!(":- use_module(library(clpfd)).\n{rest}%= q l l"));
    check_both(&format!(":- maplist([_]>>true, [a]).\n{rest}%= q l l"));
}

#[test]
fn lambdas_with_free_variables_and_apply_are_followed() {
    check_both("top :- call(X/q(X)), apply(r, [X]).\nq(a). %= q f g\nr(_). %= r g g");
}

#[test]
fn a_delayed_goal_may_alias_through_a_global_variable() {
    let text = "top :- b_setval(k, Z), call_cleanup(true, b_getval(k, Y)), q(Y-Z).\nq(_).";
    check_both(&format!("{text}\n%= q ? ?\n%w delayed-goal\n%w global-variable"));
}

#[test]
fn a_term_in_a_lambda_or_closure_may_be_changed() {
    check_both("top :- call([S]>>(setarg(1, S, 1), S = c(1)), c(0)), q.\nq. %= q + +\n%w mutation");
    check_both("top :- G = (true, true), setarg(1, G, q), G.\nq. %= q + +\n%w mutation\n%w unknown-goal");
    check_both("top :- P = pt(0), set_x_of_pt(_, P), q(P).\nq(_). %= q ? ?\n%w mutation\n%w unknown-predicate");
}

#[test]
fn an_unknown_module_may_be_a_library() {
    check_both("top :- read(M), M:last([_], X), q(X).\nlast(_, a).\nq(_). %= q l l");
    check_both("top :- @(p(X), m), q(X).\np(_).\nm:p(a).\nq(_). %= q l l");
}

#[test]
fn imports_have_the_names_that_they_are_given() {
    let module = "%file m.pl\n:- module(m, [p/1]).\np(_).\nlast(_, _).\n";
    check_both(&format!(":- use_module(m, [p/1 as q]).\ng(q).\ntop :- g(G), call(G, _).\n%= p f f\n{module}"));
    check_both(&format!(":- use_module(m).\n:- import(m:last/2).\ntop :- last(a, _).\n%= last gf gf\n{module}"));
    check_both(&format!(
        ":- module(n, []).\n:- use_module(m).\n:- set_module(base(m)).\ntop :- last(a, _).\n%= last gf gf\n{module}"
    ));
}

#[test]
fn the_body_of_an_asserted_rule_runs_where_it_was_asserted() {
    check_both("top :- assertz((m:r(X) :- p(X))).\np(a). %= p ? g");
}

#[test]
fn names_come_from_stored_bodies_and_from_unknown_predicates() {
    check_both(":- dynamic r/0.\nr :- q.\ntop :- retract((r :- B)), B.\nq. %= q + +");
    check_both("top :- elsewhere(N), N.\nq. %= q + +\n%w unknown-goal\n%w unknown-predicate");
}

#[test]
fn a_stored_body_comes_back_in_another_form() {
    check_both(":- dynamic r/0.\ntop :- assertz((r :- (a, a), a)), clause(r, (a, _)), q.\na.\nq. %= q + +");
}

#[test]
fn options_and_hooks_call_goals() {
    check_both("top :- write_term(a, [portray_goal(q)]).\nq(_, _). %= q ?? ??");
    check_both("top :- thread_create(true, _, [at_exit(q)]).\nq. %= q + +");
    check_both("error:has_type(mine, a).\ntop :- is_of_type(mine, X), q(X).\nq(_). %= q ? ?\n%w unknown-predicate");
}

#[test]
fn a_static_predicate_may_be_made_dynamic() {
    for change in ["dynamic(p/1)", "abolish(p/1)", "abolish(p, 1)"] {
        check("frs", &format!("p(a).\nc(p(_)).\ntop :- {change}, c(C), assertz(C), p(X), q(X).\nq(_). %= q l l"));
    }
    check("best", "p(X) :- var(X), !.\np(_) :- q.\ntop :- dynamic(p/1), retractall(p(a)), p(_).\nq. %= q + +");
}

#[test]
fn closures_that_are_cyclic_or_double_in_size_are_copied() {
    check_both("top :- A = p(B), B = p(C), C = p(D), D = p(E), E = p(A), copy_term(A, _), q.\np(_).\nq. %= q + +");
    let doubling: String = (0..40).map(|step| format!("X{} = f(X{step}, X{step}), ", step + 1)).collect();
    check_both(&format!("top :- call([X0]>>({doubling}q(X40)), a).\nq(_). %= q g g"));
}

#[test]
fn with_setarg_a_call_in_one_branch_leaves_its_arguments_alone_in_the_other() {
    for branches in ["no(S) ; true", "true ; no(S)", "no(S) -> true ; true"] {
        check_both(&format!(
            "top :- S = s(a), setarg(1, S, b), ({branches}), arg(1, S, A), q(A).\n\
             no(_) :- fail.\nq(_). %= q g g\n%w mutation"
        ));
    }
}

#[test]
fn format_calls_goals_however_they_are_written() {
    check_both("top :- format(\"~@\", user:[q]).\nq. %= q + +");
    check_both("top :- format([~, @], [q]).\nq. %= q + +");
    check_both(":- format_predicate(0'X, q(_, _)).\ntop :- format(\"~X\", [a]).\nq(_, _). %= q ?? ??");
}

#[test]
fn what_changes_the_source_unseen_makes_the_report_incomplete() {
    for directive in [
        ":- asserta(user:file_search_path(mine, '.')).\n:- use_module(mine(other)).",
        ":- mystery, assertz(term_expansion(a, b)).",
        ":- mystery, maplist(op(500), [xfy], [-]).",
        ":- dynamic o/3.\no(200, xfy, z).\n:- mystery, forall(o(P, T, N), op(P, T, N)).",
    ] {
        assert!(!load(&format!("{directive}\ntop.")).is_complete(), "{directive}");
    }
    assert!(load(":- use_module(library(other)), catch(consult(absent), _, true).\ntop.").is_complete());
}
