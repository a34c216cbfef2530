//! Each loss is as local as its cause: variable goals, changed terms, attributes and unknown predicates.

use serde_json::Value;

use crate::cli::{folder_of, run};
use crate::expectations::check_both;

const CALLEES: &str = "\nhit(_, _). %= hit gf gf\nmissed(_, _). %= missed - -\nnamed(missed).\n";

#[test]
fn a_variable_goal_reaches_what_flows_there() {
    for way in [
        "action(a, G), call(G, _).\naction(a, hit(1))",
        "assertz(saved(hit(1))), saved(G), call(G, _)",
        "name_of(N), G =.. [N, 1], call(G, _).\nname_of(hit)",
        "name_of(N), functor(G, N, 0), call(G, 1, _).\nname_of(hit)",
        "b_setval(one, hit(1)), b_setval(other, missed(1)), b_getval(one, G), call(G, _)",
        "read(T), write(T), each([hit(1)]).\neach([G|_]) :- call(G, _)",
        "action(G), ( read(a) -> true ; call(G, _) ).\naction(hit(1))",
    ] {
        check_both(&format!("top :- {way}.{CALLEES}"));
    }
}

#[test]
fn a_name_that_is_read_and_then_looked_up_is_known() {
    check_both(&format!("top :- read(N), allowed(N), call(N, 1, _).\nallowed(hit).{CALLEES}"));
}

#[test]
fn a_clause_that_may_name_a_built_in_does_not_redefine_it() {
    check_both("top :- fact(F), assertz(F), sum(_).\nfact(a(1)).\nfact(1 is 1).\nsum(X) :- X is 1. %= sum f g");
}

#[test]
fn a_name_that_is_put_together_keeps_its_prefix() {
    check_both(&format!("top :- read(N), atom_concat(hi, N, G), call(G, 1, _).\n%w unknown-goal{CALLEES}"));
}

#[test]
fn an_unknown_goal_reaches_what_its_module_sees_and_is_ground_if_it_was() {
    let module = "%file m.pl\n:- module(m, [shown/1]).\nshown(_). %= shown g g\nhidden(_). %= hidden - -\n";
    check_both(&format!(":- use_module(m).\ntop :- read(N), atom(N), G =.. [N, a], G.\n%w unknown-goal\n{module}"));
}

#[test]
fn a_counter_costs_only_the_terms_that_hold_it() {
    check_both(
        "top :- C = count(0), bump(C, _), held([C]), other(f(a), X), other(g(b), X).\n\
         bump(C, V) :- setarg(1, C, V).\nheld(_). %= held ? ?\nother(_, _). %= other gf gf\n%w mutation",
    );
}

#[test]
fn a_closure_that_may_be_changed_is_still_called() {
    check_both(
        "top :- solve((true, hit)), same(T, U), U = f(b), setarg(1, T, a).\nsame(X, X).\n\
 solve((_, B)) :- solve(B).\nsolve(G) :- G.\nhit. %= hit + +\n%w mutation",
    );
}

#[test]
fn a_delayed_goal_costs_only_the_variables_that_reach_it() {
    check_both(
        "top :- freeze(X, Y = 1), X = a, watched(Y), plain(Z), var(Z), plain(Z).\n\
         watched(_). %= watched ? ?\nplain(_). %= plain f f\n%w delayed-goal",
    );
}

#[test]
fn an_unknown_predicate_calls_only_the_closures_that_it_is_given() {
    check_both(
        "top :- foreign(hit(1)), foreign(a), quiet(_).\nhit(_). %= hit ? ?\nquiet(_). %= quiet f f\n\
        missed(_). %= missed - -\nnamed(missed).\n%w unknown-predicate",
    );
}

const READS_A_GOAL: &str = "top :- work(a, _), obey.\nwork(X, X).\nobey :- read(G), G.\nhook(_).\n";

fn modes(text: &str) -> (Value, String) {
    let folder = folder_of(&[("a.pl", text)]);
    let plain = run(&folder, &["modes", "a.pl", "--entry", "top"]);
    (run(&folder, &["modes", "a.pl", "--entry", "top", "-f", "json"]).json(), plain.out + &plain.errors)
}

fn predicate<'a>(report: &'a Value, name: &str) -> &'a Value {
    report["predicates"].as_array().unwrap().iter().find(|it| it["name"] == name).unwrap()
}

#[test]
fn modes_tells_the_programs_own_calls_from_all() {
    let (report, text) = modes(READS_A_GOAL);
    let work = predicate(&report, "work");
    assert_eq!([&work["call"], &work["own"]["call"]].map(Value::to_string), [r#"["?","?"]"#, r#"["++","--"]"#]);
    assert!(predicate(&report, "hook").get("own").is_none());
    assert!(text.contains("%  by its own code: work(++X, --Arg2)."), "{text}");
}

#[test]
fn the_declaration_that_is_offered_for_a_goal_removes_its_loss() {
    let (report, text) = modes(READS_A_GOAL);
    let [loss] = &report["losses"].as_array().unwrap()[..] else { panic!("{report}") };
    assert_eq!((&loss["line"], &loss["modes"]), (&3.into(), &4.into()));
    let declaration = loss["declaration"].as_str().unwrap();
    assert!(text.contains("a.pl:3:18: an unknown goal here costs 4 modes") && text.contains(declaration), "{text}");
    let report = modes(&format!("{READS_A_GOAL}{}", declaration.replace("[]", "[hook/1]"))).0;
    assert_eq!([&report["losses"], &report["warnings"]].map(Value::to_string), ["[]", "[]"]);
    assert_eq!(["work", "hook"].map(|it| predicate(&report, it)["call"].to_string()), [r#"["++","--"]"#, r#"["?"]"#]);
}

#[test]
fn no_declaration_is_offered_where_there_are_no_flows_to_mend() {
    let text = "top :- G = (work(a), true), setarg(2, G, work(b)), same(G, H), H, work(c).\nsame(X, X).\nwork(_).\n";
    let report = modes(text).0;
    assert!(report["warnings"].to_string().contains("unknown-goal"), "{report}");
    assert_eq!(report["losses"].to_string(), "[]");
}

#[test]
fn the_declaration_that_is_offered_for_a_change_removes_its_loss() {
    let text = "top :- same(T, box(C)), fill(T), bump(C), work(f(a)).\nsame(X, X).\nfill(box(count(0))).\n\
        bump(C) :- setarg(1, C, _).\nwork(_).\n";
    let report = modes(text).0;
    assert_eq!(predicate(&report, "work")["call"][0], "+");
    let declaration = report["losses"][0]["declaration"].as_str().unwrap();
    let report = modes(&(text.to_owned() + &declaration.replace("[]", "[count/1]"))).0;
    assert_eq!(["work", "bump"].map(|it| predicate(&report, it)["success"][0].clone()), ["++", "+"]);
}

#[test]
fn a_bad_declaration_is_warned_of_at_its_place() {
    for (comment, cause) in [
        ("calls(obey/0, [hok/1])", "hok/1 is not defined"),
        ("calls(obey/0, hook)", "it takes Name/Arity and a list"),
        ("changes(obey/0, [", "no effect"),
    ] {
        let report = modes(&format!("{READS_A_GOAL}% ground-share: {comment}\n")).0;
        let warning = report["warnings"].as_array().unwrap().iter().find(|it| it["code"] == "bad-directive").unwrap();
        assert!(warning["line"] == 5 && warning["message"].as_str().unwrap().contains(cause), "{warning}");
        assert_eq!(predicate(&report, "work")["call"][0], "?");
    }
}

#[test]
fn a_helper_of_the_program_does_not_mix_its_callers_terms() {
    let helper = "among(X, [X|_]).\namong(X, [_|T]) :- among(X, T).";
    check_both(&format!("top :- read(L), among(_, L), among(G, [hit(1)]), call(G, _).\n{helper}{CALLEES}"));
}

#[test]
fn a_declaration_covers_the_body_of_a_rule_whose_head_is_not_known() {
    let text = "% ground-share: calls(top/0, [])\n:- dynamic d/1.\ntop :- read(H), read(B), assertz((H :- B)), work(a), d(_).\nwork(_).\n";
    let report = modes(text).0;
    assert_eq!(predicate(&report, "work")["call"].to_string(), r#"["++"]"#);
    assert_eq!(predicate(&report, "d")["success"].to_string(), r#"["?"]"#);
}

#[test]
fn a_declaration_is_offered_where_the_loss_hides_its_own_cost() {
    let text = "top :- work(f(_)), obey.\nobey :- read(G), G.\nwork(_).\nnamed(setarg(_, _, _)).\n";
    let report = modes(text).0;
    assert_eq!(report["losses"][0]["declaration"], "% ground-share: calls(obey/0, [])", "{report}");
}
