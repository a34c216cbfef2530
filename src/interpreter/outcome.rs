//! What an analysis has found, with no trace of the domain that found it.

use std::sync::Arc;

use crate::domains::Facts;
use crate::normaliser::{Hazard, Note};
use crate::program::{ClauseId, Point, PredicateId, Warning};

/// `None` where execution never gets.
pub type State = Option<Facts>;

#[derive(Debug, Default)]
pub struct Outcome {
    /// By [`PredicateId`]: the distinct patterns, in order. Their variables are argument positions.
    pub patterns: Vec<Vec<CallPattern>>,
    /// By [`ClauseId`], joined over the patterns. `None` if the clause is never tried.
    /// Empty with [`super::Detail::Patterns`].
    pub clauses: Vec<Option<Arc<ClauseStates>>>,
    /// Only with [`super::Detail::Activations`]. The entries come first, in their order.
    pub activations: Vec<Activation>,
    pub warnings: Vec<Warning>,
    /// What the states had to allow for.
    pub hazard: Hazard,
    /// Whether the domain tells which terms are bound, atomic or compound.
    pub has_kinds: bool,
    pub evaluations: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CallPattern {
    pub call: Facts,
    pub success: State,
}

/// The variables are the clause's named ones, by their index.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ClauseStates {
    /// After the head, then after each goal.
    pub points: Vec<State>,
    pub exit: State,
    /// Just before goal k, at index k. Only with [`super::Detail::Activations`].
    pub before: Vec<State>,
}

/// One entry of the table.
#[derive(Debug)]
pub struct Activation {
    /// `None` for an entry of the program, a model of a built-in, or the like.
    pub predicate: Option<PredicateId>,
    pub pattern: CallPattern,
    pub runs: Vec<Run>,
}

/// One clause of an [`Activation`].
#[derive(Debug)]
pub struct Run {
    /// Several for ground facts that look alike, and none for a clause that is not the source's.
    pub clauses: Vec<ClauseId>,
    pub states: ClauseStates,
    /// A goal's number, and the index of an activation that it calls.
    pub calls: Vec<(u32, usize)>,
    /// A goal's number, and something about it that could not be modelled exactly.
    pub notes: Vec<(u32, Note)>,
}

impl Outcome {
    pub fn patterns_of(&self, predicate: PredicateId) -> &[CallPattern] {
        &self.patterns[predicate.0 as usize]
    }

    /// The join of the predicate's call patterns.
    pub fn call(&self, predicate: PredicateId) -> State {
        joined(self.patterns_of(predicate).iter().map(|pattern| &pattern.call))
    }

    /// The join of the predicate's success patterns.
    pub fn success(&self, predicate: PredicateId) -> State {
        joined(self.patterns_of(predicate).iter().filter_map(|pattern| pattern.success.as_ref()))
    }

    pub fn states_of(&self, clause: ClauseId) -> Option<&ClauseStates> {
        self.clauses.get(clause.0 as usize)?.as_deref()
    }

    pub fn point(&self, clause: ClauseId, point: usize) -> Option<&Facts> {
        self.states_of(clause)?.points.get(point)?.as_ref()
    }
}

pub fn joined<'a>(facts: impl IntoIterator<Item = &'a Facts>) -> State {
    let mut state = None;
    facts.into_iter().for_each(|facts| join_into(&mut state, facts.clone()));
    state
}

pub(super) fn join_into(state: &mut State, facts: Facts) {
    match state {
        Some(old) => old.join(&facts),
        None => *state = Some(facts),
    }
}

impl ClauseStates {
    pub(super) fn unreached(goal_count: u32, with_starts: bool) -> Self {
        let points = vec![None; goal_count as usize + 1];
        ClauseStates { before: if with_starts { points.clone() } else { Vec::new() }, points, exit: None }
    }

    pub fn at(&self, point: Point) -> Option<&Facts> {
        match point {
            Point::After(goal) => self.points.get(goal)?.as_ref(),
            Point::Exit => self.exit.as_ref(),
        }
    }
}
