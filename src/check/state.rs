//! What is known of a goal's terms just before it is called, for one call pattern of its clause.

use super::site::Site;
use super::typed::Invocation;
use crate::builtins::Need;
use crate::domains::{Facts, VarSet};
use crate::interpreter::{Activations, RunId};
use crate::syntax::{Arena, TermId};
use crate::typing::{CallId, Trace, TypedCall};

#[derive(Clone, Copy)]
pub struct CallState<'c> {
    pub run: RunId,
    pub site: Site<'c>,
    terms: &'c Arena,
    /// Of the clause's named variables. For a nested goal, of its own variables.
    facts: &'c Facts,
    pattern: &'c Facts,
    /// Set if the state is for just one call pattern of types too.
    pub typed: Option<(CallId, &'c TypedCall)>,
}

impl<'c> CallState<'c> {
    /// `None` if the run is not seen to get there.
    pub fn before(activations: &'c Activations, run: RunId, site: Site<'c>) -> Option<Self> {
        let states = &activations[run].states;
        let state = if site.is_nested() { states.nested.get(&site.id) } else { states.before.get(site.point as usize) };
        let pattern = &activations[run.activation].pattern.call;
        Some(CallState { run, site, terms: &site.unit.program.terms, facts: state?.as_ref()?, pattern, typed: None })
    }

    pub fn invocation(&self) -> Invocation<'c> {
        (self.run.activation, self.typed)
    }

    /// What the types show of its clause.
    pub fn trace(&self) -> Option<&'c Trace> {
        self.typed.map(|it| &it.1.traces[self.run.run])
    }

    /// A nested goal may run several times, so its first occurrences tell nothing.
    fn is_new(&self, variable: u32) -> bool {
        !self.site.is_nested() && self.site.introduces(variable)
    }

    fn index(&self, variable: u32) -> Option<u32> {
        if !self.site.is_nested() {
            return self.site.unit.clause?.1.named_index(variable);
        }
        let mut seen = VarSet::default();
        let mut distinct = self.terms.variables(self.site.term).filter(|&other| seen.insert(other));
        distinct.position(|other| other == variable).map(|index| index as u32)
    }

    fn says(&self, variable: u32, claim: fn(&Facts, u32) -> bool) -> bool {
        self.index(variable).is_some_and(|index| claim(self.facts, index))
    }

    pub fn may_share(&self, x: u32, y: u32) -> bool {
        match self.index(x).zip(self.index(y)) {
            _ if self.is_ground_variable(x) || self.is_ground_variable(y) => false,
            _ if x == y => true,
            indices => !self.is_new(x) && !self.is_new(y) && indices.is_none_or(|(x, y)| self.facts.may_share(x, y)),
        }
    }

    pub fn is_free_variable(&self, variable: u32) -> bool {
        self.is_new(variable) || self.says(variable, Facts::is_free)
    }

    fn is_ground_variable(&self, variable: u32) -> bool {
        if let Some(index) = self.index(variable) {
            return self.facts.is_ground(index);
        }
        // The lists of a grammar rule have no names, and so are in no state.
        let mut arguments = self.site.unit.head_arguments().iter().zip(0..);
        arguments
            .any(|(&argument, at)| self.terms.as_variable(argument) == Some(variable) && self.pattern.is_ground(at))
    }

    pub fn is_unbound(&self, term: TermId) -> bool {
        self.terms.as_variable(term).is_some_and(|variable| self.is_free_variable(variable))
    }

    pub fn is_bound(&self, term: TermId) -> bool {
        self.terms.as_variable(term).is_none_or(|x| self.says(x, Facts::is_bound) || self.is_ground_variable(x))
    }

    pub fn is_ground(&self, term: TermId) -> bool {
        self.terms.variables(term).all(|variable| self.is_ground_variable(variable))
    }

    pub fn meets(&self, need: Need, argument: TermId) -> bool {
        match need {
            Need::Bound => self.is_bound(argument),
            Need::Ground => self.is_ground(argument),
            Need::Unbound => self.is_unbound(argument),
        }
    }

    /// The part of the argument that surely goes against the need.
    pub fn culprit(&self, need: Need, argument: TermId) -> Option<TermId> {
        match need {
            Need::Bound => self.is_unbound(argument).then_some(argument),
            Need::Ground => self.terms.subterms(argument).find(|&part| self.is_unbound(part)),
            Need::Unbound => self.is_bound(argument).then_some(argument),
        }
    }

    /// Each occurrence of a variable that may be unbound or hold one.
    pub fn open_variables(&self, terms: &[TermId]) -> Vec<u32> {
        let all = terms.iter().flat_map(|&term| self.terms.variables(term));
        all.filter(|&variable| !self.is_ground_variable(variable)).collect()
    }

    /// Whether a term with these occurrences surely has no variable twice.
    pub fn is_linear(&self, occurrences: &[u32]) -> bool {
        let mut seen = VarSet::default();
        let old: Vec<u32> = occurrences.iter().copied().filter(|&x| !self.is_new(x)).collect();
        let is_apart =
            |(index, &x)| self.says(x, Facts::is_linear) && old[..index].iter().all(|&y| !self.may_share(x, y));
        occurrences.iter().all(|&x| seen.insert(x)) && old.iter().enumerate().all(is_apart)
    }
}
