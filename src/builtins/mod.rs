//! What built-in and library predicates do, for all domains at once.

mod row;
mod table;

pub use row::{Need, Outcome, Row};
pub use table::{lookup, rows};

/// Prolog texts that over-approximate the bindings of the predicates that a row cannot describe, as (name, text).
pub const MODELS: &[(&str, &str)] = &[("control", include_str!("models/control.pl"))];
