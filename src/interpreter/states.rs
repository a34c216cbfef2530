//! The states that are reported, with no trace of the domain that found them.

use std::collections::BTreeMap;

use crate::domains::Facts;
use crate::program::{GoalId, Point};

/// `None` where execution never gets.
pub type State = Option<Facts>;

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
    /// Just before goal k, at index k. Only with `Detail::Activations`, as is `nested`.
    pub before: Vec<State>,
    /// Just before a goal inside a meta-call or a lambda, of that goal's own distinct variables in the order written.
    /// It is missing if the goal is never reached, or is handed to code that the analysis does not follow it into.
    pub nested: BTreeMap<GoalId, State>,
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
            Point::After(goal) => self.points.get(goal)?.as_ref(),
            Point::Exit => self.exit.as_ref(),
        }
    }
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
