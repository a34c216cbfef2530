//! Taking apart the terms that directives, clauses and goals are written as.

use super::lookup::Callees;
use super::lookup::Key;
use super::{Callee, Goal, Program, is_control};
use crate::syntax::{Atom, Node, TermId, TextMeaning};

impl Program {
    pub(crate) fn text(&self, atom: Atom) -> &str {
        self.atoms.text(atom)
    }

    /// The name and arguments, to match on. A term that is not callable has the empty name.
    pub(crate) fn parts(&self, term: TermId) -> (&str, &[TermId]) {
        self.terms.functor(term).map_or(("", &[]), |(name, arguments)| (self.text(name), arguments))
    }

    pub(crate) fn atom(&self, term: TermId) -> Option<Atom> {
        match self.terms.node(term) {
            Node::Atom(name) | Node::Text(name, TextMeaning::Atom) => Some(name),
            _ => None,
        }
    }

    pub(crate) fn word(&self, term: TermId) -> Option<&str> {
        self.atom(term).map(|name| self.text(name))
    }

    pub(crate) fn natural(&self, term: TermId) -> Option<u32> {
        match self.terms.node(term) {
            Node::Integer(value) => u32::try_from(value).ok(),
            _ => None,
        }
    }

    pub(crate) fn is_variable(&self, term: TermId) -> bool {
        self.terms.as_variable(term).is_some()
    }

    /// The innermost module of `M:Term`, and what it qualifies.
    pub(crate) fn unqualified(&self, mut module: Atom, mut term: TermId) -> (Atom, TermId) {
        while let Some((Atom::COLON, &[qualifier, inner])) = self.terms.functor(term)
            && let Some(name) = self.atom(qualifier)
        {
            (module, term) = (name, inner);
        }
        (module, term)
    }

    /// The members of nested lists and conjunctions, each with the module that qualifies it.
    pub(crate) fn members(&self, module: Atom, term: TermId) -> Vec<(Atom, TermId)> {
        let mut members = Vec::new();
        let mut pending = vec![(module, term)];
        while let Some((module, term)) = pending.pop() {
            let (module, term) = self.unqualified(module, term);
            match self.terms.functor(term) {
                Some((Atom::COMMA | Atom::CONS, &[first, others])) => {
                    pending.extend([(module, others), (module, first)])
                }
                Some((Atom::NIL, [])) => {}
                _ => members.push((module, term)),
            }
        }
        members
    }

    pub(crate) fn items(&self, term: TermId) -> Vec<TermId> {
        self.members(Atom::USER, term).into_iter().map(|(_, item)| item).collect()
    }

    /// `Name/Arity` or `Name//Arity`, with a module on either the whole or the name.
    pub(crate) fn indicated(&self, module: Atom, term: TermId) -> Option<Key> {
        let (module, term) = self.unqualified(module, term);
        let (name, arity, lists) = match self.parts(term) {
            ("/", &[name, arity]) => (name, arity, 0),
            ("//", &[name, arity]) => (name, arity, 2),
            _ => return None,
        };
        let (module, name) = self.unqualified(module, name);
        Some((module, self.atom(name)?, self.arity(arity)? + lists))
    }

    /// An arity that is small enough to make a pattern of.
    pub(crate) fn arity(&self, term: TermId) -> Option<u32> {
        self.natural(term).filter(|&arity| arity <= 1 << 20)
    }

    pub(crate) fn head_key(&self, module: Atom, head: TermId) -> Option<Key> {
        let (module, head) = self.unqualified(module, head);
        self.terms.functor(head).map(|(name, arguments)| (module, name, arguments.len() as u32))
    }

    /// The predicate of `Head :- Body` or `Head`, with [`Atom::OPAQUE`] for a module that is a variable.
    pub(crate) fn head_of(&self, mut module: Atom, mut clause: TermId) -> Option<Key> {
        loop {
            match self.terms.functor(clause)? {
                (Atom::NECK, &[head, _]) => clause = head,
                (Atom::COLON, &[qualifier, inner]) => {
                    (module, clause) = (self.atom(qualifier).unwrap_or(Atom::OPAQUE), inner)
                }
                (name, arguments) => return Some((module, name, arguments.len() as u32)),
            }
        }
    }

    /// What lies between a body's control constructs, for use while names cannot yet be resolved.
    pub(crate) fn leaves(&self, body: TermId) -> impl Iterator<Item = TermId> {
        let mut pending = smallvec::SmallVec::<[TermId; 8]>::from_slice(&[body]);
        std::iter::from_fn(move || {
            loop {
                let next = pending.pop()?;
                match self.terms.functor(next) {
                    Some((name, parts)) if is_control(name, parts.len()) => {
                        parts.iter().rev().for_each(|&it| pending.push(it))
                    }
                    _ => return Some(next),
                }
            }
        })
    }

    /// The goal's callee, or each that it may be.
    pub(crate) fn callees_of(&self, goal: &Goal) -> Callees {
        match (goal.callee, goal.functor(&self.terms)) {
            (Callee::Ambiguous, Some((name, arity))) => self.callees(goal.module, name, arity),
            (callee, _) => smallvec::smallvec![callee],
        }
    }

    /// The path that an atom, a string or `folder/file` spells.
    pub(crate) fn path_text(&self, mut term: TermId) -> Option<String> {
        let segment = |term| match self.terms.node(term) {
            Node::Atom(name) | Node::Text(name, _) => Some(self.text(name)),
            _ => None,
        };
        let mut segments = Vec::new();
        while let Some((Atom::SLASH, &[folder, last])) = self.terms.functor(term) {
            segments.push(segment(last)?);
            term = folder;
        }
        segments.push(segment(term)?);
        segments.reverse();
        Some(segments.join("/"))
    }
}
