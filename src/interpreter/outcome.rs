//! What an analysis has found.

use std::collections::BTreeMap;
use std::sync::Arc;

use index_vec::IndexVec;

use super::activations::Activations;
use super::states::{CallPattern, ClauseStates, State, joined_call, joined_success};
use crate::domains::Facts;
use crate::normaliser::{Assumptions, Store};
use crate::program::{ClauseId, Location, PredicateId, Program, Warning};
use crate::typing::Typing;

#[derive(Debug, Default)]
pub struct Outcome {
    /// The distinct patterns, in order. Their variables are argument positions.
    pub patterns: IndexVec<PredicateId, Vec<CallPattern>>,
    /// Joined over the patterns. `None` if the clause is never tried. Empty with `Detail::Patterns`.
    pub clauses: IndexVec<ClauseId, Option<Arc<ClauseStates>>>,
    /// Only with `Detail::Activations`.
    pub activations: Activations,
    pub warnings: Vec<Warning>,
    /// If an unknown goal is reached, the join of the calls that the program's own code makes.
    pub own_calls: BTreeMap<PredicateId, CallPattern>,
    /// The most costly first.
    pub losses: Vec<Loss>,
    /// What the states had to allow for.
    pub assumptions: Assumptions,
    /// The stores that a run may put something into.
    pub stores: Vec<Store>,
    /// Whether the domain tells which terms are bound, atomic or compound.
    pub has_kinds: bool,
    pub evaluations: u64,
    /// Types and determinism, if they were asked for and could be worked out.
    pub typing: Option<Typing>,
}

/// A place that costs precision far from itself, and that a declaration about the predicate can mend.
#[derive(Clone, Copy, Debug)]
pub struct Loss {
    pub location: Location,
    pub predicate: PredicateId,
    pub kind: LossKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LossKind {
    /// A term is changed that may be any.
    Change,
    /// A goal is not known, so that so many arguments are not proved ground or free, at calls and at successes.
    /// They are not counted, and so 0, where the program's own calls prove nothing either.
    Goal { modes: usize },
}

impl Outcome {
    /// The join of the predicate's call patterns.
    pub fn call(&self, predicate: PredicateId) -> State {
        joined_call(&self.patterns[predicate])
    }

    /// The join of the predicate's success patterns.
    pub fn success(&self, predicate: PredicateId) -> State {
        joined_success(&self.patterns[predicate])
    }

    pub fn states_of(&self, clause: ClauseId) -> Option<&ClauseStates> {
        self.clauses.get(clause)?.as_deref()
    }

    /// After the head, after each goal, and then at the exit.
    pub fn states(&self, program: &Program, clause: ClauseId) -> impl Iterator<Item = Option<&Facts>> + use<'_> {
        let exit = self.states_of(clause).and_then(|states| states.exit.as_deref());
        (0..=program.body(clause).last_point()).map(move |point| self.point(clause, point)).chain([exit])
    }

    pub fn point(&self, clause: ClauseId, point: usize) -> Option<&Facts> {
        self.states_of(clause)?.points.get(point)?.as_deref()
    }
}
