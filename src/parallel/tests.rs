use serde_json::{Value, json};

use super::Parallelism;
use crate::{LoadOptions, Options, Program, domain_names};

/// Every case may use these.
const HELPERS: &str = "
    p(_). p(f(_)).
    q(_). q(g(_)).
    alias(X, X).
    pair(_, _). pair(a, b).
";

fn with<T>(text: &str, entry: &str, domain: &str, look: impl FnOnce(Parallelism<'_>) -> T) -> T {
    let entries = Vec::from_iter((!entry.is_empty()).then(|| entry.to_owned()));
    let program = Program::load(&LoadOptions { entries, ..LoadOptions::for_text("t.pl", text) }).unwrap();
    assert!(program.complete, "{text}");
    look(Parallelism::of(&program, &Options { domain: domain.into(), ..Options::default() }).unwrap())
}

fn report(text: &str, entry: &str, domain: &str) -> Value {
    with(text, entry, domain, |found| found.json())
}

fn first_rule(text: &str, entry: &str) -> Value {
    report(&format!("{text}\n{HELPERS}"), entry, "best")["clauses"][0].take()
}

#[track_caller]
fn assert_independent(text: &str, entry: &str, pairs: Value) {
    assert_eq!(first_rule(text, entry)["independent"], pairs, "{text}");
}

#[test]
fn the_inner_calls_of_tak_are_independent() {
    let clause = &report(include_str!("../../benchmarks-pl/tak.pl"), "", "best")["clauses"][1];
    let pairs = clause["independent"].as_array().unwrap();
    assert!([[5, 6], [5, 7], [6, 7]].iter().all(|pair| pairs.contains(&json!(pair))));
    assert!([[2, 5], [5, 8], [2, 8]].iter().all(|pair| !pairs.contains(&json!(pair))));
    assert_eq!(
        clause["groups"],
        json!([{"branches": [[5], [6], [7]], "checks": [], "determinism": ["det", "det", "det"], "speculative": false}])
    );
}

#[test]
fn built_ins_between_calls_join_the_call_that_follows() {
    let text = "t(X, Y) :- X1 is X - 1, pair(X1, A), Y1 is Y - 1, pair(Y1, B), pair(A, B).";
    let clause = first_rule(text, "t(ground,ground)");
    assert_eq!(clause["independent"], json!([[1, 3], [1, 4], [2, 3], [2, 4]]));
    assert_eq!(clause["groups"][0]["branches"], json!([[2], [3, 4]]));
}

#[test]
fn the_goals_of_nreverse_are_dependent_in_every_domain() {
    for domain in domain_names() {
        let clause = &report(include_str!("../../benchmarks-pl/nreverse.pl"), "", domain)["clauses"][0];
        assert_eq!([&clause["independent"], &clause["groups"], &clause["left_free"]], [&json!([]); 3], "{domain}");
    }
}

#[test]
fn quicksort_shares_only_what_the_first_call_leaves_free() {
    let clause = &report(include_str!("../../benchmarks-pl/qsort.pl"), "", "best")["clauses"][1];
    assert_eq!(clause["independent"], json!([]));
    assert_eq!(clause["left_free"], json!([{"goals": [2, 3], "variables": ["Bigger"]}]));
}

#[test]
fn a_variable_is_not_left_free_if_it_is_bound_aliased_or_used_between() {
    let left_free = |body: &str| first_rule(&format!("t :- {body}. keep(_, _)."), "t")["left_free"].take();
    assert_eq!(left_free("keep(X, Y), pair(X, Y)"), json!([{"goals": [1, 2], "variables": ["X", "Y"]}]));
    assert_eq!(left_free("alias(X, Y), pair(X, Y)"), json!([]));
    assert_eq!(left_free("p(X), q(X)"), json!([]));
    assert_eq!(left_free("keep(X, _), p(X), q(X)"), json!([{"goals": [1, 2], "variables": ["X"]}]));
}

#[test]
fn chains_link_goals() {
    assert_independent("t :- p(X), alias(X, Y), q(Y).", "t", json!([]));
    assert_independent("t :- p(X), alias(Y, Z), alias(X, Z), q(Y).", "t", json!([[1, 2]]));
    assert_independent("t :- p(X), ( X = Y ; true ), q(Y).", "t", json!([]));
    // X is ground before q(X), but only thanks to the goal between.
    assert_independent("t :- p(X), X = a, q(X).", "t", json!([]));
    assert_independent("t(X, Y) :- p(X), q(Y).", "t(any,any)", json!([]));
    assert_independent("t(X, Y) :- p(X), q(Y).", "t(any,free)", json!([[1, 2]]));
    assert_independent("t(X) :- pair(X, _), pair(X, _).", "t(ground)", json!([[1, 2]]));
}

#[test]
fn only_goals_of_one_conjunction_are_paired() {
    assert_independent("t :- ( p(_), q(_) -> p(_), q(_) ; p(_) ), \\+ q(_).", "t", json!([[1, 2], [3, 4]]));
    assert_independent("t, p(_) => q(_), p(_).", "t", json!([[2, 3]]));
    assert_independent("t :- fail, p(_), q(_).", "t", json!([[1, 2], [1, 3]]));
}

#[test]
fn cuts_order_goals() {
    for cut in ["!", "( true, ! ; true )", "user:!", "user:(true -> !)"] {
        let pairs = first_rule(&format!("t :- p(_), {cut}, q(_)."), "t")["independent"].take();
        assert_eq!(pairs, json!([]), "{cut}");
    }
    assert_independent("t :- p(_), once((true, !)).", "t", json!([[1, 2]]));
}

#[test]
fn hidden_lists_link_goals() {
    assert_independent("t --> a, a. a --> [_].", "t(ground,free)", json!([]));
    assert_independent("t --> {p(_)}, !, {q(_)}.", "t(ground,free)", json!([]));
    assert_independent("t(X) --> a, {q(X)}. a --> [f(_)].", "t(any,any,free)", json!([]));
    assert_independent("t(X) --> a, {q(X)}, a. a --> [f(_)].", "t(any,ground,free)", json!([[1, 2]]));
    assert_eq!(first_rule("t --> a, {q(_)}, a. a --> [].", "t(ground,free)")["groups"], json!([]));
    let groups = first_rule("t --> {p(_), q(_)}.", "t(ground,free)")["groups"].take();
    assert_eq!(groups[0]["branches"], json!([[1], [2]]));
}

#[test]
fn side_effects_order_goals_however_they_are_reached() {
    let program = "
        :- dynamic stored/1.
        :- table tabled/1.
        tabled(1).
        loud(X) :- deep(X).
        deep(X) :- ( compound(X) -> write(X) ; deep(f(X)) ).
        run(G) :- G.
        twice(G, X) :- call(G, X), call(G, X).
        taken([G]) :- G.
        noisy --> [], {nl}.
        quiet --> [].";
    let is_pure = |goal: &str| {
        let pairs = first_rule(&format!("t :- p(_), {goal}.\n{program}"), "t")["independent"].take();
        pairs == json!([[1, 2]])
    };
    for goal in [
        "nl",
        "loud(a)",
        "stored(_)",
        "tabled(_)",
        "undefined_here(1)",
        "run(nl)",
        "run(run(loud(a)))",
        "twice(write, a)",
        "taken([nl])",
        "maplist(loud, [a])",
        "maplist([X]>>write(X), [a])",
        "findall(X, loud(X), _)",
        "bagof(X, Y^(p(Y), loud(X)), _)",
        "aggregate_all(count, nl, _)",
        "forall(p(X), loud(X))",
        "catch(true, _, nl)",
        "phrase(noisy, [])",
        "phrase(([], {nl}), [])",
        "_ is random(3)",
        "user:nl",
        "call(call, nl)",
        "freeze(_, true)",
        "assertz(other(1))",
        "call(_)",
    ] {
        assert!(!is_pure(goal), "{goal}");
    }
    for goal in [
        "run(q(_))",
        "twice(q, _)",
        "maplist(q, [a])",
        "maplist([X]>>q(X), [a])",
        "findall(X, q(X), _)",
        "setof(X, Y^pair(X, Y), _)",
        "aggregate_all(count, q(_), _)",
        "catch(q(_), _, true)",
        "_ is 1 + 2",
        "phrase((quiet, \"a\"), _)",
        "append(_, _, [a])",
        "atom_length(a, _)",
        "q(nl)",
        "functor(_, f, 2)",
    ] {
        assert!(is_pure(goal), "{goal}");
    }
    assert_independent("t :- p(_), nl, q(_).", "t", json!([]));
    assert_independent("t :- e(E), u(E). e(random(3)). u(E) :- p(_), _ is E.", "t", json!([]));
    let passed = report(&format!("u(E) :- p(_), _ is E. t :- u(random(3)). {HELPERS}"), "t", "best");
    assert_eq!(passed["clauses"][0]["independent"], json!([]));
}

#[test]
fn an_effect_counts_even_where_a_sequential_run_never_gets() {
    let text = "t(X) :- small(X), show(X). small(X) :- atomic(X). show(X) :- ( compound(X) -> nl ; true ).";
    assert_independent(text, "t(ground)", json!([]));
}

#[test]
fn hazards_restrict_what_is_found() {
    assert_independent("t :- freeze(X, nl), p(X), q(_).", "t", json!([]));
    assert_independent("t :- freeze(_, nl), p(_), q(a).", "t", json!([[2, 3]]));
    let waking = first_rule("t(X) :- freeze(_, nl), p(X), q(_).", "t(any)");
    assert_eq!(waking["groups"][0]["checks"], json!(["ground(X)"]));
    assert_eq!(first_rule("t :- T = f(a), alias(T, U), q(_), setarg(1, U, b).", "t")["groups"], json!([]));
}

#[test]
fn checks_are_those_that_the_domain_cannot_decide() {
    let checks = |entry| first_rule("t(X, Y, Z) :- pair(X, Y), pair(X, Z).", entry)["groups"][0]["checks"].clone();
    assert_eq!(checks("t(any,any,any)"), json!(["ground(X)", "indep(Y, Z)"]));
    assert_eq!(checks("t(ground,any,any)"), json!(["indep(Y, Z)"]));
    assert_eq!(checks("t(any,free,any)"), json!(["ground(X)"]));
    assert_eq!(checks("t(ground,free,free)"), json!([]));
    assert_eq!(checks("t(free,free,free)"), Value::Null);
    let implied = report(&format!("t(X) :- Y = f(X), Z = g(X), pair(X, Y), pair(X, Z).{HELPERS}"), "t(any)", "frs");
    assert_eq!(implied["clauses"][0]["groups"][0]["checks"], json!(["ground(X)"]));
}

#[test]
fn the_text_shows_groups_checks_and_savings() {
    let text = "\
walk(leaf, _, leaf).
walk(node(L, R), Key, node(L1, R1)) :-
    walk(L, Key, L1), % left
    walk(R, Key, R1).

both(X, Y) :- walk(node(leaf, leaf), k, _), (walk(X, k, _), walk(Y, k, _)).
";
    let printed = with(text, "both(any,any)", "best", |mut found| {
        found.compare_domains(&["jl", "pos", "best"], &Options::default()).unwrap();
        found.to_text()
    });
    insta::with_settings!({snapshot_path => "../../snapshots"}, { insta::assert_snapshot!(printed) });
}

#[test]
fn clauses_that_the_program_can_read_are_emitted_as_written() {
    let forks = |rest: &str| {
        let text = format!("t :- p(_), q(_).\n{rest}\n{HELPERS}");
        with(&text, "t", "best", |found| found.to_swi().map(|emitted| emitted != text))
    };
    assert_eq!(forks(""), Ok(true));
    assert_eq!(forks("u(B) :- clause(p(_), B)."), Ok(true));
    for rest in [":- dynamic t/0.", "u(B) :- clause(t, B).", "u(H, B) :- clause(H, B)."] {
        assert_eq!(forks(rest), Ok(false), "{rest}");
    }
}

#[test]
fn a_group_is_speculative_if_an_early_branch_may_fail() {
    let group = |body: &str| {
        first_rule(&format!("t(X) :- {body}. one(a). none(X) :- X = a, X = b."), "t(ground)")["groups"]
            .get(0)
            .cloned()
            .unwrap_or_default()
    };
    let found = group("one(X), p(_)");
    assert_eq!([&found["determinism"], &found["speculative"]], [&json!(["semidet", "multi"]), &json!(true)]);
    assert_eq!(group("p(_), one(X)")["speculative"], false);
    assert_eq!(group("none(X), p(_)"), Value::Null);
    let plain = &report(&format!("t :- p(_), q(_). {HELPERS}"), "t", "frs")["clauses"][0]["groups"][0];
    assert_eq!([&plain["determinism"], &plain["speculative"]], [&Value::Null, &json!(true)]);
}
