//! Arena too large for recursion, and texts that invite quadratic time.

use super::*;
use crate::syntax::parser::MAX_DEPTH;

#[test]
fn long_lists_and_chains_are_read_and_written() {
    let many = MAX_DEPTH as usize + 1;
    for text in [
        format!("[{}1]", "1,".repeat(2 * many)),
        format!("p:-{}q", "q,".repeat(many)),
        format!("{}1", "1+".repeat(many)),
        format!("{}\\+a", "\\+ ".repeat(many)),
    ] {
        let mut fixture = Fixture::auto();
        let read = fixture.query(&text).unwrap();
        assert!(fixture.write(&read) == text);
    }
}

#[test]
fn many_variables_keep_their_numbers() {
    let names: String = (0..5000).map(|index| format!("X{index},")).collect();
    let mut fixture = Fixture::auto();
    for read in fixture.read(&format!("f({names}{names}a). g({names}{names}b).")) {
        assert!(fixture.terms.variables(read.unwrap().term).eq((0..5000).chain(0..5000)));
    }
}

#[test]
fn nesting_is_refused_only_past_the_limit() {
    let nest = |depth: u32| format!("{}a{}. b.", "f(".repeat(depth as usize), ")".repeat(depth as usize));
    assert!(Fixture::auto().read(&nest(MAX_DEPTH)).iter().all(Result::is_ok));
    let refusal = "1:200002 brackets nest deeper than the limit of 100000 levels";
    assert_eq!(Fixture::auto().clauses(&nest(MAX_DEPTH + 1)), [refusal, "b"]);
}

#[test]
fn a_text_is_not_rescanned_for_every_error() {
    // Each line opens a quote that runs to the end of the text.
    let errors = Fixture::new(Dialect::Swi).read(&"a \\'.\n".repeat(20_000));
    assert!(errors.len() < 100 && errors.iter().all(Result::is_err));
}
