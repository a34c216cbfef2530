//! The types and the determinism that must be proved, and some that must not.

use std::fmt::Write;
use std::process::Command;

use serde_json::Value;

use crate::cli::{folder_of, run};
use crate::oracle::generator::guards;
use crate::random_programs::seeds;

fn predicate_p(command: &str, text: &str, more: &[&str]) -> Value {
    let folder = folder_of(&[("a.pl", text)]);
    let report = run(&folder, &[&[command, "a.pl", "--entry", "top", "--format", "json"], more].concat()).json();
    report["predicates"].as_array().unwrap().iter().find(|it| it["name"] == "p").unwrap().clone()
}

/// Each case is a program, and the PlDoc lines of its `p`.
#[track_caller]
fn assert_lines(cases: &[(&str, &str)]) {
    let lines = |text| {
        let p = predicate_p("modes", text, &[]);
        let uses = p["uses"].as_array().into_iter().flatten().map(|it| &it["line"]);
        let all = uses.chain(p["definitions"].as_array().into_iter().flatten());
        Vec::from_iter(all.map(|it| it.as_str().unwrap())).join(" ")
    };
    let wrong = Vec::from_iter(cases.iter().map(|it| (it.0, lines(it.0), it.1)).filter(|it| it.1 != it.2));
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn types_are_inferred_without_annotations() {
    assert_lines(&[
        ("top :- p(_). p(X) :- X is 2 * 3 + 1.", "p(--X:integer) is det."),
        ("top :- p(_). p(X) :- X is 2 * 1.5.", "p(--X:float) is det."),
        ("top :- p(_). p(X) :- X is 4 / 2.", "p(--X:number) is det."),
        ("top :- p(_). p(X) :- member(X, [red, green]).", "p(--X:oneof([green,red])) is multi."),
        ("top :- p(_). p(L) :- findall(N, between(1, 3, N), L).", "p(--L:list(integer)) is det."),
        ("top :- read(X), p(X). p(X) :- must_be(list(atom), X).", "p(?X:list(atom)) is det."),
        (
            "top :- p(3, _). p(0, leaf) :- !. p(N, node(T, T)) :- M is N - 1, p(M, T).",
            "p(++N:integer, --Arg2:T1) is det. T1 ::= leaf | node(T1,T1)",
        ),
        ("top :- phrase(p(_), [1]). p(X) --> [X].", "p(--X:integer)// is semidet."),
        (
            "top :- p(_). p(L) :- q(L, T), T = []. q([1|T], T). q([2|L], T) :- q(L, T).",
            "p(--L:list(integer)) is nondet.",
        ),
    ]);
}

#[test]
fn each_distinct_use_has_a_line() {
    assert_lines(&[
        ("top :- read(X), p(X), p(f(X)). p(_).", "p(?Arg1) is det."),
        ("top :- p([a], _), p([b|_], _). p --> [_].", "p// is det."),
        (
            "top :- p(1.5, _), p(_, a). p(X, X).",
            "p(++X:float, --Arg2:float) is det. p(--X:oneof([a]), ++Arg2:oneof([a])) is det.",
        ),
    ]);
}

#[test]
fn a_type_holds_whatever_happens_to_the_term_later() {
    assert_lines(&[
        ("top :- X = f(Y), Y = 1.5, p(X). p(_).", "p(++Arg1:f(float)) is det."),
        ("top :- X = f(Y), q(X), p(Y). q(f(Z)) :- read(Z). p(_).", "p(?Arg1) is det."),
        ("top :- X = f(1), setarg(1, X, a), p(X). p(_).", "p(++Arg1:f(ground)) is det."),
        (
            ":- op(1150, fx, rdf_meta). top :- p(rdf:type). p(_).",
            "p(++Arg1:(atom|:(oneof([rdf]),oneof([type])))) is det.",
        ),
    ]);
}

#[test]
fn clauses_exclude_one_another_and_cover_their_input() {
    let (numbers, lists) = ("between(0, 9, X)", "numlist(1, 3, X)");
    for (input, clauses, determinism, leaves_none) in [
        (lists, "p([]). p([_|T]) :- p(T).", "det", true),
        (lists, "p([_|T]) :- p(T).", "failure", true),
        (lists, "p([_]).", "semidet", true),
        (numbers, "p(X) :- X < 5. p(X) :- X >= 5.", "det", false),
        (numbers, "p(X) :- X < 5. p(X) :- X > 5.", "semidet", false),
        (numbers, "p(X) :- X =< 5. p(X) :- X >= 5.", "multi", false),
        (numbers, "p(X) :- X < 5, !. p(_).", "det", true),
        (numbers, "p(0). p(X) :- X > 0.", "semidet", false),
        ("member(X, [a, 1])", "p(X) :- atom(X). p(X) :- integer(X).", "det", false),
        ("read(X)", "p(a). p(b).", "nondet", false),
        ("prolog_current_choice(X)", "p(X) :- q(X), !. p(_). q(X) :- prolog_cut_to(X), fail.", "semidet", true),
        ("X = fail", "p(X) :- format('~w', [X]).", "det", true),
        ("X = fail", "p(X) :- format('~@', [X]).", "semidet", true),
        // `nan` is neither.
        ("X is sqrt(2)", "p(X) :- X < 5. p(X) :- X >= 5.", "semidet", false),
    ] {
        let p = predicate_p("analyze", &format!("top :- {input}, p(X). {clauses}"), &[]);
        assert_eq!(
            (&p["determinism"], &p["leaves_no_choice_point"]),
            (&determinism.into(), &leaves_none.into()),
            "{clauses}"
        );
    }
}

#[test]
fn a_binding_that_wakes_a_goal_has_that_goals_answers() {
    let table: String = (0..100).map(|key| format!("p({key}, f(a)). ")).collect();
    for clauses in ["p(1, f(a)).", &table, "p(1, f(a)) :- !.", "p(_, f(X)) :- X = a.", "p(_, f(X)) :- q(X). q(a)."] {
        let p = predicate_p("analyze", &format!("top :- freeze(X, member(_, [1, 2])), p(1, f(X)). {clauses}"), &[]);
        // A cut removes those answers too.
        assert_eq!(p["determinism"], if clauses.contains('!') { "semidet" } else { "nondet" }, "{clauses}");
    }
}

#[test]
fn each_way_to_bind_a_watched_variable_counts() {
    let frozen = "freeze(X, member(_, [1, 2]))";
    for (text, determinism) in [
        (format!("top :- {frozen}, p(X). p(X) :- catch(throw(a), X, true)."), "nondet"),
        (format!("top :- {frozen}, b_setval(key, X), p. p :- b_getval(key, 1)."), "nondet"),
        ("top :- dif(X, a), p(X). p(a).".into(), "semidet"),
        ("top :- p. p :- dif(X, a), X = a.".into(), "semidet"),
        ("top :- p. p :- q(X), X = a. q(X) :- dif(X, a).".into(), "semidet"),
        ("top :- p. p :- q(X), X = a. q(X) :- ( dif(X, a) -> true ; true ).".into(), "semidet"),
    ] {
        assert_eq!(predicate_p("analyze", &text, &[])["determinism"], determinism, "{text}");
    }
}

#[test]
fn a_terminal_in_a_text_is_a_code_or_a_character() {
    for input in ["atom_codes(e, L)", "atom_chars(e, L)"] {
        let p = predicate_p("analyze", &format!("top :- {input}, p(L, []). p --> \"e\". p --> \"1\"."), &[]);
        assert_eq!(p["determinism"], "semidet", "{input}");
        let p = predicate_p("analyze", &format!("top :- {input}, phrase(\"e\", L), p. p."), &[]);
        assert_eq!(p["determinism"], "det", "{input}");
    }
}

#[test]
fn other_domains_have_no_types() {
    let p = predicate_p("analyze", "top :- p(1). p(_).", &["--domain", "frs"]);
    assert!(p["call"].is_object() && p["call"].get("types").is_none() && p.get("determinism").is_none(), "{p}");
}

#[test]
#[ignore = "needs swipl"]
fn swipl_leaves_no_choice_point_where_none_is_claimed() {
    let (folder, mut driver) = (folder_of(&[]), String::from(":- style_check(-singleton), style_check(-no_effect).\n"));
    for seed in seeds(300) {
        let text = guards::generate(seed).program.to_string();
        if predicate_p("analyze", &text, &[])["leaves_no_choice_point"] == true {
            std::fs::write(folder.path().join(format!("m{seed}.pl")), format!(":- module(m{seed}, []).\n{text}"))
                .unwrap();
            writeln!(driver, ":- use_module(m{seed}), judge(m{seed}).").unwrap();
        }
    }
    let judge =
        "judge(M) :- clause(M:top, (X, Y, P)), forall(M:(X, Y), ( is_left(M:P) -> writeln(M) ; writeln(none) )).
        is_left(G) :- catch(call_with_inference_limit(watched(G, D), 9999, _), _, fail), !, D == false.
        watched(G, D) :- call_cleanup(G, Done = true), ( Done == true -> D = true ; D = false ).\n";
    std::fs::write(folder.path().join("driver.pl"), judge.to_owned() + &driver).unwrap();
    let output =
        Command::new("swipl").args(["-g", "true", "-t", "halt", "driver.pl"]).current_dir(&folder).output().unwrap();
    let lines = String::from_utf8(output.stdout).unwrap();
    assert!(lines.lines().count() > 100, "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(Vec::from_iter(lines.lines().filter(|&it| it != "none")), [""; 0]);
}
