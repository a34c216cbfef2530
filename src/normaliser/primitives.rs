//! The goals that the normaliser knows by name. Models are written in terms of them.

use super::goal::Arguments;
use super::*;
use crate::domains::{Cell, Property, VarSet};
use crate::program::translate_grammar_body;
use crate::syntax::{Atom, Node, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Primitive {
    True,
    Fail,
    Unify,
    NotUnifiable,
    Identical,
    Distinct,
    Test(Property),
    Call,
    Phrase,
    Lambda,
    CopyingLambda,
    HatLambda,
    Load,
    NewGround,
    NewAtomic,
    NewLinear,
    Bind,
    Same,
    Part,
    Copy,
    MayShare,
    Witness,
    Delay,
    Escape,
    Recall,
    Record,
    Recorded,
    Mutate,
    Reflect(Reflection),
    Store,
    StoreAnywhere,
    RulesAsData,
    CallAnything,
    CallHook,
    Deferred,
    FormatsGoals,
    Mentioned,
    MakesDynamic,
    Apply,
    FreeLambda,
}

impl Primitive {
    /// Those with a `$` are for models only.
    pub fn named(name: &str, arity: usize, in_model: bool) -> Option<Primitive> {
        use Primitive::*;
        Some(match (name, arity) {
            ("true" | "!" | "otherwise", 0) => True,
            ("fail" | "false", 0) => Fail,
            ("=", 2) => Unify,
            ("\\=", 2) => NotUnifiable,
            ("==", 2) => Identical,
            ("\\==", 2) => Distinct,
            ("var", 1) => Test(Property::Free),
            ("nonvar", 1) => Test(Property::Bound),
            ("ground", 1) => Test(Property::Ground),
            ("atomic", 1) => Test(Property::Atomic),
            ("compound", 1) => Test(Property::Compound),
            ("call", 1..) => Call,
            ("phrase", 2 | 3) => Phrase,
            (">>", 2..) => Lambda,
            ("/", 2..) => FreeLambda,
            ("\\", 1..) => CopyingLambda,
            ("^", 3..) => HatLambda,
            ("[|]", 2) => Load,
            // The loader writes this one for quasi-quotations.
            ("$bind", 1) => Bind,
            _ if !in_model => return None,
            ("$load", 0) => Load,
            ("$ground", 1) => NewGround,
            ("$atomic", 1) => NewAtomic,
            ("$linear", 1) => NewLinear,
            ("$any", 1) => Bind,
            ("$same", 2) => Same,
            ("$part", 2) => Part,
            ("$copy", 2) => Copy,
            ("$may_share", 2) => MayShare,
            ("$witness", 5) => Witness,
            ("$delay", 1) => Delay,
            ("$escape", 1) => Escape,
            ("$recall", 1) => Recall,
            ("$record", 1) => Record,
            ("$recorded", 1) => Recorded,
            ("$mutate", 1) => Mutate,
            ("$assert", 1) => Reflect(Reflection::Assert),
            ("$retract", 1) => Reflect(Reflection::Retract),
            ("$clause", 2) => Reflect(Reflection::Clause),
            ("$store", 2) => Store,
            ("$store_anywhere", 1) => StoreAnywhere,
            ("$rules_as_data", 0) => RulesAsData,
            ("$call_anything", 0) => CallAnything,
            ("$call_hook", 1) => CallHook,
            ("$deferred", 0) => Deferred,
            ("$mentioned", 1) => Mentioned,
            ("$makes_dynamic", 1) => MakesDynamic,
            ("$apply", 2) => Apply,
            ("$formats_goals", 2) => FormatsGoals,
            _ => return None,
        })
    }
}

impl Normaliser<'_> {
    pub(super) fn primitive(&mut self, primitive: Primitive, arguments: &[TermId], module: Atom) {
        use Primitive as P;
        match (primitive, arguments) {
            (P::True, _) => {}
            (P::Fail, _) => self.fail(),
            (P::Unify, &[left, right]) => self.unify(left, right),
            (P::NotUnifiable | P::Distinct, &[left, right]) if self.is_same_text(left, right) => self.fail(),
            (P::Identical, &[left, right]) if self.clash(left, right) => self.fail(),
            (P::NotUnifiable | P::Distinct, &[left, right]) if self.clash(left, right) => {}
            (P::NotUnifiable, &[left, right]) if self.always_unify(left, right) => self.fail(),
            (P::NotUnifiable, &[left, right]) => self.failure_of_unification(left, right),
            (P::Identical | P::Distinct, &[left, right]) => {
                let (slot, term) = self.comparands(left, right);
                self.emit(if primitive == P::Identical { Op::Identical(slot, term) } else { Op::Distinct(slot, term) });
            }
            (P::Test(property), &[term]) => self.test(term, property),
            (P::Call, [closure, extra @ ..]) => self.call(*closure, extra, module),
            (P::Phrase, [body, lists @ ..]) => self.phrase(*body, lists, module),
            (P::Lambda, [parameters, body, extra @ ..]) => self.lambda(*parameters, *body, extra, module),
            (P::CopyingLambda | P::HatLambda, _) => self.hat_lambda(arguments, module, primitive == P::CopyingLambda),
            (P::Load, _) => self.note(Note::RuntimeLoad),
            (P::Deferred, _) => self.note(Note::Deferred),
            (P::NewGround, &[term]) => self.unify_with_cell(term, Cell::Ground),
            (P::NewAtomic, &[term]) => self.unify_with_cell(term, Cell::Atomic),
            (P::NewLinear, &[term]) => self.unify_with_new(term, Definition::Linear),
            (P::Bind, &[term]) => self.bind(term),
            (P::Same, &[same, term]) => {
                let cells = self.cells_of_variables(term);
                self.unify_with_new(same, Definition::Term(cells));
            }
            (P::Part, &[part, whole]) => {
                let whole = self.slot_holding(whole);
                self.unify_with_new(part, Definition::PartOf(whole));
            }
            (P::Copy, &[term, copy]) => {
                let copied = self.copy(term, false);
                self.unify(copy, copied);
            }
            (P::MayShare, &[left, right]) => {
                let cells = self.cells(&[left, right]);
                self.emit(Op::MayShare(cells));
            }
            (P::Witness, &[template, goal, ..]) => self.witness(template, goal, &arguments[2..]),
            (P::Delay, &[term]) => self.delay(term),
            (P::Escape, &[term]) => {
                self.bind(term);
                self.store(Store::Globals, &[term]);
            }
            (P::Recall, &[term]) => self.recall(Store::Globals, term),
            (P::Record, &[term]) => self.store(Store::Records, &[term]),
            (P::Recorded, &[term]) => self.recall(Store::Records, term),
            (P::Mutate, &[value]) => {
                self.note(Note::Hazard(Hazard::GroundMutation));
                self.risk(Hazard::Mutation, value);
                self.after_goal();
            }
            (P::Reflect(reflection), [term, extra @ ..]) => self.reflect(reflection, *term, extra, module),
            (P::Store, &[head, body]) => self.store_clause(head, body),
            (P::StoreAnywhere, &[clause]) => {
                let clause = self.opaque(&[clause]);
                self.store(Store::AnyClause, &[clause]);
            }
            (P::RulesAsData, _) if self.survey().may_spell(Atom::NECK) => {}
            (P::RulesAsData, _) => self.fail(),
            (P::CallAnything, _) => {
                self.note(Note::UnknownGoal);
                self.call_anything(true);
            }
            (P::FormatsGoals, &[text, arguments]) => self.goals_in_format(text, arguments, module),
            (P::Mentioned, &[name])
                if self.terms.functor(name).is_some_and(|(name, _)| self.survey().mentions(name)) => {}
            (P::Mentioned, _) => self.fail(),
            (P::MakesDynamic, &[indicators]) => self.make_dynamic(indicators),
            (P::Apply, &[closure, list]) => match self.list_items(list) {
                Some(extra) => self.call(closure, &extra, module),
                None => self.unknown_goal(closure, &[list]),
            },
            (P::FreeLambda, [free, body, extra @ ..]) => {
                let none = self.terms.add(Node::Atom(Atom::NIL), Default::default());
                let parameters = self.terms.compound(Atom::SLASH, &[*free, none], Default::default());
                self.lambda(parameters, *body, extra, module);
            }
            (P::CallHook, &[goal]) => self.call_hook(goal),
            _ => unreachable!("{primitive:?} is named with another arity"),
        }
    }

    pub(super) fn note(&mut self, note: Note) {
        self.emit(Op::Note(note));
    }

    pub(super) fn risk(&mut self, hazard: Hazard, term: TermId) {
        let cells = self.cells_of_variables(term);
        self.emit(Op::Risk(hazard, cells));
    }

    /// The state covers every later instance of the term from now on, so nothing need happen when it comes.
    pub(super) fn delay(&mut self, term: TermId) {
        self.risk(Hazard::DelayedGoals, term);
        self.bind(term);
    }

    pub(super) fn phrase(&mut self, body: TermId, lists: &[TermId], module: Atom) {
        let rest = lists.get(1).copied().unwrap_or_else(|| self.terms.add(Node::Atom(Atom::NIL), Default::default()));
        let (body, module) = self.unqualified(body, module);
        if self.as_variable(body).is_some() {
            return self.dispatch(Reflection::Phrase, body, &[lists[0], rest]);
        }
        let mut count = self.draft.variable_count();
        let goal = translate_grammar_body(&mut self.terms, &self.program.atoms, body, lists[0], rest, &mut count);
        self.draft.add_variables(count - self.draft.variable_count());
        self.call(goal, &[], module);
    }

    /// For `bagof/3`: the goal without `^`, the variables that stay local, and those that may be bound.
    fn witness(&mut self, template: TermId, goal: TermId, results: &[TermId]) {
        let mut local = self.variables_in(template);
        let mut goal = self.with_known_closures(goal);
        let mut qualifiers = Arguments::new();
        while let Some((name @ (Atom::CARET | Atom::COLON), &[left, inner])) = self.terms.functor(self.unaliased(goal))
        {
            if name == Atom::CARET {
                local.union_with(&self.variables_in(left))
            } else {
                qualifiers.push(left)
            }
            goal = inner;
        }
        let witness = self.variables_in(goal).difference(&local);
        // Systems differ on an inner `^`, and a goal that is not known may have one.
        let mut doubtful = if self.as_variable(goal).is_some() { witness.clone() } else { VarSet::default() };
        for part in self.terms.subterms(self.unaliased(goal)) {
            if let Some((Atom::CARET, &[left, _])) = self.terms.functor(part) {
                doubtful.extend(self.terms.variables(left));
            }
        }
        local.union_with(&doubtful);
        let goal =
            qualifiers.iter().rfold(goal, |goal, &m| self.terms.compound(Atom::COLON, &[m, goal], Default::default()));
        let [local, witness] = [local, witness].map(|variables| {
            let variables = self.terms_for_variables(&variables);
            self.terms.callable(Atom::CURLY, &variables, Default::default())
        });
        results.iter().zip([goal, local, witness]).for_each(|(&result, value)| self.unify(result, value));
    }
}
