//! Which activation calls which, and the chains of calls from the entries.

use std::collections::VecDeque;

use super::Step;
use super::body::{Callee, Catch, Goal};
use super::checker::{Checker, Visit};
use super::moment::Moment;
use crate::normaliser::Note;

#[derive(Clone, Copy)]
pub struct Call {
    pub caller: Visit,
    /// The number of the goal.
    pub goal: u32,
    pub callee: usize,
}

#[derive(Default)]
pub struct Calls {
    /// By activation: the calls to it that the program's text makes, leaving out those that expect an error.
    callers: Vec<Vec<Call>>,
    /// By activation: the last call of a shortest chain of such calls from an entry.
    nearest: Vec<Option<Call>>,
    entries: usize,
}

impl Calls {
    pub fn of(checker: &Checker<'_>) -> Calls {
        let activations = &checker.outcome.activations;
        let (count, entries) = (activations.len(), checker.program.entries.len());
        let mut calls = Calls { callers: vec![Vec::new(); count], nearest: vec![None; count], entries };
        let mut pending: VecDeque<usize> = (0..entries).collect();
        while let Some(activation) = pending.pop_front() {
            for (index, run) in activations[activation].runs.iter().enumerate() {
                let caller = Visit { activation, run: index };
                let all = run.calls.iter().map(|&(goal, callee)| Call { caller, goal, callee });
                for call in all.filter(|&call| checker.is_meant(call)) {
                    calls.callers[call.callee].push(call);
                    if !calls.is_reached(call.callee) {
                        calls.nearest[call.callee] = Some(call);
                        pending.push_back(call.callee);
                    }
                }
            }
        }
        calls
    }

    /// If not, the activation only stands for what unknown code may call, or runs where errors are expected.
    pub fn is_reached(&self, activation: usize) -> bool {
        activation < self.entries || self.nearest[activation].is_some()
    }

    pub fn to(&self, activation: usize) -> &[Call] {
        &self.callers[activation]
    }
}

impl<'a> Checker<'a> {
    fn is_meant(&self, call: Call) -> bool {
        let (run, body) = (self.run(call.caller), self.body(call.caller));
        let callee = &self.outcome.activations[call.callee];
        let is_unknown = |&(goal, note): &(u32, Note)| {
            goal == call.goal && matches!(note, Note::UnknownGoal | Note::UnknownPredicate(..) | Note::Tabling)
        };
        if callee.predicate.is_none() && run.notes.iter().any(is_unknown) {
            return false;
        }
        let Some(body) = body else {
            // Of a predicate's runs, those without a clause stand for delays, tabling and unseen clauses.
            return self.outcome.activations[call.caller.activation].predicate.is_none();
        };
        let is_expected = |goal: &Goal<'_>| goal.setting.catch == Catch::Expects;
        !self.is_doubtful(body)
            && !self.goal_of(call).map_or_else(|| body.goals_at(call.goal).iter().any(is_expected), is_expected)
    }

    /// The one goal that plainly makes the call.
    pub fn goal_of(&self, call: Call) -> Option<&Goal<'a>> {
        let callee = Callee::Predicate(self.outcome.activations[call.callee].predicate?);
        let mut goals = self.body(call.caller)?.goals_at(call.goal).iter().filter(|goal| goal.callee == callee);
        goals.next().filter(|_| goals.next().is_none())
    }

    /// The activations that the goal of a moment calls by name.
    pub fn callees(&self, moment: Moment<'_>) -> impl Iterator<Item = usize> {
        let (caller, number, term) = (moment.visit, moment.goal.number, moment.goal.term);
        let calls = self.run(caller).calls.iter().filter(move |call| call.0 == number);
        let calls = calls.map(move |&(goal, callee)| Call { caller, goal, callee });
        calls.filter(move |&call| self.goal_of(call).is_some_and(|goal| goal.term == term)).map(|call| call.callee)
    }

    /// From an entry to `activation`, and on through `onward`. Empty if there is no such chain.
    pub fn chain(&self, mut activation: usize, onward: &[Call]) -> Vec<Step> {
        let mut calls: Vec<Call> = onward.iter().rev().copied().collect();
        while let Some(call) = self.calls.nearest[activation] {
            calls.push(call);
            activation = call.caller.activation;
        }
        let Some(entry) = self.program.entries.get(activation) else { return Vec::new() };
        let mut steps = vec![Step { name: entry.text.clone(), call: None }];
        let mut place = None;
        for &call in calls.iter().rev() {
            if let Some(body) = self.body(call.caller) {
                let goal = self.goal_of(call).or(body.goals_at(call.goal).first());
                place = goal.map(|goal| self.location(body, goal.term));
            }
            // An entry's text already names the predicate that it calls.
            if let Some(predicate) = self.outcome.activations[call.callee].predicate.filter(|_| place.is_some()) {
                steps.push(Step { name: self.program.indicator(predicate), call: place });
            }
        }
        steps
    }
}
