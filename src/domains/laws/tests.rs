//! The suite can fail: each of these faults, put into a sound domain, is caught.

use serde::{Deserialize, Serialize};

use super::{DEFAULT_CASES, find_unsoundness, first_failure, lattice};
use crate::domains::js::Js;
use crate::domains::{Cell, Domain, Facts, Functor, Property, Term, Terms, Value, Var, Work};

const OCCURS_CHECK: u8 = 0;
const ANY_IS_LINEAR: u8 = 1;
const PART_IS_NEW: u8 = 2;
const CALLS_BIND_NOTHING: u8 = 3;
const JOIN_KEEPS_LEFT: u8 = 4;
const OPAQUE_IS_A_FUNCTOR: u8 = 5;
const BOUND_IS_GROUND: u8 = 6;
const PAIRS_ARE_GROUPS: u8 = 7;
const GROUND_IS_ATOMIC: u8 = 8;
const JOIN_ALWAYS_CHANGES: u8 = 9;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Faulty<const FAULT: u8>(Js);

impl<const FAULT: u8> Domain for Faulty<FAULT> {
    fn unused() -> Self {
        Faulty(Js::unused())
    }

    fn define(&mut self, x: Var, value: Value<'_>, work: &mut Work) {
        let value = match (FAULT, value) {
            (ANY_IS_LINEAR, Value::Any) => Value::Linear,
            (PART_IS_NEW, Value::PartOf(_)) => Value::Any,
            _ => value,
        };
        self.0.define(x, value, work);
    }

    fn forget(&mut self, variables: &[Var], work: &mut Work) {
        self.0.forget(variables, work);
    }

    fn unify(&mut self, x: Var, term: Term<'_>, work: &mut Work) -> bool {
        let misread = |&cell| match (FAULT, cell) {
            (OPAQUE_IS_A_FUNCTOR, Cell::Opaque(arity)) => Cell::Functor(Functor { name: 0, arity }),
            _ => cell,
        };
        let cyclic = term.arguments().variables().any(|y| y == x);
        !(FAULT == OCCURS_CHECK && cyclic)
            && self.0.unify(x, Term(&term.0.iter().map(misread).collect::<Vec<_>>()), work)
    }

    fn assume(&mut self, x: Var, property: Property, work: &mut Work) -> bool {
        self.0.assume(
            x,
            if (FAULT, property) == (BOUND_IS_GROUND, Property::Bound) { Property::Ground } else { property },
            work,
        )
    }

    fn project(&self, arguments: Terms<'_>, work: &mut Work) -> Self {
        Faulty(self.0.project(arguments, work))
    }

    fn extend(&mut self, arguments: Terms<'_>, success: &Self, work: &mut Work) -> bool {
        FAULT == CALLS_BIND_NOTHING || self.0.extend(arguments, &success.0, work)
    }

    fn join(&mut self, other: &Self, work: &mut Work) -> bool {
        FAULT != JOIN_KEEPS_LEFT && (self.0.join(&other.0, work) || FAULT == JOIN_ALWAYS_CHANGES)
    }

    fn knows(&self, x: Var, property: Property) -> bool {
        self.0.knows(
            x,
            if (FAULT, property) == (GROUND_IS_ATOMIC, Property::Atomic) { Property::Ground } else { property },
        )
    }

    fn facts(&self, terms: Terms<'_>) -> Facts {
        Facts { lists_groups: FAULT == PAIRS_ARE_GROUPS, ..self.0.facts(terms) }
    }
}

#[track_caller]
fn assert_caught<const FAULT: u8>(claim: &str) {
    let failure = find_unsoundness::<Faulty<FAULT>>(DEFAULT_CASES).expect("the fault is found");
    assert!(failure.contains("define X") && failure.contains("refuted: ") && failure.contains(claim), "{failure}");
}

#[test]
fn unsound_operations_are_caught() {
    assert_caught::<OCCURS_CHECK>("fail");
    assert_caught::<ANY_IS_LINEAR>("is linear");
    assert_caught::<PART_IS_NEW>("are independent");
    assert_caught::<CALLS_BIND_NOTHING>("extend");
    assert_caught::<JOIN_KEEPS_LEFT>("refuted");
    assert_caught::<OPAQUE_IS_A_FUNCTOR>("Opaque");
    assert_caught::<BOUND_IS_GROUND>("is ground");
}

#[test]
fn unsound_claims_are_caught() {
    assert_caught::<PAIRS_ARE_GROUPS>("does not occur");
    assert_caught::<GROUND_IS_ATOMIC>("is Atomic");
}

#[test]
fn a_broken_lattice_law_is_caught() {
    let failure = first_failure(1, lattice::check::<Faulty<JOIN_ALWAYS_CHANGES>>).expect("the fault is found");
    assert!(failure.contains("join returned true"), "{failure}");
}
