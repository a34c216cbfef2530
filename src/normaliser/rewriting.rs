//! Copies of terms: models with their arguments filled in, and terms with new variables.

use ahash::AHashMap;

use super::code::{Cells, Op};
use super::procedures::Owner;
use super::writer::{LARGEST_CLOSURE, MODEL_SPAN, Writer};
use crate::domains::Cell;
use crate::gather::Gather;
use crate::program::{Body, Goal};
use crate::syntax::{Arguments, Atom, Node, TermId, deeper};

/// A body as it is being written.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub body: &'a Body,
    /// Set if the goals are the user's own, and have program points.
    pub owner: Option<Owner>,
    /// For a model, what each of its variables stands for.
    values: Option<&'a [TermId]>,
    /// The module that the body was lowered in, and the one in which its closures are looked up.
    modules: (Atom, Atom),
}

impl<'a> View<'a> {
    pub fn source(body: &'a Body, owner: Option<Owner>, module: Atom, context: Atom) -> Self {
        View { body, owner, values: None, modules: (module, context) }
    }

    pub fn model(body: &'a Body, values: &'a [TermId], context: Atom) -> Self {
        View { body, owner: None, values: Some(values), modules: (Atom::MODELS, context) }
    }

    pub fn unresolved(body: &'a Body, context: Atom) -> Self {
        View::source(body, None, Atom::OPAQUE, context)
    }

    pub fn is_model(&self) -> bool {
        self.values.is_some()
    }

    /// The module of the goal's closures.
    pub fn module(&self, goal: &Goal) -> Atom {
        if goal.module == self.modules.0 { self.modules.1 } else { goal.module }
    }

    /// A term of the body, as it is here.
    pub fn instance(&self, out: &mut Writer<'_>, term: TermId) -> TermId {
        match (self.values, out.terms.node(term)) {
            (None, _) => term,
            (Some(values), Node::Var(variable)) => values[variable as usize],
            (_, Node::Compound { .. }) => {
                let (name, arguments) = self.functor(out, term);
                out.model_term(name, &arguments)
            }
            (_, node) => out.terms.add(node, MODEL_SPAN),
        }
    }

    /// The name and the arguments of a callable term of the program.
    pub fn functor(&self, out: &mut Writer<'_>, term: TermId) -> (Atom, Arguments) {
        let (name, arguments) = out.program.terms.functor(term).expect("it is callable");
        (name, arguments.iter().map(|&argument| self.instance(out, argument)).gather())
    }
}

impl Writer<'_> {
    pub fn model_term(&mut self, name: Atom, arguments: &[TermId]) -> TermId {
        self.terms.compound(name, arguments, MODEL_SPAN)
    }

    pub fn new_model_local(&mut self) -> TermId {
        self.variables.model_locals.insert(self.variables.count());
        self.new_variable()
    }

    pub fn module_named(&self, qualifier: TermId) -> Atom {
        if let Node::Atom(module) = self.node(qualifier) { module } else { Atom::OPAQUE }
    }

    /// The term with each variable replaced.
    fn rewritten(&mut self, term: TermId, replace: &mut dyn FnMut(&mut Self, u32, TermId) -> TermId) -> TermId {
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
    pub fn known_closure(&self, term: TermId) -> TermId {
        let term = self.unaliased(term);
        self.terms.as_variable(term).and_then(|variable| self.variables.known(variable)).unwrap_or(term)
    }

    /// As [`Self::known_closure`], but not if something written in the closure may have been replaced since.
    pub fn stable_closure(&mut self, term: TermId) -> TermId {
        let (written, closure) = (self.unaliased(term), self.known_closure(term));
        let has_flows = self.settings.is_for_flows || self.flows().is_some();
        if written == closure || !has_flows && !self.is_mutable(written) {
            return closure;
        }
        let parts = self.terms.subterms(closure).filter_map(|part| self.terms.functor(part));
        let functors: Vec<_> = parts.map(|it| (it.0, it.1.len() as u32)).filter(|it| it.1 > 0).collect();
        if functors.iter().any(|&it| !has_flows || self.assumptions.mutated.has(it)) {
            return written;
        }
        self.stable_functors.extend(functors);
        closure
    }

    /// The term with its variables replaced by the closures that they are known to be, a few levels deep.
    /// Also says whether any is known.
    pub fn with_known_closures(&mut self, mut term: TermId) -> (TermId, bool) {
        let mut is_known = false;
        for _ in 0..3 {
            let expanded = self.rewritten(term, &mut |this, _, same| {
                let closure = this.stable_closure(same);
                is_known |= closure != same;
                closure
            });
            if expanded == term || !self.is_small(expanded) {
                break;
            }
            term = expanded;
        }
        (term, is_known)
    }

    /// A copy of the term as `copy_term/2` makes it. With `forgetful`, its variables are all unbound.
    pub fn copy(&mut self, term: TermId, forgetful: bool) -> TermId {
        let mut renamed = AHashMap::<u32, TermId>::new();
        let mut copied = Vec::new();
        let copy = self.rewritten(term, &mut |this, variable, _| this.rename(variable, &mut renamed, &mut copied));
        let mut closures = Vec::new();
        for index in 0.. {
            let Some(&(old, new)) = copied.get(index) else { break };
            if let Some(closure) = self.variables.known(old).filter(|_| !forgetful) {
                closures
                    .push((new, self.rewritten(closure, &mut |this, v, _| this.rename(v, &mut renamed, &mut copied))));
            }
        }
        copied.retain(|&(old, _)| !forgetful && self.variables.defined.contains(old));
        if !copied.is_empty() {
            let from =
                Cells::pushed(&mut self.code.cells, copied.iter().map(|&(old, _)| Cell::Var(self.variables.slot(old))));
            let to =
                Cells::pushed(&mut self.code.cells, copied.iter().map(|&(_, new)| Cell::Var(self.variables.slot(new))));
            self.variables.defined.extend(copied.iter().map(|&(_, new)| new));
            self.emit(Op::Copy { from, to });
        }
        // The copy of a known closure is the closure over the copies.
        closures.into_iter().for_each(|(variable, closure)| self.variables.learn(variable, closure));
        copy
    }

    fn rename(&mut self, variable: u32, renamed: &mut AHashMap<u32, TermId>, order: &mut Vec<(u32, u32)>) -> TermId {
        *renamed.entry(variable).or_insert_with(|| {
            order.push((variable, self.variables.count()));
            let copy = self.new_variable();
            self.hold_as(copy, self.variables.holders[variable as usize]);
            copy
        })
    }

    /// The term without its module qualifiers, the innermost module, and the qualifiers.
    pub fn unqualified(&mut self, mut term: TermId, mut module: Atom) -> (TermId, Atom, Arguments) {
        let mut qualifiers = Arguments::new();
        term = self.stable_closure(term);
        while let Some((Atom::COLON, &[qualifier, inner])) =
            self.terms.functor(term).filter(|_| qualifiers.len() < LARGEST_CLOSURE)
        {
            (term, module) = (self.stable_closure(inner), self.module_named(qualifier));
            qualifiers.push(qualifier);
        }
        (term, module, qualifiers)
    }
}
