//! Control constructs, and the program points.

use super::{Builder, deeper};
use crate::interpreter::ClauseStates;
use crate::program::{Control, Location};
use crate::shape::calls::Owner;
use crate::shape::flows::state_at;
use crate::syntax::{Atom, TermId};

impl<'a> Builder<'a> {
    /// With `is_source`, the goals are the clause's own and have program points.
    pub(super) fn body(&mut self, body: TermId, module: Atom, is_source: bool) {
        let part = |this: &mut Self, part| deeper(|| this.body(part, module, is_source));
        match Control::of(&self.terms, body) {
            Control::And(first, second) | Control::If { condition: first, then: second, otherwise: None, .. } => {
                part(self, first);
                part(self, second);
            }
            Control::Or(first, second) => self.either(|this| part(this, first), |this| part(this, second)),
            Control::If { condition, then, otherwise: Some(otherwise), .. } => self.either(
                |this| [condition, then].into_iter().for_each(|goal| part(this, goal)),
                |this| part(this, otherwise),
            ),
            Control::Not(goal) => self.aside(|this| part(this, goal)),
            Control::Goal(goal) if is_source => self.source_goal(goal, module),
            Control::Silent(goal) if is_source => {
                self.expansion.restart();
                // No state describes this goal.
                self.expansion.nesting += 1;
                self.call(goal, &[], module);
            }
            Control::Goal(goal) | Control::Silent(goal) => self.call(goal, &[], module),
        }
    }

    /// Those of the clause at hand, if the analysis speaks of it.
    pub(super) fn states(&self) -> Option<&'a ClauseStates> {
        let Owner::Clause(id) = self.site.owner else { return None };
        self.outcome.states_of(id)
    }

    fn source_goal(&mut self, goal: TermId, module: Atom) {
        self.site.goal += 1;
        self.site.location = self.site.location.map(|own| Location { span: self.terms.span(goal), ..own });
        if let Some(states) = self.states() {
            self.learn(states.before[self.site.goal as usize].as_ref());
        }
        if !self.scope.has_failed {
            self.whole_goal(goal, module);
        }
        self.reach(Some(self.site.goal));
    }

    /// Records a point, or the clause's exit.
    pub(super) fn reach(&mut self, point: Option<u32>) {
        let (Owner::Clause(id), Some(states)) = (self.site.owner, self.states()) else { return };
        self.learn(state_at(states, point));
        let named = &self.program.clause(id).named_variables;
        if !self.scope.has_failed && !named.is_empty() {
            let bindings = named.iter().map(|&(variable, _)| self.scope.vertex(variable)).collect();
            self.flows.points.insert((id, point), bindings);
        }
    }
}
