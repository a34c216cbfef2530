//! The minimal function graph of a program in a domain, and from it the state at every point.
//! Names no domain and no built-in.

mod engine;
mod graph;
mod machine;
mod oldt;
mod outcome;
mod replay;
mod run;
mod tests_and_guards;
mod warnings;

pub use engine::Context;
pub use outcome::*;
pub use run::{Configuration, Detail, Failure, interpret};
