//! `assert/1`, `clause/2`, `retract/1`, and the other places that store terms.

use super::goal::{Arguments, Callee};
use super::procedure::Subject;
use super::*;
use crate::domains::Cell;
use crate::syntax::{Atom, Node, Span, TermId};

impl Normaliser<'_> {
    /// Uses `term` as code, now if its functor shows and else once the analysis has a state for it.
    pub(super) fn reflect(&mut self, reflection: Reflection, term: TermId, extra: &[TermId], module: Atom) {
        match reflection {
            Reflection::Call(_) => return self.call(term, extra, module),
            Reflection::Phrase => return self.phrase(term, extra, module),
            _ => {}
        }
        let (term, inner) =
            if self.assumptions.mutates() { (self.unaliased(term), module) } else { self.unqualified(term, module) };
        // The module of a rule's head is not that of its body.
        let module = if reflection == Reflection::AssertRule { module } else { inner };
        let Some((name, arguments)) =
            self.terms.functor(term).filter(|(name, _)| !matches!(*name, Atom::OPAQUE | Atom::COLON))
        else {
            return match self.terms.node(term) {
                Node::Var(_) => self.dispatch(reflection, term, extra),
                _ => self.reflect_unknown(reflection, term, extra),
            };
        };
        let arguments = Arguments::from_slice(arguments);
        match (reflection, extra) {
            (Reflection::Clause, &[body]) => self.stored_clause(name, &arguments, body),
            (Reflection::AssertRule, &[body]) if self.terms.node(self.unaliased(body)) == Node::Atom(Atom::TRUE) => {
                self.store_clause(term, body);
            }
            (Reflection::AssertRule, &[body]) => self.call_helper("$store_rule", &[term, body], module),
            _ => {
                let (head, body) = match (self.program.atoms.text(name), &arguments[..]) {
                    (":-", &[head, body]) => (head, body),
                    ("=>" | "-->", &[_, _]) => return self.reflect_unknown(reflection, term, extra),
                    _ => (term, self.terms.add(Node::Atom(Atom::TRUE), Span::default())),
                };
                let on_rule =
                    if reflection == Reflection::Assert { Reflection::AssertRule } else { Reflection::Clause };
                self.reflect(on_rule, head, &[body], module);
            }
        }
    }

    pub(super) fn reflect_unknown(&mut self, reflection: Reflection, term: TermId, extra: &[TermId]) {
        let all = self.opaque(&[&[term], extra].concat());
        let is_fact = matches!(extra, &[body] if self.terms.node(self.unaliased(body)) == Node::Atom(Atom::TRUE));
        match reflection {
            Reflection::Call(_) | Reflection::Phrase => self.unknown_goal(term, extra),
            Reflection::AssertRule if is_fact => self.store(Store::AnyClause, &[all]),
            Reflection::Assert if self.as_variable(term).is_some() => {
                self.call_helper("$store_unknown", &[all], Atom::OPAQUE)
            }
            Reflection::Assert | Reflection::AssertRule => {
                self.call_helper("$store_unknown_rule", &[all], Atom::OPAQUE)
            }
            Reflection::Retract | Reflection::Clause => self.bind(all),
        }
    }

    pub(super) fn store(&mut self, store: Store, terms: &[TermId]) {
        let cells = self.cells(terms);
        self.emit(Op::Store(store, cells));
    }

    /// New variables that hold a copy of what is stored.
    fn load(&mut self, store: Store, count: usize) -> Arguments {
        let copies: Arguments = (0..count).map(|_| self.new_variable()).collect();
        let cells = self.cells(&copies);
        self.emit(Op::Call(Target::Store(store), cells));
        copies
    }

    /// Unifies `term` with a stored term, or with one that the system put there.
    pub(super) fn recall(&mut self, store: Store, term: TermId) {
        let found = |this: &mut Self| {
            let value = this.load(store, 1)[0];
            if store == Store::Globals {
                this.risk(Hazard::GlobalVariables, value);
                this.after_goal();
            }
            this.unify(value, term);
        };
        self.either(found, |this| this.unify_with_cell(term, Cell::Ground));
    }

    pub(super) fn store_clause(&mut self, head: TermId, body: TermId) {
        let Some((name, arguments)) = self.terms.functor(self.unaliased(head)) else { return self.fail() };
        let (arity, mut stored) = (arguments.len(), Arguments::from_slice(arguments));
        let definitions = self.definitions(name, arity);
        let is_declared = !definitions.is_empty() && definitions.iter().all(|&id| self.program.predicate(id).dynamic);
        let is_expected = definitions.is_empty()
            && matches!(self.callee(Atom::MODELS, name, arity), Callee::Undefined)
            && self.survey().asserted.contains(&(name, arity as u32));
        if !is_declared && !is_expected && !self.is_asserted(name, arity) {
            self.note(Note::Asserts(name, arity as u32));
        }
        // Systems hand a body back in forms of their own.
        stored.push(if self.terms.node(self.unaliased(body)) == Node::Atom(Atom::TRUE) {
            body
        } else {
            self.opaque(&[body])
        });
        self.store(Store::Clauses(name, arity as u32), &stored);
    }

    /// `dynamic/1` or `abolish/1`, called with these indicators while the program runs.
    pub(super) fn make_dynamic(&mut self, indicators: TermId) {
        let named = |part| match self.terms.functor(part)? {
            (Atom::SLASH, &[name, arity]) => {
                match (self.terms.node(self.unaliased(name)), self.terms.node(self.unaliased(arity))) {
                    (Node::Atom(name), Node::Integer(arity)) => Some((name, u32::try_from(arity).ok()?)),
                    _ => None,
                }
            }
            _ => None,
        };
        for (name, arity) in self.terms.subterms(self.unaliased(indicators)).filter_map(named).collect::<Vec<_>>() {
            let is_static =
                self.definitions(name, arity as usize).iter().any(|&id| !self.program.predicate(id).dynamic);
            if is_static && !self.is_asserted(name, arity as usize) {
                self.note(Note::Asserts(name, arity));
            }
        }
    }

    pub(super) fn is_asserted(&self, name: Atom, arity: usize) -> bool {
        self.assumptions.asserted.contains(&(name, arity as u32))
    }

    /// A call that an asserted clause answers.
    pub(super) fn stored_answer(&mut self, name: Atom, arguments: &[TermId]) {
        let body = self.new_variable();
        self.asserted_clause(name, arguments, body);
        self.after_goal();
    }

    fn asserted_clause(&mut self, name: Atom, arguments: &[TermId], body: TermId) {
        let wanted: Arguments = arguments.iter().copied().chain([body]).collect();
        let by_name = |this: &mut Self| {
            let stored = this.load(Store::Clauses(name, arguments.len() as u32), wanted.len());
            let [stored, wanted] =
                [&stored, &wanted].map(|terms| this.terms.compound(Atom::CURLY, terms, Span::default()));
            this.unify(stored, wanted);
        };
        if !self.survey().may_spell(name) {
            return by_name(self);
        }
        self.either(by_name, |this| {
            let clause = this.load(Store::AnyClause, 1)[0];
            let (whole, wanted) = (this.slot_holding(clause), this.opaque(&wanted));
            this.unify_with_new(wanted, Definition::PartOf(whole));
        });
    }

    /// `clause/2`: an asserted clause, or one of the source.
    fn stored_clause(&mut self, name: Atom, arguments: &[TermId], body: TermId) {
        let definitions = self.definitions(name, arguments.len());
        let wanted: Arguments = arguments.iter().copied().chain([body]).collect();
        let is_ours = !definitions.is_empty() || self.is_asserted(name, arguments.len());
        if !is_ours && !self.survey().asserted.contains(&(name, arguments.len() as u32)) {
            let all = self.opaque(&wanted);
            return self.bind(all);
        }
        let in_source = |this: &mut Self, id| {
            let procedure = this.procedure(Subject::SourceOf(id));
            this.emit_call(Target::Procedure(procedure), &wanted);
        };
        self.either(|this| this.asserted_clause(name, arguments, body), |this| this.any_of(&definitions, &in_source));
    }
}
