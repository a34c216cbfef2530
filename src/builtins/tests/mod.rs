mod manual;
mod models;
mod rows_run;
mod swipl;

use std::collections::BTreeSet;

use super::table::{TOPICS, lines, parse};
use super::{Need, Outcome, lookup, rows};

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
