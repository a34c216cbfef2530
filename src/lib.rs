//! Groundness, freeness, linearity and sharing analysis for Prolog.

mod analysis;
mod builtins;
#[doc(hidden)]
pub mod cli;
mod domains;
mod interpreter;
mod normaliser;
mod program;
mod report;
mod solver;
mod syntax;

pub use analysis::{Analysis, AnalysisError, Options, analyze, analyze_with};
pub use domains::domain_names;
pub use interpreter::Context;
pub use program::{LoadError, LoadOptions, Program};
pub use solver::SolverKind;
pub use syntax::Dialect;

/// What it takes to write a domain of your own, for [`analyze_with`].
pub mod domain {
    pub use crate::domains::{Cell, Domain, Facts, Functor, Property, Term, Terms, Value, Var, VarSet, Work};
}
