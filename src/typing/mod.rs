//! Types and determinism, worked out over the call patterns that the analysis of modes has found.
//!
//! The same code runs once more, on [`heap`]s of types. The modes say which arguments are ground or new and which goals
//! a call reaches, the flows which terms may change. Each stretch of code also has a [`course`], which counts answers.

mod alternatives;
mod arithmetic;
mod builtins;
mod calls;
mod clauses;
mod course;
mod described;
mod heap;
mod lists;
mod machine;
mod merging;
mod predicates;
mod results;
mod revisiting;
mod signature;
mod solver;
mod terms;
mod tests_of_terms;
mod trace;
mod uses;
mod values;

use std::sync::Arc;

#[cfg(test)]
pub use arithmetic::result_of;
pub use builtins::type_of_sort;
pub use described::Description;
pub use results::{Answers, Determinism, TypedCall, Typing, Wanted, infer};
pub use signature::new_variables;
use smallvec::SmallVec;
pub use solver::CallId;
pub use terms::{root_of, type_of_term};
pub use trace::{Clash, ClauseTypes, Trace};
pub use uses::indicators;

use crate::domains::Facts;
use crate::normaliser::{Address, ProcedureId};
use crate::solver::Unknown;
use crate::types::{Type, Types};

/// By argument or by named variable.
pub type TypeList = SmallVec<[Type; 6]>;

/// A finished analysis of modes. Its unknowns are *activations*: a procedure with one call pattern.
pub trait Modes {
    fn procedure(&self, activation: Unknown) -> Option<ProcedureId>;

    /// The arity, the call and the success.
    fn pattern(&self, activation: Unknown) -> (u32, Arc<Facts>, Option<Arc<Facts>>);

    /// The new variables that stand directly in the call's compound arguments, as `Front` does in `Front-[]`: the position
    /// of the argument, and that in it.
    fn new_parts(&self, activation: Unknown) -> Vec<(u32, u32)>;

    /// What the call at the address may run.
    fn callees(&self, activation: Unknown, address: Address) -> SmallVec<[Unknown; 1]>;
}

pub fn join_into(types: &mut Types, own: &mut Option<TypeList>, other: Option<&[Type]>) {
    match (own, other) {
        (Some(own), Some(other)) => own.iter_mut().zip(other).for_each(|(own, &other)| *own = types.join(*own, other)),
        (own, other) => *own = own.take().or(other.map(TypeList::from_slice)),
    }
}
