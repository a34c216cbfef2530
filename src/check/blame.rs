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
use crate::program::Location;
use crate::syntax::TermId;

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
        if state.site.setting().catch != Catch::None
            || state.site.unit.is_doubtful
            || !self.is_reached(state.run.activation)
        {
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
                let is_pattern =
                    self.unit(call.caller).is_none() && self.activations.entry(call.caller.activation).is_some();
                if is_pattern && self.is_unavoidable(state, None) {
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
