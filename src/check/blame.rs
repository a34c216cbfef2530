//! Whether a fault that shows in one call pattern is real.
//!
//! A pattern forgets which constants a call passes, so it may reach a clause or branch that no such call takes.
//! A fault counts if the clause brings it about by itself. If it comes with the arguments, it counts if the call
//! cannot avoid it, and the same is then asked of the caller.

use std::collections::VecDeque;

use ahash::HashSet;

use super::Step;
use super::body::Catch;
use super::checker::Checker;
use super::moment::Moment;
use crate::domains::VarSet;
use crate::syntax::{Node, TermId};

/// What is wrong with the terms that are blamed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flaw {
    Unbound,
    Bound,
}

impl<'a> Checker<'a> {
    /// The chain of calls that leads to the fault, if it is real.
    pub fn blame(&self, moment: Moment<'_>, culprits: &[TermId], flaw: Flaw) -> Option<Vec<Step>> {
        let is_excused = moment.goal.setting.catch != Catch::None || self.is_doubtful(moment.body);
        if is_excused || !self.calls.is_reached(moment.visit.activation) {
            return None;
        }
        let mut seen = HashSet::default();
        let mut pending = VecDeque::from([(moment, culprits.to_vec(), Vec::new())]);
        while let Some((moment, culprits, onward)) = pending.pop_front() {
            let activation = moment.visit.activation;
            let positions = self.inherited_positions(moment, &culprits, flaw);
            if positions.is_empty() {
                return Some(self.chain(activation, &onward));
            }
            for &call in self.calls.to(activation) {
                let onward = [&[call], &onward[..]].concat();
                let Some(body) = self.body(call.caller) else {
                    if self.is_entry(call.caller.activation) && self.is_unavoidable(moment, None) {
                        return Some(self.chain(call.caller.activation, &onward));
                    }
                    continue;
                };
                let Some(goal) = self.goal_of(call) else { continue };
                let Some(caller) = Moment::before(self, call.caller, body, goal) else { continue };
                // A call that breaks a declaration is the cause, and is reported itself.
                if self.declared.broken_at(self.program, caller).is_none()
                    && self.is_unavoidable(moment, Some(goal))
                    && seen.insert((call.caller, call.goal))
                {
                    let arguments = self.program.terms.arguments(goal.term);
                    pending.push_back((caller, positions.iter().map(|at| arguments[at as usize]).collect(), onward));
                }
            }
        }
        None
    }

    /// The arguments of the head on which the state of the culprits depends.
    fn inherited_positions(&self, moment: Moment<'_>, culprits: &[TermId], flaw: Flaw) -> VarSet {
        let terms = &self.program.terms;
        let everywhere = moment.for_all_patterns(self);
        let (mut variables, mut is_general) = (Vec::new(), true);
        for part in culprits.iter().flat_map(|&culprit| terms.subterms(culprit)) {
            let Node::Var(variable) = terms.node(part) else { continue };
            if flaw == Flaw::Unbound && !moment.is_ground(part) {
                is_general &= moment.unbound(part) == everywhere.unbound(part);
                variables.push(variable);
            } else if flaw == Flaw::Bound && culprits.contains(&part) {
                is_general &= everywhere.is_bound(part);
                variables.push(variable);
            }
        }
        let is_linked = |x: u32| variables.iter().any(|&y| x == y || moment.may_share(x, y));
        let arguments = moment.body.head_arguments.iter().zip(0..);
        let linked: VarSet =
            arguments.filter(|(term, _)| terms.variables(**term).any(is_linked)).map(|a| a.1).collect();
        if is_general || !linked.is_empty() { linked } else { (0..moment.body.head_arguments.len() as u32).collect() }
    }
}
