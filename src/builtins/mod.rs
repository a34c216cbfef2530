//! What built-in and library predicates do, for all domains at once.

mod row;

pub use row::{Need, Outcome, Row};
