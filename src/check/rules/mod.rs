//! One file for each code. Each has a fixture in tests/check, a snapshot, and an entry in docs/reference/check.md.

mod always_fails;
mod bad_declaration;
mod constant_test;
mod determinism;
mod endless_recursion;
mod format_error;
mod instantiation_error;
mod likely_slip;
mod mode_violation;
mod no_effect;
mod occurs_check;
pub mod singleton;
mod type_error;
mod undefined_predicate;
mod unreachable;

use std::cell::LazyCell;

use super::checker::Checker;
use super::closures::Closures;
use super::mentions::Mentions;
use super::unseen::Unseen;
use super::{Finding, Rule};
use crate::domains::VarSet;
use crate::program::PredicateId;

pub const RULES: [&Rule; 15] = [
    &instantiation_error::RULE,
    &type_error::RULE,
    &mode_violation::RULE,
    &determinism::RULE,
    &undefined_predicate::RULE,
    &occurs_check::RULE,
    &always_fails::RULE,
    &endless_recursion::RULE,
    &unreachable::RULE,
    &singleton::RULE,
    &constant_test::RULE,
    &no_effect::RULE,
    &format_error::RULE,
    &bad_declaration::RULE,
    &likely_slip::RULE,
];

/// What the text shows, and the analysis from the program's entries.
pub fn from_entries(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    let (unseen, mentions, closures) =
        (LazyCell::new(|| Unseen::of(checker)), Mentions::of(checker.program), Closures::of(checker));
    by_states(checker, findings);
    instantiation_error::find_in_text(checker, findings);
    always_fails::find_in_text(checker, findings);
    undefined_predicate::find(checker, &|| &unseen, &closures, findings);
    singleton::find(checker.program, findings);
    constant_test::find(checker, findings);
    no_effect::find(checker, findings);
    endless_recursion::find(checker, findings);
    determinism::find(checker, findings);
    likely_slip::find(checker, findings);
    format_error::find(checker, findings);
    // These two are about what the whole program does.
    if checker.program.followed.is_none() {
        bad_declaration::find(checker, &unseen, &closures, &mentions, findings);
        unreachable::find(checker, &mentions, findings);
    }
}

/// The predicates that have a fault for the calls from the entries, and so may have it for any call.
pub fn suspects(checker: &Checker<'_>) -> impl Iterator<Item = PredicateId> {
    let by_types = [type_error::suspects(checker), mode_violation::suspects(checker), constant_test::suspects(checker)];
    always_fails::suspects(checker).chain(by_types.into_iter().flatten())
}

/// What the analysis `general` shows, in which the predicates `called` are called with arbitrary arguments.
pub fn for_any_call(general: &Checker<'_>, called: &VarSet, from_entries: &Checker<'_>, findings: &mut Vec<Finding>) {
    by_states(general, findings);
    always_fails::find(general, called, from_entries, findings);
    constant_test::find_by_types(general, called, findings);
}

fn by_states(checker: &Checker<'_>, findings: &mut Vec<Finding>) {
    instantiation_error::find(checker, findings);
    type_error::find(checker, findings);
    mode_violation::find(checker, findings);
    occurs_check::find(checker, findings);
}
