//! Terms, kept in an arena so that neither building nor dropping them recurses.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::Atom;
use crate::gather::{Gather, PushAll};

/// A range of bytes in a file's decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub(super) fn between(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermId(u32);

pub type Arguments = SmallVec<[TermId; 8]>;

/// Runs one level of a recursion whose depth the input decides, on a stack that has room for it.
#[inline]
pub fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 2 << 20, level)
}

/// What a quoted text stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TextMeaning {
    Codes,
    Chars,
    Atom,
    String,
    /// No flag or directive has said: any of the others.
    Unsettled,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// Numbered from 0 within its clause. Each `_` has a number of its own.
    Var(u32),
    Atom(Atom),
    Integer(i64),
    /// An atomic term whose identity differs between systems or spellings, by its text:
    /// a float, a rational, a huge integer, or a quoted `'[]'`.
    Constant(Atom),
    Text(Atom, TextMeaning),
    Compound {
        name: Atom,
        arity: u32,
        first_argument: u32,
    },
}

/// An arena of terms, which may continue a shared one.
#[derive(Clone, Debug, Default)]
pub struct Arena {
    base: Option<Arc<Arena>>,
    base_len: u32,
    nodes: Vec<(Node, Span)>,
    arguments: Vec<TermId>,
}

impl Arena {
    /// An arena in which the terms of `base` are valid too.
    pub fn on_top_of(base: Arc<Arena>) -> Arena {
        Arena { base_len: base.base_len + base.nodes.len() as u32, base: Some(base), ..Arena::default() }
    }

    /// Drops the terms added to this layer.
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.arguments.clear();
    }

    pub fn is_in_top_layer(&self, term: TermId) -> bool {
        term.0 >= self.base_len
    }

    pub fn add(&mut self, node: Node, span: Span) -> TermId {
        self.nodes.push((node, span));
        TermId(self.base_len + self.nodes.len() as u32 - 1)
    }

    pub fn compound(&mut self, name: Atom, arguments: &[TermId], span: Span) -> TermId {
        let first_argument = self.arguments.len() as u32;
        self.arguments.extend_from_slice(arguments);
        self.add(Node::Compound { name, arity: arguments.len() as u32, first_argument }, span)
    }

    /// Adds a node. A compound takes its arguments off the end of `stack`, where the first lies on top.
    pub fn add_over(&mut self, node: Node, span: Span, stack: &mut Vec<TermId>) -> TermId {
        let Node::Compound { name, arity, .. } = node else { return self.add(node, span) };
        let arguments: Arguments = stack.drain(stack.len() - arity as usize..).rev().gather();
        self.compound(name, &arguments, span)
    }

    pub fn variable(&mut self, number: u32) -> TermId {
        self.add(Node::Var(number), Span::default())
    }

    /// `Module:Term`, in the term's place.
    pub fn qualified(&mut self, module: Atom, term: TermId) -> TermId {
        let qualifier = self.add(Node::Atom(module), self.span(term));
        self.compound(Atom::COLON, &[qualifier, term], self.span(term))
    }

    /// An atom if there are no arguments, else a compound.
    pub fn callable(&mut self, name: Atom, arguments: &[TermId], span: Span) -> TermId {
        if arguments.is_empty() { self.add(Node::Atom(name), span) } else { self.compound(name, arguments, span) }
    }

    #[inline]
    fn locate(&self, term: TermId) -> (&Arena, &(Node, Span)) {
        let mut layer = self;
        while let Some(base) = layer.base.as_deref().filter(|_| term.0 < layer.base_len) {
            layer = base;
        }
        (layer, &layer.nodes[(term.0 - layer.base_len) as usize])
    }

    #[inline]
    pub fn node(&self, term: TermId) -> Node {
        self.locate(term).1.0
    }

    pub fn span(&self, term: TermId) -> Span {
        self.locate(term).1.1
    }

    /// Empty unless the term is compound.
    #[inline]
    pub fn arguments(&self, term: TermId) -> &[TermId] {
        self.functor(term).map_or(&[], |(_, arguments)| arguments)
    }

    /// The name and arguments of an atom or a compound.
    #[inline]
    pub fn functor(&self, term: TermId) -> Option<(Atom, &[TermId])> {
        let (layer, &(node, _)) = self.locate(term);
        match node {
            Node::Atom(name) => Some((name, &[])),
            Node::Compound { name, arity, first_argument } => {
                Some((name, &layer.arguments[first_argument as usize..][..arity as usize]))
            }
            _ => None,
        }
    }

    /// The term and all that is in it, parents first and left to right.
    pub fn subterms(&self, term: TermId) -> impl Iterator<Item = TermId> {
        let mut pending: SmallVec<[TermId; 16]> = smallvec![term];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.push_all(self.arguments(next).iter().rev().copied());
            Some(next)
        })
    }

    /// The compound with each argument replaced by what `by` gives for its position and its term.
    pub fn map_arguments(&mut self, term: TermId, mut by: impl FnMut(&mut Self, usize, TermId) -> TermId) -> TermId {
        let Some((name, old @ [_, ..])) = self.functor(term) else { return term };
        let mut new = Arguments::from_slice(old);
        (0..new.len()).for_each(|position| new[position] = deeper(|| by(self, position, new[position])));
        if new[..] == *self.arguments(term) { term } else { self.compound(name, &new, self.span(term)) }
    }

    /// The term with each variable replaced by what `value` gives for it, if anything.
    pub fn substituted(&mut self, term: TermId, value: &impl Fn(u32) -> Option<TermId>) -> TermId {
        match self.node(term) {
            Node::Var(variable) => value(variable).unwrap_or(term),
            _ => self.map_arguments(term, |terms, _, argument| terms.substituted(argument, value)),
        }
    }

    /// Each variable of `pattern`, with the part of `term` that lies in its place.
    pub fn matches(&self, pattern: TermId, term: TermId) -> Vec<(u32, TermId)> {
        let (mut found, mut pending) = (Vec::new(), vec![(pattern, term)]);
        while let Some((pattern, term)) = pending.pop() {
            match (self.node(pattern), self.functor(pattern).zip(self.functor(term))) {
                (Node::Var(variable), _) => found.push((variable, term)),
                (_, Some(((name, patterns), (same, parts)))) if name == same && patterns.len() == parts.len() => {
                    pending.extend(patterns.iter().copied().zip(parts.iter().copied()));
                }
                _ => {}
            }
        }
        found
    }

    /// The items of a proper list. `resolve` is applied to each of its cells.
    pub fn list_items(&self, mut list: TermId, resolve: impl Fn(TermId) -> TermId) -> Option<Arguments> {
        let mut items = Arguments::new();
        while let (Atom::CONS, &[item, rest]) = self.functor(resolve(list))? {
            items.push(item);
            list = rest;
        }
        (self.node(resolve(list)) == Node::Atom(Atom::NIL)).then_some(items)
    }

    pub fn as_variable(&self, term: TermId) -> Option<u32> {
        if let Node::Var(variable) = self.node(term) { Some(variable) } else { None }
    }

    /// Whether the two are written alike, with the same variables.
    pub fn are_same(&self, one: TermId, other: TermId) -> bool {
        let outline = |part| match self.node(part) {
            Node::Compound { name, arity, .. } => Node::Compound { name, arity, first_argument: 0 },
            node => node,
        };
        self.subterms(one).map(outline).eq(self.subterms(other).map(outline))
    }

    pub fn is_ground(&self, term: TermId) -> bool {
        self.variables(term).next().is_none()
    }

    /// The name of each atom, compound and text in the term.
    pub fn names(&self, term: TermId) -> impl Iterator<Item = Atom> {
        self.subterms(term).filter_map(|part| match self.node(part) {
            Node::Atom(name) | Node::Compound { name, .. } | Node::Text(name, _) => Some(name),
            _ => None,
        })
    }

    /// Each occurrence of a variable, left to right.
    pub fn variables(&self, term: TermId) -> impl Iterator<Item = u32> {
        self.subterms(term).filter_map(|subterm| self.as_variable(subterm))
    }
}
