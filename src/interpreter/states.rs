//! The states that are reported, with no trace of the domain that found them.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::domains::Facts;
use crate::program::{GoalId, Point};

/// `None` where execution never gets.
pub type State = Option<Facts>;

/// Most points have the state of some other point.
pub type SharedState = Option<Arc<Facts>>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CallPattern {
    pub call: Arc<Facts>,
    pub success: SharedState,
}

impl CallPattern {
    pub fn new(call: Facts, success: State) -> CallPattern {
        CallPattern { call: call.into(), success: success.map(Arc::new) }
    }

    /// Covers the other too.
    pub fn join(&mut self, other: &CallPattern) {
        Arc::make_mut(&mut self.call).join(&other.call);
        other.success.iter().for_each(|facts| join_shared(&mut self.success, facts));
    }
}

/// The variables are the clause's named ones, by their index.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ClauseStates {
    /// After the head, then after each goal.
    pub points: Vec<SharedState>,
    pub exit: SharedState,
    /// Just before goal k, at index k. Only with `Detail::Activations`, as is `nested`.
    pub before: Vec<SharedState>,
    /// Just before a goal inside a meta-call or a lambda, of that goal's own distinct variables in the order written.
    /// It is missing if the goal is never reached, or is handed to code that the analysis does not follow it into.
    pub nested: BTreeMap<GoalId, SharedState>,
}

impl ClauseStates {
    pub(super) fn unreached(goal_count: u32, with_starts: bool) -> Self {
        let points = vec![None; goal_count as usize + 1];
        ClauseStates {
            before: if with_starts { points.clone() } else { Vec::new() },
            points,
            ..ClauseStates::default()
        }
    }

    pub fn at(&self, point: Point) -> Option<&Facts> {
        match point {
            Point::After(goal) => self.points.get(goal)?.as_deref(),
            Point::Exit => self.exit.as_deref(),
        }
    }
}

pub fn joined_call(patterns: &[CallPattern]) -> State {
    joined(patterns.iter().map(|pattern| &*pattern.call))
}

pub fn joined_success(patterns: &[CallPattern]) -> State {
    joined(patterns.iter().filter_map(|pattern| pattern.success.as_deref()))
}

pub fn joined<'a>(facts: impl IntoIterator<Item = &'a Facts>) -> State {
    let mut state = None;
    facts.into_iter().for_each(|facts| join_into(&mut state, facts.clone()));
    state
}

pub fn join_into(state: &mut State, facts: Facts) {
    match state {
        Some(old) => old.join(&facts),
        None => *state = Some(facts),
    }
}

pub fn join_shared(state: &mut SharedState, facts: &Arc<Facts>) {
    match state {
        Some(old) if old == facts => {}
        Some(old) => Arc::make_mut(old).join(facts),
        None => *state = Some(facts.clone()),
    }
}

/// Keeps one copy of the facts that came up lately. Each has one place, by its hash, and takes that from any other.
pub(super) struct Interner(Vec<SharedState>);

impl Interner {
    pub fn new() -> Interner {
        Interner(vec![None; 256])
    }

    pub fn intern(&mut self, facts: Facts) -> &Arc<Facts> {
        let place = ahash::RandomState::with_seeds(1, 2, 3, 4).hash_one(&facts) as usize % self.0.len();
        self.0[place].take_if(|old| **old != facts);
        self.0[place].get_or_insert_with(|| Arc::new(facts))
    }
}
