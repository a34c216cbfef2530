//! Whether a fault that shows in one call pattern is real.
//!
//! A pattern forgets which constants a call passes, so it may reach a clause or branch that no such call takes.
//! A fault counts if the clause brings it about by itself. If it comes with the arguments, it counts if the call
//! cannot avoid it, and the same is then asked of the caller.

use std::collections::VecDeque;

use ahash::HashSet;

use super::checker::Checker;
use super::state::CallState;
use super::unit::Catch;
use super::{Step, declared};
use crate::domains::VarSet;
use crate::interpreter::Call;
use crate::program::{Location, PredicateId};
use crate::syntax::TermId;
use crate::types::Type;

/// What is wrong with the terms that are blamed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flaw {
    Unbound,
    Bound,
}

/// How a fault comes about.
#[derive(Default)]
pub struct Chain {
    pub steps: Vec<Step>,
    /// If it comes with the arguments, the call in the clause that has made them.
    pub origin: Option<Location>,
}

impl Checker<'_> {
    /// `None` unless the fault is real.
    pub fn blame(&self, state: CallState<'_>, culprits: &[TermId], flaw: Flaw) -> Option<Chain> {
        if self.is_allowed_for(state) {
            return None;
        }
        let mut seen = HashSet::default();
        let mut pending = VecDeque::from([(state, culprits.to_vec(), Vec::new())]);
        while let Some((state, culprits, onward)) = pending.pop_front() {
            let positions = self.inherited_positions(state, &culprits, flaw);
            if positions.is_empty() {
                let origin = (!onward.is_empty()).then(|| state.site.location());
                return Some(Chain { steps: self.chain(state.run.activation, &onward), origin });
            }
            for &call in &self.callers[state.run.activation] {
                let onward = [&[call], &onward[..]].concat();
                if self.is_entry_pattern(call) && self.is_unavoidable(state, None) {
                    return Some(Chain { steps: self.chain(call.caller.activation, &onward), origin: None });
                }
                // A call that breaks a declaration is the cause, and is reported itself.
                if let Some(site) = self.site_of(call)
                    && let Some(caller) = CallState::before(self.activations, call.caller, site)
                    && declared::broken_at(caller).is_none()
                    && self.is_unavoidable(state, Some(site))
                    && seen.insert((call.caller, call.goal))
                {
                    let culprits = positions.iter().map(|at| site.arguments()[at as usize]).collect();
                    pending.push_back((caller, culprits, onward));
                }
            }
        }
        None
    }

    /// The same for a fault of types. The clause is to blame where it is called with any terms. If nothing is, the error
    /// has the predicates that may turn out to be, once they are called so.
    pub fn blame_types<'c>(&'c self, state: CallState<'c>) -> Result<Chain, Vec<PredicateId>> {
        let (mut seen, mut suspects) = (HashSet::default(), Vec::new());
        let mut pending = VecDeque::from_iter((!self.is_allowed_for(state)).then(|| (state, Vec::new())));
        while let Some((state, onward)) = pending.pop_front() {
            if state.typed.is_some_and(|it| it.1.input.iter().all(|&it| it == Type::ANY)) {
                let origin = (!onward.is_empty()).then(|| state.site.location());
                return Ok(Chain { steps: self.chain(state.run.activation, &onward), origin });
            }
            suspects.extend(self.activations[state.run.activation].predicate);
            for &call in &self.callers[state.run.activation] {
                let onward = [&[call], &onward[..]].concat();
                if self.is_entry_pattern(call) && self.is_unavoidable(state, None) {
                    return Ok(Chain { steps: self.chain(call.caller.activation, &onward), origin: None });
                }
                for caller in self.invokers(call, state).filter(|it| self.is_unavoidable(state, Some(it.site))) {
                    let is_new = seen.insert((caller.typed.map(|it| it.0), call.caller, call.goal));
                    pending.extend((is_new && !self.is_allowed_for(caller)).then(|| (caller, onward.clone())));
                }
            }
        }
        Err(suspects)
    }

    fn is_allowed_for(&self, state: CallState<'_>) -> bool {
        state.site.setting().catch != Catch::None
            || state.site.unit.is_doubtful
            || !self.is_reached(state.run.activation)
    }

    fn is_entry_pattern(&self, call: Call) -> bool {
        self.unit(call.caller).is_none() && self.activations.entry(call.caller.activation).is_some()
    }

    /// The arguments of the head on which the state of the culprits depends.
    fn inherited_positions(&self, state: CallState<'_>, culprits: &[TermId], flaw: Flaw) -> VarSet {
        let (terms, site) = (&self.program.terms, state.site);
        let (mut variables, mut is_general) = (Vec::new(), true);
        for part in culprits.iter().flat_map(|&culprit| terms.subterms(culprit)) {
            let Some(variable) = terms.as_variable(part) else { continue };
            is_general &= match flaw {
                Flaw::Unbound if !state.is_ground(part) => {
                    !state.is_unbound(part) || self.states(site).all(|it| it.is_unbound(part))
                }
                Flaw::Bound if culprits.contains(&part) => self.states(site).all(|other| other.is_bound(part)),
                _ => continue,
            };
            variables.push(variable);
        }
        // What the goals before it in the same meta-call have bound may come from any of their variables.
        if site.is_nested() && !variables.iter().all(|&x| site.introduces(x)) {
            let mut around = site.outermost().within().filter(|it| it.id < site.id);
            let outer = around.any(|it| it.extra > 0).then(|| site.outermost());
            let sources = site.before().filter(|it| it.point == site.point).chain(outer);
            variables.extend(sources.flat_map(|it| terms.variables(it.term)));
        }
        let outer = CallState::before(self.activations, state.run, site.outermost()).unwrap_or(state);
        let is_linked = |x: u32| variables.iter().any(|&y| x == y || outer.may_share(x, y));
        let arguments = site.unit.head_arguments().iter().zip(0..);
        let linked: VarSet =
            arguments.clone().filter(|(term, _)| terms.variables(**term).any(is_linked)).map(|it| it.1).collect();
        if is_general || !linked.is_empty() { linked } else { arguments.map(|it| it.1).collect() }
    }
}
