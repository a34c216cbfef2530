//! The minimal function graph of a program in a domain, and from it the state at every point.
//! Names no domain and no built-in.

mod demand;
mod engine;
mod findings;
mod graph;
mod machine;
mod memo;
mod oldt;
mod outcome;
mod queries;
mod replay;
mod run;
mod segment;
mod solution;
mod tests_and_guards;
mod warnings;

pub use engine::Context;
pub use findings::has_kinds;
pub use outcome::*;
pub use queries::{Reply, reply};
pub use run::{Configuration, Detail, Failure, interpret};
