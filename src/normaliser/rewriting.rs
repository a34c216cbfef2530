//! Copies of terms: models with their arguments filled in, and terms with new variables.

use ahash::AHashMap;

use super::body::deeper;
use super::goal::Arguments;
use super::*;
use crate::domains::Cell;
use crate::gather::Gather;
use crate::syntax::{Atom, Node, Span, TermId};

/// Marks what comes from a model's text. Such a goal is never one of the program's own.
pub(super) const MODEL_SPAN: Span = Span { start: u32::MAX, end: u32::MAX };

/// The most nodes in a term that is followed as a closure.
const LARGEST_CLOSURE: usize = 400;

impl Normaliser<'_> {
    pub(super) fn is_from_model(&self, term: TermId) -> bool {
        self.terms.span(term) == MODEL_SPAN
    }

    pub(super) fn is_small(&self, term: TermId) -> bool {
        self.terms.subterms(term).nth(LARGEST_CLOSURE).is_none()
    }

    /// `values` holds what each of the model's variables stands for. The others get new variables.
    pub(super) fn instantiate_model(&mut self, term: TermId, values: &mut [Option<TermId>]) -> TermId {
        let source = &self.program.terms;
        match source.node(term) {
            Node::Var(variable) => *values[variable as usize].get_or_insert_with(|| {
                self.draft.model_locals.insert(self.draft.variable_count());
                self.new_variable()
            }),
            Node::Compound { name, .. } => {
                let mut arguments: Arguments =
                    source.arguments(term).iter().map(|&a| self.instantiate_model(a, values)).gather();
                // A goal that is filled in must not turn a disjunction into an if-then-else.
                if name == Atom::SEMICOLON && matches!(source.node(source.arguments(term)[0]), Node::Var(_)) {
                    arguments[0] = self.terms.compound(Atom::CALL, &arguments[..1], MODEL_SPAN);
                }
                self.terms.compound(name, &arguments, MODEL_SPAN)
            }
            node => self.terms.add(node, MODEL_SPAN),
        }
    }

    /// The term with each variable replaced.
    fn rewritten(&mut self, term: TermId, replace: &mut impl FnMut(&mut Self, u32, TermId) -> TermId) -> TermId {
        let term = self.unaliased(term);
        match self.terms.node(term) {
            Node::Var(variable) => replace(self, variable, term),
            Node::Compound { name, .. } => {
                let old = Arguments::from_slice(self.terms.arguments(term));
                let new: Arguments = old.iter().map(|&argument| deeper(|| self.rewritten(argument, replace))).collect();
                if old == new { term } else { self.terms.compound(name, &new, self.terms.span(term)) }
            }
            _ => term,
        }
    }

    /// What the term is known to be at its root.
    #[inline]
    pub(super) fn known_closure(&mut self, term: TermId) -> TermId {
        let term = self.unaliased(term);
        let known = self.as_variable(term).and_then(|variable| self.draft.known[variable as usize]);
        self.draft.used_known |= known.is_some();
        known.unwrap_or(term)
    }

    /// The term with its variables replaced by the closures that they are known to be, a few levels deep.
    pub(super) fn with_known_closures(&mut self, mut term: TermId) -> TermId {
        for _ in 0..3 {
            let expanded = self.rewritten(term, &mut |this, _, variable| this.known_closure(variable));
            if expanded == term || !self.is_small(expanded) {
                break;
            }
            term = expanded;
        }
        term
    }

    /// A copy of the term as `copy_term/2` makes it. With `forgetful`, its variables are all unbound.
    pub(super) fn copy(&mut self, term: TermId, forgetful: bool) -> TermId {
        let mut renamed = AHashMap::<u32, TermId>::new();
        let mut copied = Vec::new();
        let copy = self.rewritten(term, &mut |this, variable, _| this.rename(variable, &mut renamed, &mut copied));
        let mut closures = Vec::new();
        for index in 0.. {
            let Some(&(old, new)) = copied.get(index) else { break };
            if let Some(closure) = self.draft.known[old as usize].filter(|_| !forgetful) {
                closures
                    .push((new, self.rewritten(closure, &mut |this, v, _| this.rename(v, &mut renamed, &mut copied))));
            }
        }
        copied.retain(|&(old, _)| !forgetful && self.draft.defined.contains(old));
        if !copied.is_empty() {
            let from =
                Cells::pushed(&mut self.code.cells, copied.iter().map(|&(old, _)| Cell::Var(self.draft.slot(old))));
            let to =
                Cells::pushed(&mut self.code.cells, copied.iter().map(|&(_, new)| Cell::Var(self.draft.slot(new))));
            self.draft.defined.extend(copied.iter().map(|&(_, new)| new));
            self.emit(Op::Copy { from, to });
        }
        // The copy of a known closure is the closure over the copies.
        closures.into_iter().for_each(|(variable, closure)| self.draft.learn(variable, closure));
        copy
    }

    fn rename(&mut self, variable: u32, renamed: &mut AHashMap<u32, TermId>, order: &mut Vec<(u32, u32)>) -> TermId {
        *renamed.entry(variable).or_insert_with(|| {
            order.push((variable, self.draft.variable_count()));
            self.new_variable()
        })
    }

    /// Takes module qualifiers off, and gives the innermost.
    pub(super) fn unqualified(&mut self, mut term: TermId, mut module: Atom) -> (TermId, Atom) {
        for _ in 0..LARGEST_CLOSURE {
            term = self.known_closure(term);
            let Some((Atom::COLON, &[qualifier, inner])) = self.terms.functor(term) else { break };
            (term, module) = (inner, self.module_named(qualifier));
        }
        (term, module)
    }
}
