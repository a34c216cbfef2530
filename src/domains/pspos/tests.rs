use super::PsPos;
use crate::domains::js::Js;
use crate::domains::laws::script::{after, either, extend, summary, wide_call};
use crate::domains::pos::Pos;
use crate::domains::{Cell, Domain, Property, Term, Terms, Work};

#[test]
fn a_dependency_removes_pairs_and_repeats() {
    let bindings = "0 = g11, 2 = g03, 1 = a";
    assert_eq!(summary(&after::<Js>(4, bindings)), "023 | 02 | 02 23");
    assert_eq!(summary(&after::<PsPos>(4, bindings)), "23 | 2 | 23");
}

#[test]
fn variables_of_which_one_is_ground_do_not_share() {
    let one_ground = either(after::<PsPos>(3, "0 = a"), &after(3, "1 = a"));
    let linked = either(after::<PsPos>(2, "0 = 1"), &after(2, ""));
    assert_eq!(summary(&extend(one_ground, "0 1", &linked)), "012 |  |");
}

#[test]
fn independence_grounds_what_neither_part_does() {
    assert_eq!(summary(&extend(after::<Js>(2, "0 = 1"), "0 1", &after(2, ""))), "01 |  |");
    assert_eq!(summary(&extend(after::<Pos>(2, "0 = 1"), "0 1", &after(2, ""))), "01 | 01 | 01");
    assert_eq!(summary(&extend(after::<PsPos>(2, "0 = 1"), "0 1", &after(2, ""))), " |  |");
}

#[test]
fn sharpening_reaches_past_the_first_word() {
    let (mut state, work) = (after::<PsPos>(100, ""), &mut Work::default());
    assert!(state.unify(3, Term(&[Cell::Var(90)]), work) && state.unify(91, Term(&[Cell::Var(92)]), work));
    assert!(state.extend(Terms(&[3, 90, 91, 92].map(Cell::Var)), &after(4, ""), work));
    assert_eq!((0..100).filter(|&x| state.knows(x, Property::Ground)).collect::<Vec<_>>(), [3, 90, 91, 92]);
}

#[test]
fn wide_terms_keep_both_parts() {
    let [before, after] = wide_call::<PsPos>(600, &mut Work::default());
    assert_eq!((before.pairs().len(), after.nonground.len()), (600, 0));
}
