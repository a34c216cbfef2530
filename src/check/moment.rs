//! What is known of a clause's terms just before one of its goals.

use super::body::{Body, Goal};
use super::checker::{Checker, Visit};
use crate::domains::{Facts, VarSet};
use crate::syntax::{Node, TermId, Terms};

#[derive(Clone, Copy)]
pub struct Moment<'c> {
    pub visit: Visit,
    pub body: &'c Body<'c>,
    pub goal: &'c Goal<'c>,
    terms: &'c Terms,
    /// At the last program point. A nested goal may come after others.
    facts: &'c Facts,
    /// The call pattern, unless `facts` are those of all patterns.
    call: Option<&'c Facts>,
}

impl<'c> Moment<'c> {
    /// `None` if the run does not get there.
    pub fn before(checker: &Checker<'c>, visit: Visit, body: &'c Body<'c>, goal: &'c Goal<'c>) -> Option<Self> {
        let facts = checker.run(visit).states.before.get(goal.number as usize)?.as_ref()?;
        let call = Some(&checker.outcome.activations[visit.activation].pattern.call);
        Some(Moment { visit, body, goal, terms: &checker.program.terms, facts, call })
    }

    /// The same place, with what holds for all call patterns.
    pub fn for_all_patterns(self, checker: &Checker<'c>) -> Self {
        let states = self.body.clause.and_then(|clause| checker.outcome.states_of(clause));
        match states.and_then(|states| states.before.get(self.goal.number as usize)?.as_ref()) {
            Some(facts) => Moment { facts, call: None, ..self },
            None => self,
        }
    }

    fn is_new(&self, variable: u32) -> bool {
        self.goal.new_variables.contains(variable)
    }

    fn says(&self, variable: u32, claim: impl Fn(&Facts, u32) -> bool) -> bool {
        self.body.index_of(variable).is_some_and(|index| claim(self.facts, index))
    }

    /// Whether no goal since the last program point may have bound it.
    fn is_untouched(&self, variable: u32) -> bool {
        self.goal.touched.iter().all(|other| !self.shared_at_point(variable, other))
    }

    fn shared_at_point(&self, x: u32, y: u32) -> bool {
        let is_new = |variable| self.body.goals_at(self.goal.number)[0].new_variables.contains(variable);
        match (self.body.index_of(x), self.body.index_of(y)) {
            _ if self.is_ground_variable(x) || self.is_ground_variable(y) => false,
            _ if x == y => true,
            (Some(x), Some(y)) => self.facts.may_share(x, y),
            _ => !is_new(x) && !is_new(y),
        }
    }

    pub fn may_share(&self, x: u32, y: u32) -> bool {
        if x != y && (self.is_new(x) || self.is_new(y)) {
            return false;
        }
        self.shared_at_point(x, y) || !self.is_untouched(x) && !self.is_untouched(y)
    }

    pub fn is_free_variable(&self, variable: u32) -> bool {
        self.is_new(variable) || self.says(variable, Facts::is_free) && self.is_untouched(variable)
    }

    pub fn is_ground_variable(&self, variable: u32) -> bool {
        if let Some(index) = self.body.index_of(variable) {
            return self.facts.is_ground(index);
        }
        // The lists of a grammar rule have no names, and so are in no state.
        let mut arguments = self.body.head_arguments.iter().zip(0..);
        arguments.any(|(&argument, position)| {
            self.terms.node(argument) == Node::Var(variable) && self.call.is_some_and(|call| call.is_ground(position))
        })
    }

    /// Whether it is one of the lists that a grammar rule is given: a variable that is neither named nor `_`.
    pub fn is_hidden(&self, term: TermId) -> bool {
        let span = self.terms.span(term);
        matches!(self.terms.node(term), Node::Var(x) if self.body.index_of(x).is_none()) && span.end - span.start != 1
    }

    /// The term, if it surely is an unbound variable.
    pub fn unbound(&self, term: TermId) -> Option<TermId> {
        matches!(self.terms.node(term), Node::Var(variable) if self.is_free_variable(variable)).then_some(term)
    }

    /// A part of the term that surely is an unbound variable.
    pub fn unbound_part(&self, term: TermId) -> Option<TermId> {
        self.terms.subterms(term).find_map(|part| self.unbound(part))
    }

    pub fn is_bound(&self, term: TermId) -> bool {
        let Node::Var(variable) = self.terms.node(term) else { return true };
        self.says(variable, Facts::is_bound) || self.is_ground_variable(variable)
    }

    pub fn is_ground(&self, term: TermId) -> bool {
        self.terms.variables(term).all(|variable| self.is_ground_variable(variable))
    }

    /// Each occurrence of a variable that may be unbound or hold one.
    pub fn open_variables(&self, terms: &[TermId]) -> Vec<u32> {
        let all = terms.iter().flat_map(|&term| self.terms.variables(term));
        all.filter(|&variable| !self.is_ground_variable(variable)).collect()
    }

    /// Whether a term with these occurrences surely has no variable twice.
    pub fn is_linear(&self, occurrences: &[u32]) -> bool {
        let mut old = Vec::new();
        let mut seen = VarSet::default();
        occurrences.iter().all(|&x| {
            seen.insert(x)
                && (self.is_new(x)
                    || self.says(x, Facts::is_linear) && self.is_untouched(x) && {
                        let is_apart = old.iter().all(|&y| !self.may_share(x, y));
                        old.push(x);
                        is_apart
                    })
        })
    }
}
