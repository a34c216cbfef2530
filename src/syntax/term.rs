//! Terms, kept in an arena so that neither building nor dropping them recurses.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::Atom;
use crate::gather::PushAll;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermId(u32);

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
pub struct Terms {
    base: Option<Arc<Terms>>,
    base_len: u32,
    nodes: Vec<(Node, Span)>,
    arguments: Vec<TermId>,
}

impl Terms {
    /// An arena in which the terms of `base` are valid too.
    pub fn on_top_of(base: Arc<Terms>) -> Terms {
        Terms { base_len: base.base_len + base.nodes.len() as u32, base: Some(base), ..Terms::default() }
    }

    /// Drops the terms added to this layer.
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.arguments.clear();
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

    /// An atom if there are no arguments, else a compound.
    pub fn callable(&mut self, name: Atom, arguments: &[TermId], span: Span) -> TermId {
        if arguments.is_empty() { self.add(Node::Atom(name), span) } else { self.compound(name, arguments, span) }
    }

    #[inline]
    fn locate(&self, term: TermId) -> (&Terms, &(Node, Span)) {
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

    /// Each occurrence of a variable, left to right.
    pub fn variables(&self, term: TermId) -> impl Iterator<Item = u32> {
        self.subterms(term).filter_map(|subterm| match self.node(subterm) {
            Node::Var(variable) => Some(variable),
            _ => None,
        })
    }
}
