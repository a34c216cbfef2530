//! The minimal function graph of a program in a domain, and from it the state at every point.
//! Names no domain and no built-in.

mod activations;
mod allowance;
mod configuration;
mod demand;
mod engine;
mod error;
mod findings;
mod graph;
mod losses;
mod machine;
mod memo;
mod oldt;
mod outcome;
mod patterns;
mod queries;
mod replay;
mod run;
mod segment;
mod solution;
mod states;
mod tests_and_guards;
mod typed;
mod warnings;

pub use activations::*;
pub use configuration::*;
pub use error::AnalysisError;
pub(crate) use error::Result;
pub use outcome::{Loss, LossKind, Outcome};
pub use queries::Reply;
pub use run::Interpreter;
pub use states::{CallPattern, ClauseStates, SharedState, State, join_shared, joined, joined_call, joined_success};
