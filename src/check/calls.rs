//! Which goal makes which call, and the chains of calls from the entries.

use super::Step;
use super::checker::Checker;
use super::site::Site;
use super::state::CallState;
use super::unit::Catch;
use crate::interpreter::{ActivationId, Call, Callers};
use crate::normaliser::Note;

impl Checker<'_> {
    /// If not, the activation runs only where errors are expected.
    pub fn is_reached(&self, id: ActivationId) -> bool {
        self.activations.entry(id).is_some() || !self.callers[id].is_empty()
    }

    pub(super) fn find_callers(&self) -> Callers {
        let mut callers = self.activations.callers(&|call| !self.is_guess(call) && self.is_meant(call));
        for (known, all) in callers.iter_mut().zip(self.activations.callers(&|call| self.is_meant(call))) {
            if known.is_empty() {
                *known = all;
            }
        }
        callers
    }

    /// Whether the call only stands for what unknown code may do.
    fn is_guess(&self, call: Call) -> bool {
        let run = &self.activations[call.caller];
        self.activations[call.callee].predicate.is_none()
            && (run.is_unknown(call.goal) || run.notes.contains(&(call.goal, Note::Tabling)))
    }

    /// Whether no error is expected of the call.
    fn is_meant(&self, call: Call) -> bool {
        // Of a predicate's runs, those without a clause stand for delays, tabling and unseen clauses.
        let Some(unit) = self.unit(call.caller) else {
            return self.activations[call.caller.activation].predicate.is_none();
        };
        let is_expected = |site: Site<'_>| site.setting().catch == Catch::Expects;
        let any_is = || unit.site_at(call.goal).is_some_and(|site| site.within().any(is_expected));
        !unit.is_doubtful && !self.site_of(call).map_or_else(any_is, is_expected)
    }

    /// The one goal that plainly makes the call.
    pub fn site_of(&self, call: Call) -> Option<Site<'_>> {
        let callee = Some(self.activations[call.callee].predicate?);
        let mut sites = self.unit(call.caller)?.site_at(call.goal)?.within().filter(|site| site.predicate() == callee);
        sites.next().filter(|site| site.extra == 0 && sites.next().is_none())
    }

    /// The activations that the goal calls by name.
    pub fn callees(&self, state: CallState<'_>) -> impl Iterator<Item = ActivationId> {
        let (point, id) = (state.site.point, state.site.id);
        let calls = self.activations.calls_of(state.run).filter(move |call| call.goal == point);
        calls.filter(move |&call| self.site_of(call).is_some_and(|site| site.id == id)).map(|call| call.callee)
    }

    /// From an entry to `activation`, and on through `onward`. Empty if known goals make no such chain.
    pub fn chain(&self, mut activation: ActivationId, onward: &[Call]) -> Vec<Step> {
        let mut calls: Vec<Call> = onward.iter().rev().copied().collect();
        while let Some(&call) = self.callers[activation].first() {
            if self.is_guess(call) {
                return Vec::new();
            }
            calls.push(call);
            activation = call.caller.activation;
        }
        let entry = self.activations.entry(activation).and_then(|entry| self.entries.calls.get(entry));
        let Some(entry) = entry.filter(|entry| !entry.text.is_empty()) else { return Vec::new() };
        let (mut steps, mut place) = (vec![Step { name: entry.text.clone(), call: None }], None);
        for &call in calls.iter().rev() {
            if let Some(unit) = self.unit(call.caller) {
                place = self.site_of(call).or(unit.site_at(call.goal)).map(Site::location);
            }
            // An entry's text already names the predicate that it calls.
            if let Some(predicate) = self.activations[call.callee].predicate.filter(|_| place.is_some()) {
                steps.push(Step { name: self.program.indicator(predicate), call: place });
            }
        }
        steps
    }
}
