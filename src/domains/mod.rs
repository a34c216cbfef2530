//! Abstract domains. None of them names a built-in or knows how clauses are solved.

mod bdd;
mod best;
mod coarse;
mod compcon;
mod domain;
mod erased;
mod facts;
mod frs;
mod jl;
mod js;
#[cfg(test)]
mod laws;
mod pairs;
mod pattern;
mod pos;
mod pspos;
mod registry;
mod sharing;
mod term;
mod var_set;

pub use domain::{Domain, Projection, Property, Value, Work};
pub use erased::{DynDomain, DynState};
pub use facts::Facts;
pub use pairs::Pairs;
pub use pattern::Pattern;
pub use registry::{Registered, domain_names, registered};
pub use term::{Cell, Functor, Term, Terms, Var};
pub use var_set::VarSet;
