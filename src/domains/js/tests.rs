use super::Js;
use crate::domains::Work;
use crate::domains::laws::script::{after, bind, either, extend, project, summary, wide_call};

#[test]
fn linearity_keeps_the_parts_of_a_term_apart() {
    assert_eq!(summary(&after::<Js>(3, "0 = g12")), "012 |  | 01 02");
    assert_eq!(summary(&after::<Js>(4, "0 = g33, 0 = g12")), "0123 | 012 | 01 02 03 12 13 23");
}

#[test]
fn groundness_spreads_within_a_binding_but_not_to_earlier_ones() {
    assert_eq!(summary(&after::<Js>(3, "0 = a, 0 = g12")), " |  |");
    assert_eq!(summary(&after::<Js>(3, "0 = g12, 0 = a")), "12 |  |");
}

#[test]
fn a_cycle_repeats_its_variables() {
    assert_eq!(summary(&after::<Js>(2, "0 = g01")), "01 | 0 | 01");
    assert_eq!(summary(&after::<Js>(1, "0 = f0")), " |  |");
    assert_eq!(summary(&after::<Js>(1, "0 = ?0a")), "0 | 0 |");
}

#[test]
fn a_linear_success_links_nothing_within_an_argument() {
    let caller = after::<Js>(4, "3 = f0");
    assert_eq!(summary(&extend(caller.clone(), "g01 2", &after(2, "0 = 1"))), "0123 |  | 02 03 12 23");
    assert_eq!(summary(&extend(caller, "g01", &project(&after(1, ""), "g00"))), "0123 | 013 | 01 03 13");
}

#[test]
fn a_success_refutes_sharing_that_was_only_possible() {
    let (caller, apart) = (either(after::<Js>(2, "0 = 1"), &after(2, "")), after::<Js>(2, ""));
    assert_eq!(summary(&extend(caller.clone(), "0 1", &apart)), "01 |  |");
    assert_eq!(summary(&extend(caller.clone(), "?01 a", &apart)), "01 |  | 01");
    assert_eq!(summary(&extend(caller, "0 0", &apart)), "1 |  |");
}

#[test]
fn patterns_with_one_meaning_are_equal() {
    let state = after::<Js>(5, "4 = g23");
    assert_eq!(project(&bind(state.clone(), "2 = a"), "4 2 3"), project(&state, "f0 a 0"));
}

#[test]
fn wide_terms_stay_exact() {
    let [before, _] = wide_call::<Js>(600, &mut Work::default());
    assert!(before.nonlinear.is_empty());
    assert_eq!(before.pairs(), (1..=600).map(|y| (0, y)).collect::<Vec<_>>());
}
