//! Lowered clauses to compact code, a procedure at a time as the analysis asks for it. Knows no domain.
//!
//! [`clauses`] writes a procedure's clauses, and [`expander`] the goals of one. [`primitives`], [`reflection`], [`database`],
//! [`dispatch`], [`unknown`], [`closures`], [`guards`] and [`loops`] each write one kind of goal.
//! They go through a [`writer::Writer`], which turns terms into instructions of [`code`].

mod arguments;
mod assumptions;
mod caller;
mod clauses;
mod closures;
mod code;
mod database;
mod dispatch;
mod expander;
mod flows;
mod functors;
mod guards;
mod guesses;
mod havoc;
mod interface;
mod liveness;
mod loops;
mod marks;
mod primitives;
mod procedures;
mod reflection;
mod rewriting;
mod unification;
mod unknown;
mod variables;
mod writer;

pub use assumptions::{Assumptions, FlowUse, Hazard, Settings};
pub use code::*;
pub use flows::{Flows, Guess, Holder, Mutated, Reached, Site, Spelling, Taint, Targets, Unit};
pub use interface::Normaliser;
pub use marks::{Branching, Mark};
pub use procedures::{Dispatch, Owner, Subject};
