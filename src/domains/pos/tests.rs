use std::collections::BTreeSet;

use super::Pos;
use crate::domains::laws::script::{after, bind, either, extend, project, wide_call};
use crate::domains::{Cell, Domain, Property, Term, Terms, Value, VarSet, Work};

fn nonground(state: &Pos) -> Vec<u32> {
    state.nonground().iter().collect()
}

#[test]
fn groundness_flows_through_earlier_bindings() {
    assert_eq!(nonground(&after(4, "0 = g12, 0 = a")), [3]);
    assert_eq!(nonground(&after(3, "0 = g12, 1 = a")), [0, 2]);
    assert_eq!(nonground(&after(2, "0 = g01, 1 = a")), [0u32; 0]);
    assert_eq!(nonground(&after(2, "0 = ?01, 1 = a")), [0]);
}

#[test]
fn a_disjunction_is_kept() {
    let one_ground = either(after::<Pos>(2, "0 = a"), &after(2, "1 = a"));
    assert_eq!(nonground(&one_ground), [0, 1]);
    assert_eq!(nonground(&bind(one_ground, "0 = 1")), [0u32; 0]);
}

#[test]
fn append_relates_its_arguments() {
    let base = project(&after::<Pos>(1, ""), "a 0 0");
    let step = project(&extend(after(4, ""), "1 2 3", &base), "g01 2 g03");
    assert_eq!(either(base, &step), after(3, "2 = g01"));
}

#[test]
fn a_test_for_a_variable_only_fails() {
    let (mut state, work) = (after::<Pos>(2, "1 = a"), &mut Work::default());
    assert!(state.assume(0, Property::Free, work) && state.assume(0, Property::Bound, work));
    assert_eq!(state, after(2, "1 = a"));
    assert!(!state.assume(1, Property::Free, work));
}

#[test]
fn the_models_of_groups_are_their_unions() {
    let (mut rng, work) = (fastrand::Rng::with_seed(1), &mut Work::default());
    let set = VarSet::from_word;
    let mut random = || {
        let cubes: Vec<(u64, u64)> = (0..rng.usize(..5))
            .map(|_| (rng.u64(..32) & rng.u64(..32), rng.u64(..32) & rng.u64(..32)))
            .map(|(must, extra)| (must, must | extra))
            .collect();
        let mut models = BTreeSet::from([0]);
        for group in (0..32).filter(|group| cubes.iter().any(|(must, may)| must & !group == 0 && group & !may == 0)) {
            models.extend(models.clone().into_iter().map(|model| model | group));
        }
        (Pos::from_groups(cubes.iter().map(|&(must, may)| (set(must), set(may))), &mut Work::default()), models)
    };
    for _ in 0..100 {
        let ((mut pos, mine), (other, theirs)) = (random(), random());
        let check = |pos: &Pos, models: &BTreeSet<u64>| {
            assert_eq!(*pos.nonground(), set(models.iter().fold(0, |all, model| all | model)));
            for (must, may) in (0..32).flat_map(|may| (0..32).map(move |must| (must & may, may))) {
                let expected = models.iter().any(|model| must & !model == 0 && model & !may == 0);
                assert_eq!(pos.admits(&set(must), &set(may)), expected, "{must:b} {may:b} {models:?}");
            }
        };
        check(&pos, &mine);
        pos.conjoin(&other, work);
        check(&pos, &(&mine & &theirs));
    }
}

#[test]
fn a_diagram_that_doubles_with_each_binding_is_widened() {
    let (mut state, work) = (after::<Pos>(80, ""), &mut Work::default());
    state.order.pin(&(0..80).collect());
    for x in 0..40 {
        assert!(state.unify(x, Term(&[Cell::Var(x + 40)]), work));
    }
    assert!(work.widened && state.dependencies.size() <= state.node_limit(work));
    state.make_ground(&VarSet::from_iter([0]));
    assert_eq!(state.nonground().len(), 78);
}

/// `count` arguments, each bound to a new variable of its own: the first to the one that is `shift` on.
fn threads(count: u32, shift: u32, work: &mut Work) -> Pos {
    let mut state = after::<Pos>(count, "");
    state.order.pin(&(0..count).collect());
    (count..2 * count).for_each(|x| state.define(x, Value::Free, work));
    let arguments: Vec<Cell> = (0..count).flat_map(|x| [x, count + (x + shift) % count]).map(Cell::Var).collect();
    let twice: Vec<Cell> = (0..2 * count).map(|i| Cell::Var(i / 2)).collect();
    let success = state.project(Terms(&twice), work);
    assert!(state.extend(Terms(&arguments), &success, work));
    state
}

#[test]
fn accumulators_add_to_the_diagram_and_do_not_multiply_it() {
    let work = &mut Work::default();
    let mut state = threads(40, 0, work);
    assert_eq!((state.dependencies.size(), work.widened), (3 * 40, false));
    state.make_ground(&(0..39).collect());
    assert_eq!(nonground(&state), [39, 79]);
}

#[test]
fn orders_that_cannot_be_reconciled_are_widened() {
    let work = &mut Work::default();
    let (mut left, right) = (threads(60, 0, work), threads(60, 30, work));
    assert!(!work.widened && left != right && !left.covers(&right, work));
    assert!(left.join(&right, work) && work.widened);
    assert!(!left.join(&right, work));
}

#[test]
fn the_order_is_no_part_of_a_state() {
    let (left, right) = (after::<Pos>(4, "0 = g12, 3 = 1"), after::<Pos>(4, "3 = 1, 0 = g23"));
    assert_ne!(left.dependencies, right.dependencies);
    assert_eq!(std::collections::HashSet::from([left.clone(), right.clone()]).len(), 1);
    assert!(!left.clone().join(&right, &mut Work::default()));
    assert_ne!(left, after(4, "3 = 1, 2 = g03"));
}

#[test]
fn a_variable_that_a_join_constrains_stays_in_place() {
    let grounding = |x| {
        let mut state = after::<Pos>(3, "");
        state.make_ground(&VarSet::from_iter([x]));
        state
    };
    let one_ground = either(grounding(0), &grounding(2));
    assert_eq!(nonground(&bind(one_ground, "2 = 0")), [1]);
}

#[test]
fn wide_terms_stay_exact() {
    let work = &mut Work::default();
    let [before, after] = wide_call::<Pos>(3000, work);
    assert_eq!((before.nonground.len(), after.nonground.len(), work.widened), (3001, 0, false));
}
