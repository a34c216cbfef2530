//! Context-free-language reachability for the four path languages of Reps, "Shape Analysis as a Generalized
//! Path Problem", with any number of fields in place of `hd` and `tl`. Knows no Prolog.

mod bits;
mod closure;
mod graph;
mod solver;
#[cfg(test)]
mod tests;

pub use graph::{Field, Graph, Label, Vertex};
pub use solver::{Language, Pairs, Solver};
