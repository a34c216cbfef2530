//! One file for each code. Each has a fixture in tests/check, a snapshot, and an entry in docs/check.md.

pub mod always_fails;
pub mod instantiation_error;
pub mod mode_violation;
pub mod occurs_check;
pub mod undefined_predicate;
pub mod unreachable;

use super::Rule;

pub const RULES: [&Rule; 6] = [
    &instantiation_error::RULE,
    &mode_violation::RULE,
    &undefined_predicate::RULE,
    &occurs_check::RULE,
    &always_fails::RULE,
    &unreachable::RULE,
];
