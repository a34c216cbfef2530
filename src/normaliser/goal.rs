//! One goal: finding what it calls, and calling that.

use smallvec::SmallVec;

use super::body::deeper;
use super::primitives::Primitive;
use super::procedure::Subject;
use super::*;
use crate::builtins::{self, Need, Outcome, Row};
use crate::domains::{Cell, Property, VarSet};
use crate::gather::Gather;
use crate::program::{Control, PredicateId};
use crate::syntax::{Atom, Node, TermId};

pub(super) type Arguments = SmallVec<[TermId; 8]>;

pub(super) type Meanings = SmallVec<[Callee; 1]>;

/// How many goals one source goal may expand to through closures, and how deeply.
pub(super) const FUEL: u32 = 5_000;
const DEEPEST_NESTING: u32 = 200;

#[derive(Clone, Copy)]
pub(super) enum Callee {
    Predicate(PredicateId),
    Primitive(Primitive),
    Builtin(Option<&'static Row>, Option<PredicateId>),
    Undefined,
}

impl Normaliser<'_> {
    /// `call(Closure, Extra...)` in `module`. The module [`Atom::OPAQUE`] is one that is not known.
    pub(super) fn call(&mut self, closure: TermId, extra: &[TermId], module: Atom) {
        if self.draft.fuel == 0 || self.draft.nesting > DEEPEST_NESTING {
            return self.unknown_goal(closure, extra);
        }
        self.draft.fuel -= 1;
        self.draft.nesting += 1;
        let (written, goal) = (self.unaliased(closure), self.known_closure(closure));
        if written != goal && self.assumptions.mutates() && !self.terms.arguments(goal).is_empty() {
            // The closure's arguments may no longer be what it was built from.
            self.unknown_goal(written, extra);
        } else {
            self.call_term(goal, extra, module);
        }
        self.draft.nesting -= 1;
    }

    fn call_term(&mut self, goal: TermId, extra: &[TermId], module: Atom) {
        let Some((name, own)) = self.terms.functor(goal) else {
            return match self.terms.node(goal) {
                Node::Var(_) => self.dispatch(Reflection::Call(extra.len() as u32), goal, extra),
                Node::Integer(_) => self.fail(),
                _ => self.unknown_goal(goal, extra),
            };
        };
        let arguments: Arguments = own.iter().chain(extra).copied().gather();
        match (name, own) {
            (Atom::COLON, &[qualifier, inner]) => {
                let module = self.module_named(qualifier);
                return deeper(|| self.call(inner, extra, module));
            }
            (Atom::OPAQUE, _) => return self.unknown_goal(goal, extra),
            _ => {}
        }
        let whole = if extra.is_empty() { goal } else { self.terms.compound(name, &arguments, self.terms.span(goal)) };
        if !matches!(Control::of(&self.terms, whole), Control::Goal(same) if same == whole) {
            return deeper(|| self.body(whole, module, false));
        }
        if self.is_from_model(goal) {
            let callee = self.meanings(Atom::MODELS, name, arguments.len())[0];
            return self.invoke(callee, name, &arguments, module);
        }
        let outer = std::mem::take(&mut self.draft.inlining);
        if module == Atom::OPAQUE {
            self.call_in_any_module(name, &arguments);
        } else {
            let callees = self.meanings(module, name, arguments.len());
            self.any_of(&callees, &|this, callee| this.invoke(callee, name, &arguments, module));
        }
        self.draft.inlining = outer;
    }

    pub(super) fn meanings(&mut self, module: Atom, name: Atom, arity: usize) -> Meanings {
        if let Some(known) = self.meanings.get(&(module, name, arity as u32)) {
            return Meanings::from_slice(known);
        }
        let found = self.possible_meanings(module, name, arity);
        self.meanings.insert((module, name, arity as u32), found.clone());
        found
    }

    /// What a name may mean, where an undecided `:- if` or a library that we have not seen leaves doubt.
    fn possible_meanings(&self, module: Atom, name: Atom, arity: usize) -> Meanings {
        let callee = self.callee(module, name, arity);
        let other = match callee {
            Callee::Predicate(id) if self.program.predicate(id).conditional => {
                Some(self.callee(Atom::MODELS, name, arity)).filter(|builtin| !matches!(builtin, Callee::Undefined))
            }
            Callee::Builtin(..) if module != Atom::USER => {
                let in_user = self.program.resolve_without_libraries(module, name, arity as u32);
                in_user.filter(|&id| self.is_defined(id)).map(Callee::Predicate)
            }
            _ => None,
        };
        [callee].into_iter().chain(other).collect()
    }

    pub(super) fn module_named(&mut self, qualifier: TermId) -> Atom {
        match self.terms.node(self.unaliased(qualifier)) {
            Node::Atom(module) => module,
            _ => Atom::OPAQUE,
        }
    }

    fn call_in_any_module(&mut self, name: Atom, arguments: &[TermId]) {
        let own = self.definitions(name, arguments.len());
        let builtin = self.callee(Atom::MODELS, name, arguments.len());
        let mut callees: Vec<Callee> = own.into_iter().map(Callee::Predicate).collect();
        if callees.is_empty() || !matches!(builtin, Callee::Undefined) {
            callees.push(builtin);
        }
        self.any_of(&callees, &|this, callee| this.invoke(callee, name, arguments, Atom::OPAQUE));
    }

    /// The program's predicates of this name and arity, in any module.
    pub(super) fn definitions(&self, name: Atom, arity: usize) -> Vec<PredicateId> {
        let renamed = self.program.renamed_imports().filter(|&(new, _)| new == name).map(|(_, id)| id);
        let named = self.program.predicates_named(name).iter().copied().chain(renamed);
        let mut found: Vec<_> =
            named.filter(|&id| self.program.predicate(id).arity as usize == arity && self.is_defined(id)).collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    pub(super) fn is_defined(&self, id: PredicateId) -> bool {
        let predicate = self.program.predicate(id);
        !predicate.clauses.is_empty() || predicate.dynamic || !predicate.trusted.is_empty()
    }

    /// The program's own definition wins, except over control and `=`.
    pub(super) fn callee(&self, module: Atom, name: Atom, arity: usize) -> Callee {
        let is_fixed =
            matches!((name, arity), (Atom::EQUALS, 2) | (Atom::CUT | Atom::TRUE | Atom::FAIL, 0) | (Atom::CALL, 1));
        if !is_fixed
            && module != Atom::MODELS
            && let Some(id) = self.program.resolve(module, name, arity as u32).filter(|&id| self.is_defined(id))
        {
            return Callee::Predicate(id);
        }
        let text = self.program.atoms.text(name);
        if let Some(primitive) = Primitive::named(text, arity, module == Atom::MODELS) {
            return Callee::Primitive(primitive);
        }
        match (builtins::lookup(text, arity), self.program.model(name, arity as u32)) {
            (None, None) => Callee::Undefined,
            (row, model) => Callee::Builtin(row, model),
        }
    }

    pub(super) fn invoke(&mut self, callee: Callee, name: Atom, arguments: &[TermId], module: Atom) {
        match callee {
            Callee::Predicate(id) => return self.call_predicate(id, arguments, module),
            Callee::Primitive(primitive) => self.primitive(primitive, arguments, module),
            Callee::Builtin(..) if self.is_asserted(name, arguments.len()) => {
                self.either(
                    |this| this.stored_answer(name, arguments),
                    |this| this.builtin(callee, name, arguments, module),
                );
            }
            Callee::Builtin(..) => self.builtin(callee, name, arguments, module),
            Callee::Undefined => return self.undefined(name, arguments),
        }
        self.count_success(name, arguments);
    }

    fn builtin(&mut self, callee: Callee, name: Atom, arguments: &[TermId], module: Atom) {
        let Callee::Builtin(row, model) = callee else { return };
        if self.builds_known_term(name, arguments) || self.takes_counted_argument(name, arguments) {
            return;
        }
        if let Some(row) = row {
            self.require(row, arguments);
            self.apply_outcomes(row, arguments);
        }
        if let Some(model) = model {
            self.call_model(model, arguments, module);
        }
        if row.is_some_and(|row| row.never_succeeds) {
            self.fail();
        }
    }

    fn require(&mut self, row: &Row, arguments: &[TermId]) {
        if let [needs] = &row.needs[..] {
            for &(position, need) in needs {
                self.test(arguments[position], if need == Need::Ground { Property::Ground } else { Property::Bound });
            }
            return;
        }
        let mut alternatives = Arguments::new();
        for needs in &row.needs {
            let open = |&&(position, need): &&(usize, Need)| {
                need == Need::Ground || self.as_variable(arguments[position]).is_some()
            };
            let parts: Arguments = needs.iter().filter(open).map(|&(position, _)| arguments[position]).collect();
            if parts.is_empty() {
                return;
            }
            alternatives.push(self.opaque(&parts));
        }
        if !alternatives.is_empty() {
            let cells = self.cells(&alternatives);
            self.emit(Op::Require(cells));
        }
    }

    fn apply_outcomes(&mut self, row: &Row, arguments: &[TermId]) {
        let mut arbitrary = Arguments::new();
        for (&argument, outcome) in arguments.iter().zip(&row.outcomes) {
            match outcome {
                Outcome::Unchanged => {}
                Outcome::Atomic => self.unify_with_cell(argument, Cell::Atomic),
                Outcome::Ground => self.unify_with_cell(argument, Cell::Ground),
                Outcome::Linear => self.unify_with_new(argument, Definition::Linear),
                Outcome::Any => arbitrary.push(argument),
            }
        }
        if !arbitrary.is_empty() {
            let all = self.opaque(&arbitrary);
            self.bind(all);
        }
    }

    pub(super) fn bind(&mut self, term: TermId) {
        let cells = self.cells_of_variables(term);
        if cells.len() > 1 {
            self.emit(Op::Bind(cells));
        }
    }

    /// Calls a model of control.pl.
    pub(super) fn call_helper(&mut self, name: &str, arguments: &[TermId], module: Atom) {
        let model = self.program.atoms.get(name).and_then(|name| self.program.model(name, arguments.len() as u32));
        self.call_model(model.expect("control.pl defines it"), arguments, module);
    }

    fn call_model(&mut self, id: PredicateId, arguments: &[TermId], module: Atom) {
        let program = self.program;
        let [clause] = program.predicate(id).clauses[..] else { return self.call_predicate(id, arguments, module) };
        let clause = program.clause(clause);
        let mut values: SmallVec<[_; 16]> = smallvec::smallvec![None; clause.variable_count as usize];
        let has_plain_head = program.terms.arguments(clause.head).iter().zip(arguments).all(|(&formal, &actual)| {
            matches!(program.terms.node(formal), Node::Var(variable) if values[variable as usize].replace(actual).is_none())
        });
        if !has_plain_head || self.draft.inlining.contains(&id) {
            return self.call_predicate(id, arguments, module);
        }
        if let Some(body) = clause.body {
            let body = self.instantiate_model(body, &mut values);
            self.draft.inlining.push(id);
            deeper(|| self.body(body, module, false));
            self.draft.inlining.pop();
        }
    }

    pub(super) fn call_predicate(&mut self, id: PredicateId, arguments: &[TermId], module: Atom) {
        let mut arguments = Arguments::from_slice(arguments);
        let mut variant = self.variant_for_closures(id, &mut arguments, module);
        self.pass_windows(id, &mut arguments, &mut variant);
        let procedure = self.procedure(Subject::Predicate(id, variant.is_special().then(|| Box::new(variant))));
        self.emit_call(Target::Procedure(procedure), &arguments);
    }

    pub(super) fn emit_call(&mut self, target: Target, arguments: &[TermId]) {
        let mut arguments = Arguments::from_slice(arguments);
        if self.assumptions.mutates() {
            // What becomes of a term that may be changed says nothing of the variables that it was built from.
            for argument in &mut arguments {
                let slot = self.slot_holding(*argument);
                *argument = self.term_for_slot(slot);
            }
            self.distrust();
        }
        let cells = self.cells(&arguments);
        self.emit(Op::Call(target, cells));
        self.after_goal();
    }

    /// `functor/3`, `arg/3` and `=../2` where the text shows the whole term.
    fn builds_known_term(&mut self, name: Atom, arguments: &[TermId]) -> bool {
        let node = |this: &Self, term| this.terms.node(this.unaliased(term));
        if let &[index, term, argument] = arguments
            && let (Node::Integer(index @ 1..), Some(_)) = (node(self, index), self.functor_of(node(self, term)))
            && self.program.atoms.text(name) == "arg"
            && let Some(&part) = self.terms.arguments(self.unaliased(term)).get(index as usize - 1)
        {
            self.unify(argument, part);
            return true;
        }
        let (term, name, parts) = match (self.program.atoms.text(name), arguments) {
            ("functor", &[term, name, arity]) if self.settings.reads_functors => match node(self, arity) {
                Node::Integer(arity @ 0..=16) => (term, name, (0..arity).map(|_| self.new_variable()).collect()),
                _ => return false,
            },
            ("=..", &[term, list]) => match self.list_items(list).as_deref() {
                Some([name, parts @ ..]) => (term, *name, Arguments::from_slice(parts)),
                _ => return false,
            },
            _ => return false,
        };
        let Node::Atom(atom) = node(self, name) else { return false };
        let built = self.terms.callable(atom, &parts, self.terms.span(self.unaliased(name)));
        self.unify(term, built);
        true
    }

    pub(super) fn list_items(&self, mut list: TermId) -> Option<Arguments> {
        let mut items = Arguments::new();
        loop {
            match self.terms.functor(self.unaliased(list))? {
                (Atom::NIL, []) => return Some(items),
                (Atom::CONS, &[item, rest]) => {
                    items.push(item);
                    list = rest;
                }
                _ => return None,
            }
        }
    }

    pub(super) fn terms_for_variables(&mut self, variables: &VarSet) -> Arguments {
        variables.iter().map(|variable| self.terms.add(Node::Var(variable), Default::default())).collect()
    }
}
