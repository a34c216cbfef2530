//! A goal with what its place in the control structure says of it.

use std::ops::Deref;

use super::unit::{Setting, Unit};
use crate::builtins::Primitive;
use crate::program::{Expansion, Goal, GoalId, GoalKind, Location};
use crate::report::text::abridged;
use crate::syntax::TermId;

/// How many characters of a term a message quotes.
const LONGEST_QUOTE: usize = 40;
/// How many earlier goals are searched for the one that binds a variable.
const REACH: usize = 64;

#[derive(Clone, Copy)]
pub struct Site<'c> {
    pub unit: &'c Unit<'c>,
    pub id: GoalId,
}

impl Deref for Site<'_> {
    type Target = Goal;

    fn deref(&self) -> &Goal {
        &self.unit.body[self.id]
    }
}

impl<'c> Site<'c> {
    pub fn setting(self) -> Setting {
        self.unit.settings[self.id].0
    }

    /// Whether no way to this goal has met the variable, so that it is unbound and in no other term.
    pub fn introduces(self, variable: u32) -> bool {
        self.unit.settings[self.id].1.contains(variable)
    }

    pub fn has_variable(self, variable: u32) -> bool {
        self.unit.program.terms.variables(self.written).any(|it| it == variable)
    }

    pub fn is_new(self, term: TermId) -> bool {
        self.unit.program.terms.as_variable(term).is_some_and(|variable| self.introduces(variable))
    }

    /// The term, or for a variable the term that an earlier `=` has surely unified it with.
    pub fn value(self, term: TermId) -> TermId {
        let terms = &self.unit.program.terms;
        let Some(variable) = terms.as_variable(term) else { return term };
        let other_side = |site: Site<'_>| {
            let (true, &[left, right]) = (site.is(Primitive::Unify), site.arguments()) else { return None };
            let is_binding = |&(one, other): &(TermId, TermId)| {
                terms.as_variable(one) == Some(variable) && terms.as_variable(other).is_none()
            };
            [(left, right), (right, left)].into_iter().find(is_binding).map(|it| it.1)
        };
        self.before().take(REACH).find_map(other_side).unwrap_or(term)
    }

    /// The name of its built-in, and the arguments, if those are all written. Otherwise the name is empty.
    pub fn call(self) -> (&'static str, &'c [TermId]) {
        (self.builtin().filter(|_| self.extra == 0).map_or("", |builtin| builtin.name), self.arguments())
    }

    /// Whether the user wrote the goal as it stands. What an expansion has made has the span of its source throughout.
    pub fn is_written(self) -> bool {
        let terms = &self.unit.program.terms;
        let is_made = || self.arguments().iter().any(|&it| terms.span(it) == terms.span(self.term));
        match self.unit.clause.map_or(Expansion::Goals, |it| it.1.expansion) {
            Expansion::None => true,
            expansion => expansion == Expansion::Goals && !is_made(),
        }
    }

    pub fn is_nested(self) -> bool {
        self.kind == GoalKind::Nested
    }

    pub fn is_cut(self) -> bool {
        self.unit.body.is_cut(self.id)
    }

    /// The numbered goal that it is, or is nested in.
    pub fn outermost(self) -> Site<'c> {
        self.unit.site_at(self.point).unwrap_or(self)
    }

    /// The goal that it is nested in.
    pub fn parent(self) -> Option<Site<'c>> {
        let around = self.outermost().within().take_while(|it| it.id < self.id);
        around.filter(|it| it.end > self.id).last()
    }

    /// The goal, then those nested in it.
    pub fn within(self) -> impl Iterator<Item = Site<'c>> {
        self.unit.body.within(self.id).map(move |id| Site { id, ..self })
    }

    /// The goals that have surely succeeded before it, the last first.
    pub fn before(self) -> impl Iterator<Item = Site<'c>> {
        let previous = |site: &Site<'c>| site.setting().previous.map(|id| Site { id, ..*site });
        std::iter::successors(previous(&self), previous)
    }

    pub fn later(self) -> impl Iterator<Item = Site<'c>> {
        self.unit.sites().filter(move |later| later.point > self.point)
    }

    /// Those that are written. A closure is given `extra` more.
    pub fn arguments(self) -> &'c [TermId] {
        self.unit.program.terms.arguments(self.term)
    }

    pub fn location(self) -> Location {
        self.unit.program.locate(self.term, self.unit.location)
    }

    /// A term of the same clause as written, in backquotes and on one line.
    pub fn quote(self, term: TermId) -> String {
        let program = self.unit.program;
        let text = program.source(self.unit.location.file).slice(program.terms.span(term));
        // What an expansion has made stands at the text that it was made of.
        let is_expanded = self.unit.clause.is_some_and(|(_, clause)| clause.expansion != Expansion::None);
        let is_made = is_expanded
            && program
                .terms
                .subterms(self.term)
                .filter(|&it| program.terms.span(it) == program.terms.span(term))
                .count()
                > 1;
        match program.terms.functor(term) {
            _ if !is_made => format!("`{}`", abridged(text, LONGEST_QUOTE)),
            Some((name, arguments)) => format!("the expansion's {}", program.functor_text(name, arguments.len())),
            None => "a variable of the expansion".into(),
        }
    }

    /// `name/2`.
    pub fn indicator(self) -> String {
        let program = self.unit.program;
        self.functor(&program.terms).map_or("call/1".into(), |(name, arity)| program.functor_text(name, arity as usize))
    }
}
