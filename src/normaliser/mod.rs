//! Clauses to compact code, a procedure at a time as the analysis asks for it. Knows no domain.

mod assumptions;
mod body;
mod closures;
mod code;
mod database;
mod draft;
mod functors;
mod goal;
mod guards;
mod inspection;
mod lambda;
mod liveness;
mod loops;
mod primitives;
mod procedure;
mod rewriting;
mod survey;
mod unification;
mod unknown;

pub use assumptions::{Assumptions, Hazard};
pub use code::*;
pub use procedure::{Normaliser, ProcedureId, Settings};
