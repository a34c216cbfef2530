//! Abstract domains. None of them names a built-in or knows how clauses are solved.

mod compcon;
mod domain;
mod facts;
#[cfg(test)]
mod laws;
mod term;
mod var_set;

pub use domain::{Domain, Property, Value, Work};
pub use facts::Facts;
pub use term::{Cell, Functor, Term, Terms, Var};
pub use var_set::VarSet;
