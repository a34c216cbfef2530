//! Goals and predicates that we know little or nothing about.

use super::goal::{Arguments, Callee};
use super::primitives::Primitive;
use super::procedure::Subject;
use super::*;
use crate::domains::Property;
use crate::program::{Mode, PredicateId, Trust};
use crate::syntax::{Atom, Node, TermId};

impl Normaliser<'_> {
    /// Uses a variable as code. A domain that knows its functor picks the code then.
    pub(super) fn dispatch(&mut self, reflection: Reflection, variable: TermId, extra: &[TermId]) {
        // SWI-Prolog takes the unbound tail of a list of terminals for any list.
        if reflection != Reflection::Phrase {
            self.test(variable, Property::Bound);
        }
        if self.settings.reads_functors && !self.assumptions.mutates() {
            self.emit_call(Target::Dispatch(reflection), &[&[variable], extra].concat());
        } else {
            self.reflect_unknown(reflection, variable, extra);
        }
    }

    pub(super) fn unknown_goal(&mut self, closure: TermId, extra: &[TermId]) {
        let all = self.opaque(&[&[closure], extra].concat());
        self.note(Note::UnknownGoal);
        self.aside(|this| this.call_anything(true));
        self.bind(all);
        self.after_goal();
    }

    /// With `by_any_name`, the goal may have a name that an unknown predicate made.
    pub(super) fn call_anything(&mut self, by_any_name: bool) {
        let procedure = self.procedure(Subject::Anything { by_any_name });
        self.emit_call(Target::Procedure(procedure), &[]);
    }

    /// What a goal that is not known may call.
    pub(super) fn possible_callees(&self, by_any_name: bool) -> Vec<PredicateId> {
        let (program, survey, trusting) = (self.program, self.survey(), self.settings.trusts_meta_calls);
        let may_spell = |name| !trusting && (survey.may_spell(name) || by_any_name && survey.calls_unknown_predicates);
        let renamed: Vec<_> =
            program.renamed_imports().filter(|&(name, _)| may_spell(name)).map(|(_, id)| id).collect();
        let is_possible = |&id: &PredicateId| {
            let name = program.predicate(id).name;
            if !program.is_model(id) {
                return may_spell(name) || renamed.contains(&id);
            }
            survey.mentions(name) || program.atoms.text(name) == "assert" && may_spell(name)
        };
        program.predicate_ids().filter(|&id| self.is_defined(id)).filter(is_possible).collect()
    }

    /// Arbitrary terms, which may share.
    pub(super) fn arbitrary_terms(&mut self, count: usize) -> Arguments {
        let terms: Arguments = (0..count).map(|_| self.new_variable()).collect();
        let all = self.opaque(&terms);
        self.bind(all);
        terms
    }

    pub(super) fn call_with_anything(&mut self, id: PredicateId) {
        let arguments = self.arbitrary_terms(self.program.predicate(id).arity as usize);
        self.call_predicate(id, &arguments, Atom::OPAQUE);
    }

    /// Calls whichever modules define the goal.
    pub(super) fn call_hook(&mut self, goal: TermId) {
        let Some((name, arguments)) = self.terms.functor(goal) else { return self.fail() };
        let arguments = Arguments::from_slice(arguments);
        let hooks = self.definitions(name, arguments.len());
        self.any_of(&hooks, &|this, id| this.call_predicate(id, &arguments, Atom::OPAQUE));
    }

    /// `~@` in the text of `format/2` calls an argument.
    pub(super) fn goals_in_format(&mut self, text: TermId, arguments: TermId, module: Atom) {
        let atoms = &self.program.atoms;
        let may_call = match self.terms.node(self.unaliased(text)) {
            Node::Atom(text) | Node::Text(text, _) => atoms.text(text).contains("~@"),
            _ => self.survey().formats_goals,
        };
        match self.list_items(arguments) {
            _ if !may_call => {}
            Some(goals) => self.any_of(&goals, &|this, goal| {
                if this.as_variable(goal).is_some() || this.may_be_closure(this.unaliased(goal)) {
                    this.call(goal, &[], module);
                }
            }),
            None if self.may_be_closure(self.unaliased(arguments)) => self.call(arguments, &[], module),
            None => self.unknown_goal(arguments, &[]),
        }
    }

    pub(super) fn undefined(&mut self, name: Atom, arguments: &[TermId]) {
        if self.is_asserted(name, arguments.len()) || self.survey().asserted.contains(&(name, arguments.len() as u32)) {
            self.stored_answer(name, arguments);
        } else {
            self.external(name, arguments);
        }
    }

    /// A predicate whose clauses we cannot see may bind its arguments, and call them.
    pub(super) fn external(&mut self, name: Atom, arguments: &[TermId]) {
        self.note(Note::UnknownPredicate(name, arguments.len() as u32));
        let all = self.opaque(arguments);
        let mut may_hold_closure = self.variables_in(all).meets(&self.draft.defined);
        for part in self.terms.subterms(all) {
            may_hold_closure |= match self.terms.node(part) {
                Node::Atom(name) | Node::Compound { name, .. } => !self.program.predicates_named(name).is_empty(),
                _ => false,
            };
        }
        if may_hold_closure {
            self.aside(|this| this.call_anything(false));
        }
        // library(record) makes these, with setarg/3.
        let text = self.program.atoms.text(name).trim_start_matches("nb_");
        if let (true, &[value, _]) = (text.starts_with("set_") && text.contains("_of_"), arguments) {
            self.primitive(Primitive::Mutate, &[value], Atom::OPAQUE);
        }
        self.bind(all);
        self.after_goal();
    }

    /// A predicate that only `:- trust` describes. The first declaration whose precondition is proved applies.
    pub(super) fn trusted(&mut self, declarations: &[Trust], arguments: &[TermId]) {
        let all = self.opaque(arguments);
        let Some((Trust { call, success }, others)) = declarations.split_first() else { return self.bind(all) };
        let Some(call) = call else { return self.trusted(others, arguments) };
        let needs: Vec<_> =
            properties(call).map(|(position, property)| (self.slot_holding(arguments[position]), property)).collect();
        let applies = |this: &mut Self| {
            for &(slot, property) in &needs {
                this.emit(Op::Proved(slot, property, true));
            }
            this.bind(all);
            properties(success).for_each(|(position, property)| this.test(arguments[position], property));
        };
        self.either(applies, |this| {
            this.any_of(&needs, &|this, (slot, property)| {
                this.emit(Op::Proved(slot, property, false));
            });
            this.trusted(others, arguments);
        });
    }

    /// Whether a call with this functor, given more arguments perhaps, could run something.
    pub(super) fn may_be_closure(&self, term: TermId) -> bool {
        let Some((name, arguments)) = self.terms.functor(term) else { return false };
        match name {
            Atom::CONS | Atom::NIL | Atom::OPAQUE | Atom::MINUS | Atom::PLUS | Atom::SLASH => false,
            Atom::COMMA | Atom::SEMICOLON | Atom::BAR | Atom::ARROW | Atom::SOFT_ARROW | Atom::NOT => true,
            Atom::COLON | Atom::CARET | Atom::NECK | Atom::CURLY => true,
            _ => {
                !self.program.predicates_named(name).is_empty()
                    || (0..=4).any(|more| {
                        !matches!(self.callee(Atom::MODELS, name, arguments.len() + more), Callee::Undefined)
                    })
            }
        }
    }
}

fn properties(modes: &[Mode]) -> impl Iterator<Item = (usize, Property)> {
    modes.iter().enumerate().filter_map(|(position, mode)| match mode {
        Mode::Ground => Some((position, Property::Ground)),
        Mode::Free => Some((position, Property::Free)),
        Mode::Any => None,
    })
}
