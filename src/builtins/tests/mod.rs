mod manual;
mod models;
mod models_run;
mod precision;
mod rows_run;
mod swipl;

use std::collections::BTreeSet;

use serde_json::Value;

use super::table::{TOPICS, lines, parse};
use super::{Need, Outcome, lookup, rows};
use crate::report::json::JsonReport;
use crate::{LoadOptions, Options, Program, analyze};

/// The JSON report of a program whose entry is `top`.
fn analysed(text: &str, domain: &str) -> Value {
    let options = LoadOptions { entries: vec!["top".into()], ..LoadOptions::for_text("case.pl", text) };
    let program = Program::load(&options).unwrap();
    assert!(program.complete, "{text}");
    let analysis = analyze(&program, &Options { domain: domain.into(), ..Options::default() }).unwrap();
    serde_json::to_value(JsonReport { analysis: &analysis, stats: None }).unwrap()
}

/// The state at the end of a predicate's first clause.
fn exit_of<'a>(report: &'a Value, name: &str) -> &'a Value {
    let predicate = report["predicates"].as_array().unwrap().iter().find(|predicate| predicate["name"] == name);
    &predicate.unwrap()["clauses"][0]["exit"]
}

#[test]
fn every_line_is_a_row_of_its_own() {
    let mut seen = BTreeSet::new();
    for line in TOPICS.iter().flat_map(|(_, text)| lines(text)) {
        let row = parse(line).unwrap_or_else(|| panic!("malformed: {line}"));
        assert!(seen.insert((row.name, row.outcomes.len())), "repeated: {line}");
        assert_eq!(lookup(row.name, row.outcomes.len()).unwrap().outcomes, row.outcomes);
    }
    assert_eq!(rows().count(), seen.len());
}

#[test]
fn a_line_is_read_in_full() {
    let row = parse("p -agl? B---G|-B--- effect never").unwrap();
    assert_eq!(row.outcomes, [Outcome::Unchanged, Outcome::Atomic, Outcome::Ground, Outcome::Linear, Outcome::Any]);
    assert_eq!(row.needs, [vec![(0, Need::Bound), (4, Need::Ground)], vec![(1, Need::Bound)]]);
    assert!(row.side_effect && row.never_succeeds && !row.makes_names);
}

#[test]
fn malformed_lines_are_refused() {
    for line in ["p", "p x", "p -- B", "p -- --", "p - B|", "p - B G", "p - efect"] {
        assert!(parse(line).is_none(), "{line}");
    }
}

#[test]
fn a_row_is_found_by_name_and_arity() {
    assert_eq!(lookup("is", 2).unwrap().needs, [[(1, Need::Ground)]]);
    assert!(lookup("nl", 0).unwrap().side_effect);
    assert!(lookup("is", 3).is_none());
}
