//! SWI-Prolog's functional notation on dicts, and quasi-quotations, as goals of their own.

use super::clauses::Rule;
use super::{Loader, meta_calls};
use crate::program::grammar::{extend, new_variable};
use crate::program::{Control, deeper};
use crate::syntax::{Atom, TermId};

impl Loader<'_> {
    /// Whether the term stands for the value that a goal gives it.
    pub(super) fn is_evaluated(&self, term: TermId) -> bool {
        match self.terms.functor(term) {
            Some((Atom::DOT, [_, _])) => true,
            Some((name, [_])) => name == self.words.quasi_quotation,
            _ => false,
        }
    }

    /// Turns `Dict.f(X) := Value` into a clause for `f(X, Dict, Value)`, and says whether the rule is one such.
    pub(super) fn define_function(&mut self, rule: &mut Rule) -> bool {
        let (":=", &[access, mut value]) = self.shape(rule.head) else { return false };
        let (module, access) = self.unqualified(rule.head_module, access);
        let Some((Atom::DOT, &[dict, call])) = self.terms.functor(access) else { return false };
        // The value may use what the body binds, so it is evaluated last.
        let mut evaluations = Vec::new();
        value = self.extract(value, &mut evaluations, &mut rule.variable_count);
        let Some(head) = extend(&mut self.terms, call, [dict, value]) else { return false };
        let evaluations = self.in_order(evaluations, None);
        (rule.head_module, rule.head, rule.body) = (module, head, self.conjoin(rule.body, evaluations));
        true
    }

    pub(super) fn expand_dicts(&mut self, rule: &mut Rule) {
        let count = &mut rule.variable_count;
        rule.guard = rule.guard.map(|guard| self.expand_body(guard, count));
        rule.body = rule.body.map(|body| self.expand_body(body, count));
        let mut evaluations = Vec::new();
        rule.head = self.extract(rule.head, &mut evaluations, count);
        let start = if rule.guard.is_some() { &mut rule.guard } else { &mut rule.body };
        *start = self.in_order(evaluations, *start);
    }

    pub(super) fn expand_body(&mut self, body: TermId, count: &mut u32) -> TermId {
        match Control::of(&self.terms, body) {
            Control::Goal(_) | Control::Silent(_) => {
                let mut evaluations = Vec::new();
                let goal = self.expand_goal(body, &mut evaluations, count);
                self.in_order(evaluations, Some(goal)).unwrap_or(goal)
            }
            _ => self.map_arguments(body, |loader, _, part| loader.expand_body(part, count)),
        }
    }

    /// What is inside an argument that is a goal is evaluated there, when its variables are bound.
    fn expand_goal(&mut self, goal: TermId, evaluations: &mut Vec<TermId>, count: &mut u32) -> TermId {
        let Some((name, arguments)) = self.terms.functor(goal).filter(|_| !self.is_evaluated(goal)) else {
            return self.extract(goal, evaluations, count);
        };
        let goals = match (name, meta_calls::called_arguments(self.text(name), arguments.len())) {
            (Atom::SILENT | Atom::SINGLE, _) => vec![0],
            (Atom::COLON, _) => vec![1],
            (_, (positions @ [_, ..], 0)) => positions.to_vec(),
            _ => self.goal_arguments.get(&(name, arguments.len() as u32)).cloned().unwrap_or_default(),
        };
        let groups_answers = matches!(self.text(name), "bagof" | "setof" | "aggregate");
        self.map_arguments(goal, |loader, position, argument| {
            if !goals.contains(&position) {
                return loader.extract(argument, evaluations, count);
            }
            let first_new = *count;
            let mut inner = loader.expand_body(argument, count);
            for mut variable in (first_new..*count).filter(|_| groups_answers) {
                let span = loader.terms.span(argument);
                let local = new_variable(&mut loader.terms, &mut variable, span);
                inner = loader.terms.compound(Atom::CARET, &[local, inner], span);
            }
            inner
        })
    }

    /// `term` with a new variable for each evaluated part, whose goal is added to `evaluations`.
    fn extract(&mut self, term: TermId, evaluations: &mut Vec<TermId>, count: &mut u32) -> TermId {
        let term = self.map_arguments(term, |loader, _, argument| loader.extract(argument, evaluations, count));
        if !self.is_evaluated(term) {
            return term;
        }
        let span = self.terms.span(term);
        let value = new_variable(&mut self.terms, count, span);
        let goal = match *self.terms.arguments(term) {
            [dict, key] => self.terms.compound(Atom::DOT, &[dict, key, value], span),
            ref syntax => {
                let pair = self.terms.compound(Atom::MINUS, &[value, syntax[0]], span);
                self.terms.compound(self.program.atoms.intern("$bind"), &[pair], span)
            }
        };
        evaluations.push(self.terms.compound(Atom::SILENT, &[goal], span));
        value
    }

    fn map_arguments(&mut self, term: TermId, mut map: impl FnMut(&mut Self, usize, TermId) -> TermId) -> TermId {
        let Some((name, arguments @ [_, ..])) = self.terms.functor(term) else { return term };
        let mut arguments = arguments.to_vec();
        for (position, argument) in arguments.iter_mut().enumerate() {
            *argument = deeper(|| map(self, position, *argument));
        }
        if arguments == self.terms.arguments(term) {
            term
        } else {
            self.terms.compound(name, &arguments, self.terms.span(term))
        }
    }

    pub(super) fn in_order(&mut self, goals: Vec<TermId>, last: Option<TermId>) -> Option<TermId> {
        goals.into_iter().rfold(last, |later, goal| self.conjoin(Some(goal), later))
    }
}
