//! The models against real SWI-Prolog: what the analyser claims after a call must hold for each of its answers.

use std::fmt::Write;

use rayon::prelude::*;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{analysed, indicator, is_listed, swipl};

const MOST_CALLS: usize = 80;

/// Models for other dialects and versions, and those that need an earlier call. Scenarios cover most of the latter.
const NO_SAMPLE_SUCCEEDS: &str = "^/2 is_callable/1 compile_aux_clauses/1 attvar/1 fd_var/1 shift/1 get_attr/3 \
    get_attrs/2 b_getval/2 nb_getval/2 recorded/2 recorded/3 thread_peek_message/1 thread_peek_message/2 trie_insert/2 \
    trie_insert/3 trie_update/3 trie_lookup/3 trie_delete/3 trie_gen/2 trie_gen/3";

#[derive(Deserialize)]
struct Call {
    arguments: Vec<String>,
    /// The claims that an answer refutes, such as `["ground", "V0"]`, and the pairs that share.
    seen: Vec<Vec<String>>,
}

fn calls(name: &str, arity: usize) -> Vec<Call> {
    let lines = swipl::report(include_str!("judge_model.pl"), name, arity);
    assert!(lines.first().is_none_or(|line| line != "did not finish"), "{name}/{arity} did not finish");
    let stride = lines.len().div_ceil(MOST_CALLS).max(1);
    // The seeds come first.
    let kept =
        lines.iter().enumerate().filter(|(index, line)| (*index < 5 || index % stride == 0) && *line != "undefined");
    kept.map(|(_, line)| serde_json::from_str(line).unwrap()).collect()
}

/// Makes each call with its arguments written in place, or passed through a predicate that hides their shape.
fn program(name: &str, calls: &[Call], hidden: bool) -> String {
    let mut text = include_str!("closures.pl").to_string();
    let name = swipl::quoted(name);
    for (index, call) in calls.iter().enumerate() {
        let listed = |arguments: &[String]| {
            if arguments.is_empty() { String::new() } else { format!("({})", arguments.join(", ")) }
        };
        let actual = listed(&call.arguments);
        let formal = listed(&(0..call.arguments.len()).map(|position| format!("A{position}")).collect::<Vec<_>>());
        writeln!(text, "top :- outer{index}.").unwrap();
        if hidden {
            writeln!(text, "outer{index} :- inner{index}{actual}.\ninner{index}{formal} :- {name}{formal}.").unwrap();
        } else {
            writeln!(text, "outer{index} :- {name}{actual}.").unwrap();
        }
    }
    text
}

/// What an answer refutes of a state whose variables' names start with `prefix`.
fn refutation(state: &Value, call: &Call, prefix: char) -> Option<String> {
    if state.is_null() {
        return Some("unreachable".into());
    }
    let has = |key: &str, item: Value| state[key].as_array().unwrap().contains(&item);
    let refutes = |fact: &&Vec<String>| match &fact[..] {
        [_, x, y] => !has("pairs", json!([x, y])) && !has("pairs", json!([y, x])),
        _ => has(&fact[0], json!(fact[1])),
    };
    call.seen.iter().filter(|fact| fact[1].starts_with(prefix)).find(refutes).map(|fact| fact.join(" "))
}

/// Judges the predicate `name`, which may be one of `definitions`, by the answers of `calls`.
fn faults(name: &str, calls: &[Call], definitions: &str) -> Vec<String> {
    let mut faults = Vec::new();
    for (domain, hidden) in [("frs", false), ("frs", true), ("best", false), ("best", true)] {
        let report = analysed(&(program(name, calls, hidden) + definitions), domain);
        for (index, call) in calls.iter().enumerate() {
            for (clause, prefix) in [("outer", 'V'), ("inner", 'A')].into_iter().take(1 + usize::from(hidden)) {
                let state = super::exit_of(&report, &format!("{clause}{index}"));
                faults.extend(refutation(state, call, prefix).map(|claim| {
                    format!("{name}({}): {claim} ({domain}, hidden: {hidden})", call.arguments.join(", "))
                }));
            }
        }
    }
    faults
}

#[test]
#[ignore = "needs swipl"]
fn every_model_covers_swipl() {
    let failures: Vec<String> = (swipl::selected().par_iter().filter(|row| row.model.is_some()))
        .flat_map(|row| {
            let calls = calls(row.name, row.arity());
            if calls.is_empty() && !is_listed(NO_SAMPLE_SUCCEEDS, row) {
                return vec![format!("{}: no sample succeeds", indicator(row))];
            }
            let mut faults = if calls.is_empty() { Vec::new() } else { faults(row.name, &calls, "") };
            faults.truncate(3);
            faults
        })
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
#[ignore = "needs swipl"]
fn the_models_cover_each_scenario() {
    let scenarios = calls(",", 2);
    assert_eq!(scenarios.len(), include_str!("judge_model.pl").matches("\nscenario(").count());
    let failures: Vec<String> = scenarios.chunks(1).flat_map(|scenario| faults(",", scenario, "")).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
#[ignore = "needs swipl"]
fn wrong_models_are_caught() {
    let calls = calls("memberchk", 2);
    for (definition, claim) in [
        ("wrong(_, _).", "free"),
        ("wrong(X, L) :- length(L, _), ( X = a ; true ).", "pair"),
        ("wrong(X, L) :- memberchk(X, L), numbervars(X, 0, _).", "ground"),
        ("wrong(X, L) :- ground(L), memberchk(X, L).", "unreachable"),
    ] {
        let faults = faults("wrong", &calls, definition);
        assert!(faults.iter().any(|fault| fault.contains(&format!("): {claim}"))), "{definition} {faults:?}");
    }
}
