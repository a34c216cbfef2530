//! Local fixpoints of constraint systems, after Fecht and Seidl, "Propagating Differences".
//! Knows no Prolog.

pub mod constraints;
mod retrace;
mod system;
#[cfg(test)]
mod tests;
mod worklist;

pub use retrace::retrace;
pub use system::{Dependencies, Growth, Step, Steps, System, Unknown};
pub use worklist::{Solver, SolverKind};
