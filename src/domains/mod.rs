//! Abstract domains. None of them names a built-in or knows how clauses are solved.

mod bdd;
mod compcon;
mod domain;
mod facts;
mod js;
#[cfg(test)]
mod laws;
mod pairs;
mod pos;
mod pspos;
mod term;
mod var_set;

pub use domain::{Domain, Property, Value, Work};
pub use facts::Facts;
pub use term::{Cell, Functor, Term, Terms, Var};
pub use var_set::VarSet;
