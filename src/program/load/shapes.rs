//! The shapes of term that directives are made of.

use super::Loader;
use crate::program::lookup::Key;
use crate::syntax::{Atom, Node, TermId, TextMeaning};

impl Loader<'_> {
    pub(super) fn text(&self, atom: Atom) -> &str {
        self.program.atoms.text(atom)
    }

    /// The name and arguments, to match on. A term that is not callable has the empty name.
    pub(super) fn shape(&self, term: TermId) -> (&str, &[TermId]) {
        self.terms.functor(term).map_or(("", &[]), |(name, arguments)| (self.text(name), arguments))
    }

    pub(super) fn atom(&self, term: TermId) -> Option<Atom> {
        match self.terms.node(term) {
            Node::Atom(name) | Node::Text(name, TextMeaning::Atom) => Some(name),
            _ => None,
        }
    }

    pub(super) fn word(&self, term: TermId) -> Option<&str> {
        self.atom(term).map(|name| self.text(name))
    }

    pub(super) fn natural(&self, term: TermId) -> Option<u32> {
        match self.terms.node(term) {
            Node::Integer(value) => u32::try_from(value).ok(),
            _ => None,
        }
    }

    pub(super) fn is_variable(&self, term: TermId) -> bool {
        matches!(self.terms.node(term), Node::Var(_))
    }

    pub(super) fn is_ground(&self, term: TermId) -> bool {
        self.terms.variables(term).next().is_none()
    }

    /// The innermost module of `M:Term`, and what it qualifies.
    pub(super) fn unqualified(&self, mut module: Atom, mut term: TermId) -> (Atom, TermId) {
        while let Some((Atom::COLON, &[qualifier, inner])) = self.terms.functor(term)
            && let Some(name) = self.atom(qualifier)
        {
            (module, term) = (name, inner);
        }
        (module, term)
    }

    /// The members of nested lists and conjunctions, each with the module that qualifies it.
    pub(super) fn members(&self, module: Atom, term: TermId) -> Vec<(Atom, TermId)> {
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

    pub(super) fn items(&self, term: TermId) -> Vec<TermId> {
        self.members(Atom::USER, term).into_iter().map(|(_, item)| item).collect()
    }

    /// `Name/Arity` or `Name//Arity`, with a module on either the whole or the name.
    pub(super) fn indicator(&self, module: Atom, term: TermId) -> Option<Key> {
        let (module, term) = self.unqualified(module, term);
        let (name, arity, lists) = match self.shape(term) {
            ("/", &[name, arity]) => (name, arity, 0),
            ("//", &[name, arity]) => (name, arity, 2),
            _ => return None,
        };
        let (module, name) = self.unqualified(module, name);
        Some((module, self.atom(name)?, self.arity(arity)? + lists))
    }

    /// An arity that is small enough to make a pattern of.
    pub(super) fn arity(&self, term: TermId) -> Option<u32> {
        self.natural(term).filter(|&arity| arity <= 1 << 20)
    }

    pub(super) fn head_key(&self, module: Atom, head: TermId) -> Option<Key> {
        let (module, head) = self.unqualified(module, head);
        self.terms.functor(head).map(|(name, arguments)| (module, name, arguments.len() as u32))
    }

    /// The path that an atom, a string or `folder/file` spells.
    pub(super) fn path_text(&self, mut term: TermId) -> Option<String> {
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
