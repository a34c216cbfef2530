//! Groundness, freeness, linearity and sharing analysis for Prolog.
//!
//! [`Program::load`] reads a program, [`analyze`] analyses it from its entries, and the [`Analysis`] says
//! what holds at every point of every run.
//!
//! ```
//! use ground_share::{LoadOptions, Options, Program, analyze};
//!
//! let source = "app([], L, L).  app([H|T], L, [H|R]) :- app(T, L, R).";
//! let mut what = LoadOptions::for_text("app.pl", source);
//! what.entries.push("app(ground,free,free)".into());
//! let program = Program::load(&what)?;
//! let analysis = analyze(&program, &Options::default())?;
//!
//! let success = analysis.predicate("app", 3).and_then(|app| app.success()).expect("it may succeed");
//! assert!(success.is_ground(0) && success.is_free(1) && success.may_share(1, 2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To analyse in a domain of your own, implement [`domain::Domain`] and call [`analyze_with`].

#![warn(missing_docs)]
#![cfg_attr(not(test), warn(clippy::disallowed_methods))]

mod analysis;
mod builtins;
mod cache;
mod cancellation;
mod check;
#[doc(hidden)]
pub mod cli;
mod domains;
mod flow;
mod gather;
mod inputs;
mod interpreter;
mod lsp;
#[cfg(test)]
mod manual;
mod normaliser;
mod parallel;
mod paths;
mod program;
mod project;
mod query;
pub mod reachability;
mod report;
mod shape;
mod solver;
mod summary;
mod syntax;
mod threads;
mod types;
mod typing;

#[cfg(doctest)]
#[doc = include_str!("../docs/reference/library.md")]
struct Manual;

pub use analysis::{Analysis, Options, analyze, analyze_with};
pub use domains::domain_names;
pub use interpreter::{AnalysisError, Context};
pub use program::At;
pub use program::{LoadError, LoadOptions, Program};
pub use query::{Answer, query};
pub use report::results::{ClauseResult, Message, PredicateResult};
pub use shape::Shapes;
pub use solver::{SolverKind, constraints};
pub use summary::{Method, Summary, SummaryError, SummaryOptions, summarize};
pub use syntax::Dialect;

/// What it takes to write a domain of your own, for [`analyze_with`].
pub mod domain {
    pub use crate::domains::{Cell, Domain, Facts, Functor, Property, Term, Terms, Value, Var, VarSet, Work};
}
