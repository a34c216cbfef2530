//! What the analysis must prove, and what it must own up to. That it is sound is tested by runs, elsewhere.

use ground_share::{Context, Options, analyze};

use crate::expectations::{check, check_with, load};

macro_rules! case {
    ($file:literal, $expected:literal) => {
        concat!(include_str!(concat!("../cases/exact/", $file)), $expected)
    };
}

#[test]
fn the_exact_cases() {
    check(
        "frs",
        case!(
            "builtins.pl",
            "%= measure gf gg\n%= squares gf gg\n%= add ggf ggg\n%= label gf gg\n%= skeleton f l\n%= guarded f g"
        ),
    );
    check("frs", case!("store.pl", "%= recall ff gg\n%= wrap gf gg\n%= use gg gg"));
    check("best", case!("dependency.pl", "%= either ff ll\n%= both gg gg"));
    check("frs", case!("dependency.pl", "%= both ll ll"));
    check("best", case!("structure.pl", "%= answered f f\n%= parts lff lfg\n%= use fgf fgf"));
}

#[test]
fn structure_shows_that_the_tail_of_a_difference_list_stays_free() {
    let program = load(include_str!("../cases/exact/difference_lists.pl"));
    let is_free = |domain: &str, depth| {
        let mut options = Options::default();
        (options.domain, options.depth) = (domain.into(), depth);
        let analysis = analyze(&program, &options).unwrap();
        let clause = analysis.predicate("sorted", 2).unwrap().clauses().nth(1).unwrap();
        clause.points()[2].unwrap().is_free(clause.variable("Bigger").unwrap())
    };
    assert_eq!([is_free("best", None), is_free("frs", None), is_free("frs", Some(3))], [true, false, true]);
}

#[test]
fn a_clause_that_cannot_match_is_dropped() {
    let text = "top :- p(f(_, a), R), q(R).\np(f(_, _), one).\np(g(_), _) :- never.\nnever.\nq(_).\n";
    check("best", &format!("{text}%= never - -\n%= q g g"));
    check("frs", &format!("{text}%= never + +\n%= q l l"));
}

#[test]
fn a_failed_guard_is_put_to_use() {
    check(
        "best",
        "top :- cut(_), branch(_), head(_), read(X), compared(X), read(Y), same(Y).
        cut(X) :- var(X), !.
        cut(_) :- after_cut.
        branch(X) :- ( nonvar(X) -> true ; unbound(X) ), ( var(X) -> true ; in_else ).
        head([]) :- !.
        head([_|_]) :- after_head.
        compared(X) :- ( X < 1 -> true ; large(X) ).
        same(Y) :- Y \\== a, !.
        same(Y) :- is_a(Y).
        after_cut.      %= after_cut - -
        in_else.        %= in_else - -
        after_head.     %= after_head - -
        unbound(_).     %= unbound f f
        large(_).       %= large g g
        is_a(_).        %= is_a g g",
    );
}

#[test]
fn a_head_that_ties_its_arguments_may_fail() {
    check("best", "top :- p(X, X).\np(a, b) :- !.\np(Y, _) :- next(Y).\nnext(_). %= next f f");
}

#[test]
fn a_counting_loop_fills_a_skeleton() {
    let walk = |loop_clauses: &str, start: &str, expected: &str| {
        let top = format!("top :- atom_codes(A, \"ab\"), copy(t(A, 1, 2), C), out(C).\nout(_). %= out {expected}\n");
        check("best", &format!("{top}copy(T, C) :- functor(T, F, N), functor(C, F, N), {start}.\n{loop_clauses}"));
    };
    let step = "arg(I, T, A), arg(I, C, A)";
    walk(&format!("w(0, _, _) :- !.\nw(I, T, C) :- {step}, J is I - 1, w(J, T, C)."), "w(N, T, C)", "g g");
    walk(&format!("w(I, T, C) :- I > 0, !, {step}, J is I - 1, w(J, T, C).\nw(_, _, _)."), "w(N, T, C)", "g g");
    walk(&format!("w(I, N, T, C) :- ( I > N -> true ; {step}, J is I + 1, w(J, N, T, C) )."), "w(1, N, T, C)", "g g");
    walk(
        &format!("w(N, N, _, _).\nw(H, N, T, C) :- H < N, I is H + 1, {step}, w(I, N, T, C)."),
        "w(0, N, T, C)",
        "g g",
    );
    walk(&format!("w(1, _, _) :- !.\nw(I, T, C) :- {step}, J is I - 1, w(J, T, C)."), "w(N, T, C)", "l l");
    walk(&format!("w(I, N, T, C) :- ( I >= N -> true ; {step}, J is I + 1, w(J, N, T, C) )."), "w(1, N, T, C)", "l l");
}

#[test]
fn closures_are_followed() {
    let text = "top :- each([1], add(2), A), maplist([X, Y]>>lambda(X, Y), A, B), G = direct(B), call(G, _), phrase(rule(_), B, _).
        each([], _, []).
        each([X|Xs], G, [Y|Ys]) :- call(G, X, Y), each(Xs, G, Ys).
        add(A, B, C) :- C is A + B.     %= add ggf ggg
        lambda(X, X).                   %= lambda gf gg
        direct(_, _).                   %= direct gf gf
        rule(X) --> [X].                %= rule fgf ggg
        unused.                         %= unused - -";
    for domain in ["frs", "best"] {
        check(domain, text);
    }
}

#[test]
fn a_closure_in_data_is_followed() {
    let text =
        "top :- job(J), run(J).\njob(do(work(a))).\nrun(do(G)) :- call(G, _).\nother.\nwork(_, _).\n%= other - -\n";
    check("best", &format!("{text}%= work gf gf"));
    check("frs", &format!("{text}%= work gf gf"));
}

#[test]
fn an_unknown_goal_calls_what_the_program_can_name() {
    let text = "top :- read(G), G.\nanything(_).\n%w unknown-goal\n";
    check("frs", &format!("{text}%= anything ? ?"));
    check_with(&format!("{text}%= anything - -"), |options| options.trust_meta_calls = true);
}

#[test]
fn an_unknown_predicate_may_bind_and_call_its_arguments() {
    check(
        "frs",
        "top :- elsewhere(X, callback), p(X, _).\np(_, _). %= p ?f ?f\ncallback(_). %= callback ? ?\n%w unknown-predicate",
    );
}

#[test]
fn trust_describes_an_external_predicate() {
    let text =
        ":- trust pred ext(X, Y) : ground(X) => ground(Y).\ntop :- ext(a, Y), p(Y), ext(_, Z), q(Z).\np(_).\nq(_).";
    check("frs", &format!("{text}\n%= p g g\n%= q ? ?"));
}

#[test]
fn a_call_that_surely_raises_does_not_succeed() {
    check("frs", "top :- ( _ is _ + 1, p ; atom_length(_, _), p ; atom_codes(_, _), p ; throw(x), p ).\np. %= p - -");
}

#[test]
fn directives_store_but_are_not_reported() {
    check(
        "frs",
        ":- dynamic fact/1, rule/1.
        :- setup(a), assertz((rule(X) :- later(X))).
        setup(_) :- assertz(fact(_)).
        top :- fact(X), p(X), rule(_).
        p(_).       %= p f f
        later(a).   %= later ? g",
    );
    check("frs", ":- setup(a).\nsetup(_). %= setup - -\ntop.");
}

#[test]
fn asserting_to_a_static_or_undeclared_predicate_counts() {
    check(
        "frs",
        "top :- p(X), q(X), put(p(_)), put(new(b)), new(Y), r(Y).\nput(C) :- assert(C).\np(a).\nq(_). %= q l l\nr(_). %= r g g\nnew.",
    );
}

#[test]
fn hazards_cost_nothing_to_terms_that_do_not_reach_them() {
    let program = |goal: &str| {
        format!(
            "top :- read(X), ( var(X) -> p(X, a) ; true ), {goal}.\nidle(T) :- setarg(1, T, _), freeze(T, true).\np(_, _).\n"
        )
    };
    check("frs", &(program("true") + "%= p fg fg"));
    check("frs", &(program("b_setval(k, a), b_getval(k, _), freeze(a, true)") + "%= p fg fg"));
    check("frs", &(program("freeze(_, true)") + "%= p fg fg\n%w delayed-goal"));
    check("frs", &(program("b_setval(k, _), b_getval(k, _)") + "%= p fg fg\n%w global-variable"));
    check("frs", &(program("setarg(1, f(a), b)") + "%= p fg fg\n%w mutation"));
    check("frs", &(program("setarg(1, f(a), _)") + "%= p fg fg\n%w mutation"));
}

#[test]
fn tabling_with_modes_is_owned_up_to() {
    check("frs", ":- table p/1.\ntop :- p(_).\np(a). %= p f g");
    check(
        "frs",
        ":- table p(_, lattice(j/3)).\ntop :- p(a, _).\np(a, 1). %= p ?? ??\nj(X, _, X). %= j ??? ???\n%w tabling",
    );
}

#[test]
fn a_meta_predicate_receives_a_qualified_argument() {
    check("frs", ":- meta_predicate m(:).\ntop :- m(_).\nm(X) :- p(X).\np(_). %= p l l");
}

#[test]
fn format_calls_goals_only_if_its_text_says_so() {
    check("frs", "top :- format(\"~@\", [p(a)]), format(\"~w\", [q(a)]).\np(_). %= p g g\nq(_). %= q - -");
    check("frs", "top :- say(\"~@\", [p]).\nsay(Text, Arguments) :- format(Text, Arguments).\np. %= p + +");
}

#[test]
fn what_swi_prolog_binds_unasked_is_not_free() {
    check("frs", "top :- setarg(1, [V], []), p(V).\np(_). %= p ? ?\n%w mutation");
    check("frs", "top :- phrase([a|T], _), p(T).\np(_). %= p l l");
}

#[test]
fn models_decide_what_is_written_out() {
    check("frs", "top :- aggregate_all(bag(X), p(X), L), q(X, L).\np(a). %= p f g\nq(_, _). %= q fg fg");
    check("frs", "top :- option(depth(D), [], 3), q(D).\nq(_). %= q g g");
}

#[test]
fn contexts_trade_precision_for_entries() {
    let text = "top :- pass(a, X), p(X), pass(_, _).\npass(X, Y) :- pick(X, Y).\npick(X, a) :- nonvar(X).\npick(X, _) :- var(X).\np(_).\n";
    for (context, expected) in [
        (Context::Pattern, "g g"),
        (Context::CallSites(2), "g g"),
        (Context::CallSites(1), "l l"),
        (Context::CallSites(0), "l l"),
    ] {
        check_with(&format!("{text}%= p {expected}"), |options| {
            (options.context, options.domain) = (context, "frs".into())
        });
    }
}

#[test]
fn sets_of_answers_keep_cases_apart() {
    check_with(case!("dependency.pl", "%= both gg gg"), |options| {
        (options.oldt, options.domain) = (true, "frs".into())
    });
}

#[test]
fn too_many_call_patterns_are_merged_with_a_warning() {
    let text = "top :- p(f(_), _), p(g(_), _), p(h(_), _), p(i(_), _).\np(_, a). %= p lf lg\n%w widened";
    check_with(text, |options| options.budget = 3);
}
