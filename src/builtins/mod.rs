//! What built-in and library predicates do, for all domains at once.

mod row;
mod table;
#[cfg(test)]
mod tests;

pub use row::{Need, Outcome, Row};
pub use table::{lookup, rows};

/// Prolog texts that over-approximate the bindings of the predicates that a row cannot describe, as (name, text).
pub const MODELS: &[(&str, &str)] = &[
    ("control", include_str!("models/control.pl")),
    ("shared", include_str!("models/shared.pl")),
    ("terms", include_str!("models/terms.pl")),
    ("input_output", include_str!("models/input_output.pl")),
    ("goals", include_str!("models/goals.pl")),
    ("stores", include_str!("models/stores.pl")),
    ("lists", include_str!("models/lists.pl")),
    ("apply", include_str!("models/apply.pl")),
    ("collections", include_str!("models/collections.pl")),
    ("dcg_basics", include_str!("models/dcg_basics.pl")),
    ("clpfd", include_str!("models/clpfd.pl")),
];
